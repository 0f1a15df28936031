"""Large letters that stand beside several lines, which may be drop caps."""

import cv2
import numpy as np

from dafnet.layout.boxes import centres
from dafnet.layout.ink import Ink

HEIGHTS, WIDEST = (1.7, 9.0), 2.0
# The lines start within this of their initial.
GAP = 1.5
# Pixels to a unit at which large shapes are sought.
_SCALE = 7


def large_shapes(ink: Ink, words: np.ndarray) -> np.ndarray:
    """Boxes of initials that were not found as words. Their strokes may be broader than a rule."""
    step = max(1, round(ink.scale / _SCALE))
    grey = cv2.erode(cv2.subtract(ink.paper, ink.darkness), np.ones((step, step), np.uint8))
    grey = np.ascontiguousarray(grey[step // 2 :: step, step // 2 :: step])
    if not grey.size:
        return np.empty((0, 4))
    darkness = cv2.morphologyEx(grey, cv2.MORPH_BLACKHAT, np.ones((2 * _SCALE + 1,) * 2, np.uint8))
    dark = cv2.threshold(darkness, 0.4 * ink.contrast, 255, cv2.THRESH_BINARY)[1]
    edges = (words - np.tile(ink.extent[:2], 2)) * ink.scale / step
    for left, top, right, bottom in edges.round().clip(0).astype(int).tolist():
        dark[top:bottom, left:right] = 0
    outlines = cv2.findContours(dark, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    shapes = ink.boxes(step * np.array([cv2.boundingRect(each) for each in outlines], float))
    return shapes[are_initials(shapes, words)]


def are_initials(boxes: np.ndarray, words: np.ndarray) -> np.ndarray:
    """For each box, whether it holds no smaller word and has the starts of lines at its right."""
    widths, heights = (boxes[:, 2:] - boxes[:, :2]).T
    shaped = (heights > HEIGHTS[0]) & (heights < HEIGHTS[1]) & (widths < WIDEST * heights)
    shaped &= widths > 0.15 * heights
    xs, ys = centres(words).T
    for number in np.flatnonzero(shaped):
        left, top, right, bottom = boxes[number]
        level = (ys > top) & (ys < bottom) & (words[:, 3] - words[:, 1] < 0.65 * (bottom - top))
        beside = ys[level & (words[:, 0] > right - 0.6) & (words[:, 0] < right + GAP)]
        crowded = (level & (xs > left - 0.5) & (xs < right - 0.3)).any()
        shaped[number] = len(beside) > 1 and np.ptp(beside) > 0.7 and not crowded
    return shaped
