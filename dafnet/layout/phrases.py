"""Recognized phrases, the rows that they form, and blocks while they are being built."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from dafnet.layout.boxes import Box, bounding_box, chain_boxes
from dafnet.layout.tables.ruled import Span


@dataclass(frozen=True, eq=False)
class Phrase:
    """Words that stand close on one line, or a finished `block` that is placed as a whole.

    Attributes:
        number: Its index among the phrases that were given to the layout.
        levels: The y of its centre line at its start and at its end.
        size: The height of its type.
        lead: The width of its first word.
        hang: The x where its second word starts, or else its right edge.
        weight: The width of its strokes, as a multiple of the page's median.
        tone: The darkness of its ink, from 0 (paper) to 1 (black).
    """

    number: int
    left: float
    top: float
    right: float
    bottom: float
    text: str = ""
    levels: tuple[float, float] = (0, 0)
    size: float = 1
    lead: float = 0
    hang: float = 0
    weight: float = 1
    block: "BlockDraft | None" = None
    tone: float = 1

    @cached_property
    def box(self) -> Box:
        return self.left, self.top, self.right, self.bottom

    @cached_property
    def x(self) -> float:
        return (self.left + self.right) / 2

    @cached_property
    def y(self) -> float:
        return (self.top + self.bottom) / 2

    @property
    def width(self) -> float:
        return self.right - self.left


Row = list[Phrase]


@dataclass
class BlockDraft:
    """A block. A table has `cells`, each with its lines; `lines` are those of other kinds."""

    kind: str
    lines: list[Row] = field(default_factory=list)
    cells: list[tuple[Span, list[Row]]] = field(default_factory=list)
    frame: Box | None = None

    @property
    def phrases(self) -> list[Phrase]:
        lines = [*self.lines, *(line for _, lines in self.cells for line in lines)]
        return [phrase for line in lines for phrase in line]

    @property
    def box(self) -> Box:
        return bounding_box([*(phrase.box for phrase in self.phrases), *filter(None, [self.frame])])

    def as_phrase(self, box: Box | None = None) -> Phrase:
        return Phrase(-1, *(box or self.box), block=self)


def box_of(phrases: Iterable[Phrase]) -> Box:
    boxes = [phrase.box for phrase in phrases]
    return boxes[0] if len(boxes) == 1 else bounding_box(boxes)


def text_of(phrases: Iterable[Phrase]) -> str:
    return " ".join(phrase.text for phrase in phrases)


def share_of(rows: Sequence[Row], test: Callable[[str], bool]) -> float:
    """The share of the rows whose text passes the test."""
    return sum(test(text_of(row)) for row in rows) / len(rows)


def y_of(row: Row) -> float:
    return _mean(row, [phrase.y for phrase in row])


def size_of(row: Row) -> float:
    return _mean(row, [phrase.size for phrase in row])


def weight_of(row: Row) -> float:
    return _mean(row, [phrase.weight for phrase in row])


def _mean(row: Row, values: Sequence[float]) -> float:
    if len(row) == 1:
        return values[0]
    widths = [phrase.width + 1e-6 for phrase in row]
    return sum(width * value for width, value in zip(widths, values, strict=True)) / sum(widths)


def rows_of(phrases: Sequence[Phrase]) -> list[Row]:
    """Rows from the top, each from the left. A finished block is a row of its own."""
    plain = [phrase for phrase in phrases if phrase.block is None]
    rows = [plain] if plain else []
    if len(plain) > 1:
        table = np.array([(p.left, p.y - p.size / 2, p.right, p.y + p.size / 2) for p in plain])
        levels = np.array([phrase.levels for phrase in plain])
        rows = [[plain[n] for n in chain] for chain in chain_boxes(table, np.inf, levels)]
    rows += [[phrase] for phrase in phrases if phrase.block is not None]
    rows.sort(key=lambda row: row[0].top + 0.5 if row[0].block else y_of(row))
    return rows


def bands_of(phrases: Sequence[Phrase]) -> list[list[Phrase]]:
    """Groups with clear space between them, from the top. Ascenders and descenders may overlap."""
    bands: list[list[Phrase]] = []
    bottom = -np.inf
    for phrase in sorted(phrases, key=lambda phrase: phrase.top + 0.25 * phrase.size):
        if phrase.top + 0.25 * phrase.size > bottom or not bands:
            bands.append([])
        bands[-1].append(phrase)
        bottom = max(bottom, phrase.bottom - 0.25 * phrase.size)
    return bands
