"""A list item's number, text and depth."""

import re

from dafnet.writers.flow.elements import ListItem
from dafnet.writers.spans import Span, sliced, text_of

# A tick or an empty box is no bullet: it carries meaning, and stays in the text.
_MARKER = re.compile(
    r"(?P<bullet>[•·●○◦▪■◆◇►▶➢➤]|[-–—*](?= ))"
    r"|[(\[]?(?:(?P<digits>\d+(?:\.\d+)*)|(?P<latin>[a-zA-Z]|[ivx]+|[IVX]+)|(?P<bangla>[অ-হ]))"
    r"(?:\.?[)\]]| ?[।.:|,](?!\d)|(?= ))"
)
# A number that the automatic numbering of Word and Markdown shows exactly as it was read.
_AUTO_NUMBER = re.compile(r"([1-9][0-9]{0,3})([.)])")
_MAX_LEVEL = 4


class ListLevels:
    """Takes a list's items in order. A new kind of marker opens a level."""

    def __init__(self) -> None:
        self._open: list[tuple[str, int]] = []

    def item(self, spans: list[Span]) -> ListItem:
        text = text_of(spans)
        marker, rest, kind = _split(text)
        if kind[0] == "digits":
            # A plain number is outermost, also in a document that starts inside another's list.
            self._open = [each for each in self._open if each[0] == "digits"]
        depth = self._open.index(kind) if kind in self._open else len(self._open)
        self._open[depth:] = [kind]
        body = sliced(spans, len(text) - len(rest), len(text))
        return ListItem(body, sliced(spans, 0, len(marker)), min(depth, _MAX_LEVEL))

    def close(self) -> None:
        self._open.clear()


def auto_number(item: ListItem) -> tuple[int, str] | None:
    """The value and the sign after it, of a marker like `3.` or `3)` that is not struck."""
    if any("struck" in span.style for span in item.number):
        return None
    match = _AUTO_NUMBER.fullmatch(text_of(item.number))
    return (int(match[1]), match[2]) if match else None


def numbered(item: ListItem, gap: str) -> list[Span]:
    """The text after its marker, if it has one, for a number that is written as text."""
    if not item.number:
        return item.spans
    return [*item.number, Span(gap, item.number[-1].style & item.spans[0].style), *item.spans]


def _split(text: str) -> tuple[str, str, tuple[str, int]]:
    match = _MARKER.match(text)
    if match is None or match.end() == len(text):
        return "", text, ("bullet", 0)
    kind = str(match.lastgroup)
    marker = "" if kind == "bullet" else match[0]
    family = "bracketed digits" if kind == "digits" and marker[0] in "([" else kind
    return marker, text[match.end() :].lstrip(), (family, match[kind].count("."))
