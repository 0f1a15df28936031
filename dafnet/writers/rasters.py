"""PNG and JPEG bytes. Each carries the mark by which a later run knows it for a result."""

import struct
import zlib

import cv2
import numpy as np

from dafnet.imaging.crops import resize
from dafnet.inputs.kinds import RESULT_MARK
from dafnet.results import Page

JPEG_MAX_SIDE = 65_500
_PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_FASTEST = 1
_JPEG_QUALITY = 90
_GREY, _RGB = 0, 2
_FILTER_UP = 2


def mask_file(picture: np.ndarray, page: Page) -> bytes:
    """`mask`: the binarized page, with black text on white."""
    return mask_png(mask_of(page))


def mask_of(page: Page) -> np.ndarray:
    if page.mask is None:
        raise ValueError("the method gave no mask")
    return page.mask


def mask_png(mask: np.ndarray) -> bytes:
    """A 1-bit PNG of uint8 (height, width), black where that is 0."""
    return _png(np.packbits(mask, axis=1), mask.shape[1], 1, _GREY)


def png(picture: np.ndarray) -> bytes:
    """An 8-bit PNG of a uint8 picture, (height, width) grey or (height, width, 3) RGB."""
    rows = picture.reshape(len(picture), -1)
    return _png(rows, picture.shape[1], 8, _RGB if picture.shape[2:] == (3,) else _GREY)


def jpeg(picture: np.ndarray) -> bytes:
    """A JPEG of (height, width, 3) uint8 RGB, reduced if a side exceeds the format's limit."""
    bgr = cv2.cvtColor(fit(picture, JPEG_MAX_SIDE), cv2.COLOR_RGB2BGR)
    data = cv2.imencode(".jpg", bgr, [cv2.IMWRITE_JPEG_QUALITY, _JPEG_QUALITY])[1].tobytes()
    # The JFIF segment must stay first.
    end = 4 + int.from_bytes(data[4:6])
    comment = b"\xff\xfe" + (2 + len(RESULT_MARK)).to_bytes(2) + RESULT_MARK
    return data[:end] + comment + data[end:]


def fit(picture: np.ndarray, max_side: int) -> np.ndarray:
    """The picture itself, or a copy that is reduced until no side exceeds `max_side` pixels."""
    height, width = picture.shape[:2]
    scale = max_side / max(height, width)
    if scale >= 1:
        return picture
    return resize(picture, max(1, round(width * scale)), max(1, round(height * scale)))


def _png(rows: np.ndarray, width: int, depth: int, colour_type: int) -> bytes:
    """Encodes (height, bytes) uint8 rows; libraries are slower at packing bits and filtering."""
    filtered = np.empty((len(rows), 1 + rows.shape[1]), np.uint8)
    filtered[:, 0], filtered[0, 1:] = _FILTER_UP, rows[0]
    np.subtract(rows[1:], rows[:-1], out=filtered[1:, 1:])
    chunks = (
        b"IHDR" + struct.pack(">IIBB3x", width, len(rows), depth, colour_type),
        b"tEXtComment\0" + RESULT_MARK,
        b"IDAT" + zlib.compress(filtered.data, _FASTEST),
        b"IEND",
    )
    return _PNG_SIGNATURE + b"".join(
        (len(chunk) - 4).to_bytes(4) + chunk + zlib.crc32(chunk).to_bytes(4) for chunk in chunks
    )
