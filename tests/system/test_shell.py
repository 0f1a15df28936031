import shlex
from pathlib import Path

import pytest

from dafnet.system.shell import quote
from dafnet.training.stopping import resume_command


@pytest.mark.parametrize(
    ("argument", "quoted"),
    [
        (r"C:\scans\models", r"C:\scans\models"),
        (r"C:\My scans", r'"C:\My scans"'),
        ("a&b", '"a&b"'),
        ("Rahim's", '"Rahim\'s"'),
        ("my scans\\", '"my scans\\\\"'),
        ("", '""'),
    ],
)
def test_windows_gets_double_quotes_and_others_posix_ones(monkeypatch, argument, quoted):
    monkeypatch.setattr("sys.platform", "win32")
    assert quote(argument) == quoted
    monkeypatch.setattr("sys.platform", "linux")
    assert shlex.split(quote(argument)) == [argument]


def test_the_command_that_resumes_training_is_quoted_for_windows(monkeypatch):
    checkpoint = Path("last.ckpt")
    monkeypatch.setattr("sys.platform", "win32")
    command = resume_command(["--out", "R&D", "--init", "old.ckpt"], checkpoint)
    assert command == 'dafnet train --out "R&D" --resume last.ckpt'
