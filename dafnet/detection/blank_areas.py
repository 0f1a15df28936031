"""Skipping a page's margins and blank bands, so that the binarizer runs on fewer pixels."""

from dataclasses import dataclass

import cv2
import numpy as np

# A cell is blank if no colour varies by more than this in it and the cells around it.
MAX_BLANK_RANGE = 12
# For smaller images, or a smaller share of pixels saved, copying costs more than it saves.
MIN_PIXELS, MIN_GAIN = 300_000, 0.04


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
        cells = image.reshape(len(self.rows), self.cell, len(self.columns), -1)
        kept = cells.compress(self.rows, 0).compress(self.columns, 2)
        return kept.reshape(len(kept) * self.cell, -1, 3)

    def expand(self, plane: np.ndarray, fill: float) -> np.ndarray:
        """Undo `compact` on an output plane of any stride, with `fill` in the skipped cells."""
        if not plane.size:
            return plane
        rows, columns = (np.flatnonzero(each) for each in (self.rows, self.columns))
        side = len(plane) // len(rows)
        whole = np.full((len(self.rows), side, len(self.columns), side), fill, plane.dtype)
        cells = plane.reshape(len(rows), side, len(columns), side)
        whole[rows[:, None], :, columns] = cells.transpose(0, 2, 1, 3)
        return whole.reshape(side * len(self.rows), -1)
