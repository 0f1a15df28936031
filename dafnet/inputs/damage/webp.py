"""The first rows of a damaged WebP, by libwebp's incremental decoder, which Pillow never calls."""

import ctypes
from ctypes import byref, c_char_p, c_int, c_size_t, c_void_p
from importlib import import_module

import numpy as np
from PIL import Image

from dafnet.inputs.damage.partial import filled
from dafnet.inputs.picture import Decoding

_MODE_RGBA = 1


def is_cut(data: bytes) -> bool:
    return len(data) < 8 + int.from_bytes(data[4:8], "little")


def load_first_rows(data: bytes, decoding: Decoding) -> Image.Image | None:
    """Raises AttributeError where Pillow is built so that it hides the library's functions."""
    library = ctypes.CDLL(import_module("PIL._webp").__file__)
    width, height, rows = c_int(), c_int(), c_int()
    if not library.WebPGetInfo(c_char_p(data), c_size_t(len(data)), byref(width), byref(height)):
        return None
    decoding.check_size(width.value, height.value)
    pixels = np.zeros((height.value, width.value, 4), np.uint8)
    library.WebPINewRGB.restype = c_void_p
    buffer = c_void_p(pixels.ctypes.data), c_size_t(pixels.nbytes), pixels.strides[0]
    if not (decoder := c_void_p(library.WebPINewRGB(_MODE_RGBA, *buffer))):
        return None
    try:
        library.WebPIAppend(decoder, c_char_p(data), c_size_t(len(data)))
        library.WebPIDecGetRGB(decoder, byref(rows), None, None, None)
    finally:
        library.WebPIDelete(decoder)
    missing = np.zeros(pixels.shape[:2], bool)
    missing[rows.value :] = True
    return filled(Image.fromarray(pixels).copy(), missing)
