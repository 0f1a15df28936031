"""The real command, in a process of its own."""

import os
import pty
import resource
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from PIL import Image

from dafnet.cli import main
from dafnet.runtime.models import SHIPPED

pytestmark = pytest.mark.slow

INFER = Path(__file__).parents[2] / "infer.py"


@pytest.fixture
def photo(render, tmp_path):
    path = tmp_path / "in" / "আমার ছবি.jpg"
    path.parent.mkdir()
    Image.fromarray(render("আমার দেশ")).save(path)
    return path


def test_an_ascii_console_gets_utf8_and_one_jpeg_loads_nothing_rare(photo, ocr):
    ascii_only = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    (photo.parent / "খালি.jpg").touch()
    command = [sys.executable, "-X", "importtime", INFER, photo.parent]
    done = subprocess.run(command, capture_output=True, env=os.environ | ascii_only)
    assert (done.returncode, done.stdout.decode()) == (1, ocr.read(photo).text + "\n")
    messages = done.stderr.decode()
    assert "\\u09bf.jpg: the file is empty\n1 done" in messages
    loaded = {line.rpartition("|")[2].strip() for line in messages.splitlines()}
    assert "onnxruntime" in loaded
    assert loaded.isdisjoint(["torch", "pypdfium2", "pikepdf", "pi_heif", "rich", "distributed"])


def test_onnx_runtime_starts_no_telemetry(photo, tmp_path):
    """With telemetry on, it keeps a device identifier and its unsent events in the user's cache."""
    home = tmp_path / "home"
    home.mkdir()
    subprocess.run([sys.executable, INFER, photo], check=True, env={"HOME": str(home)})
    assert not list(home.rglob("*"))


def test_help_loads_no_library():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", INFER, "--help"], capture_output=True
    )
    assert b"--skip-existing" in done.stdout and b"numpy" not in done.stderr


def test_a_terminal_gets_a_progress_bar(photo, tmp_path):
    ours, theirs = pty.openpty()
    command = [sys.executable, INFER, photo, "--out", tmp_path / "out"]
    with subprocess.Popen(command, stderr=theirs, env=os.environ | {"TERM": "xterm"}):
        os.close(theirs)
        shown = b""
        with suppress(OSError), os.fdopen(ours, "rb", 0) as terminal:
            while chunk := terminal.read(4096):
                shown += chunk
    assert b"files, 1 pages" in shown and shown.rstrip().endswith(b"0 skipped, 0 failed")


@pytest.mark.parametrize(("stop", "code"), [("ctrl-c", 130), ("closed pipe", 1)])
def test_a_stopped_run_ends_without_a_traceback(photo, tmp_path, stop, code):
    for number in range(500):
        (photo.parent / f"{number}.jpg").symlink_to(photo)
    # A file, because a pipe full of errors would block the run while we wait for its text.
    log = tmp_path / "log"
    with (
        log.open("wb") as errors,
        subprocess.Popen(
            [sys.executable, INFER, photo.parent, "--workers", "2"],
            stdout=subprocess.PIPE,
            stderr=errors,
            # A test run in the background would hand down that it ignores Ctrl-C.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as process,
    ):
        process.stdout.readline()
        if stop == "ctrl-c":
            process.send_signal(signal.SIGINT)
            process.stdout.read()
    messages = log.read_text("utf-8")
    assert process.returncode == code
    assert messages.endswith("not reached\n") and "Traceback" not in messages


@pytest.mark.parametrize("format_name", ["pdf", "overlay", "html"])
def test_a_write_that_fails_halfway_leaves_nothing(photo, tmp_path, format_name):
    done = subprocess.run(
        [sys.executable, "-B", INFER, photo, "--out", tmp_path / "out", "--formats", format_name],
        capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
    )
    assert done.returncode == 1
    assert b"cannot be written (File too large)" in done.stderr and b"Traceback" not in done.stderr
    left = [path for path in (tmp_path / "out").rglob("*") if path.is_file()]
    assert [path for path in left if path.suffix or ".dafnet" not in path.parts] == []


def test_a_model_of_the_wrong_kind_is_told_before_any_work(photo, tmp_path, capfd):
    shutil.copy(SHIPPED / "script.onnx", tmp_path / "reader.onnx")
    assert main(["infer", str(photo), "--models", str(tmp_path), "--out", str(tmp_path / "o")]) == 2
    assert "holds a script model" in capfd.readouterr().err
    assert not (tmp_path / "o").exists()
