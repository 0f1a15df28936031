"""Raised and lowered characters and stacked fractions, for formats that can set them."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import groupby

from dafnet.writers.spans import Span

# Styles of a span, beside those of a word.
RAISED, LOWERED, FRACTION = "raised", "lowered", "fraction"
_SHIFTS = {"<super>": RAISED, "<sub>": LOWERED}
# These are signs of their own.
_UNSHIFTED = "™℠ªº"
_TERM = r"\((?:[^()]|\([^()]*\))+\)|[^()/\s,;।=]+?"
_FRACTION = re.compile(f"(.*=)?({_TERM})/({_TERM})([.,;।?]?)")


def with_shifts(spans: Iterable[Span]) -> Iterator[Span]:
    """Characters such as ² and ₂ become plain ones, in the style `RAISED` or `LOWERED`."""
    for span in spans:
        if span.anchor or FRACTION in span.style or unicodedata.is_normalized("NFKC", span.text):
            yield span
            continue
        for shift, run in groupby(span.text, _shift_of):
            text = "".join(run)
            if shift:
                yield Span(unicodedata.normalize("NFKC", text), span.style | {shift})
            else:
                yield Span(text, span.style)


def as_fraction(word: Span) -> list[Span]:
    """A word that was set as a stacked fraction, with that in the style `FRACTION`."""
    if not (match := _FRACTION.fullmatch(word.text)):
        return [word]
    fraction = Span(f"{match[2]}/{match[3]}", word.style | {FRACTION})
    return [Span(match[1] or "", word.style), fraction, Span(match[4], word.style)]


def fraction_terms(text: str) -> tuple[str, str]:
    """The numerator and denominator of a `FRACTION`, without the brackets that kept its value."""
    match = re.fullmatch(f"({_TERM})/({_TERM})", text)
    assert match
    above, below = (term[1:-1] if term[0] == "(" else term for term in match.groups())
    return above, below


def _shift_of(character: str) -> str | None:
    tag = unicodedata.decomposition(character).partition(" ")[0]
    return None if character in _UNSHIFTED else _SHIFTS.get(tag)
