"""Adding text that is known, not recognized, to a page's lines, blocks and tables."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from dafnet.results import Block, Line, Page, Polygon, Word, as_polygon
from dafnet.text.alphabet import OTHER, SCRIPTS, script_of
from dafnet.text.unicode_scripts import letter_script

# A line joins the block before it if it is this many of its heights away or nearer.
_BLOCK_GAP = 1.0


def known_word(text: str, polygon: Polygon, script: str) -> Word:
    """A word with a confidence of 1. `script` serves if it has neither letters nor digits."""
    names = [name for each in text if (name := letter_script(each))]
    names = [name for name in names if name in SCRIPTS] or names
    # A Greek letter or two are a symbol.
    if names and not (names[0] == "greek" and len(names) <= 2):
        script = max(names, key=names.count)
    else:
        script = next(filter(None, map(script_of, filter(str.isdecimal, text))), script)
    return Word(polygon, script if script in SCRIPTS else OTHER, 1.0, text, 1.0)


def with_lines(page: Page, new: Sequence[Line]) -> Page:
    """The page with these lines: in the table's cell where they lie, or after the line before them.

    That is the last line to their left, or else the last one above them. They join its block if
    they are near, and are a paragraph after that block if not.
    """
    corners = np.concatenate([line.polygon for line in new])
    axes = _text_axes(page, new[0])
    box, boxes = _box(corners, axes), [_box(line.polygon, axes) for line in page.lines]
    middle = (box[:2] + box[2:]) / 2
    for block_index, block in enumerate(page.blocks):
        outline = _box(block.polygon, axes)
        if block.cells and (cell := _cell_at(block, outline, middle, boxes)) is not None:
            above = [n for n in block.cells[cell].lines if boxes[n][1] < box[1]]
            earlier = [n for each in block.cells[:cell] for n in each.lines]
            last = max(above or earlier, default=min(block.lines, default=0) - 1)
            return _inserted(page, new, last, block_index, cell, axes)
    above = [n for n, each in enumerate(boxes) if (each[1] + each[3]) / 2 < box[1]]
    beside = [
        n for n, b in enumerate(boxes) if box[1] <= (b[1] + b[3]) / 2 < box[3] and b[0] < box[0]
    ]
    in_column = [n for n in above if boxes[n][0] < box[2] and boxes[n][2] > box[0]]
    last = max(beside or in_column or above, default=-1)
    block_index = next((n for n, block in enumerate(page.blocks) if last in block.lines), -1)
    height = np.diff(_box(new[0].polygon, axes)[1::2])[0]
    near = last >= 0 and box[1] - boxes[last][3] <= _BLOCK_GAP * height
    if near and not page.blocks[block_index].cells:
        return _inserted(page, new, last, block_index, None, axes)
    last = max(page.blocks[block_index].lines) if last >= 0 else -1
    paragraph = Block("paragraph", new[0].polygon, ())
    blocks = (*page.blocks[: block_index + 1], paragraph, *page.blocks[block_index + 1 :])
    return _inserted(replace(page, blocks=blocks), new, last, block_index + 1, None, axes)


def _inserted(
    page: Page, new: Sequence[Line], last: int, block_index: int, cell: int | None, axes: np.ndarray
) -> Page:
    """The page with the lines after line `last`, in block `block_index` and in that cell of it."""
    added = tuple(range(last + 1, last + 1 + len(new)))

    def moved(indices: tuple[int, ...], receives: bool) -> tuple[int, ...]:
        shifted = tuple(n + len(new) * (n > last) for n in indices)
        return tuple(sorted(shifted + added)) if receives else shifted

    blocks = []
    for index, block in enumerate(page.blocks):
        cells = tuple(
            replace(each, lines=moved(each.lines, (index, n) == (block_index, cell)))
            for n, each in enumerate(block.cells)
        )
        blocks.append(replace(block, lines=moved(block.lines, index == block_index), cells=cells))
    corners = np.concatenate([blocks[block_index].polygon, *(line.polygon for line in new)])
    left, top, right, bottom = _box(corners, axes)
    outline = np.array([(left, top), (right, top), (right, bottom), (left, bottom)]) @ axes.T
    blocks[block_index] = replace(blocks[block_index], polygon=as_polygon(outline))
    lines = (*page.lines[: last + 1], *new, *page.lines[last + 1 :])
    return replace(page, lines=lines, blocks=tuple(blocks))


def _cell_at(
    table: Block, outline: np.ndarray, point: np.ndarray, boxes: Sequence[np.ndarray]
) -> int | None:
    """The index of the cell at a point, judged by where the other cells' text stands."""
    if (point < outline[:2]).any() or (point > outline[2:]).any():
        return None
    column, row = (_nearest_track(table, outline, point, boxes, axis) for axis in (0, 1))
    return next(
        (
            index
            for index, cell in enumerate(table.cells)
            if 0 <= row - cell.row < cell.row_span and 0 <= column - cell.column < cell.column_span
        ),
        None,
    )


def _nearest_track(
    table: Block, outline: np.ndarray, point: np.ndarray, boxes: Sequence[np.ndarray], axis: int
) -> int:
    """The column (axis 0) or row (axis 1) nearest to a point. Empty ones share the space left."""
    count = (table.columns, table.rows)[axis]
    starts, ends = np.full((2, count), np.nan)
    for cell in table.cells:
        track, span = ((cell.column, cell.column_span), (cell.row, cell.row_span))[axis]
        for line in cell.lines if span == 1 else ():
            starts[track] = np.fmin(starts[track], boxes[line][axis])
            ends[track] = np.fmax(ends[track], boxes[line][axis + 2])
    for before, after in pairwise([-1, *np.flatnonzero(~np.isnan(starts)), count]):
        first = ends[before] if before >= 0 else outline[axis]
        last = starts[after] if after < count else outline[axis + 2]
        edges = np.linspace(first, last, after - before)
        starts[before + 1 : after], ends[before + 1 : after] = edges[:-1], edges[1:]
    return int(np.maximum(starts - point[axis], point[axis] - ends).argmin())


def _text_axes(page: Page, line: Line) -> np.ndarray:
    """`points @ frame` measures along and down the page's text."""
    lines = page.lines or (line,)
    x, y = np.sum([np.subtract(each.polygon[1], each.polygon[0]) for each in lines], axis=0)
    return np.array([[x, -y], [y, x]]) / np.hypot(x, y) if x or y else np.eye(2)


def _box(points: Polygon | np.ndarray, axes: np.ndarray) -> np.ndarray:
    rotated = np.array(points) @ axes
    return np.r_[rotated.min(0), rotated.max(0)]
