"""Runs in processes of their own: two at once, and signals."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

from dafnet.batch.outputs.locking import locked

pytestmark = pytest.mark.slow

INFER = [sys.executable, Path(__file__).parents[2] / "infer.py", "--mode", "word"]
HOLD = """from dafnet.batch.outputs.locking import *
with locked([Path('out')]): print(flush=True); input()"""


@pytest.fixture
def word(render, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    picture = Image.fromarray(render("Exit", margin=6))
    picture.save("a.png")
    return picture


def test_a_second_run_waits_for_the_first(word):
    with locked([Path("out")]):
        second = subprocess.Popen([*INFER, "a.png", "--out", "out"], stderr=subprocess.PIPE)
        assert second.stderr.readline() == b"waiting: another run is writing to out\n"
        assert not Path("out/a.png.txt").exists()
    assert second.communicate()[1].startswith(b"1 done")
    assert Path("out/a.png.txt").read_text() == "Exit\n"


def test_a_killed_run_leaves_no_lock_in_the_way(word, capfd):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HOLD], **pipes) as first:
        assert first.stdout.readline() == b"\n"
        first.kill()
    with locked([Path("out"), Path("out/../out")]):
        assert capfd.readouterr().err == ""


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a kill leaves the copy")
@pytest.mark.parametrize(("stop", "code"), [("SIGTERM", 143), ("SIGKILL", -9)])
def test_a_signal_leaves_no_copy_of_a_piped_document(word, tmp_path, stop, code):
    word.save("long.tif", save_all=True, append_images=[word] * 500, compression="tiff_lzw")
    (temporary := tmp_path / "tmp").mkdir()
    with (
        Path("long.tif").open("rb") as document,
        subprocess.Popen(
            [*INFER, "-", "--workers", "2"],
            stdin=document,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=os.environ | {"TMPDIR": str(temporary)},
        ) as run,
    ):
        assert run.stdout.readline() == b"Exit\n"
        run.send_signal(getattr(signal, stop))
        messages = run.communicate()[1]
    assert run.returncode == code and list(temporary.iterdir()) == []
    assert stop == "SIGKILL" or messages.startswith(b"interrupted: 0 done")
