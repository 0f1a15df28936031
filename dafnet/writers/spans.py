"""The text of lines as it is shown: with its styles, and a mark where words were not read."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from dafnet.results import UNREAD_MARK, Page, Word
from dafnet.writers.fields import plain

# The text of a span that is an anchor. It gives the span a place among the characters.
_OBJECT = "\ufffc"


class Anchor:
    """What stands between the characters of a text, such as the reference to a footnote."""


@dataclass(frozen=True)
class Span:
    """A stretch of text in one style, or an anchor."""

    text: str
    style: frozenset[str] = frozenset()
    anchor: Anchor | None = None


def anchored(anchor: Anchor) -> Span:
    return Span(_OBJECT, anchor=anchor)


def marked_words(words: Iterable[Word]) -> Iterator[Span]:
    """Each word that has text, and one mark for each run of those that were not read."""
    for unread, run in groupby(words, lambda word: word.text is None):
        if unread:
            yield Span(UNREAD_MARK)
        else:
            yield from (Span(word.text, frozenset(word.style)) for word in run if word.text)


def spans_of(page: Page, lines: Iterable[int]) -> list[Span]:
    """These lines joined into one. A space has the styles that the words beside it share."""
    pieces: list[Span] = []
    for word in marked_words(word for index in lines for word in page.lines[index].words):
        if text := plain(word.text):
            if pieces:
                pieces.append(Span(" ", pieces[-1].style & word.style))
            pieces.append(Span(text, word.style))
    return merged(pieces)


def merged(spans: Iterable[Span]) -> list[Span]:
    """Neighbours of one style become one span, and empty ones go."""
    runs = groupby((span for span in spans if span.text), lambda span: (span.style, span.anchor))
    return [Span(text_of(run), *key) for key, run in runs]


def text_of(spans: Iterable[Span]) -> str:
    return "".join(span.text for span in spans)


def bare_text(spans: Iterable[Span]) -> str:
    """On one line and without anchors, as for a bookmark."""
    return plain(text_of(span for span in spans if not span.anchor))


def sliced(spans: Sequence[Span], start: int, stop: int) -> list[Span]:
    """The spans of `text_of(spans)[start:stop]`, for indices that are not negative."""
    pieces, offset = [], 0
    for span in spans:
        pieces.append(replace(span, text=span.text[max(0, start - offset) : max(0, stop - offset)]))
        offset += len(span.text)
    return merged(pieces)


def without_bold(spans: Iterable[Span]) -> list[Span]:
    """For a heading, whose weight is that of its level."""
    return merged(replace(span, style=span.style - {"bold"}) for span in spans)
