"""Standard input and pipes. They can be read only once, and decoders need to seek."""

import io
import os
import sys
from pathlib import Path
from typing import BinaryIO

from dafnet.choices import MAX_STREAM_BYTES
from dafnet.inputs.kinds import HEAD_BYTES, kind_of
from dafnet.inputs.picture import Unreadable

STDIN, STDIN_NAME = "-", "stdin"
_CHUNK_BYTES = 1 << 20


def is_pipe(path: str | os.PathLike[str]) -> bool:
    try:
        return Path(path).is_fifo()
    except OSError:
        return False


def copy_stream(path: str, target: BinaryIO) -> None:
    """Copy a pipe, or standard input for `-`. What is no picture or PDF is not read to its end."""
    if path == STDIN:
        _copy(sys.stdin.buffer, target)
    else:
        with Path(path).open("rb") as pipe:
            _copy(pipe, target)


def read_pipe(path: str | os.PathLike[str]) -> bytes:
    with Path(path).open("rb") as pipe:
        _copy(pipe, data := io.BytesIO())
    return data.getvalue()


def _copy(stream: BinaryIO, target: BinaryIO) -> None:
    head = stream.read(HEAD_BYTES)
    size = target.write(head)
    while kind_of(head) and (chunk := stream.read(_CHUNK_BYTES)):
        size += len(chunk)
        if size > MAX_STREAM_BYTES:
            raise Unreadable(
                f"too large: a pipe may carry {MAX_STREAM_BYTES / 2**30:g} GiB; "
                "save it to a file first"
            )
        target.write(chunk)
