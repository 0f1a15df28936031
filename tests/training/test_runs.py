"""Whole runs of tiny models, through the command line."""

import json
import os
import subprocess
import sys

import pytest
import torch
import yaml
from PIL import Image
from tensorboard.backend.event_processing.event_accumulator import EventAccumulator

from dafnet import OCR
from dafnet.cli import main
from dafnet.training.checkpoints import load_task, read_checkpoint, save_atomically
from dafnet.training.data.reader import ReaderData

TINY_READER = {
    "widths": [8, 16, 16],
    "blocks": [0, 0, 0],
    "sequence_width": 16,
    "sequence_blocks": 1,
}
TINY = {
    "reader": ("reader", {"shape": TINY_READER}, {}),
    "script": ("script", {"shape": {"width": 4}}, {}),
    "binarizer": (
        "binarizer",
        {"shape": {"widths": [4, 8, 16, 16], "blocks": [0, 1, 0]}},
        {"size": [64, 64]},
    ),
    "paper/word-binarizer": ("binarizer", {"shape": {"widths": [4, 8], "blocks": [1]}}, {}),
    "paper/script": ("script", {"shape": {"width": 4}}, {}),
}


@pytest.fixture
def arguments(pytestconfig, tmp_path):
    """Arguments that train a committed config at a tiny size, on rendered pictures."""

    def build(name, steps, *more, folder="run"):
        config = yaml.safe_load((pytestconfig.rootpath / "configs" / f"{name}.yaml").read_text())
        _, model, data = TINY[name]
        config["model"]["shape"] |= model["shape"]
        config["data"] |= data | {"batch_size": 2}
        config["trainer"] |= {"log_every_n_steps": 1, "accelerator": "cpu"}
        path = tmp_path / "config.yaml"
        path.write_text(yaml.safe_dump(config))
        root = ["--trainer.default_root_dir", str(tmp_path / folder)]
        return [
            "train",
            "--config",
            str(path),
            *root,
            "--trainer.max_steps",
            str(steps),
            *map(str, more),
        ]

    return build


@pytest.mark.slow
@pytest.mark.parametrize("name", TINY)
def test_train_resume_export_infer(name, arguments, tmp_path, render):
    kind, run = TINY[name][0], tmp_path / "run"
    assert main(arguments(name, 2)) == 0
    assert main(arguments(name, 4, "--resume", run / "last.ckpt")) == 0
    checkpoint = torch.load(run / "last.ckpt", weights_only=True)
    assert (checkpoint["global_step"], checkpoint["dafnet"]["format"]) == (4, 1)
    states = checkpoint["optimizer_states"][0]["state"].values()
    assert {int(s.get("steps", s.get("step", 4))) for s in states} == {4}
    assert (run / "best.ckpt").exists()
    assert yaml.safe_load((run / "config.yaml").read_text())["trainer"]["max_steps"] == 4
    tags = EventAccumulator(str(run)).Reload().Tags()
    assert {"train/loss", "val/score"} <= set(tags["scalars"])
    assert tags["images"] == ["val/pictures"]

    assert main(["export", str(run / "last.ckpt"), "--out", str(tmp_path / "models")]) == 0
    assert [path.name for path in (tmp_path / "models").iterdir()] == [f"{kind}.onnx"]
    picture = render("পানীয় জল\nDrinking water")
    own, shipped = (OCR(models=folder).read(picture) for folder in (tmp_path / "models", None))
    assert own.mask.shape == picture.shape[:2]
    assert own != shipped


@pytest.fixture
def seen(monkeypatch):
    """The labels of each training batch that the reader's data module makes."""
    batches, original = [], ReaderData.batches

    def spy(self, rng, progress):
        for batch in original(self, rng, progress):
            if progress.total > 1:
                batches.append(tuple(batch["classes"]))
            yield batch

    monkeypatch.setattr(ReaderData, "batches", spy)
    return batches


@pytest.mark.slow
def test_seeded_runs_repeat_and_a_resumed_run_draws_new_samples(arguments, tmp_path, seen):
    assert main(arguments("reader", 3, folder="a")) == main(arguments("reader", 3, folder="b")) == 0
    a, b = (read_checkpoint(tmp_path / name / "last.ckpt")["state_dict"] for name in "ab")
    torch.testing.assert_close(a, b, atol=0, rtol=0)
    before = set(seen)
    seen.clear()
    assert main(arguments("reader", 6, "--resume", tmp_path / "a" / "last.ckpt", folder="a")) == 0
    assert len(seen) >= 3 and not before & set(seen)


