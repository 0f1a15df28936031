"""Files that appear whole or not at all."""

import errno
import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO
from uuid import uuid4

from dafnet.errors import DafnetError

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT)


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
        if error.errno in _NO_ROOM:
            raise DiskFull(f"{message}; make room and go on with --skip-existing") from error
        raise WriteError(message) from error


class PendingFile:
    """A file that takes its name only on `commit`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        # Short, as the name itself may be at the limit; and the same in every run, so that the
        # next run takes over what a killed one left.
        digest = hashlib.blake2b(os.fsencode(path.name), digest_size=8).hexdigest()
        self._draft = path.with_name(f".dafnet-{digest}.part")
        with writing(path):
            self.file = self._create()

    def commit(self) -> None:
        with writing(self.path):
            self.file.close()
            self._draft.replace(self.path)

    def discard(self) -> None:
        with suppress(OSError):
            self.file.close()
        with suppress(OSError):
            self._draft.unlink()

    def _create(self) -> BinaryIO:
        try:
            return self._draft.open("xb")
        except FileNotFoundError:
            self._draft.parent.mkdir(parents=True, exist_ok=True)
        except FileExistsError:
            self._draft.unlink()
        return self._draft.open("xb")


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """A file that appears if the block ends without an error."""
    pending = PendingFile(path)
    try:
        yield pending.file
        pending.commit()
    except BaseException:
        pending.discard()
        raise


def write_whole(path: Path, data: bytes) -> None:
    with whole_file(path) as file, writing(path):
        file.write(data)


def probe(folder: Path) -> bool:
    """Make the folder and write in it, or raise `OSError`. Tell whether it ignores letter case."""
    folder.mkdir(parents=True, exist_ok=True)
    # Not `tempfile`: on Windows it takes a refusal for a name in use, and tries on for hours.
    path = folder / f".dafnet-{uuid4().hex}"
    file = path.open("xb", buffering=0)
    try:
        with file:
            file.write(b"\n")
        return (folder / path.name.upper()).exists()
    finally:
        path.unlink()


def exists(path: Path) -> bool:
    """Whether a result is there. A name that the file system refuses is not."""
    try:
        return path.is_file()
    except OSError:
        return False
