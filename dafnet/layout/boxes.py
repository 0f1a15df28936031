"""Axis-aligned boxes, and linking them into lines.

Boxes are (n, 4) floats: left, top, right and bottom. Throughout `layout`, coordinates are those of
the dewarped page and lengths are in word heights (`Dewarping.unit`), unless pixels are named.
"""

from collections.abc import Callable, Iterable

import numpy as np

Box = tuple[float, float, float, float]
# Neighbours on a line share this much of the height of the smaller one.
MIN_OVERLAP = 0.5
# A box's successor is sought among so many boxes in each of these bands, one word height high.
_CANDIDATES, _BANDS = 3, np.arange(-2, 3)


def bounding_box(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def centres(boxes: np.ndarray) -> np.ndarray:
    return (boxes[:, :2] + boxes[:, 2:]) / 2


def corners(boxes: np.ndarray) -> np.ndarray:
    """(boxes, 4, 2), clockwise from the top left."""
    return boxes[:, [0, 1, 2, 1, 2, 3, 0, 3]].reshape(-1, 4, 2)


def padded(
    boxes: np.ndarray, across: float, above: float, below: float | None = None
) -> np.ndarray:
    return boxes + np.array([-across, -above, across, above if below is None else below])


def merge_intervals(
    spans: Iterable[tuple[float, float]], min_gap: float
) -> list[tuple[float, float]]:
    """The union of intervals, with gaps under `min_gap` closed."""
    joined: list[tuple[float, float]] = []
    for start, stop in sorted(spans):
        if joined and start - joined[-1][1] < min_gap:
            joined[-1] = joined[-1][0], max(joined[-1][1], stop)
        else:
            joined.append((start, stop))
    return joined


def chain_boxes(
    boxes: np.ndarray,
    max_gap: float,
    end_ys: np.ndarray | None = None,
    allowed: Callable[[np.ndarray, np.ndarray], np.ndarray] | None = None,
) -> list[list[int]]:
    """Link boxes from left to right into lists of indices. Every box is in exactly one.

    Args:
        max_gap: In heights of the smaller of two boxes, or in word heights if those are larger.
        end_ys: (n, 2), the y of each box's centre line at its start and its end, if it slopes.
        allowed: Says for two arrays of box indices whether each second may follow its first.
    """
    count = len(boxes)
    if count < 2:
        return [[0]] * count
    (xs, ys), heights = centres(boxes).T, boxes[:, 3] - boxes[:, 1]
    starts, ends = (ys, ys) if end_ys is None else end_ys.T
    xs, band = xs - xs.min(), float(np.ptp(xs)) + 1
    keys = np.floor(starts) * band + xs
    order = keys.argsort(kind="stable")
    sought = (np.floor(ends)[:, None] + _BANDS) * band + xs[:, None]
    ranks = keys[order].searchsorted(sought, "right")[..., None] + np.arange(_CANDIDATES)
    others = order[ranks.reshape(count, -1).clip(max=count - 1)]
    smaller = np.minimum(heights[others], heights[:, None])
    larger = np.maximum(heights[others], heights[:, None])
    offsets = np.abs(starts[others] - ends[:, None])
    gaps = boxes[others, 0] - boxes[:, 2:3]
    fits = (
        (xs[others] > xs[:, None])
        & ((smaller + larger) / 2 - offsets > MIN_OVERLAP * smaller)
        & (larger < 2.2 * np.maximum(smaller, 0.9))
        & (gaps < max_gap * np.maximum(smaller, 1))
    )
    costs = np.where(fits, gaps + offsets, np.inf)
    firsts = np.flatnonzero(fits.any(1))
    seconds = others[firsts, costs[firsts].argmin(1)]
    pairs = np.c_[firsts, seconds][costs[firsts].min(1).argsort(kind="stable")]
    if allowed is not None:
        pairs = pairs[allowed(*pairs.T)]
    following: dict[int, int] = {}
    taken: set[int] = set()
    for first, second in pairs.tolist():
        if second not in taken:
            following[first] = second
            taken.add(second)
    found = [[index] for index in range(count) if index not in taken]
    for chain in found:
        while chain[-1] in following:
            chain.append(following[chain[-1]])
    return found


class Raster:
    """A spatial index: boxes painted on a grid of `CELLS` cells to a word height."""

    CELLS = 8

    def __init__(self, extent: Box) -> None:
        self._origin = np.array(extent[:2]) - 1
        columns, rows = ((np.array(extent[2:]) + 1 - self._origin) * self.CELLS).astype(int) + 1
        self.cells = np.zeros((rows, columns), np.int32)

    def cell_indices(self, points: np.ndarray) -> np.ndarray:
        """(..., 2) column and row of (..., 2) points, clipped to the grid."""
        indices = ((points - self._origin) * self.CELLS).astype(int)
        return indices.clip(0, np.array(self.cells.shape[::-1]) - 1)

    def paint(self, boxes: np.ndarray) -> "Raster":
        """Fill each box's cells with its index plus 1. Later boxes cover earlier ones."""
        edges = self.cell_indices(boxes.reshape(-1, 2, 2)).reshape(-1, 4).tolist()
        for index, (left, top, right, bottom) in enumerate(edges, 1):
            self.cells[top : bottom + 1, left : right + 1] = index
        return self

    def at(self, points: np.ndarray) -> np.ndarray:
        """The index of the box at each of (..., 2) points, or -1."""
        indices = self.cell_indices(points)
        return self.cells[indices[..., 1], indices[..., 0]] - 1
