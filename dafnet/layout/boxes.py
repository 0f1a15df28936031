"""Level boxes, and which follows which on a line.

Boxes are rows of left, top, right and bottom. Throughout this package, lengths on the levelled
page are in heights of its usual word.
"""

from collections.abc import Callable, Iterable

import numpy as np

Box = tuple[float, float, float, float]
# Neighbours on a line share this much of the height of the smaller one.
MIN_OVERLAP = 0.5
# A follower is sought among so many boxes in each of these bands, which are one unit high.
_FOLLOWERS, _BANDS = 3, np.arange(-2, 3)


def around(boxes: Iterable[Box]) -> Box:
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


def merged(spans: Iterable[tuple[float, float]], least_gap: float) -> list[tuple[float, float]]:
    """The stretches that `spans` cover, with gaps under `least_gap` closed."""
    joined: list[tuple[float, float]] = []
    for start, stop in sorted(spans):
        if joined and start - joined[-1][1] < least_gap:
            joined[-1] = joined[-1][0], max(joined[-1][1], stop)
        else:
            joined.append((start, stop))
    return joined


def chains(
    boxes: np.ndarray,
    reach: float,
    levels: np.ndarray | None = None,
    allowed: Callable[[np.ndarray, np.ndarray], np.ndarray] | None = None,
) -> list[list[int]]:
    """Boxes that follow each other from the left. Every box is in exactly one chain.

    Args:
        reach: The widest gap, in heights of the two boxes or in units if those are larger.
        levels: The heights of each box's middle at its start and its end, where it slopes.
        allowed: Says for pairs of box numbers whether the second may follow the first.
    """
    count = len(boxes)
    if count < 2:
        return [[0]] * count
    (xs, ys), heights = centres(boxes).T, boxes[:, 3] - boxes[:, 1]
    starts, ends = (ys, ys) if levels is None else levels.T
    xs, band = xs - xs.min(), float(np.ptp(xs)) + 1
    keys = np.floor(starts) * band + xs
    order = keys.argsort(kind="stable")
    sought = (np.floor(ends)[:, None] + _BANDS) * band + xs[:, None]
    places = keys[order].searchsorted(sought, "right")[..., None] + np.arange(_FOLLOWERS)
    others = order[places.reshape(count, -1).clip(max=count - 1)]
    smaller = np.minimum(heights[others], heights[:, None])
    larger = np.maximum(heights[others], heights[:, None])
    offsets = np.abs(starts[others] - ends[:, None])
    gaps = boxes[others, 0] - boxes[:, 2:3]
    fits = (
        (xs[others] > xs[:, None])
        & ((smaller + larger) / 2 - offsets > MIN_OVERLAP * smaller)
        & (larger < 2.2 * np.maximum(smaller, 0.9))
        & (gaps < reach * np.maximum(smaller, 1))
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
    found = [[number] for number in range(count) if number not in taken]
    for chain in found:
        while chain[-1] in following:
            chain.append(following[chain[-1]])
    return found


class Raster:
    """Boxes painted on a coarse grid, so that what lies at a point is found without a search."""

    CELLS = 8

    def __init__(self, extent: Box) -> None:
        self._origin = np.array(extent[:2]) - 1
        columns, rows = ((np.array(extent[2:]) + 1 - self._origin) * self.CELLS).astype(int) + 1
        self.cells = np.zeros((rows, columns), np.int32)

    def places(self, points: np.ndarray) -> np.ndarray:
        """Column and row of each point (..., 2); the nearest for one beyond the edge."""
        places = ((points - self._origin) * self.CELLS).astype(int)
        return places.clip(0, np.array(self.cells.shape[::-1]) - 1)

    def paint(self, boxes: np.ndarray) -> "Raster":
        """Give each box's cells its number, counted from 1."""
        edges = self.places(boxes.reshape(-1, 2, 2)).reshape(-1, 4).tolist()
        for number, (left, top, right, bottom) in enumerate(edges, 1):
            self.cells[top : bottom + 1, left : right + 1] = number
        return self

    def at(self, points: np.ndarray) -> np.ndarray:
        """The number of the box at each point, or -1."""
        places = self.places(points)
        return self.cells[places[..., 1], places[..., 0]] - 1
