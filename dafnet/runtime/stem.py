"""An int8 model's stem (BOB colour binning and its weights) as a lookup table.

OpenCV applies the table far faster than ONNX Runtime does.
"""

import base64

import cv2
import numpy as np

from dafnet.binning import CHANNELS, LEVELS

# The table is in fixed point, with this many bits after the point.
FRACTION_BITS = 5
# Four 16-bit features are moved as one 64-bit value.
GROUP = 4
# The parts of this many pixels stay in the processor's cache.
_CHUNK_PIXELS = 1 << 16
_MIN_LEVEL, _MAX_LEVEL = np.int16(0), np.int16(255)


class StemTable:
    """Pictures (..., 3) to features (..., width), both uint8.

    Args:
        parts: int16 (3, 256, width). A feature is the sum of its three channels' entries,
            shifted right by `FRACTION_BITS`. The width is a multiple of `GROUP`.
    """

    def __init__(self, parts: np.ndarray) -> None:
        self._parts = np.ascontiguousarray(parts, np.int16)
        self._groups = np.ascontiguousarray(self._parts.view(np.float64).transpose(2, 0, 1))

    @classmethod
    def from_text(cls, text: str, width: int) -> "StemTable":
        return cls(np.frombuffer(base64.b64decode(text), "<i2").reshape(CHANNELS, LEVELS, width))

    def to_text(self) -> str:
        return base64.b64encode(self._parts.astype("<i2").tobytes()).decode()

    def __call__(self, pictures: np.ndarray) -> np.ndarray:
        pixels = pictures.reshape(1, -1, CHANNELS)
        features = np.empty((pixels.shape[1], len(self._groups), GROUP), np.uint8)
        for start in range(0, len(features), _CHUNK_PIXELS):
            chunk = slice(start, start + _CHUNK_PIXELS)
            colours = cv2.split(pixels[:, chunk])
            for index, tables in enumerate(self._groups):
                total, green, blue = (part.view(np.int16) for part in map(cv2.LUT, colours, tables))
                total += green
                total += blue
                total >>= FRACTION_BITS
                total.clip(_MIN_LEVEL, _MAX_LEVEL, total)
                features[chunk, index] = total.reshape(-1, GROUP)
        return features.reshape(*pictures.shape[:-1], -1)
