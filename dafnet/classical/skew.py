"""The angle of a page's lines, in degrees; positive where they fall to the right."""

import math

import numpy as np

MAX_SKEW = 15
_MAX_POINTS = 40_000


def skew_by_corners(ink: np.ndarray) -> float:
    """The projection paper's ROTATE_IMAGE: from the top point to the farther side's point."""
    ys, xs = np.nonzero(ink)
    if not xs.size or xs.min() == xs.max():
        return 0.0
    side = xs.argmin() if xs[0] - xs.min() > xs.max() - xs[0] else xs.argmax()
    return math.degrees(math.atan((ys[side] - ys[0]) / (xs[side] - xs[0])))


def skew_by_profile(ink: np.ndarray) -> float:
    """The angle at which the matras fall into the fewest rows."""
    # The upper edges of strokes give sharper rows than all the ink does.
    ys, xs = np.nonzero(ink[1:] > ink[:-1])
    if not xs.size:
        return 0.0
    every = len(xs) // _MAX_POINTS + 1
    ys, xs = ys[::every], xs[::every]

    def sharpness(angle: float, row_height: float) -> float:
        rows = (ys - xs * math.tan(math.radians(angle))) / row_height
        rows -= rows.min()
        low = rows.astype(np.int32)
        # Sharing each point between two rows keeps 0° from winning by its lack of rounding.
        counts = np.bincount(low, 1 - (rows - low), low.max() + 2) + np.bincount(
            low + 1, rows - low
        )
        return float(np.square(np.convolve(counts, (1, 2, 1))).sum())

    best, reach = 0.0, float(MAX_SKEW)
    for step in (1, 0.2, 0.04):
        row_height = max(1, ink.shape[1] * math.radians(step) / 4)
        angles = sorted(best + np.arange(-reach, reach + step / 2, step), key=abs)
        best, reach = float(max(angles, key=lambda angle: sharpness(angle, row_height))), step
    return best
