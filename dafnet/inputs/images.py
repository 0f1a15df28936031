"""Decoding picture files with Pillow."""

from contextlib import closing
from importlib import import_module
from typing import Any, BinaryIO

import numpy as np
from PIL import Image

from dafnet.inputs import tiff
from dafnet.inputs.picture import Decoding, Picture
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
    "WEBP": "PIL.WebPImagePlugin.WebPImageFile",
}
_PLAUSIBLE_DPI = (20, 10_000)
# Fewer and longer calls of the decoder, during which other threads run.
_READ_BYTES = 1 << 20


def decode(file: BinaryIO, kind: str, number: int, decoding: Decoding) -> Picture:
    """Page `number` of a TIFF, or the main picture of any other file."""
    with closing(tiff.open_page(file, number) if kind == "TIFF" else _open(file, kind)) as image:
        decoding.check_size(*image.size)
        if kind == "TIFF":
            tiff.check_whole(image, file)
        _lift_pillows_limit(image.width * image.height)
        image.decodermaxblock = _READ_BYTES
        image.load()
        pixels, orientation, dpi = to_rgb(image), orientation_of(image), _dpi(image)
        if kind == "TIFF" and tiff.is_left_inverted(image):
            np.invert(pixels, out=pixels)
        plain = kind == "JPEG" and orientation == 1 and image.mode in ("L", "RGB")
        jpeg_mode = image.mode if plain else None
    if dpi and orientation >= 5:
        dpi = dpi[1], dpi[0]
    return Picture(upright(pixels, orientation), dpi, jpeg_mode)


def _open(file: BinaryIO, kind: str) -> Any:
    """Read the header. `Image.open` would load every plugin and apply Pillow's own size limit."""
    module, _, name = _PLUGINS[kind].rpartition(".")
    file.seek(0)
    return getattr(import_module(module), name)(file)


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
