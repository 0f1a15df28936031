"""The binarizer's targets for text detection, as uint8 planes."""

from collections.abc import Sequence

import cv2
import numpy as np

from dafnet.datasets import WordLabel
from dafnet.detection.word_plane import SHRINK, STRIDE
from dafnet.imaging.crops import as_quad
from dafnet.imaging.geometry import fill_fixed_point, fill_polygon, fixed_point
from dafnet.synthesis.effects.painting import Size

# Words outside these sizes (short side, pixels) are ignored by the loss.
MIN_WORD_SIZE, MAX_WORD_SIZE = 6, 220
# A weight plane holds this for a weight of one.
UNIT_WEIGHT = 64


def word_targets(
    words: Sequence[WordLabel] | None, height: int, width: int
) -> dict[str, np.ndarray]:
    """Two `(height / STRIDE, width / STRIDE)` uint8 planes: word sizes and loss weights.

    A size is the word's short side in pixels inside its shrunk polygon (its core), and else 0.
    Small words weigh more for each pixel, so that a few large ones do not decide the loss.
    """
    shape = height // STRIDE, width // STRIDE
    sizes = np.zeros(shape, np.uint8)
    weights = np.full(shape, 0 if words is None else UNIT_WEIGHT, np.uint8)
    if words:
        _mark(words, sizes, weights, (width, height))
    return {"word_sizes": sizes, "word_weights": weights}


def _mark(words: Sequence[WordLabel], sizes: np.ndarray, weights: np.ndarray, size: Size) -> None:
    quads = np.array([w.polygon if len(w.polygon) == 4 else as_quad(w.polygon) for w in words])
    widths, heights = _side_lengths(quads)
    short_sides = np.minimum(widths, heights)
    # Filling takes in the pixels that an edge touches, which adds about one input pixel.
    cores = _shrunk(quads, (SHRINK * short_sides + 0.7) / [widths, heights])
    seen = ((quads.max(1) >= 0) & (quads.min(1) <= size)).all(1)
    outlines, cores = fixed_point(quads / STRIDE), fixed_point(cores / STRIDE)
    wanted = []
    for index in np.flatnonzero(seen).tolist():
        word, side = words[index], float(short_sides[index])
        if len(word.polygon) > 4:
            length = max(widths[index], heights[index], 1)
            side = min(side, 1.1 * cv2.contourArea(word.polygon) / length)
        if word.ignore or word.line or not MIN_WORD_SIZE <= side <= MAX_WORD_SIZE:
            fill_fixed_point(weights, outlines[index], 0)
        else:
            wanted.append((index, word.polygon, side))
    for index, polygon, side in wanted:
        fill_fixed_point(weights, outlines[index], round(UNIT_WEIGHT * min(3, max(0.7, 48 / side))))
        if len(polygon) == 4:
            fill_fixed_point(sizes, cores[index], round(side))
        else:
            whole = np.zeros_like(sizes)
            fill_polygon(whole, polygon / STRIDE, 1)
            depths = cv2.distanceTransform(whole, cv2.DIST_L2, 3)
            sizes[depths > SHRINK * side / STRIDE + 0.5] = round(side)


def _side_lengths(quads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean of each pair of opposite sides, for quadrilaterals (count, 4, 2)."""
    steps = quads[:, [1, 2, 3, 0]] - quads
    sides = np.hypot(steps[..., 0], steps[..., 1]) + 1e-6
    return (sides[:, 0] + sides[:, 2]) / 2, (sides[:, 1] + sides[:, 3]) / 2


def _shrunk(quads: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """With their sides moved in by `shares` (2, count) of their widths and heights."""
    along, across = shares[..., None, None]
    quads = quads + along * (quads[:, [1, 0, 3, 2]] - quads)
    return quads + across * (quads[:, ::-1] - quads)
