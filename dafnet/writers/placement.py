"""Boxes, alignment and table grids of a page's blocks, in deskewed coordinates."""

import math
from collections.abc import Iterable

import numpy as np

from dafnet.imaging.crops import side_lengths
from dafnet.imaging.geometry import axes
from dafnet.results import Block, Page, Polygon

# As shares of the width that a page's text takes.
# A centred line's middle is this near the page's, and a centred block is this far from each side.
CENTRE_TOLERANCE, CENTRE_MARGIN = 0.05, 0.06
# A block stands at the right if it starts beyond this.
RIGHT_START = 0.5
# A block of this many lines, with another such beside it, shows that the page has columns there.
COLUMN_LINES = 4
# In line heights: texts whose edges lie this near are flush, and a cell's padding.
FLUSH_TOLERANCE, CELL_PADDING = 0.25, 0.5


class Placement:
    """`lines` has the (lines, 4) box of each line of the page."""

    def __init__(self, page: Page) -> None:
        self._page = page
        directions = [np.subtract(line.polygon[1], line.polygon[0]) for line in page.lines]
        across, down = np.sum(directions, axis=0) if directions else (1, 0)
        self._text_axes = axes(math.atan2(down, across))
        self.lines = self.boxes(line.polygon for line in page.lines)
        self._span = (self.lines[:, 0].min(), self.lines[:, 2].max()) if directions else (0, 0)
        prose = (b for b in page.blocks if b.kind != "table" and len(b.lines) >= COLUMN_LINES)
        self._prose = self.boxes(block.polygon for block in prose)

    @property
    def is_landscape(self) -> bool:
        """Whether the page is wider than high, as it is read."""
        width, height = np.abs(self._text_axes) @ (self._page.width, self._page.height)
        return bool(width > height)

    def is_sideways(self, line: int) -> bool:
        start, end = self._page.lines[line].polygon[:2]
        along, across = np.abs(np.subtract(end, start) @ self._text_axes)
        return bool(across > along)

    def alignment(self, block: Block) -> str:
        """`left`, `center` or `right`. Text in columns is `left`."""
        lines = self.lines[list(block.lines)]
        (left, top), (right, bottom) = lines[:, :2].min(0), lines[:, 2:].max(0)
        lefts, tops, rights, bottoms = self._prose.T
        if ((tops < bottom) & (bottoms > top) & ((rights < left) | (lefts > right))).any():
            return "left"
        start, stop = self._span
        shares = (lines[:, [0, 2]] - start) / max(stop - start, 1)
        centred = np.abs(shares.mean(1) - 0.5).max() < CENTRE_TOLERANCE
        # The lines of justified prose share their middle too.
        tolerance = FLUSH_TOLERANCE * self.word_height(block.lines)
        ragged = _best_alignment(lines[:, ::2], tolerance) == "center"
        inset = np.minimum(shares[:, 0], 1 - shares[:, 1]).max() > CENTRE_MARGIN
        if centred and inset and (ragged or len(lines) == 1 or block.kind == "heading"):
            return "center"
        return "right" if shares[:, 0].min() > RIGHT_START else "left"

    def cell_alignments(self, table: Block) -> list[str]:
        """A cell takes its column's alignment. One that spans columns is centred if its text is."""
        columns, edges, alignments = self._column_alignments(table), self._edges(table, 0), []
        for cell in table.cells:
            if cell.column_span == 1 or not cell.lines:
                alignments.append(columns[cell.column])
                continue
            ends = edges[[cell.column, cell.column + cell.column_span]]
            offset = abs(self.lines[list(cell.lines), ::2].mean() - ends.mean())
            alignments.append("center" if offset < CENTRE_TOLERANCE * np.ptp(ends) else "left")
        return alignments

    def _column_alignments(self, table: Block) -> list[str]:
        """For each column, the side or the middle along which its texts line up best."""
        spans: list[list[np.ndarray]] = [[] for _ in range(table.columns)]
        for cell in table.cells:
            if cell.column_span == 1:
                spans[cell.column] += [self.lines[index, ::2] for index in cell.lines]
        tolerance = FLUSH_TOLERANCE * self.word_height(table.lines)
        return [_best_alignment(np.array(each), tolerance) if each else "left" for each in spans]

    def grid(self, table: Block) -> tuple[np.ndarray, np.ndarray]:
        """A table's (columns + 1,) and (rows + 1,) edges between its texts, in deskewed pixels."""
        return self._edges(table, 0), self._edges(table, 1)

    def cell_corners(self, table: Block) -> list[np.ndarray]:
        """(4, 2) float corners for each cell, in pixels of the page."""
        xs, ys = self.grid(table)
        quads = []
        for cell in table.cells:
            left, right = xs[[cell.column, cell.column + cell.column_span]]
            top, bottom = ys[[cell.row, cell.row + cell.row_span]]
            corners = [(left, top), (right, top), (right, bottom), (left, bottom)]
            quads.append(np.array(corners) @ self._text_axes.T)
        return quads

    def _edges(self, table: Block, axis: int) -> np.ndarray:
        count = (table.columns, table.rows)[axis]
        ends, starts = np.full((2, count + 1), np.nan)
        for cell in table.cells:
            if cell.lines:
                first, span = ((cell.column, cell.column_span), (cell.row, cell.row_span))[axis]
                lines = self.lines[list(cell.lines)]
                starts[first] = np.fmin(starts[first], lines[:, axis].min())
                ends[first + span] = np.fmax(ends[first + span], lines[:, axis + 2].max())
        edges = (np.fmin(ends, starts) + np.fmax(ends, starts)) / 2
        if axis == 0:
            # Text that is flush left is close to its ruling line, however short its neighbour.
            flush = [each == "left" for each in self._column_alignments(table)]
            close = np.fmax(edges, starts - CELL_PADDING * self.word_height(table.lines))
            edges = np.where([*flush, False], close, edges)
        edges[[0, -1]] = self.boxes([table.polygon])[0, axis::2]
        known = np.flatnonzero(~np.isnan(edges))
        return np.maximum.accumulate(np.interp(np.arange(count + 1), known, edges[known]))

    def boxes(self, polygons: Iterable[Polygon]) -> np.ndarray:
        """(polygons, 4) left, top, right and bottom, in deskewed pixels."""
        deskewed = (np.array(polygon) @ self._text_axes for polygon in polygons)
        return np.array([(*each.min(0), *each.max(0)) for each in deskewed]).reshape(-1, 4)

    def word_height(self, lines: Iterable[int]) -> float:
        """The median, in pixels, of the words in these lines; 0 if there are none."""
        words = (word for index in lines for word in self._page.lines[index].words)
        return float(np.median([side_lengths(np.array(word.polygon))[1] for word in words] or [0]))


def _best_alignment(spans: np.ndarray, tolerance: float) -> str:
    """Whether the (lines, 2) starts and ends vary least at the `left`, `center` or `right`."""
    anchors = np.c_[spans[:, 0], spans.mean(1), spans[:, 1]]
    left, middle, right = np.abs(anchors - np.median(anchors, axis=0)).mean(0)
    if left < min(middle, right) + tolerance:
        return "left"
    return "center" if middle < right + tolerance else "right"
