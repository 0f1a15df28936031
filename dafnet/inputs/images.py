"""Decoding picture files. Pillow reads every header, and all pixels but those of plain JPEGs."""

import io
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from importlib import import_module
from typing import Any, BinaryIO

import numpy as np
import simplejpeg
from PIL import Image

from dafnet.inputs import tiff
from dafnet.inputs.damage import CORRUPT, cause_of, jpeg, padding, png
from dafnet.inputs.damage.partial import filled, load_partly
from dafnet.inputs.picture import CUT_SHORT, Decoding, Picture, Unreadable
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
# What decoders raise on bad data.
_BAD_DATA = (OSError, SyntaxError, ValueError, EOFError, RuntimeError)


def decode(file: BinaryIO, kind: str, number: int, decoding: Decoding) -> Picture:
    """Page `number` of a TIFF, or the main picture of any other file.

    Of a damaged file it gives what is left, with the cause. If nothing is, it raises.
    """
    if kind == "TIFF":
        return _tiff_page(file, number, decoding)
    if kind not in _PLUGINS:
        raise Unreadable(f"{kind} files cannot be read; convert it to PDF, TIFF, PNG or JPEG")
    try:
        return _picture(file, kind, decoding)
    except _BAD_DATA as error:
        with suppress(*_BAD_DATA, AttributeError):
            if picture := _salvage(_all_bytes(file), kind, decoding, cause_of(error)):
                return picture
        raise


def _picture(file: BinaryIO, kind: str, decoding: Decoding) -> Picture:
    with _open(file, kind, decoding) as image:
        plain_jpeg = kind == "JPEG" and image.mode in ("L", "RGB")
        data = _all_bytes(file) if kind in ("JPEG", "PNG") else b""
        pixels = _decode_turbojpeg(data, *image.size) if plain_jpeg else None
        damage = None
        if kind == "JPEG" and (pixels is None or jpeg.lacks_scans(data)):
            damage = jpeg.damage_of(data, image.mode == "CMYK")
        if pixels is None:
            pixels = to_rgb(_loaded(image))
        if kind == "PNG":
            if _lacks_rows(image, data, decoding):
                raise EOFError("image file is truncated")
            damage = CORRUPT if png.fails_checksum(data) else None
        orientation = orientation_of(image)
        unchanged = plain_jpeg and orientation == 1 and not damage
        jpeg_mode, dpi = image.mode if unchanged else None, dpi_of(image, orientation)
    return Picture(upright(pixels, orientation), dpi, jpeg_mode, damage=damage)


def _lacks_rows(image: Image.Image, data: bytes, decoding: Decoding) -> bool:
    """Where a PNG's coded rows end early but in good order, Pillow leaves the rest at zero."""
    last_rows = image.crop((0, max(0, image.height - 2), image.width, image.height))
    if np.asarray(last_rows).reshape(last_rows.height, -1).any(axis=1).all():
        return False
    return bool(load_partly(partial(_open, io.BytesIO(data), "PNG", decoding))[1].any())


def _salvage(data: bytes, kind: str, decoding: Decoding, cause: str) -> Picture | None:
    """What can be decoded of a file on which its decoder has failed."""
    damage: str | None = cause
    header: Any = None
    if kind == "WEBP":
        return None  # Pillow decodes it whole or not at all.
    if kind in ("AVIF", "HEIF", "JPEG2000"):
        image = padding.load_padded(data, kind, partial(_open, kind=kind, decoding=decoding))
        damage = CUT_SHORT
    else:
        data += jpeg.END_MARKER if kind == "JPEG" else b""
        reopen = partial(_open, io.BytesIO(data), kind, decoding)
        header = reopen()
        image, missing = load_partly(reopen)
        if kind == "JPEG" and not missing.any():
            # A file that lacks only its end marker has lost nothing.
            damage = jpeg.damage_of(data[: -len(jpeg.END_MARKER)], image.mode == "CMYK")
        image = filled(image, missing, interlaced=kind in ("PNG", "GIF"))
    if image is None:
        return None
    orientation = orientation_of(image)
    dpi = dpi_of(header or image, orientation)
    return Picture(upright(to_rgb(image), orientation), dpi, damage=damage)


def _tiff_page(file: BinaryIO, number: int, decoding: Decoding) -> Picture:
    from dafnet.inputs.damage.tiff_strips import load_strips

    with closing(_header(partial(tiff.open_page, number=number), file, decoding)) as image:
        # Pillow rotates a TIFF as it loads it, and then forgets that it did.
        orientation = orientation_of(image)
        try:
            tiff.check_whole(image, file)
            with tiff.decoding_errors() as errors:
                pixels = to_rgb(_loaded(image))
            pixels, damage = upright(pixels, orientation_of(image)), CORRUPT if errors else None
        except (Unreadable, *_BAD_DATA) as error:
            salvaged = None
            with suppress(*_BAD_DATA, KeyError, TypeError):
                salvaged = load_strips(image, file)
            if salvaged is None:
                raise
            pixels = upright(to_rgb(salvaged), orientation)
            damage = str(error) if isinstance(error, Unreadable) else cause_of(error)
        if tiff.is_left_inverted(image):
            np.invert(pixels, out=pixels)
        return Picture(pixels, dpi_of(image, orientation), damage=damage)


def _all_bytes(file: BinaryIO) -> bytes:
    file.seek(0)
    return file.read()


def _decode_turbojpeg(data: bytes, width: int, height: int) -> np.ndarray | None:
    """The same uint8 RGB (H, W, 3) as Pillow's, without copies; None for a flawed file."""
    pixels = np.empty((height, width, 3), np.uint8)
    try:
        return simplejpeg.decode_jpeg(data, buffer=pixels, strict=True)
    except ValueError:
        return None


def _loaded(image: Any) -> Image.Image:
    image.decodermaxblock = _READ_BYTES
    image.load()
    return image


def _open(file: BinaryIO, kind: str, decoding: Decoding) -> Any:
    """Read the header. `Image.open` would load every plugin and apply Pillow's own size limit."""
    module, _, name = _PLUGINS[kind].rpartition(".")
    return _header(getattr(import_module(module), name), file, decoding)


def _header(reader: Callable[[BinaryIO], Any], file: BinaryIO, decoding: Decoding) -> Any:
    """The picture with nothing decoded, held to our size limit in place of Pillow's."""
    try:
        file.seek(0)
        image = reader(file)
    except Image.DecompressionBombError:
        # Pillow 13 applies its limit to some headers, before their size can be asked for.
        _raise_pillow_limit(decoding.max_pixels)
        file.seek(0)
        image = reader(file)
    decoding.check_size(*image.size)
    _raise_pillow_limit(image.width * image.height)
    return image


def _raise_pillow_limit(pixels: int) -> None:
    """The limit is shared with the rest of the process, so it is never switched off."""
    if Image.MAX_IMAGE_PIXELS is not None and pixels > Image.MAX_IMAGE_PIXELS:
        Image.MAX_IMAGE_PIXELS = pixels
