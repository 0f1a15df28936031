"""Loader workers: what they are sent, what they keep, and how long they are waited for."""

import multiprocessing
import re
import subprocess
import sys
import time
from itertools import islice
from multiprocessing.reduction import ForkingPickler

import pytest
import torch

from dafnet.cli import main
from dafnet.datasets import Sample, read_set
from dafnet.training.data import binarizer
from dafnet.training.data.loading import WorkerRank
from dafnet.training.data.pictures.picture_cache import PictureCache
from dafnet.training.data.script import ScriptData
from dafnet.training.run import Run
from dafnet.training.tasks.script import ScriptTask


@pytest.fixture
def spawning():
    before = multiprocessing.get_start_method(allow_none=True)
    multiprocessing.set_start_method("spawn", force=True)
    yield
    multiprocessing.set_start_method(before, force=True)


@pytest.mark.slow
def test_a_spawned_worker_makes_the_same_batches(spawning, labelled, call, tmp_path):
    root, weights = labelled("text", count=8), []
    for workers in (0, 1):
        more = f"--data.workers={workers}", "--data.real_share=[0.5, 0.5]"
        assert main(call("reader", root, 3, *more)) == 0
        weights.append(torch.load(tmp_path / "run" / "last.ckpt")["state_dict"])
    torch.testing.assert_close(*weights, atol=0, rtol=0)


@pytest.mark.slow
@pytest.mark.parametrize("config", ["reader", "script", "binarizer", "glyph", "headline"])
def test_a_worker_is_sent_neither_trainer_nor_model(config):
    run = Run(["--config", config, "--trainer.max_steps=1", "--trainer.accelerator=cpu"])
    run.trainer.strategy.connect(run.model)
    run.datamodule.trainer = run.trainer
    sent = bytes(ForkingPickler.dumps(run.datamodule.loader(2, False).dataset))
    assert type(run.datamodule).__name__.encode() in sent
    assert b"Trainer" not in sent and b"torch.nn" not in sent


@pytest.mark.slow
def test_workers_draw_different_batches(labelled):
    root = labelled("script", count=8)
    data = ScriptData(sets={str(root): 1}, real_share=(1, 1), batch_size=2)
    data.setup()
    assert (
        len({batch["images"].numpy().tobytes() for batch in islice(data.loader(2, False), 6)}) == 6
    )


@pytest.mark.slow
def test_batches_do_not_wait_in_shared_memory(labelled):
    data = ScriptData(sets={str(labelled("script", count=8)): 1}, real_share=(1, 1))
    data.setup()
    assert not any(tensor.is_shared() for tensor in next(iter(data.loader(1, False))).values())


@pytest.mark.slow
def test_workers_end_with_a_process_that_leaves_its_loader_open():
    program = "from dafnet.training.data.script import ScriptData as D; "
    program += "batches = iter(D(batch_size=1).loader(1, False)); next(batches)"
    subprocess.run([sys.executable, "-c", program], check=True, timeout=120)


def test_workers_shard_the_items_unless_they_are_few():
    parts = [WorkerRank(number, 3).shard(range(100)) for number in range(3)]
    assert [item for part in parts for item in part] == list(range(100))
    assert WorkerRank(2, 3).shard(range(5)) == range(5)


@pytest.mark.slow
def test_the_processes_of_a_machine_share_one_cache(labelled, monkeypatch):
    root, decoded, load = labelled("mask", count=16), [], Sample.load_image
    whole = sum(5 * sample.load_mask().size for sample in read_set(root))
    monkeypatch.setattr(Sample, "load_image", lambda self: decoded.append(self) or load(self))
    data = binarizer.BinarizerData((32, 32), sets={str(root): 1}, real_share=(1, 1), batch_size=99)
    data.setup()

    def decodings(room):
        monkeypatch.setattr(binarizer, "CACHE_BYTES", room)
        decoded.clear()
        for number in range(2):
            next(iter(data.loader(0, False, number, process=WorkerRank(number, 2))))
        return len(decoded)

    assert decodings(whole * 3 // 2) == len(set(decoded)) == 16
    assert decodings(whole * 3 // 4) > 30


def test_the_cache_stays_within_its_room(labelled):
    first, second = read_set(labelled("mask", count=2))
    cache = PictureCache("strokes", 5 * first.load_mask().size)
    assert cache.load(first) is cache.load(first)
    assert cache.load(second) is not cache.load(second)


@pytest.mark.slow
def test_a_workers_bad_picture_is_one_line(labelled, call, capsys):
    root = labelled("mask", count=1)
    (root / "0.png").write_bytes(b"no picture")
    assert main(call("binarizer", root, 2, "--data.workers=1")) == 2
    assert capsys.readouterr().err.splitlines()[-1].startswith(f"error: {root / '0.png'}")


@pytest.mark.slow
def test_the_wait_for_data_is_shown(labelled, call, monkeypatch, caplog):
    """On a clock that only batches and steps advance, by 3 seconds and 1."""
    clock = [0]

    def taking(seconds, owner, name):
        original = getattr(owner, name)

        def slow(*arguments):
            clock[0] += seconds
            return original(*arguments)

        monkeypatch.setattr(owner, name, slow)

    taking(3, ScriptData, "_collate")
    taking(1, ScriptTask, "losses")
    taking(50, ScriptTask, "metric_counts")
    monkeypatch.setattr(time, "perf_counter", lambda: clock[0])
    assert (
        main(call("script", labelled("script", count=8), 4, "--trainer.val_check_interval=2")) == 0
    )
    assert re.findall(r"waiting for data (\d+)%", caplog.text) == ["75", "75"]
