"""Used folders, and real signals to a real run."""

import os
import shlex
import signal
import subprocess
import sys
import time

import pytest
import torch

from dafnet.cli import main
from dafnet.training.tasks.script import ScriptTask


@pytest.fixture(scope="module")
def root(labelled):
    return labelled("script", count=8)


def step_of(path):
    return torch.load(path, weights_only=True)["global_step"]


@pytest.mark.slow
def test_a_new_run_moves_the_old_one_aside(root, call, tmp_path, caplog):
    run = tmp_path / "run"
    assert main(call("script", root, 1)) == 0
    first = {path.name: path.read_bytes() for path in run.iterdir()}
    (run / "notes.txt").touch()
    assert main(call("script", root, 2, "--init", run / "last.ckpt")) == 0
    assert {path.name: path.read_bytes() for path in (run / "earlier-1").iterdir()} == first
    assert f"now in {run / 'earlier-1'}" in caplog.text
    assert (run / "notes.txt").exists() and len(list(run.glob("events.*"))) == 1

    assert main(call("script", root, 3, "--resume", run / "last.ckpt")) == 0
    assert main(call("script", root, 3, "--data.root", tmp_path / "nothing")) == 2
    assert not (run / "earlier-2").exists()

    frozen = "--model.optimization.learning_rate=0"
    assert main(call("script", root, 2, "--resume", run / "earlier-1" / "last.ckpt", frozen)) == 0
    assert (step_of(run / "earlier-2" / "last.ckpt"), step_of(run / "best.ckpt")) == (3, 2)


@pytest.mark.slow
def test_a_folder_that_cannot_be_written_is_refused(root, call, tmp_path, capsys):
    (tmp_path / "run").touch()
    assert main(call("script", root, 1)) == 2
    assert "run: cannot be written" in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="needs process groups")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_to_all_processes_saves_and_the_printed_command_resumes(
    root, call, tmp_path, number
):
    arguments = call("script", root, 10**6, "--data.workers=2", "--save_every=1000000")
    process = subprocess.Popen(
        [sys.executable, "-m", "dafnet", *arguments, "--trainer.val_check_interval=3"],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )
    try:
        next(line for line in process.stderr if line.startswith("step 3 of"))
        os.killpg(process.pid, number)
        # The pipe closes only when the workers have ended too.
        said = process.communicate(timeout=120)[1]
    finally:
        process.kill()
    step = step_of(tmp_path / "run" / "last.ckpt")
    assert process.returncode == 128 + number
    assert f"saved at step {step}." in said and "Traceback" not in said
    program, *again = shlex.split(said.splitlines()[-1])
    assert program == "dafnet" and main([*again, f"--trainer.max_steps={step + 1}"]) == 0
    assert step_of(tmp_path / "run" / "last.ckpt") == step + 1
    assert not (tmp_path / "run" / "earlier-1").exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("signals", "pause", "code", "saved"),
    [
        ([signal.SIGTERM], 0, 143, True),
        ([signal.SIGINT] * 2, 0, 130, True),
        ([signal.SIGINT] * 2, 5, 130, False),
    ],
)
def test_a_signal_in_the_middle_of_a_step(
    root, call, tmp_path, monkeypatch, signals, pause, code, saved
):
    losses, clock, before = ScriptTask.losses, [0], signal.getsignal(signal.SIGINT)

    def interrupted(task, *arguments):
        for number in signals if task.global_step == 2 else ():
            signal.raise_signal(number)
            clock[0] += pause
        return losses(task, *arguments)

    monkeypatch.setattr(ScriptTask, "losses", interrupted)
    monkeypatch.setattr(time, "monotonic", lambda: clock[0])
    assert main(call("script", root, 9, "--save_every=2")) == code
    assert step_of(tmp_path / "run" / "last.ckpt") == (3 if saved else 2)
    assert signal.getsignal(signal.SIGINT) is before
