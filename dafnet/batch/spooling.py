"""Copying standard input and pipes to files, which every worker can open for each page."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

from dafnet.inputs.discovery import Input
from dafnet.inputs.picture import Unreadable
from dafnet.inputs.streams import copy_stream


@contextmanager
def spooled(inputs: Sequence[Input]) -> Iterator[list[Input]]:
    """The inputs, with each stream's path leading to a copy that lasts as long as the block."""
    with ExitStack() as stack:
        yield [_spool(item, stack) if item.stream else item for item in inputs]


def _spool(item: Input, stack: ExitStack) -> Input:
    try:
        path = stack.enter_context(_temporary_path())
        with path.open("wb") as file:
            copy_stream(item.path, file)
    except Unreadable as error:
        return replace(item, fault=str(error))
    except OSError as error:
        return replace(item, fault=f"cannot be copied to a temporary file ({error.strerror})")
    return replace(item, path=str(path))


@contextmanager
def _temporary_path() -> Iterator[Path]:
    """On Linux the file is unlinked, so that not even a killed run leaves a document behind."""
    with TemporaryFile(prefix="dafnet-") as file:
        # Forked workers inherit the descriptor, and so the path.
        if (path := Path(f"/proc/self/fd/{file.fileno()}")).is_file():
            yield path
            return
    with TemporaryDirectory(prefix="dafnet-") as folder:
        yield Path(folder, "input")
