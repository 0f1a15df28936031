"""Bangla text with a character label for each pixel: ground truth for segmentation."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from dafnet.synthesis.fonts.library import EM, Font, Glyph
from dafnet.synthesis.fonts.typesetting import SetWord, box_of
from dafnet.text import drawn_order as bangla

ABOVE, BODY, BELOW = range(3)
LEVELS = 3
LOWER_SIGNS = tuple("ুূৃ")
MARKS = (*LOWER_SIGNS, bangla.REPH, bangla.CANDRABINDU)
_SYLLABLE = re.compile("[অ-হ]়?(?:\u200d?্[ক-হ]়?)*[া-ৌ্]?ঁ?|.")
PlacedGlyph = tuple[Glyph, float, float, float]
Character = tuple[tuple[str, ...], list[PlacedGlyph]]


@dataclass(frozen=True, eq=False)
class CharacterSheet:
    """Lines of text at `EM` pixels.

    Attributes:
        ink: `(height, width)` uint8 coverage.
        owners: `(height, width)` uint16: `LEVELS` × the character's index + the zone (`ABOVE`,
            `BODY` or `BELOW`). 0 for the background and for the matra, which characters share.
        characters: The drawn symbols of each letter, conjunct or sign, in order from index 1.
    """

    ink: np.ndarray
    owners: np.ndarray
    characters: list[tuple[str, ...]]
    lines: list[list[SetWord]]


@cache
def matra_of(font: Font) -> tuple[int, int, int]:
    """The matra's first row, the row under it, and the row under the letters, from the baseline."""
    glyph = next(font.shape("ব"))[0]
    counts = (glyph.ink > 127).sum(1)
    full = np.flatnonzero(counts[: len(counts) // 3] >= 0.85 * counts[: len(counts) // 3].max())
    return glyph.top + int(full[0]), glyph.top + int(full[-1]) + 1, glyph.top + len(counts)


def shape_characters(word: str, font: Font) -> list[Character]:
    """Each character's symbols, with its glyphs at their (x, y, advance) from the word's start."""
    pen, placed = 0.0, []
    for glyph, right, down, advance in font.shape(word):
        placed.append((glyph, pen + right + glyph.left, down + glyph.top, advance))
        pen += advance
    characters, start = [], 0
    for syllable in _SYLLABLE.finditer(word):
        stop = sum(1 for _ in font.shape(word[: syllable.end()]))
        glyphs = [each for each in placed[start:stop] if each[0].ink.size]
        characters += _split_syllable(syllable[0], glyphs, font) if glyphs else []
        start = stop
    return characters


def _split_syllable(text: str, glyphs: list[PlacedGlyph], font: Font) -> list[Character]:
    """Split off each sign that has a glyph of its own. One that is fused stays with its letter."""
    top, foot, base = matra_of(font)
    symbols = bangla.to_drawn(text)
    before: list[Character] = []
    after: list[Character] = []
    if symbols[0] in bangla.LEFT_SIGNS and len(glyphs) > 1:
        before.append(((symbols.pop(0),), [glyphs.pop(0)]))
    for symbol in symbols[:0:-1]:
        others = glyphs[1:]
        if symbol in (bangla.REPH, bangla.CANDRABINDU):
            own = [each for each in others if each[2] + len(each[0].ink) <= foot + 2]
        elif symbol in LOWER_SIGNS:
            own = [each for each in others if each[2] > base - 0.3 * (base - top)]
        elif symbol in bangla.RIGHT_SIGNS or symbol == bangla.YA_PHALA:
            own = [each for each in others if each[3] > 0 and each[2] < foot + 2]
        else:
            continue
        if own:
            glyphs = [each for each in glyphs if each is not own[-1]]
            symbols.remove(symbol)
            after.insert(0, ((symbol,), own[-1:]))
    return [*before, (tuple(symbols), glyphs), *after]


def draw_sheet(
    words: Sequence[str], font: Font, width: float, space: float = 0.33, pitch: float = 1.7
) -> CharacterSheet:
    """Words in lines of at most `width` ems. Those that the font does not cover are left out."""
    characters: list[tuple[str, ...]] = [()]
    stamps: list[tuple[np.ndarray, int, int, int, int]] = []
    lines: list[list[SetWord]] = [[]]
    pen = 0.0
    for word in filter(font.covers, words):
        shaped = shape_characters(word, font)
        advance = sum(each[3] for _, glyphs in shaped for each in glyphs)
        if lines[-1] and pen + advance > width * EM:
            lines.append([])
            pen = 0
        baseline, first = round(((len(lines) - 1) * pitch + 1.5) * EM), len(stamps)
        for symbols, glyphs in shaped:
            for glyph, x, y, _ in glyphs:
                at = round(EM + pen + x), baseline + round(y)
                stamps.append((glyph.ink, *at, baseline, len(characters)))
            characters.append(symbols)
        if own := [(ink, x, y) for ink, x, y, *_ in stamps[first:]]:
            lines[-1].append(SetWord(word, "bangla", box_of(own)))
        pen += advance + space * EM
    return CharacterSheet(*_stamp(stamps, font), characters, lines)


def _stamp(
    stamps: Sequence[tuple[np.ndarray, int, int, int, int]], font: Font
) -> tuple[np.ndarray, np.ndarray]:
    height = max((y + len(ink) for ink, _, y, *_ in stamps), default=0) + EM
    width = max((x + ink.shape[1] for ink, x, *_ in stamps), default=0) + EM
    sheet, owners = np.zeros((height, width), np.uint8), np.zeros((height, width), np.uint16)
    top, foot, base = matra_of(font)
    for ink, x, y, baseline, index in stamps:
        if min(x, y) < 0:
            continue
        window = slice(y, y + len(ink)), slice(x, x + ink.shape[1])
        sheet[window] += np.minimum(ink, 255 - sheet[window])
        rows = np.arange(y - baseline, y - baseline + len(ink))[:, None]
        owner = (LEVELS * index + (rows >= top) + (rows >= base)).astype(np.uint16)
        np.copyto(owners[window], owner, where=(ink > 127) & ((rows < top - 1) | (rows > foot + 1)))
    return sheet, owners