@pytest.mark.slow
@pytest.mark.parametrize("precision", ["bf16-mixed", "32-true"])
def test_precisions(arguments, tmp_path, precision):
    assert main(arguments("binarizer", 2, "--trainer.precision", precision)) == 0
    weights = read_checkpoint(tmp_path / "run" / "last.ckpt")["state_dict"].values()
    assert all(value.isfinite().all() for value in weights)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "change", "kept"),
    [
        ("reader", ["--model.extra_characters", "ðþ"], "ক"),
        ("script", ["--model.classes", '["arabic", "latin", "bangla"]'], "bangla"),
    ],
)
def test_init_keeps_the_rows_of_known_classes(pytestconfig, tmp_path, name, change, kept):
    root = pytestconfig.rootpath
    call = [
        "train",
        "--config",
        str(root / f"configs/{name}.yaml"),
        "--init",
        str(root / f"checkpoints/{name}.ckpt"),
    ]
    call += [
        "--trainer.default_root_dir",
        str(tmp_path),
        "--trainer.max_steps",
        "1",
        "--data.batch_size",
        "2",
    ]
    assert main([*call, "--model.optimization.learning_rate", "0", *change]) == 0
    old, new = load_task(root / f"checkpoints/{name}.ckpt"), load_task(tmp_path / "last.ckpt")
    old_row, new_row = (task.row_labels(task.settings).index(kept) for task in (old, new))
    assert len(old.network.classify.weight) != len(new.network.classify.weight)
    assert torch.equal(old.network.classify.weight[old_row], new.network.classify.weight[new_row])
    assert torch.equal(next(old.parameters()), next(new.parameters()))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("more", "said"),
    [
        (["--model.colour", "red"], "colour"),
        (["--data.root", "/no/such/folder"], "/no/such/folder"),
        (["--data.fonts+=/no/such/fonts"], "/no/such/fonts: no such font"),
        (["--resume", "/no/such.ckpt"], "/no/such.ckpt: No such file"),
        (["--model.shape.height", "30"], "multiple of 8"),
    ],
)
def test_a_wrong_call_is_one_line_before_any_training(arguments, tmp_path, capsys, more, said):
    assert main(arguments("reader", 2, *more)) == 2
    (error,) = (line for line in capsys.readouterr().err.splitlines() if line.startswith("error"))
    assert said in error
    assert not (tmp_path / "run").exists()


@pytest.mark.slow
def test_a_set_without_usable_labels_is_refused(arguments, tmp_path, capsys):
    Image.new("RGB", (9, 9)).save(tmp_path / "a.png")
    (tmp_path / "labels.jsonl").write_text('{"image": "a.png", "script": "latin"}\n')
    assert main(arguments("reader", 2, "--data.sets", json.dumps({str(tmp_path): 1}))) == 2
    assert "none of its 1 pictures has labels" in capsys.readouterr().err


def test_a_failed_save_leaves_the_last_checkpoint_whole(tmp_path, monkeypatch):
    path = tmp_path / "last.ckpt"
    save_atomically({"step": 1}, path)

    def interrupted(pending):
        raise KeyboardInterrupt

    monkeypatch.setattr("dafnet.system.atomic.PendingFile.commit", interrupted)
    with pytest.raises(KeyboardInterrupt):
        save_atomically({"step": 2}, path)
    assert list(tmp_path.iterdir()) == [path]
    assert torch.load(path, weights_only=True) == {"step": 1}


@pytest.mark.slow
def test_preview(arguments, tmp_path):
    assert main(["preview", *arguments("reader", 2)[1:], "--out", str(tmp_path / "sheet.png")]) == 0
    assert len(set(Image.open(tmp_path / "sheet.png").tobytes())) > 100


SPIED_RUN = """
import json, os, sys
from pathlib import Path
from dafnet.cli import main
from dafnet.training import checkpoints
from dafnet.training.tasks.reader import ReaderTask
import torch

notes = {"classes": [], "saves": 0}
rank = int(os.environ["RANK"])
step, save = ReaderTask.training_step, checkpoints.save_atomically

def training_step(self, batch, index):
    notes["classes"].append(batch["classes"].tolist())
    return step(self, batch, index)

def save_atomically(*arguments):
    notes["saves"] += 1
    save(*arguments)

def on_train_end(self):
    notes["score"] = float(self.trainer.callback_metrics["val/score"])
    notes["weights"] = float(sum(p.detach().sum() for p in self.parameters()))

ReaderTask.training_step, ReaderTask.on_train_end = training_step, on_train_end
# One process is right once in one try, the other never in three: together a quarter.
ReaderTask.metric_counts = lambda *_: torch.tensor([[1 - rank, 1 + 2 * rank]])
checkpoints.save_atomically = save_atomically
code = main(sys.argv[2:])
Path(sys.argv[1], f"{rank}.json").write_text(json.dumps(notes))
sys.exit(code)
"""


@pytest.mark.slow
def test_two_processes_share_the_work(arguments, tmp_path, pytestconfig):
    (tmp_path / "spied.py").write_text(SPIED_RUN)
    call = arguments("reader", 2, "--trainer.devices", 2, "--trainer.strategy", "ddp")
    torchrun = [sys.executable, "-m", "torch.distributed.run", "--nproc-per-node=2"]
    loopback = ["--rdzv-backend=c10d", "--rdzv-endpoint=127.0.0.1:0", "--local-addr=127.0.0.1"]
    environment = os.environ | {
        "GLOO_SOCKET_IFNAME": "lo",
        "PYTHONPATH": str(pytestconfig.rootpath),
    }
    command = [*torchrun, *loopback, tmp_path / "spied.py", tmp_path, *call]
    subprocess.run(command, check=True, env=environment, timeout=400)
    first, second = (json.loads((tmp_path / f"{rank}.json").read_text()) for rank in (0, 1))
    assert len(first["classes"]) == 2
    assert not any(batch in second["classes"] for batch in first["classes"])
    assert first["score"] == second["score"] == 0.25
    assert first["weights"] == second["weights"]
    assert first["saves"] > 0 == second["saves"]
