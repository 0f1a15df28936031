"""Finding the pages of a TIFF, also around a damaged one."""

import ctypes
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import count, islice
from typing import Any, BinaryIO

from PIL import Image

from dafnet.inputs.picture import CUT_SHORT, Unreadable

_BIG_ENDIAN_BIG_TIFF = b"MM\0+"
_SUBFILE_TYPE, _THUMBNAIL_OR_MASK = 254, 0b101
_PHOTOMETRIC, _WHITE_IS_ZERO = 262, 0
_OFFSETS_AND_LENGTHS = ((273, 279), (324, 325))  # Of strips, and of tiles.


def count_pages(file: BinaryIO) -> tuple[int, bool]:
    """The number of pages, and whether the list of them is whole."""
    pages = 0
    try:
        for _ in _frames(file):
            pages += 1
    except Unreadable:
        if not pages:
            raise
        return pages, False
    return pages, True


def open_page(file: BinaryIO, number: int) -> Any:
    """A Pillow image at that page, with nothing decoded yet."""
    from PIL.TiffImagePlugin import TiffImageFile

    _silence_libtiff()
    frame = next(islice(_frames(file), number - 1, None))
    file.seek(0)
    reader: Any = TiffImageFile
    if file.read(4) == _BIG_ENDIAN_BIG_TIFF:
        from dafnet.inputs.big_tiff import BigEndianBigTiff as reader
    file.seek(0)
    image = reader(file)
    image.seek(frame)
    return image


def check_whole(image: Any, file: BinaryIO) -> None:
    """libtiff would fill in missing rows of some codings without a word."""
    size, tags = file.seek(0, os.SEEK_END), image.tag_v2
    for offsets, lengths in _OFFSETS_AND_LENGTHS:
        pieces = zip(tags.get(offsets, ()), tags.get(lengths, ()), strict=False)
        if any(offset + length > size for offset, length in pieces):
            raise Unreadable(CUT_SHORT)


def is_left_inverted(image: Any) -> bool:
    """Pillow turns white-is-zero pictures around only up to 8 bits."""
    return image.mode.startswith("I") and image.tag_v2.get(_PHOTOMETRIC) == _WHITE_IS_ZERO


def _frames(file: BinaryIO) -> Iterator[int]:
    """The places, in the file's chain of directories, of those that are pages."""
    from dafnet.inputs.big_tiff import first_directory

    directory = first_directory(file)
    seen = {0}
    for frame in count():
        if directory.next in seen:
            return
        seen.add(directory.next)
        file.seek(directory.next)
        # On a short read Pillow only warns, and leaves this as it was.
        directory.next = None
        directory.load(file)
        if directory.next is None:
            raise Unreadable(CUT_SHORT)
        if frame == 0 or not directory.get(_SUBFILE_TYPE, 0) & _THUMBNAIL_OR_MASK:
            yield frame


@cache
def _silence_libtiff() -> None:
    """libtiff prints its errors, without the file's name, besides returning them."""
    with suppress(OSError, AttributeError):
        ctypes.CDLL(Image.core.__file__).TIFFSetErrorHandler(None)
