"""What a flow consists of. In their spans, a line feed is a line break that is kept."""

from dataclasses import dataclass, field

from dafnet.writers.flow.clippings import Clipping
from dafnet.writers.spans import Anchor, Span


@dataclass(eq=False)
class PageStart(Anchor):
    """Where a printed page began. Every page has one.

    Attributes:
        number: In the document, from 1.
        label: Its printed number, or else `number`.
        is_inline: Whether the page began inside an earlier element, which holds this as an anchor.
    """

    number: int
    label: str
    is_inline: bool = False


@dataclass(eq=False)
class Footnote(Anchor):
    spans: list[Span] = field(default_factory=list)


@dataclass(eq=False)
class Heading:
    """`level` counts from 1, and `alignment` is `left`, `center` or `right`."""

    spans: list[Span]
    level: int
    alignment: str = "left"


@dataclass(eq=False)
class Paragraph:
    """`role` is `paragraph`, `caption`, `formula`, or a `header` or `footer` that stands once."""

    spans: list[Span]
    role: str = "paragraph"
    alignment: str = "left"


@dataclass(eq=False)
class ListItem:
    """`number` is as it was read, and empty for a bullet. `level` counts from 0."""

    spans: list[Span]
    number: list[Span]
    level: int


@dataclass(eq=False)
class TableCell:
    spans: list[Span]
    row: int
    column: int
    row_span: int
    column_span: int
    alignment: str


@dataclass(eq=False)
class Table:
    """`widths` are the columns' shares. The first `head_rows` were repeated where it went on."""

    cells: list[TableCell]
    rows: int
    widths: list[float]
    head_rows: int = 0


@dataclass(eq=False)
class Figure:
    """A picture from the page, or a formula that was not read surely.

    Attributes:
        name: Of its file, unique in the document.
        clipping: None if the document has no pixels of the page.
        text: Its labels, or what is sure of the formula.
        width: In heights of the document's usual word.
    """

    name: str
    clipping: Clipping | None
    text: str
    width: float
    is_formula: bool = False
    caption: list[Span] = field(default_factory=list)


Element = PageStart | Heading | Paragraph | ListItem | Table | Figure
