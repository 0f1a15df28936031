"""From the order on the page to the order of reading, in right-to-left scripts."""

import unicodedata
from collections.abc import Sequence
from itertools import groupby
from typing import TypeVar

from dafnet.inputs.pdf.embedded_text import Character

Item = TypeVar("Item")


def in_reading_order(items: Sequence[Item], signs: Sequence[int], base: int = 0) -> list[Item]:
    """Reorder words or glyphs that are given from left to right.

    Args:
        signs: For each, 1 if left-to-right, -1 if right-to-left, and 0 if neutral.
        base: The same for the whole; by default that of most.
    """
    base, signs = base or (-1 if sum(signs) <= 0 and -1 in signs else 1), list(signs)
    for index in [n for n, sign in enumerate(signs) if not sign]:
        # A number or a sign goes with its neighbours if they agree.
        before = next(filter(None, reversed(signs[:index])), base)
        signs[index] = before if before == next(filter(None, signs[index:]), base) else base
    runs = groupby(list(zip(signs, items, strict=True))[::base], lambda pair: pair[0])
    return [item for sign, run in runs for _, item in list(run)[:: sign * base]]


def direction_of(text: str) -> int:
    classes = set(map(unicodedata.bidirectional, text))
    return -1 if classes & {"R", "AL"} else 1 if "L" in classes else 0


def word_in_reading_order(word: Sequence[Character]) -> Sequence[Character]:
    """pdfium leaves some right-to-left words in the order of drawing, and reverses ligatures."""
    if direction_of("".join(each.text for each in word)) != -1:
        return word
    glyphs: list[list[Character]] = []
    marks: list[list[Character]] = []
    for _, group in groupby(word, lambda each: each.origin):
        glyph = list(group)
        if not glyph[0].stated:
            glyph.reverse()
        is_mark = all(unicodedata.combining(each.text[0]) for each in glyph)
        (marks if is_mark else glyphs).append(glyph)
    glyphs.sort(key=lambda glyph: _position(glyph[0]))
    for mark in marks:
        min(glyphs, key=lambda glyph: abs(_position(glyph[0]) - _position(mark[0]))).extend(mark)
    signs = [1 if glyph[0].text.isdecimal() else direction_of(glyph[0].text) for glyph in glyphs]
    return [each for glyph in in_reading_order(glyphs, signs, -1) for each in glyph]


def _position(character: Character) -> float:
    left, bottom, right, top = character.box
    return (left + right) * character.direction[0] + (bottom + top) * character.direction[1]
