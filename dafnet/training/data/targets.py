"""What the binarizer should put out for a labelled picture, as uint8 planes."""

from collections.abc import Sequence

import cv2
import numpy as np

from dafnet.datasets import WordLabel
from dafnet.finding.word_plane import SHRINK, STRIDE
from dafnet.imaging.crops import as_quad, grow, side_lengths

# Words outside these sizes (short side, pixels) are neither asked for nor held against the network.
SMALLEST_WORD, LARGEST_WORD = 6, 220
# A weight plane holds this for a weight of one.
UNIT_WEIGHT = 64
_FRACTION_BITS = 3


def fill(plane: np.ndarray, polygon: np.ndarray, value: int, stride: int = 1) -> None:
    points = ((polygon / stride - 0.5) * 2**_FRACTION_BITS).round().astype(np.int32)
    cv2.fillPoly(plane, [points], (value,), cv2.LINE_8, _FRACTION_BITS)


def word_targets(
    words: Sequence[WordLabel] | None, height: int, width: int
) -> dict[str, np.ndarray]:
    """Cores, each core's short side in pixels, and loss weights, at the word plane's resolution.

    Small words weigh more for each pixel, so that a few large ones do not decide the loss.
    """
    shape = height // STRIDE, width // STRIDE
    sizes = np.zeros(shape, np.uint8)
    weights = np.full(shape, 0 if words is None else UNIT_WEIGHT, np.uint8)
    wanted = []
    for word in words or ():
        low, high = word.polygon.min(0), word.polygon.max(0)
        if high[0] < 0 or high[1] < 0 or low[0] > width or low[1] > height:
            continue
        quad = as_quad(word.polygon)
        short_side, long_side = sorted(side_lengths(quad))
        if len(word.polygon) > 4:
            short_side = min(short_side, 1.1 * cv2.contourArea(word.polygon) / max(long_side, 1))
        if word.ignore or word.line or not SMALLEST_WORD <= short_side <= LARGEST_WORD:
            fill(weights, quad, 0, STRIDE)
        else:
            wanted.append((word.polygon, quad, short_side))
    for polygon, quad, short_side in wanted:
        fill(weights, quad, round(UNIT_WEIGHT * min(3, max(0.7, 48 / short_side))), STRIDE)
        inset = SHRINK * short_side
        if len(polygon) == 4:
            # Filling takes in the pixels that an edge touches, which adds about one input pixel.
            fill(sizes, grow(quad, -inset - 0.7, -inset - 0.7), round(short_side), STRIDE)
        else:
            whole = np.zeros(shape, np.uint8)
            fill(whole, polygon, 1, STRIDE)
            sizes[cv2.distanceTransform(whole, cv2.DIST_L2, 3) > inset / STRIDE + 0.5] = round(
                short_side
            )
    return {"word_sizes": sizes, "word_weights": weights}
