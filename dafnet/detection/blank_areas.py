"""Skipping a page's margins and blank bands, so that the binarizer runs on fewer pixels."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import cv2
import numpy as np

# A cell is blank if no colour varies by more than this in it and the cells around it.
MAX_BLANK_RANGE = 12
# For smaller images, or a smaller share of pixels saved, copying costs more than it saves.
MIN_PIXELS, MIN_GAIN = 300_000, 0.04
Area = tuple[slice, slice]


@dataclass(frozen=True)
class OccupiedCells:
    """Boolean masks of the rows and columns of cells, `cell` pixels square, that are not blank."""

    rows: np.ndarray
    columns: np.ndarray
    cell: int

    @classmethod
    def of(cls, image: np.ndarray, cell: int) -> "OccupiedCells | None":
        """Of (H, W, 3) uint8 with sides that are multiples of `cell`. None if little is blank."""
        height, width = image.shape[:2]
        if height * width < MIN_PIXELS:
            return None
        bands = image.reshape(height // cell, cell, width, 3)
        kernel = np.ones((3, 3 * cell), np.uint8)
        highest = cv2.dilate(bands.max(1), kernel, anchor=(cell, 1))[:, ::cell]
        lowest = cv2.erode(bands.min(1), kernel, anchor=(cell, 1))[:, ::cell]
        occupied = (highest - lowest).max(2) > MAX_BLANK_RANGE
        rows, columns = occupied.any(1), occupied.any(0)
        # The network needs some input, so a blank image keeps one cell.
        rows[0] |= not rows.any()
        columns[0] |= not columns.any()
        return cls(rows, columns, cell) if rows.mean() * columns.mean() < 1 - MIN_GAIN else None

    def compact(self, image: np.ndarray) -> np.ndarray:
        sides = (self.cell * int(each.sum()) for each in (self.rows, self.columns))
        kept = np.empty((*sides, 3), np.uint8)
        for whole, packed in self._areas(self.cell):
            kept[packed] = image[whole]
        return kept

    def expand(self, plane: np.ndarray, fill: float) -> np.ndarray:
        """Undo `compact` on an output plane of any stride, with `fill` in the skipped cells."""
        if not plane.size:
            return plane
        side = len(plane) // int(self.rows.sum())
        expanded = np.full((side * len(self.rows), side * len(self.columns)), fill, plane.dtype)
        for whole, packed in self._areas(side):
            expanded[whole] = plane[packed]
        return expanded

    def _areas(self, side: int) -> Iterator[tuple[Area, Area]]:
        """Each rectangle of kept cells, `side` pixels square: where it lies, and where it goes."""
        for down, across in product(_runs(self.rows, side), _runs(self.columns, side)):
            yield (down[0], across[0]), (down[1], across[1])


def _runs(occupied: np.ndarray, side: int) -> Iterator[tuple[slice, slice]]:
    edges, packed = np.flatnonzero(np.diff(occupied, prepend=False, append=False)) * side, 0
    for start, stop in edges.reshape(-1, 2).tolist():
        yield slice(start, stop), slice(packed, packed := packed + stop - start)
