"""Drop caps: large initial letters that stand beside several lines."""

import cv2
import numpy as np

from dafnet.layout.boxes import centres
from dafnet.layout.ink.planes import Ink

HEIGHTS, WIDEST = (1.7, 9.0), 2.0
# The lines start within this of their initial.
GAP = 1.5
# Pixels per word height at which large shapes are sought.
_SCALE = 7


def add_drop_cap_boxes(ink: Ink, words: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The (n, 4) boxes with each drop cap as one, and each one's index in `words`, or -1.

    The detector may miss so large a letter among small ones, or find it in pieces.
    """
    shapes, middles = _large_shapes(ink, words), centres(words)
    inside: np.ndarray = np.logical_and.reduce(
        (middles > shapes[:, None, :2]) & (middles < shapes[:, None, 2:]), 2
    )
    others = np.flatnonzero(~inside.any(0))
    return np.r_[words[others], shapes], np.r_[
        others, np.where(inside.any(1), inside.argmax(1), -1)
    ]


def _large_shapes(ink: Ink, words: np.ndarray) -> np.ndarray:
    """(n, 4) boxes of drop caps. `ink.darkness` lacks their thick strokes, so it is redone."""
    step = max(1, round(ink.scale / _SCALE))
    grey = cv2.erode(cv2.subtract(ink.paper, ink.darkness), np.ones((step, step), np.uint8))
    grey = np.ascontiguousarray(grey[step // 2 :: step, step // 2 :: step])
    if not grey.size:
        return np.empty((0, 4))
    darkness = cv2.morphologyEx(grey, cv2.MORPH_BLACKHAT, np.ones((2 * _SCALE + 1,) * 2, np.uint8))
    dark = cv2.threshold(darkness, 0.4 * ink.contrast, 255, cv2.THRESH_BINARY)[1]
    widths, heights = (words[:, 2:] - words[:, :2]).T
    plain = words[(heights < HEIGHTS[0]) | (widths > WIDEST * heights)]
    edges = (plain - np.tile(ink.extent[:2], 2)) * ink.scale / step
    for left, top, right, bottom in edges.round().clip(0).astype(int).tolist():
        dark[top:bottom, left:right] = 0
    outlines = cv2.findContours(dark, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    shapes = ink.boxes(step * np.array([cv2.boundingRect(each) for each in outlines], float))
    return shapes[are_drop_caps(shapes, words)]


def are_drop_caps(boxes: np.ndarray, words: np.ndarray) -> np.ndarray:
    """For each box, whether it holds no smaller word and has the starts of lines at its right."""
    widths, heights = (boxes[:, 2:] - boxes[:, :2]).T
    shaped = (heights > HEIGHTS[0]) & (heights < HEIGHTS[1]) & (widths < WIDEST * heights)
    shaped &= widths > 0.15 * heights
    xs, ys = centres(words).T
    for index in np.flatnonzero(shaped):
        left, top, right, bottom = boxes[index]
        alongside = (ys > top) & (ys < bottom) & (words[:, 3] - words[:, 1] < 0.65 * (bottom - top))
        beside = ys[alongside & (words[:, 0] > right - 0.6) & (words[:, 0] < right + GAP)]
        # The rules between two columns of cells make a tall shape too, but words touch its left.
        crowded = (alongside & (words[:, 2] > left - 0.25) & (xs < right - 0.3)).any()
        # A headline's last word has the next column at its right, and its own line at its left.
        height = bottom - top
        on_line = (np.abs(ys - (top + bottom) / 2) < 0.25 * height) & ~alongside
        in_headline = (on_line & (xs < left) & (words[:, 2] > left - height)).any()
        shaped[index] = len(beside) > 1 and np.ptp(beside) > 0.7 and not (crowded or in_headline)
    return shaped
