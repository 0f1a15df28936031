"""Recognized phrases, the rows that they form, and blocks while they are being built."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from dafnet.layout.boxes import Box, bounding_box, chain_boxes

# Words nearer than this are one phrase, unless a rule, a leader or a gutter runs between them.
MAX_WORD_GAP = 1.2
# A box this many times as high as wide is a rotated word or a drop cap.
TALL_RATIO = 1.7
# A cell's row, column, rows and columns.
Span = tuple[int, int, int, int]


@dataclass(frozen=True, eq=False)
class Phrase:
    """Words that stand close on one line.

    Attributes:
        number: Its index among the phrases that were given to the layout.
        levels: The y of its centre line at its start and at its end.
        size: The height of its type.
        lead: The width of its first word.
        hang: The x where its second word starts, or else its right edge.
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

    @property
    def box(self) -> Box:
        return self.left, self.top, self.right, self.bottom

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2

    @property
    def y(self) -> float:
        return (self.top + self.bottom) / 2

    @property
    def width(self) -> float:
        return self.right - self.left


Row = list[Phrase]


def phrase_of(boxes: Sequence[Sequence[float]], text: str, number: int = -1) -> Phrase:
    """From the boxes of its words, from the left."""
    left, right = boxes[0][0], max(box[2] for box in boxes)
    # Short words and marks say little about the size and the level of a line.
    long = [box for box in boxes if box[2] - box[0] > box[3] - box[1]] or boxes
    heights = sorted(box[3] - box[1] for box in long)
    middles = [(box[1] + box[3]) / 2 for box in long]
    height, level = heights[(len(heights) * 3) // 5], sum(middles) / len(middles)
    first, last = middles[:3], middles[-3:]
    return Phrase(
        number,
        left,
        level - height / 2,
        right,
        level + height / 2,
        text,
        levels=(sum(first) / len(first), sum(last) / len(last)),
        size=1 if height > TALL_RATIO * max(right - left, 1) else height,
        lead=boxes[0][2] - left,
        hang=boxes[1][0] if len(boxes) > 1 else right,
    )


@dataclass
class BlockDraft:
    """A block. A table has `cells`, each with its lines; `lines` are those of other kinds.

    Attributes:
        frame: The box of a figure, or of a table's rules.

    `story` and `continues` are as in `Block`.
    """

    kind: str
    lines: list[Row] = field(default_factory=list)
    cells: list[tuple[Span, list[Row]]] = field(default_factory=list)
    frame: Box | None = None
    story: int | None = None
    continues: bool = False

    @property
    def phrases(self) -> list[Phrase]:
        lines = [*self.lines, *(line for _, lines in self.cells for line in lines)]
        return [phrase for line in lines for phrase in line]

    @property
    def box(self) -> Box:
        return bounding_box([*(phrase.box for phrase in self.phrases), *filter(None, [self.frame])])


def box_of(phrases: Iterable[Phrase]) -> Box:
    return bounding_box(phrase.box for phrase in phrases)


def text_of(phrases: Iterable[Phrase]) -> str:
    return " ".join(phrase.text for phrase in phrases)


def share_of(rows: Sequence[Row], test: Callable[[str], bool]) -> float:
    """The share of the rows whose text passes the test."""
    return sum(test(text_of(row)) for row in rows) / len(rows)


def y_of(row: Row) -> float:
    widths = [phrase.width + 1e-6 for phrase in row]
    return sum(width * each.y for width, each in zip(widths, row, strict=True)) / sum(widths)


def rows_of(phrases: Sequence[Phrase]) -> list[Row]:
    """Rows from the top, each from the left."""
    if len(phrases) < 2:
        return [list(phrases)] if phrases else []
    table = np.array([(p.left, p.y - p.size / 2, p.right, p.y + p.size / 2) for p in phrases])
    levels = np.array([phrase.levels for phrase in phrases])
    rows = [[phrases[n] for n in chain] for chain in chain_boxes(table, np.inf, levels)]
    return sorted(rows, key=y_of)
