"""Truncated HEIC, AVIF and JPEG 2000 files. Their decoders need the stated file length."""

import io
import struct
from collections.abc import Callable
from typing import Any, BinaryIO

import numpy as np
from PIL import Image

from dafnet.inputs.damage.partial import filled

# A file that has lost more than this many times what is left is not worth the memory.
_MAX_GROWTH = 20
_END_OF_CODESTREAM = b"\xff\xd9"


def missing_bytes(data: bytes) -> int:
    """How far the last box reaches beyond the end of the file."""
    start = 0
    while start + 16 <= len(data):
        length, _, long_length = struct.unpack_from(">I4sQ", data, start)
        length = long_length if length == 1 else length
        if length < 8:
            return 0
        start += length
    return max(0, start - len(data))


def load_padded(data: bytes, kind: str, open_: Callable[[BinaryIO], Any]) -> Image.Image | None:
    lacking = missing_bytes(data)
    if not 0 < lacking <= _MAX_GROWTH * len(data):
        return None

    def load(padding: bytes) -> Image.Image:
        image = open_(io.BytesIO(data + padding[-lacking:]))
        image.load()
        return image

    if kind == "JPEG2000":
        # Zeros are empty packets, so the picture only lacks detail.
        return load(bytes(lacking) + _END_OF_CODESTREAM)
    # Padding decodes to noise. Two paddings agree only above the row where it starts.
    first, second = load(bytes(lacking)), load(b"\x55" * lacking)
    differs = (np.asarray(first) != np.asarray(second)).reshape(first.height, -1).any(axis=1)
    missing = np.logical_or.accumulate(differs)
    return filled(first.copy(), np.repeat(missing[:, None], first.width, axis=1))
