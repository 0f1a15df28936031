"""Quoting for the commands that messages suggest."""

import os
import re
import shlex
import subprocess
import sys

_PLAIN_ON_WINDOWS = re.compile(r"[\w./:\\=+-]+")


def quote(argument: str | os.PathLike[str]) -> str:
    """One argument, as it is typed into this system's shell."""
    text = os.fspath(argument)
    if sys.platform != "win32":
        return shlex.quote(text)
    if _PLAIN_ON_WINDOWS.fullmatch(text):
        return text
    # `list2cmdline` quotes only for spaces, but cmd and PowerShell also act on & ( ; and others.
    return '"' + subprocess.list2cmdline([f" {text}"])[2:]
