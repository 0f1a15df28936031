"""Putting the known text of a form's fields among the words that were read."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dafnet.inputs.picture import Field
from dafnet.results import Block, Line, Page, Polygon, Word, as_polygon
from dafnet.text.normalization import normalize
from dafnet.text.unicode_scripts import letter_script

# A character's width where the field leaves room, as a share of the line's height.
_ADVANCE = 0.3


def with_field(page: Page, field: Field) -> Page:
    """The page with the field's text in place of whatever was read inside it.

    It follows the last line that lies above it or to its left: in that line's block, or in the
    next cell if that is an empty one.
    """
    new = tuple(_lines(field))
    if not new or not (field.right > 0 < field.bottom):
        return page
    if field.left >= page.width or field.top >= page.height:
        return page
    page = page.filtered(lambda word: not _holds(field, word.polygon))
    before = [n for n, line in enumerate(page.lines) if _precedes(line, field)]
    beside = [n for n in before if _middle(page.lines[n].words[0].polygon)[1] > field.top]
    last = max(beside or before, default=-1)
    added = tuple(range(last + 1, last + 1 + len(new)))

    def moved(numbers: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(n + len(new) * (n > last) for n in numbers)

    def widened(block: Block) -> Block:
        cells = [replace(cell, lines=moved(cell.lines)) for cell in block.cells]
        if last not in block.lines:
            return replace(block, lines=moved(block.lines), cells=tuple(cells))
        for n in [n for n, cell in enumerate(cells) if last in cell.lines]:
            n += n + 1 < len(cells) and not cells[n + 1].lines and cells[n].lines[-1] == last
            cells[n] = replace(cells[n], lines=tuple(sorted(cells[n].lines + added)))
        corners = np.array(
            [*block.polygon, *_box(field.left, field.top, field.right, field.bottom)]
        )
        polygon = _box(*corners.min(0), *corners.max(0))
        lines = tuple(sorted(moved(block.lines) + added))
        return replace(block, polygon=polygon, lines=lines, cells=tuple(cells))

    blocks = tuple(map(widened, page.blocks))
    if last < 0:
        frame = _box(field.left, field.top, field.right, field.bottom)
        blocks = (Block("paragraph", frame, added), *blocks)
    lines = page.lines[: last + 1] + new + page.lines[last + 1 :]
    return replace(page, lines=lines, blocks=blocks)


def _lines(field: Field) -> Iterator[Line]:
    """The words' places are estimates, from their numbers of characters."""
    rows = [row for row in map(normalize, field.text.splitlines()) if row]
    edges = np.linspace(field.top, field.bottom, len(rows) + 1)
    for row, top, bottom in zip(rows, edges, edges[1:], strict=False):
        advance = min(_ADVANCE * (bottom - top), (field.right - field.left) / len(row))
        words, left = [], field.left
        for text in row.split():
            right = left + advance * len(text)
            script = next(filter(None, map(letter_script, text + field.text)), "bangla")
            words.append(Word(_box(left, top, right, bottom), script, 1.0, text, 1.0))
            left = right + advance
        yield Line(_box(field.left, top, right, bottom), tuple(words))


def _box(left: float, top: float, right: float, bottom: float) -> Polygon:
    return as_polygon([(left, top), (right, top), (right, bottom), (left, bottom)])


def _middle(polygon: Polygon) -> np.ndarray:
    return np.mean(polygon, axis=0)


def _holds(field: Field, polygon: Polygon) -> bool:
    x, y = _middle(polygon)
    return bool(field.left <= x <= field.right and field.top <= y <= field.bottom)


def _precedes(line: Line, field: Field) -> bool:
    x, y = _middle(line.words[0].polygon)
    return bool(y < field.top or (y < field.bottom and x < field.left))
