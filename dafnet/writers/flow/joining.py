"""Printed lines as running text: with blanks, fractions and references, and words made whole."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from dafnet.imaging.crops import side_lengths
from dafnet.results import UNREAD_MARK, Word
from dafnet.writers.fields import plain
from dafnet.writers.flow.blanks import BLANK, STOPS, STROKES, is_stroke
from dafnet.writers.flow.elements import Footnote
from dafnet.writers.flow.hyphens import Vocabulary
from dafnet.writers.flow.notation import as_fraction
from dafnet.writers.flow.parts import FlowPage
from dafnet.writers.spans import Anchor, Span, anchored, merged, sliced, text_of

# A word with a slash was a stacked fraction if it is this much higher than the page's usual word.
MIN_FRACTION_HEIGHT = 1.45
# The end of a blank that was read with the next word. A minus sign is none.
_LEADING_STROKE = re.compile(f"^[{re.escape(STROKES)}]+(?!\\d)")


class PageText:
    """The spans of a page's lines. `blanks` are those of `Clippings`."""

    def __init__(
        self, page: FlowPage, blanks: frozenset[tuple[int, int]], vocabulary: Vocabulary
    ) -> None:
        self._lines, self._blanks, self._vocabulary = page.page.lines, blanks, vocabulary
        self._usual_height = page.placement.word_height(range(len(self._lines)))
        self._references: dict[tuple[int, int], tuple[str, Footnote, str]] = {}
        for note in page.notes.notes:
            spans = self.joined(note.lines)
            footnote = Footnote(sliced(spans, note.mark_length, len(text_of(spans))))
            self._references[note.word] = note.around[0], footnote, note.around[1]

    def joined(self, lines: Iterable[int], keep_breaks: bool = False) -> list[Span]:
        spans: list[Span] = []
        for line in lines:
            more = self._line(line)
            if keep_breaks and spans and more:
                spans += [Span("\n"), *more]
            else:
                go_on(spans, more, self._vocabulary)
        return merged(spans)

    def _line(self, line: int) -> list[Span]:
        words = self._lines[line].words
        pieces = [self._word(line, position) for position in range(len(words))] + [[]]
        for position in (n for n in range(len(pieces)) if (line, n) in self._blanks):
            before = position - 1
            while before >= 0 and is_stroke(words[before]):
                pieces[before], before = [], before - 1
            if before >= 0 and (last := pieces[before])[-1:]:
                last[-1] = replace(last[-1], text=last[-1].text.rstrip("_"))
            text = text_of(pieces[position])
            rest = sliced(
                pieces[position], len(text) - len(_LEADING_STROKE.sub("", text)), len(text)
            )
            pieces[position] = [Span(BLANK)]
            _append(pieces[position], rest)
        spans: list[Span] = []
        for piece in pieces:
            _append(spans, piece)
        return spans

    def _word(self, line: int, position: int) -> list[Span]:
        word = self._lines[line].words[position]
        if word.text is None:
            return [Span(UNREAD_MARK)]
        span = Span(plain(word.text), frozenset(word.style))
        if reference := self._references.get((line, position)):
            before, footnote, after = reference
            return merged(
                [replace(span, text=plain(before)), anchored(footnote), replace(span, text=after)]
            )
        return merged(
            as_fraction(span) if self._is_stacked(word, self._lines[line].words) else [span]
        )

    def _is_stacked(self, word: Word, line: Sequence[Word]) -> bool:
        if "/" not in (word.text or ""):
            return False
        others = [_height(each) for each in line if "/" not in (each.text or "")]
        return _height(word) >= MIN_FRACTION_HEIGHT * max(
            self._usual_height, np.median(others or [0])
        )


def go_on(
    spans: list[Span], more: list[Span], vocabulary: Vocabulary, anchor: Anchor | None = None
) -> None:
    """Append the next line's spans. The `anchor` is put between them, but not inside a word."""
    joint = None
    if spans and more:
        joint = vocabulary.joint(spans[-1].text.rpartition(" ")[2], more[0].text.partition(" ")[0])
    if joint is None:
        start = len(spans)
        _append(spans, more)
        if anchor:
            spans.insert(min(start + bool(start), len(spans)), anchored(anchor))
        return
    spans[-1] = replace(spans[-1], text=spans[-1].text[:-1] + joint)
    if anchor:
        text = text_of(more)
        end = text.find(" ") + 1 or len(text)
        more = [*sliced(more, 0, end), anchored(anchor), *sliced(more, end, len(text))]
    spans += more


def _append(spans: list[Span], more: list[Span]) -> None:
    """With a space, which has the styles that its neighbours share. Marks of a run become one.

    A danda that print sets apart gets no space.
    """
    last = spans[-1].text.rpartition(" ")[2] if spans else ""
    if more and last in (UNREAD_MARK, BLANK) and more[0].text.partition(" ")[0] == last:
        spans += sliced(more, len(last), len(text_of(more)))
    elif spans and more and text_of(more) not in (STOPS if last == BLANK else ("।",)):
        spans += [Span(" ", spans[-1].style & more[0].style & {"bold", "struck"}), *more]
    else:
        spans += more


def _height(word: Word) -> float:
    return side_lengths(np.array(word.polygon))[1]
