"""Leaving a page's margins and blank bands out of what the binarizer looks at."""

from dataclasses import dataclass

import cv2
import numpy as np

# A cell is blank if no colour varies by more than this in it and the cells around it.
FLAT = 12
# Smaller pictures, and smaller gains, do not repay the copying.
MIN_PIXELS, MIN_GAIN = 300_000, 0.04


@dataclass(frozen=True)
class Busy:
    """Which rows and columns of a picture's square cells hold anything."""

    rows: np.ndarray
    columns: np.ndarray
    cell: int

    @classmethod
    def of(cls, picture: np.ndarray, cell: int) -> "Busy | None":
        """None if too little is blank. The picture's sides are multiples of `cell`."""
        height, width = picture.shape[:2]
        if height * width < MIN_PIXELS:
            return None
        bands = picture.reshape(height // cell, cell, width, 3)
        around = np.ones((3, 3 * cell), np.uint8)
        highest = cv2.dilate(bands.max(1), around, anchor=(cell, 1))[:, ::cell]
        lowest = cv2.erode(bands.min(1), around, anchor=(cell, 1))[:, ::cell]
        busy = (highest - lowest).max(2) > FLAT
        rows, columns = busy.any(1), busy.any(0)
        # Even of a blank picture one cell is kept, for the network to give its planes.
        rows[0] |= not rows.any()
        columns[0] |= not columns.any()
        return cls(rows, columns, cell) if rows.mean() * columns.mean() < 1 - MIN_GAIN else None

    def squeeze(self, picture: np.ndarray) -> np.ndarray:
        cells = picture.reshape(len(self.rows), self.cell, len(self.columns), -1)
        kept = cells.compress(self.rows, 0).compress(self.columns, 2)
        return kept.reshape(len(kept) * self.cell, -1, 3)

    def spread(self, plane: np.ndarray, ground: float) -> np.ndarray:
        """A plane of the squeezed picture, at any stride, with `ground` where cells were cut."""
        if not plane.size:
            return plane
        rows, columns = (np.flatnonzero(each) for each in (self.rows, self.columns))
        side = len(plane) // len(rows)
        whole = np.full((len(self.rows), side, len(self.columns), side), ground, plane.dtype)
        cells = plane.reshape(len(rows), side, len(columns), side)
        whole[rows[:, None], :, columns] = cells.transpose(0, 2, 1, 3)
        return whole.reshape(side * len(self.rows), -1)
