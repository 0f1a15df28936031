"""A list item's number, text and depth."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from dafnet.results import Block, Page
from dafnet.writers.spans import Span, sliced, spans_of, text_of

# A tick or an empty box is no bullet: it carries meaning, and stays in the text.
_MARKER = re.compile(
    r"(?P<bullet>[•·●○◦▪■◆◇►▶➢➤]|[-–—*](?= ))"
    r"|[(\[]?(?:(?P<digits>\d+(?:\.\d+)*)|(?P<latin>[a-zA-Z]|[ivx]+|[IVX]+)|(?P<bangla>[অ-হ]))"
    r"(?:\.?[)\]]| ?[।.:|,](?!\d)|(?= ))"
)
# A number that the automatic numbering of Word and Markdown shows exactly as it was read.
_AUTO_NUMBER = re.compile(r"([1-9][0-9]{0,3})([.)])")
_MAX_LEVEL = 4


@dataclass(frozen=True)
class ListItem:
    """`number` is as it was read, and empty for a bullet. `level` counts from 0."""

    number: list[Span]
    body: list[Span]
    level: int

    @property
    def marker(self) -> str:
        return text_of(self.number)

    @property
    def text(self) -> str:
        return text_of(self.body)

    @property
    def auto_number(self) -> tuple[int, str] | None:
        """The value and the sign after it, of a marker like `3.` or `3)` that is not struck."""
        if any("struck" in span.style for span in self.number):
            return None
        match = _AUTO_NUMBER.fullmatch(self.marker)
        return (int(match[1]), match[2]) if match else None

    def numbered(self, gap: str) -> list[Span]:
        """The body after its marker, if it has one, for a number that is written as text."""
        if not self.number:
            return self.body
        return [*self.number, Span(gap, self.number[-1].style & self.body[0].style), *self.body]


def blocks_with_items(page: Page) -> Iterator[tuple[Block, ListItem | None]]:
    """Tables and the blocks with text. A new kind of marker within a list opens a level."""
    levels: list[tuple[str, int]] = []
    for block in page.blocks:
        spans = spans_of(page, block.lines)
        text = text_of(spans)
        if block.kind == "list_item" and text:
            marker, rest, kind = _split(text)
            if kind[0] == "digits":
                # A plain number is outermost, also on a page that starts inside another's list.
                levels = [each for each in levels if each[0] == "digits"]
            levels = levels[: levels.index(kind) + 1] if kind in levels else [*levels, kind]
            body = sliced(spans, len(text) - len(rest), len(text))
            level = min(len(levels) - 1, _MAX_LEVEL)
            yield block, ListItem(sliced(spans, 0, len(marker)), body, level)
        elif text or block.cells:
            levels = []
            yield block, None


def _split(text: str) -> tuple[str, str, tuple[str, int]]:
    match = _MARKER.match(text)
    if match is None or match.end() == len(text):
        return "", text, ("bullet", 0)
    kind = str(match.lastgroup)
    marker = "" if kind == "bullet" else match[0]
    family = "bracketed digits" if kind == "digits" and marker[0] in "([" else kind
    return marker, text[match.end() :].lstrip(), (family, match[kind].count("."))
