"""Atomic writes, and renaming files aside so that a user's edits are never overwritten."""

import errno
import hashlib
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO
from uuid import uuid4

from dafnet.errors import DafnetError, UsageError

_DISK_FULL = (errno.ENOSPC, errno.EDQUOT)
_KEPT_SUFFIX = re.compile(r"\.kept-\d+\Z")


class WriteError(DafnetError):
    """One result cannot be written. Others may still be."""


class DiskFull(DafnetError):
    """No result can be written, so the run stops."""


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Name `path` in any failure of the file system."""
    try:
        yield
    except OSError as error:
        message = f"{path} cannot be written ({error.strerror or error})"
        if error.errno in _DISK_FULL:
            advice = "make room, and go on reading with --skip-existing or training with --resume"
            raise DiskFull(f"{message}; {advice}") from error
        raise WriteError(message) from error


class PendingFile:
    """A temporary file that is renamed to `path` on `commit`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        # Short, as the name itself may be at the limit; and the same in every run, so that the
        # next run takes over what a killed one left.
        digest = hashlib.blake2b(os.fsencode(path.name), digest_size=8).hexdigest()
        self._draft = path.with_name(f".dafnet-{digest}.part")
        with writing(path):
            self.file = self._create()
            self._identity = os.fstat(self.file.fileno())

    def digest(self) -> str:
        """The `file_digest` of what has been written."""
        with writing(self.path):
            self.file.flush()
            return file_digest(self._draft)

    def commit(self) -> None:
        with writing(self.path):
            if not self._owns_draft():
                raise WriteError(f"{self.path} is being written by another run")
            self.file.close()
            self._draft.replace(self.path)

    def discard(self) -> None:
        owned = self._owns_draft()
        with suppress(OSError):
            self.file.close()
        if owned:
            with suppress(OSError):
                self._draft.unlink()

    def _owns_draft(self) -> bool:
        """False once another run that writes the same path has replaced the temporary file."""
        try:
            return os.path.samestat(self._identity, self._draft.stat())
        except OSError:
            return False

    def _create(self) -> BinaryIO:
        try:
            return self._draft.open("xb")
        except FileNotFoundError:
            self._draft.parent.mkdir(parents=True, exist_ok=True)
        except FileExistsError:
            self._draft.unlink()
        return self._draft.open("xb")


@contextmanager
def whole_file(
    path: Path, commit: Callable[[PendingFile], None] = lambda pending: pending.commit()
) -> Iterator[BinaryIO]:
    """A file that is committed if the block ends without an error, and is discarded if not."""
    pending = PendingFile(path)
    try:
        yield pending.file
        commit(pending)
    except BaseException:
        pending.discard()
        raise


def write_whole(path: Path, data: bytes) -> None:
    with whole_file(path) as file, writing(path):
        file.write(data)


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def move_aside(path: Path) -> Path:
    """Rename a file to `NAME.kept-1`, or the next free number, and return that path.

    The number comes last, so that no program takes the file for a result or for labels.
    """
    names = (path.with_name(f"{path.name}.kept-{number}") for number in count(1))
    with writing(path):
        return path.rename(next(name for name in names if not os.path.lexists(name)))


def original_of(path: Path) -> Path | None:
    """The path that `move_aside` took a file from; None for any other file."""
    return Path(_KEPT_SUFFIX.sub("", str(path))) if _KEPT_SUFFIX.search(path.name) else None


def probe(folder: Path) -> bool:
    """Make the folder and write in it, or raise `OSError`. Tell whether it ignores letter case."""
    folder.mkdir(parents=True, exist_ok=True)
    # Not `tempfile`: on Windows it mistakes a denied write for a name clash, and keeps retrying.
    path = folder / f".dafnet-{uuid4().hex}"
    file = path.open("xb", buffering=0)
    try:
        with file:
            file.write(b"\n")
        return (folder / path.name.upper()).exists()
    finally:
        path.unlink()


def check_writable(folder: Path) -> None:
    """Find out now, and not after the work, that its results cannot be written."""
    try:
        probe(folder)
    except OSError as error:
        raise UsageError(f"{folder}: cannot be written ({error.strerror})") from error


def exists(path: Path) -> bool:
    """Whether a result is there. A name that the file system refuses is not."""
    return os.path.isfile(path)  # noqa: PTH113 - `Path.is_file` raises on such a name.
