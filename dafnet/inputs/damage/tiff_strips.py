"""A damaged TIFF page, strip by strip or tile by tile. libtiff gives up at the first bad one."""

import io
import os
from bisect import bisect_left
from itertools import product
from typing import Any, BinaryIO

import numpy as np
from PIL import Image
from PIL.TiffImagePlugin import ImageFileDirectory_v2, TiffImageFile

from dafnet.inputs.damage.partial import filled

_WIDTH, _HEIGHT, _PLANES = 256, 257, 284
_COMPRESSION, _GROUP_4 = 259, 4
_STRIP_OFFSETS, _STRIP_ROWS, _STRIP_LENGTHS = 273, 278, 279
_TILE_WIDTH, _TILE_HEIGHT, _TILE_OFFSETS, _TILE_LENGTHS = 322, 323, 324, 325
# The tags that say how pixels are coded: depth, compression, palette, JPEG tables and the like.
_CODING = (258, 259, 262, 266, 277, 292, 293, 317, 320, 338, 339, 347, 529, 530, 532)


def load_strips(image: Any, file: BinaryIO) -> Image.Image | None:
    """The page as it is stored, before its orientation; None if nothing of it shows."""
    tags = image.tag_v2
    if tags.get(_PLANES, 1) != 1 and len(image.getbands()) > 1:
        return None
    width, height = tags[_WIDTH], tags[_HEIGHT]
    tile_width = tags.get(_TILE_WIDTH, width)
    tile_height = min(tags.get(_TILE_HEIGHT) or tags.get(_STRIP_ROWS) or height, height)
    offsets = tags.get(_TILE_OFFSETS) or tags[_STRIP_OFFSETS]
    lengths = tags.get(_TILE_LENGTHS) or tags[_STRIP_LENGTHS]
    if tile_width * tile_height > 4 * width * height:
        return None
    corners = product(range(0, height, tile_height), range(0, width, tile_width))
    page, missing = None, np.ones((height, width), bool)
    size = file.seek(0, os.SEEK_END)
    for (top, left), offset, length in zip(corners, offsets, lengths, strict=False):
        if offset >= size:
            continue
        file.seek(offset)
        data = file.read(min(length, size - offset))
        is_truncated_fax = len(data) < length and tags.get(_COMPRESSION) == _GROUP_4
        decode = _first_fax_rows if is_truncated_fax else _first_rows
        if strip := decode(tags, data, tile_width, min(tile_height, height - top)):
            page = page or strip.crop((0, 0, width, height))
            page.paste(strip, (left, top))
            missing[top : top + strip.height, left : left + tile_width] = False
    return page and filled(page, missing)


def _first_rows(tags: Any, data: bytes, width: int, rows: int) -> Image.Image | None:
    """As many rows as can be decoded."""
    if whole := _decoded(tags, data, width, rows):
        return whole
    good = bisect_left(range(1, rows), True, key=lambda n: not _decoded(tags, data, width, n))
    return _decoded(tags, data, width, good) if good else None


def _first_fax_rows(tags: Any, data: bytes, width: int, rows: int) -> Image.Image | None:
    """libtiff accepts a truncated Group 4 strip. Padding with ones repeats its last row."""
    if (strip := _decoded(tags, data + b"\xff" * (width * rows // 8 + 1), width, rows)) is None:
        return None
    values = np.asarray(strip)
    differing = np.flatnonzero((values != values[-1]).any(axis=1))
    return strip.crop((0, 0, width, int(differing[-1]))) if differing.any() else None


def _decoded(tags: Any, data: bytes, width: int, rows: int) -> Image.Image | None:
    """One strip, as a TIFF of its own."""
    directory = ImageFileDirectory_v2(prefix=tags.prefix)
    for tag in _CODING:
        if tag in tags:
            directory[tag] = tags[tag]
    directory[_WIDTH], directory[_HEIGHT], directory[_STRIP_ROWS] = width, rows, rows
    # Pillow counts this offset from the end of the directory.
    directory[_STRIP_OFFSETS], directory[_STRIP_LENGTHS] = 0, len(data)
    directory.save(file := io.BytesIO())
    file.write(data)
    file.seek(0)
    try:
        return TiffImageFile(file).copy()
    except (OSError, ValueError):
        return None
