"""Putting the known text of a form's fields among the words that were read."""

from collections.abc import Iterator

import numpy as np

from dafnet.inputs.picture import Field
from dafnet.layout.insertion import known_word, with_lines
from dafnet.results import Line, Page, Polygon, as_polygon
from dafnet.text.normalization import normalize
from dafnet.text.unicode_scripts import letter_script

# A character's width where the field is wide enough, as a share of the line's height.
_ADVANCE = 0.3


def with_field(page: Page, field: Field) -> Page:
    """The page with the field's text instead of whatever was recognized inside it."""
    new = tuple(_lines(field))
    if not new or not (field.right > 0 < field.bottom):
        return page
    if field.left >= page.width or field.top >= page.height:
        return page
    page = page.filtered(lambda word: not _holds(field, word.polygon))
    return with_lines(page, new)


def _lines(field: Field) -> Iterator[Line]:
    """The words' boxes are estimated from their lengths in characters."""
    rows = [row for row in map(normalize, field.text.splitlines()) if row]
    edges = np.linspace(field.top, field.bottom, len(rows) + 1)
    for row, top, bottom in zip(rows, edges, edges[1:], strict=False):
        advance = min(_ADVANCE * (bottom - top), (field.right - field.left) / len(row))
        words, left = [], field.left
        for text in row.split():
            right = left + advance * len(text)
            script = next(filter(None, map(letter_script, field.text)), "bangla")
            words.append(known_word(text, _box(left, top, right, bottom), script))
            left = right + advance
        yield Line(_box(field.left, top, right, bottom), tuple(words))


def _box(left: float, top: float, right: float, bottom: float) -> Polygon:
    return as_polygon([(left, top), (right, top), (right, bottom), (left, bottom)])


def _centre(polygon: Polygon) -> np.ndarray:
    return np.mean(polygon, axis=0)


def _holds(field: Field, polygon: Polygon) -> bool:
    x, y = _centre(polygon)
    return bool(field.left <= x <= field.right and field.top <= y <= field.bottom)
