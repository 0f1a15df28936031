"""Decoding picture files. Pillow reads every header, and all pixels but those of plain JPEGs."""

from contextlib import closing
from importlib import import_module
from typing import Any, BinaryIO

import numpy as np
import simplejpeg
from PIL import Image

from dafnet.inputs import tiff
from dafnet.inputs.picture import Decoding, Picture
from dafnet.inputs.pixels import orientation_of, to_rgb, upright
from dafnet.inputs.resolution import dpi_of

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
# Fewer and longer calls of the decoder, during which other threads run.
_READ_BYTES = 1 << 20


def decode(file: BinaryIO, kind: str, number: int, decoding: Decoding) -> Picture:
    """Page `number` of a TIFF, or the main picture of any other file."""
    with closing(tiff.open_page(file, number) if kind == "TIFF" else _open(file, kind)) as image:
        decoding.check_size(*image.size)
        if kind == "TIFF":
            tiff.check_whole(image, file)
        # Pillow turns a TIFF as it loads it, and then forgets that it did.
        turned = orientation_of(image) if kind == "TIFF" else None
        plain_jpeg = kind == "JPEG" and image.mode in ("L", "RGB")
        pixels = _by_turbojpeg(file, *image.size) if plain_jpeg else None
        if pixels is None:
            pixels = _by_pillow(image)
        orientation = orientation_of(image)
        dpi = dpi_of(image, turned or orientation)
        if kind == "TIFF" and tiff.is_left_inverted(image):
            np.invert(pixels, out=pixels)
        jpeg_mode = image.mode if plain_jpeg and orientation == 1 else None
    return Picture(upright(pixels, orientation), dpi, jpeg_mode)


def _by_turbojpeg(file: BinaryIO, width: int, height: int) -> np.ndarray | None:
    """Pillow's pixels with no copy on the way; None for a file with any flaw."""
    file.seek(0)
    pixels = np.empty((height, width, 3), np.uint8)
    try:
        return simplejpeg.decode_jpeg(file.read(), buffer=pixels, strict=True)
    except ValueError:
        return None


def _by_pillow(image: Any) -> np.ndarray:
    _lift_pillows_limit(image.width * image.height)
    image.decodermaxblock = _READ_BYTES
    image.load()
    return to_rgb(image)


def _open(file: BinaryIO, kind: str) -> Any:
    """Read the header. `Image.open` would load every plugin and apply Pillow's own size limit."""
    module, _, name = _PLUGINS[kind].rpartition(".")
    file.seek(0)
    return getattr(import_module(module), name)(file)


def _lift_pillows_limit(pixels: int) -> None:
    """The limit is shared with the rest of the process, so it rises no further than needed."""
    if Image.MAX_IMAGE_PIXELS is not None and pixels > Image.MAX_IMAGE_PIXELS:
        Image.MAX_IMAGE_PIXELS = pixels
