"""Grey values, polarity, working size and stage pictures.

Throughout this package, *ink* is a uint8 picture with 1 for text and 0 for the rest.
"""

import math

import cv2
import numpy as np

from dafnet.pipeline.method import Request

# The size of picture that the papers' thresholds in pixels were set for.
PAPER_PIXELS = 250_000


def to_grey(image: np.ndarray) -> np.ndarray:
    """0.299 R + 0.587 G + 0.114 B."""
    return cv2.cvtColor(image, cv2.COLOR_RGB2GRAY)


def scaled(picture: np.ndarray, factor: float) -> np.ndarray:
    """The picture at `factor` times its size, and at least one pixel each way."""
    size = max(1, round(picture.shape[1] * factor)), max(1, round(picture.shape[0] * factor))
    method = cv2.INTER_AREA if factor < 1 else cv2.INTER_CUBIC
    return cv2.resize(picture, size, interpolation=method)


def at_most(picture: np.ndarray, pixels: int) -> np.ndarray:
    """The picture, reduced if it has more than `pixels`."""
    factor = math.sqrt(pixels / (picture.shape[0] * picture.shape[1]))
    return scaled(picture, factor) if factor < 1 else picture


def with_dark_text(grey: np.ndarray) -> np.ndarray:
    """The picture or its negative, whichever has its thin structures darker than their ground."""
    small = at_most(grey, PAPER_PIXELS)
    window = min(255, max(3, min(small.shape) // 4, min(min(small.shape), 61))) | 1
    # Mirrored, a crop's border counts as much as it does inside; repeated, it would count more.
    reach = window // 2
    padded = cv2.copyMakeBorder(small, reach, reach, reach, reach, cv2.BORDER_REFLECT)
    ground = cv2.medianBlur(padded, window)[reach:-reach, reach:-reach]
    relief = small.astype(np.float32) - ground
    return 255 - grey if (relief * np.abs(relief)).sum() > 0 else grey


def as_mask(ink: np.ndarray) -> np.ndarray:
    """Black text on white."""
    return (ink == 0).view(np.uint8) * np.uint8(255)


def show(request: Request, name: str, picture: np.ndarray) -> None:
    """Hand on a stage's picture. Ink is drawn black on white; floats are stretched to 0–255."""
    if request.on_stage is None:
        return
    if picture.dtype.kind == "f":
        picture = (picture * (255 / max(float(picture.max()), 1e-6))).astype(np.uint8)
    elif picture.ndim == 2 and picture.max() <= 1:
        picture = as_mask(picture.astype(np.uint8))
    request.on_stage(name, picture)
