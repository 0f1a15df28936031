"""How blocks stand on their page, measured along the text, however that is skewed or turned."""

import math
from collections.abc import Iterable

import numpy as np

from dafnet.imaging.crops import side_lengths
from dafnet.imaging.geometry import axes
from dafnet.results import Block, Page, Polygon

# As shares of the width that a page's text takes.
# A centred line's middle is this near the page's, and a centred block is this far from each side.
CENTRE_SLACK, CENTRE_MARGIN = 0.05, 0.06
# A block stands at the right if it starts beyond this.
RIGHT_START = 0.5
# A block of this many lines, with another such beside it, shows that the page has columns there.
COLUMN_LINES = 4
# Headings within this factor of a page's largest are of the first level.
SAME_HEADING = 1.2


class Placement:
    def __init__(self, page: Page) -> None:
        self._page = page
        runs = [np.subtract(line.polygon[1], line.polygon[0]) for line in page.lines]
        across, down = np.sum(runs, axis=0) if runs else (1, 0)
        self._frame = axes(math.atan2(down, across))
        self._lines = self._boxes(line.polygon for line in page.lines)
        self._span = (self._lines[:, 0].min(), self._lines[:, 2].max()) if runs else (0, 0)
        prose = (b for b in page.blocks if b.kind != "table" and len(b.lines) >= COLUMN_LINES)
        self._prose = self._boxes(block.polygon for block in prose)
        headings = (self._size(block) for block in page.blocks if block.kind == "heading")
        self._largest_heading = max(headings, default=0)

    @property
    def is_landscape(self) -> bool:
        """Whether the page is wider than high, as it is read."""
        width, height = np.abs(self._frame) @ (self._page.width, self._page.height)
        return bool(width > height)

    def heading_level(self, block: Block) -> int:
        return 1 if self._size(block) * SAME_HEADING >= self._largest_heading else 2

    def alignment(self, block: Block) -> str:
        """`left`, `center` or `right`. Text in columns is `left`."""
        lines = self._lines[list(block.lines)]
        (left, top), (right, bottom) = lines[:, :2].min(0), lines[:, 2:].max(0)
        lefts, tops, rights, bottoms = self._prose.T
        if ((tops < bottom) & (bottoms > top) & ((rights < left) | (lefts > right))).any():
            return "left"
        start, stop = self._span
        shares = (lines[:, [0, 2]] - start) / max(stop - start, 1)
        centred = np.abs(shares.mean(1) - 0.5).max() < CENTRE_SLACK
        if centred and shares[:, 0].max() > CENTRE_MARGIN:
            return "center"
        return "right" if shares[:, 0].min() > RIGHT_START else "left"

    def grid(self, table: Block) -> tuple[np.ndarray, np.ndarray]:
        """The edges of a table's columns and of its rows, halfway between their texts."""
        return self._edges(table, 0), self._edges(table, 1)

    def cell_corners(self, table: Block) -> list[np.ndarray]:
        """Four corners for each cell, in pixels of the page."""
        xs, ys = self.grid(table)
        quads = []
        for cell in table.cells:
            left, right = xs[[cell.column, cell.column + cell.column_span]]
            top, bottom = ys[[cell.row, cell.row + cell.row_span]]
            corners = [(left, top), (right, top), (right, bottom), (left, bottom)]
            quads.append(np.array(corners) @ self._frame.T)
        return quads

    def _edges(self, table: Block, axis: int) -> np.ndarray:
        count = (table.columns, table.rows)[axis]
        ends, starts = np.full((2, count + 1), np.nan)
        for cell in table.cells:
            if cell.lines:
                first, span = ((cell.column, cell.column_span), (cell.row, cell.row_span))[axis]
                lines = self._lines[list(cell.lines)]
                starts[first] = np.fmin(starts[first], lines[:, axis].min())
                ends[first + span] = np.fmax(ends[first + span], lines[:, axis + 2].max())
        edges = (np.fmin(ends, starts) + np.fmax(ends, starts)) / 2
        edges[[0, -1]] = self._boxes([table.polygon])[0, axis::2]
        known = np.flatnonzero(~np.isnan(edges))
        return np.maximum.accumulate(np.interp(np.arange(count + 1), known, edges[known]))

    def _boxes(self, polygons: Iterable[Polygon]) -> np.ndarray:
        """Left, top, right and bottom of each, as the text is read."""
        levelled = (np.array(polygon) @ self._frame for polygon in polygons)
        return np.array([(*each.min(0), *each.max(0)) for each in levelled]).reshape(-1, 4)

    def _size(self, block: Block) -> float:
        words = (word for number in block.lines for word in self._page.lines[number].words)
        return float(np.median([side_lengths(np.array(word.polygon))[1] for word in words] or [0]))
