"""Finding the pages of a TIFF, also around a damaged one."""

import ctypes
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from itertools import islice
from typing import Any, BinaryIO

from PIL import Image

from dafnet.inputs.picture import CUT_SHORT, Unreadable

_BIG_ENDIAN_BIG_TIFF = b"MM\0+"
_SUBFILE_TYPE, _THUMBNAIL_OR_MASK = 254, 0b101
_OLD_SUBFILE_TYPE, _OLD_THUMBNAIL = 255, 2
_SUB_DIRECTORIES = 330
_PHOTOMETRIC, _WHITE_IS_ZERO = 262, 0
_OFFSETS_AND_LENGTHS = ((273, 279), (324, 325))  # Of strips, and of tiles.
_ERROR_HANDLER = ctypes.CFUNCTYPE(None, ctypes.c_char_p, ctypes.c_void_p, ctypes.c_void_p)
_thread = threading.local()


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

    _take_libtiffs_errors()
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
    """libtiff would fill in missing rows of some compressions silently."""
    size, tags = file.seek(0, os.SEEK_END), image.tag_v2
    for offsets, lengths in _OFFSETS_AND_LENGTHS:
        pieces = zip(tags.get(offsets, ()), tags.get(lengths, ()), strict=False)
        if any(offset + length > size for offset, length in pieces):
            raise Unreadable(CUT_SHORT)


@contextmanager
def decoding_errors() -> Iterator[list[bytes]]:
    """Collects the functions of libtiff that meet bad data. Its fax decoders go on regardless."""
    _thread.errors = errors = list[bytes]()
    try:
        yield errors
    finally:
        del _thread.errors


def is_left_inverted(image: Any) -> bool:
    """Pillow inverts white-is-zero pictures only up to 8 bits."""
    return image.mode.startswith("I") and image.tag_v2.get(_PHOTOMETRIC) == _WHITE_IS_ZERO


def _frames(file: BinaryIO) -> Iterator[int]:
    """The indices, in the file's chain of directories, of those that are pages."""
    has_pages = has_hidden_picture = False
    for frame, directory in enumerate(_directories(file)):
        flags, old_type = directory.get(_SUBFILE_TYPE, 0), directory.get(_OLD_SUBFILE_TYPE)
        if flags & _THUMBNAIL_OR_MASK or old_type == _OLD_THUMBNAIL:
            has_hidden_picture |= _SUB_DIRECTORIES in directory
        else:
            has_pages = True
            yield frame
    if has_pages:
        return
    if has_hidden_picture:
        raise Unreadable(
            "only its thumbnail can be read, as in a camera's raw file; convert it to PNG or JPEG"
        )
    # A reduced copy that was saved alone is all the picture there is.
    yield 0


def _directories(file: BinaryIO) -> Iterator[Any]:
    from dafnet.inputs.big_tiff import first_directory

    directory = first_directory(file)
    seen = {0}
    while directory.next not in seen:
        seen.add(directory.next)
        file.seek(directory.next)
        # On a short read Pillow only warns, and leaves this as it was.
        directory.next = None
        directory.load(file)
        if directory.next is None:
            raise Unreadable(CUT_SHORT)
        yield directory


@_ERROR_HANDLER
def _note_error(function: bytes | None, _format: int, _arguments: int) -> None:
    # Errors about tags leave the pixels as they are.
    if function and b"Decode" in function and hasattr(_thread, "errors"):
        _thread.errors.append(function)


@cache
def _take_libtiffs_errors() -> None:
    """libtiff would print them, without the file's name."""
    with suppress(OSError, AttributeError):
        ctypes.CDLL(Image.core.__file__).TIFFSetErrorHandler(_note_error)
