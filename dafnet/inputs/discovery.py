"""Turning the files and folders of a call into a list of inputs."""

import glob
import os
import re
import stat
import sys
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from dafnet.errors import UsageError
from dafnet.inputs.kinds import HEAD_BYTES, is_result, kind_of, named_like_a_picture
from dafnet.inputs.streams import STDIN, STDIN_NAME

_DIGITS = re.compile(r"(\d+)")
_WILDCARD = re.compile(r"[*?[]")


@dataclass(frozen=True, slots=True)
class Input:
    """One file to read.

    Attributes:
        path: As given, or joined to the folder that was given.
        name: Its path below the folder that was given, with slashes. Results are named after it.
        stream: What messages call it, if it is standard input or a pipe.
        fault: Why it cannot be read, where that is known in advance.
    """

    path: str
    name: str
    stream: str | None = None
    fault: str | None = None


def find_inputs(paths: Sequence[Path | str], outputs: Sequence[Path] = ()) -> list[Input]:
    """Files in the order given, and each folder's pictures in natural order (p2 before p10).

    Args:
        paths: Files, pipes, folders and patterns like `*.jpg`. The string `-` is standard input.
        outputs: Folders that results go to. Results in them are not read back.

    Raises:
        UsageError: A path is missing, or there is nothing to read.
    """
    found: dict[str, Input] = {}
    for path in paths:
        if path == STDIN:
            found[STDIN] = _standard_input()
            continue
        for item in _expanded(Path(path), outputs):
            found.setdefault(os.path.normpath(Path(item.path).absolute()), item)
    if not found:
        raise UsageError(f"{', '.join(map(str, paths))}: no pictures or PDFs found")
    return list(found.values())


def _standard_input() -> Input:
    if sys.stdin is None or sys.stdin.isatty():
        raise UsageError(f"{STDIN}: nothing is piped to standard input")
    return Input(STDIN, STDIN_NAME, stream=STDIN_NAME)


def _expanded(path: Path, outputs: Sequence[Path]) -> list[Input]:
    """Windows' shells leave patterns to the program. An existing name is not a pattern."""
    if os.path.lexists(path) or not _WILDCARD.search(str(path)):
        return _inputs_at(path, outputs)
    # Brackets are more often part of a name, as in `scans [old]/*.jpg`, than a set of letters.
    for pattern in (str(path).replace("[", "[[]"), str(path)):
        # Unlike a shell, Path.glob matches hidden files and takes no absolute pattern.
        if matches := glob.glob(pattern):  # noqa: PTH207
            matches.sort(key=lambda match: _natural_order(Path(match).as_posix()))
            return [item for match in matches for item in _inputs_at(Path(match), outputs)]
    raise UsageError(f"{path}: no such file or folder, and none matches it as a pattern")


def _inputs_at(path: Path, outputs: Sequence[Path]) -> list[Input]:
    try:
        mode = path.stat().st_mode
    except FileNotFoundError as error:
        raise UsageError(f"{path}: no such file or folder") from error
    except OSError as error:
        raise UsageError(f"{path}: cannot be read ({error.strerror})") from error
    if stat.S_ISREG(mode):
        return [Input(str(path), path.name)]
    if stat.S_ISFIFO(mode):
        return [Input(str(path.absolute()), path.name, stream=str(path))]
    if not stat.S_ISDIR(mode):
        raise UsageError(f"{path}: not a file, a pipe or a folder; save it to a file first")
    return sorted(_walk(path, outputs), key=lambda item: _natural_order(item.name))


def _walk(root: Path, outputs: Sequence[Path]) -> Iterator[Input]:
    real_root = os.path.realpath(root)
    real_outputs = {os.path.realpath(folder) for folder in outputs}
    among_results = any(Path(real_root).is_relative_to(folder) for folder in real_outputs)
    seen = real_outputs - {real_root}
    folders = deque([(str(root), "")])
    while folders:
        folder, prefix = folders.popleft()
        if (real := os.path.realpath(folder)) in seen:
            continue
        seen.add(real)
        try:
            entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
        except OSError:
            # Listed as an input, it fails later with its cause, and the other inputs go on.
            yield Input(folder, prefix.rstrip("/") or root.name)
            continue
        for entry in entries:
            if entry.name.startswith("."):
                continue
            if _is_folder(entry):
                # Links wait until last, so that a folder goes by its real name where it has one.
                add = folders.append if entry.is_symlink() else folders.appendleft
                add((entry.path, f"{prefix}{entry.name}/"))
            elif _is_wanted(entry, among_results):
                yield Input(entry.path, prefix + entry.name)


def _is_folder(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_dir()
    except OSError:
        return False


def _is_wanted(entry: os.DirEntry[str], among_results: bool) -> bool:
    named = named_like_a_picture(entry.name)
    try:
        if not entry.is_file():
            # Opening a pipe would wait for ever, but a dead link is worth a message.
            return named and not Path(entry).exists()
        if named and not among_results:
            return True
        with Path(entry).open("rb") as file:
            wanted = named or kind_of(file.read(HEAD_BYTES)) is not None
            return wanted and not (among_results and is_result(file))
    except OSError:
        return named


def _natural_order(name: str) -> list[tuple[list[str | int], str]]:
    return [
        ([int(run) if odd % 2 else run for odd, run in enumerate(_DIGITS.split(part))], part)
        for part in name.split("/")
    ]
