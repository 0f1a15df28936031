"""`overlay`: the picture in shade, with each word lit and framed in its script's colour."""

import cv2
import numpy as np

from dafnet.imaging.crops import grow, side_lengths
from dafnet.results import Page
from dafnet.writers.rasters import JPEG_MOST_SIDE, fit

SCRIPT_COLOURS = {
    "bangla": (0, 214, 143),
    "latin": (56, 160, 255),
    "devanagari": (255, 170, 0),
    "korean": (255, 105, 180),
    "chinese": (175, 130, 255),
}
_OTHER_COLOUR = (200, 200, 200)
_SHADE_COLOUR, _SHADE_SHARE = np.array([12, 18, 34]), 0.45
_SHADE = np.hstack([(1 - _SHADE_SHARE) * np.eye(3), _SHADE_SHARE * _SHADE_COLOUR[:, None]])
# As shares of a word's height.
_MARGIN, _CORNER, _STROKE = 0.05, 0.16, 0.05
_MOST_STROKE_OF_PICTURE = 1 / 300
_SUBPIXEL_BITS = 4
_ARC = np.linspace(0, 1, 7)[:, None, None]


def draw_overlay(picture: np.ndarray, page: Page, most_side: int = JPEG_MOST_SIDE) -> np.ndarray:
    """A new uint8 RGB picture of the input's size, or reduced to `most_side`."""
    picture = fit(picture, most_side)
    canvas = cv2.transform(picture, _SHADE)
    scale = np.array(picture.shape[1::-1]) / (page.width, page.height)
    most_stroke = max(2, round(max(picture.shape) * _MOST_STROKE_OF_PICTURE))
    frames = []
    for word in page.words:
        quad = np.array(word.polygon) * scale
        height = min(side_lengths(quad))
        outline = _rounded(grow(quad, _MARGIN * height, _MARGIN * height), _CORNER * height)
        _light(canvas, picture, outline)
        stroke = min(most_stroke, max(1, round(_STROKE * height)))
        frames.append((outline, SCRIPT_COLOURS.get(word.script, _OTHER_COLOUR), stroke))
    for outline, colour, stroke in frames:
        points = np.round((outline - 0.5) * (1 << _SUBPIXEL_BITS)).astype(np.int32)
        cv2.polylines(canvas, [points], True, colour, stroke, cv2.LINE_AA, _SUBPIXEL_BITS)
    return canvas


def _rounded(quad: np.ndarray, radius: float) -> np.ndarray:
    """The outline of a quadrilateral with a Bézier curve for each corner."""
    towards = np.stack([np.roll(quad, 1, axis=0), np.roll(quad, -1, axis=0)]) - quad
    lengths = np.maximum(np.linalg.norm(towards, axis=2, keepdims=True), 1e-6)
    before, after = quad + radius * towards / lengths
    curves = (1 - _ARC) ** 2 * before + 2 * _ARC * (1 - _ARC) * quad + _ARC**2 * after
    return curves.transpose(1, 0, 2).reshape(-1, 2)


def _light(canvas: np.ndarray, picture: np.ndarray, outline: np.ndarray) -> None:
    points = np.round(outline - 0.5).astype(np.int32)
    left, top = np.maximum(points.min(0), 0)
    right, bottom = np.maximum(points.max(0) + 1, 0)
    window = np.s_[top:bottom, left:right]
    inside = np.zeros(canvas[window].shape[:2], np.uint8)
    if inside.size:
        cv2.fillPoly(inside, [points], (1,), offset=(-int(left), -int(top)))
        cv2.copyTo(picture[window], inside, canvas[window])
