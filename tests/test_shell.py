import shlex

import pytest

from dafnet.shell import quote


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
