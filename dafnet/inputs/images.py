"""Decoding picture files with Pillow."""

import os
from contextlib import closing, suppress
from functools import cache
from importlib import import_module
from typing import Any, BinaryIO

import numpy as np
from PIL import Image

from dafnet.inputs.picture import CUT_SHORT, Decoding, Picture, Unreadable
from dafnet.inputs.pixels import orientation_of, to_rgb, upright

_PLUGINS = {
    "AVIF": "PIL.AvifImagePlugin.AvifImageFile",
    "BMP": "PIL.BmpImagePlugin.BmpImageFile",
    "GIF": "PIL.GifImagePlugin.GifImageFile",
    "HEIF": "pi_heif.HeifImageFile",
    "JPEG": "PIL.JpegImagePlugin.JpegImageFile",
    "JPEG2000": "PIL.Jpeg2KImagePlugin.Jpeg2KImageFile",
    "PNG": "PIL.PngImagePlugin.PngImageFile",
    "PPM": "PIL.PpmImagePlugin.PpmImageFile",
    "TIFF": "PIL.TiffImagePlugin.TiffImageFile",
    "WEBP": "PIL.WebPImagePlugin.WebPImageFile",
}
_SUBFILE_TYPE, _THUMBNAIL_OR_MASK = 254, 0b101
_PHOTOMETRIC, _WHITE_IS_ZERO = 262, 0
_OFFSETS_AND_LENGTHS = ((273, 279), (324, 325))  # Of strips, and of tiles.
_PLAUSIBLE_DPI = (20, 10_000)
# Fewer and longer calls of the decoder, during which other threads run.
_READ_BYTES = 1 << 20


def decode(file: BinaryIO, kind: str, number: int, decoding: Decoding) -> Picture:
    """Page `number` of a TIFF, or the main picture of any other file."""
    size = file.seek(0, os.SEEK_END)
    with closing(_open(file, kind)) as image:
        if kind == "TIFF":
            _seek_page(image, number)
        decoding.check_size(*image.size)
        if kind == "TIFF" and _end_of_data(image) > size:
            raise Unreadable(CUT_SHORT)
        _lift_pillows_limit(image.width * image.height)
        image.decodermaxblock = _READ_BYTES
        image.load()
        pixels, orientation, dpi = to_rgb(image), orientation_of(image), _dpi(image)
        if kind == "TIFF" and _is_left_inverted(image):
            np.invert(pixels, out=pixels)
        plain = kind == "JPEG" and orientation == 1 and image.mode in ("L", "RGB")
        jpeg_mode = image.mode if plain else None
    if dpi and orientation >= 5:
        dpi = dpi[1], dpi[0]
    return Picture(upright(pixels, orientation), dpi, jpeg_mode)


def count_tiff_pages(file: BinaryIO) -> tuple[int, bool]:
    """The number of pages, and whether the list of them is whole."""
    image, count = _open(file, "TIFF"), 1
    while True:
        try:
            _next_page(image)
        except EOFError:
            return count, True
        except Exception:  # Pillow raises many kinds on a damaged directory.
            return count, False
        count += 1


def _open(file: BinaryIO, kind: str) -> Any:
    """Read the header. `Image.open` would load every plugin and apply Pillow's own size limit."""
    module, _, name = _PLUGINS[kind].rpartition(".")
    if kind == "TIFF":
        _silence_libtiff()
    file.seek(0)
    return getattr(import_module(module), name)(file)


def _next_page(image: Any) -> None:
    image.seek(image.tell() + 1)
    while image.tag_v2.get(_SUBFILE_TYPE, 0) & _THUMBNAIL_OR_MASK:
        image.seek(image.tell() + 1)


def _seek_page(image: Any, number: int) -> None:
    for _ in range(number - 1):
        _next_page(image)


def _end_of_data(image: Any) -> int:
    tags = image.tag_v2
    ends = (
        offset + length
        for offsets, lengths in _OFFSETS_AND_LENGTHS
        for offset, length in zip(tags.get(offsets, ()), tags.get(lengths, ()), strict=False)
    )
    return max(ends, default=0)


def _is_left_inverted(image: Any) -> bool:
    """Pillow turns white-is-zero TIFFs around only up to 8 bits."""
    return image.mode.startswith("I") and image.tag_v2.get(_PHOTOMETRIC) == _WHITE_IS_ZERO


def _dpi(image: Image.Image) -> tuple[float, float] | None:
    try:
        across, down = map(float, image.info["dpi"])
    except (KeyError, TypeError, ValueError, ZeroDivisionError):
        return None
    low, high = _PLAUSIBLE_DPI
    return (across, down) if low <= across <= high and low <= down <= high else None


def _lift_pillows_limit(pixels: int) -> None:
    """The limit is shared with the rest of the process, so it rises no further than needed."""
    if Image.MAX_IMAGE_PIXELS is not None and pixels > Image.MAX_IMAGE_PIXELS:
        Image.MAX_IMAGE_PIXELS = pixels


@cache
def _silence_libtiff() -> None:
    """libtiff prints its errors, without the file's name, besides returning them."""
    import ctypes

    with suppress(OSError, AttributeError):
        ctypes.CDLL(Image.core.__file__).TIFFSetErrorHandler(None)
