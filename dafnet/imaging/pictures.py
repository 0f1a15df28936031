"""Grey values, polarity, working size and stage pictures.

Here and in `classical`, *ink* is an (H, W) uint8 array with 1 for text and 0 for the rest.
"""

import math

import cv2
import numpy as np

from dafnet.imaging.geometry import frame_of
from dafnet.method import Request

# The size of picture that the papers' thresholds in pixels were set for.
PAPER_PIXELS = 250_000
# OpenCV cannot warp a picture with a side of 32,767 pixels or more.
LONGEST_SIDE = 8000
# The height at which the methods work on a picture that is already cut to a word or line.
CROP_HEIGHT = 64
CROP_MODES = ("line", "word", "glyph")
_BACKGROUND_WINDOW = 61


def to_grey(image: np.ndarray) -> np.ndarray:
    """0.299 R + 0.587 G + 0.114 B."""
    return cv2.cvtColor(image, cv2.COLOR_RGB2GRAY)


def scaled(picture: np.ndarray, factor: float) -> np.ndarray:
    """The picture at `factor` times its size, and at least one pixel each way."""
    factor = min(factor, LONGEST_SIDE / max(picture.shape[:2]))
    size = max(1, round(picture.shape[1] * factor)), max(1, round(picture.shape[0] * factor))
    method = cv2.INTER_AREA if factor < 1 else cv2.INTER_CUBIC
    return cv2.resize(picture, size, interpolation=method)


def at_most(picture: np.ndarray, pixels: int) -> np.ndarray:
    """The picture, reduced if it has more than `pixels`."""
    return scaled(picture, min(1, math.sqrt(pixels / (picture.shape[0] * picture.shape[1]))))


def stretch_between(source: np.ndarray, target: np.ndarray) -> np.ndarray:
    """The homography from one size of a picture to another."""
    return np.diag([target.shape[1] / source.shape[1], target.shape[0] / source.shape[0], 1])


def warp(
    picture: np.ndarray,
    homography: np.ndarray,
    size: tuple[int, int],
    outside: float | None = None,
    interpolation: int = cv2.INTER_LINEAR,
) -> np.ndarray:
    """Project by a homography of pixel corners. Without a value for `outside`, edges repeat."""
    to_corners = np.array([[1, 0, 0.5], [0, 1, 0.5], [0, 0, 1]])
    of_centres = np.linalg.inv(to_corners) @ homography @ to_corners
    border = cv2.BORDER_REPLICATE if outside is None else cv2.BORDER_CONSTANT
    return cv2.warpPerspective(picture, of_centres, size, None, interpolation, border, outside or 0)


def project(points: np.ndarray, homography: np.ndarray) -> np.ndarray:
    return cv2.perspectiveTransform(np.array([points], np.float64), homography)[0]


def warp_whole(
    picture: np.ndarray, homography: np.ndarray, outside: float | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """The picture on a canvas that holds all of it, and the homography onto that canvas."""
    corners = project(frame_of(picture), homography)
    low, high = corners.min(0), corners.max(0)
    moved = np.array([[1, 0, -low[0]], [0, 1, -low[1]], [0, 0, 1]]) @ homography
    columns, rows = np.maximum(1, (high - low).round()).astype(int).tolist()
    return warp(picture, moved, (columns, rows), outside), moved


def with_dark_text(grey: np.ndarray) -> np.ndarray:
    """The picture or its negative, whichever has its thin structures darker than the background."""
    small = at_most(grey, PAPER_PIXELS)
    window = max(3, min(*small.shape, _BACKGROUND_WINDOW)) | 1
    relief = small.astype(np.float32) - cv2.medianBlur(small, window)
    return 255 - grey if relief.sum() > 0 else grey


def crop_at_working_size(grey: np.ndarray) -> np.ndarray:
    """A picture of one glyph, word or line at `CROP_HEIGHT`, with dark text."""
    return with_dark_text(scaled(grey, CROP_HEIGHT / len(grey)))


def as_mask(ink: np.ndarray) -> np.ndarray:
    """Black text on white."""
    return (ink == 0).view(np.uint8) * np.uint8(255)


def show(request: Request, name: str, picture: np.ndarray) -> None:
    """Pass an image to `on_stage`. Ink is drawn black on white; floats are stretched to 0–255."""
    if request.on_stage is None:
        return
    if picture.dtype.kind == "f":
        picture = (picture * (255 / max(float(picture.max()), 1e-6))).astype(np.uint8)
    elif picture.ndim == 2 and picture.max() <= 1:
        picture = as_mask(picture.astype(np.uint8))
    request.on_stage(name, picture)
