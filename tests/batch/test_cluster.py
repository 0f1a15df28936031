import os
import signal
import sys

import pytest
from PIL import Image

from dafnet.batch.console import Console
from dafnet.cli import main

distributed = pytest.importorskip("distributed")
CALL = ["infer", "in", "--mode", "word", "--formats", "json,txt,mask,csv,html"]


@pytest.fixture(scope="module")
def cluster():
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        # The status pages are served even without a dashboard.
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        yield cluster


@pytest.fixture
def inputs(render, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in").mkdir()
    word = Image.fromarray(render("দেশ", margin=4))
    for number in range(24):
        word.save(f"in/{number}.png")
    word.save("in/b.tif", save_all=True, append_images=[word])
    (tmp_path / "in/empty.png").touch()


def test_wrong_models_and_addresses_are_told_before_any_work(cluster, inputs, tmp_path, capfd):
    (tmp_path / "reader.onnx").write_text("damaged")
    assert main([*CALL, "--out", "o", "--cluster", cluster.scheduler_address, "--models", "."]) == 2
    assert "reader.onnx: damaged" in capfd.readouterr().err
    assert main([*CALL, "--out", "o", "--cluster", "tcp://127.0.0.1:no-port"]) == 2
    assert not (tmp_path / "o").exists()


def test_results_equal_a_local_runs_though_a_worker_is_killed(
    cluster, inputs, files, tmp_path, capfd, monkeypatch
):
    def run(*options):
        code = main([*CALL, *options])
        return code, [
            x
            for x in capfd.readouterr().err.splitlines()
            if x.startswith("error:") or " done, " in x
        ]

    local = run("--out", "local")
    victims, input_ended = [cluster.workers[0].pid], Console.input_ended

    def kill_once(console, *arguments):
        if victims:
            os.kill(victims.pop(), signal.SIGKILL)
        input_ended(console, *arguments)

    monkeypatch.setattr(Console, "input_ended", kill_once)
    remote = ["--out", "remote", "--cluster", cluster.scheduler_address]
    assert run(*remote) == local and local[0] == 1 and not victims
    assert files(tmp_path / "remote") == files(tmp_path / "local")
    assert run(*remote, "--skip-existing")[1][-1] == "0 done, 0 without text, 25 skipped, 1 failed"
    assert files(tmp_path / "remote") == files(tmp_path / "local")


def test_a_missing_extra_is_named(inputs, monkeypatch, capfd):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert main(["infer", "in", "--cluster", "tcp://127.0.0.1:no-port"]) == 2
    assert '".[cluster]"' in capfd.readouterr().err
