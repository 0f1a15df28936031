"""From a text layer's characters to its words."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from dafnet.inputs.pdf.embedded_text import AXIS_ALIGNED, Character, EmbeddedText
from dafnet.layout.text_layer.bidi import direction_of, word_in_reading_order
from dafnet.layout.text_layer.notation import height_above, is_shifted, text_with_scripts
from dafnet.layout.text_layer.spelling import is_indic, script_of
from dafnet.text.normalization import normalize

# All lengths are in ems.
# The gap that splits words where pdfium infers a space, and the gap that does so anywhere.
_INFERRED_SPACE, _CERTAIN_SPACE = 0.12, 0.6
# Word processors leave a small gap between a number and its Bangla suffix, as in 4টি.
_SUFFIX_SPACE = 0.25
# Pieces of a word touch this closely, and are drawn at most so many pieces apart.
_TOUCHING, _PIECES_APART = 0.08, 4
# A superscript or subscript lies this near the baseline, and has at least this size.
_MAX_SHIFT, _MIN_SCRIPT_SIZE = 0.55, 0.45
# From the baseline: the height that even a dash's box has, and that of a slanted word.
_X_HEIGHT, _ASCENT, _DESCENT = 0.5, 0.8, 0.25
# From one character's origin to the next one's. Indic vowel signs are drawn before their letters.
_MIN_STEP, _MIN_INDIC_STEP = 0.02, -1.6
_ACCENTS = dict(
    zip(
        "`´ˆ˜¯˘˙¨˚ˇ¸",
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030c\u0327",
        strict=True,
    )
)
_PARALLEL = 0.95
_OPERATORS = frozenset("=+-−×÷*<>≤≥")
_LEADER = re.compile(r"[._·]{5,}|…{2,}\.*")


@dataclass(frozen=True, eq=False)
class LayerWord:
    """A word of a text layer.

    Attributes:
        indices: Of its characters.
        quad: (4, 2) pixels, clockwise from the top left as it is read.
        size: Its em, in pixels.
    """

    indices: Sequence[int]
    text: str
    quad: np.ndarray
    size: float


def layer_words(layer: EmbeddedText) -> list[LayerWord]:
    to_pixels = np.linalg.inv(layer.matrix[:2])
    scale = abs(np.linalg.det(to_pixels)) ** 0.5
    words = []
    for indices in split_words(layer.characters):
        characters = [layer.characters[n] for n in indices]
        if text := word_text(characters):
            quad = (_quad(characters) - layer.matrix[2]) @ to_pixels
            words.append(LayerWord(indices, text, quad, scale * max(c.size for c in characters)))
    return words


def split_words(characters: Sequence[Character]) -> list[list[int]]:
    """The indices of each word's characters. Dotted leaders and blanks to fill in are no words."""
    pieces = list(_pieces(characters))
    # A sign from a fallback font may be drawn before or after the rest of its word, as in 7:11.
    following: dict[int, int] = {}
    taken = set()
    for index, piece in enumerate(pieces):
        for other in range(max(0, index - _PIECES_APART), index + _PIECES_APART + 1):
            free = other < len(pieces) and other not in taken and other not in (index, index + 1)
            if free and _touches(characters[piece[-1]], characters[pieces[other][0]]):
                following[index] = other
                taken.add(other)
                break
    words = []
    for index in sorted(set(range(len(pieces))) - taken):
        words.append(pieces[index])
        while index in following:
            words[-1] += pieces[index := following[index]]
    return words


def _touches(last: Character, each: Character) -> bool:
    (start, end), (left, _), reach = last.extent, each.extent, _TOUCHING * last.size
    if not (start < left and abs(left - end) < reach and last.direction == each.direction):
        return False
    return direction_of(last.text + each.text) != -1 and abs(height_above(each, last)) <= reach


def _pieces(characters: Sequence[Character]) -> Iterator[list[int]]:
    """Runs of characters that are drawn one after the other, with no space between."""
    firsts = "".join(each.text[0] for each in characters)
    leaders = {n for match in _LEADER.finditer(firsts) for n in range(*match.span())}
    word: list[int] = []
    start = end = 0.0
    for index, each in enumerate(characters):
        if word and (
            index in leaders
            or _starts_word(characters[word[-1]], each, start, end)
            or _overprints(characters[word[-1]], each)
            or _meets_fraction(characters[word[0]], characters[word[-1]], each)
        ):
            yield word
            word = []
        if index not in leaders:
            left, right = each.extent
            start, end = (min(start, left), max(end, right)) if word else (left, right)
            word.append(index)
    if word:
        yield word


def word_text(characters: Sequence[Character]) -> str:
    text = text_with_scripts(word_in_reading_order(_with_accents(characters)))
    if text.endswith("\u00ad"):
        text = f"{text[:-1]}-"
    if set(map(script_of, text)) <= {None, "bangla", "latin"}:
        return normalize(text, plain_marks=False)
    # Other scripts, such as Persian and Sinhala, need their joiners.
    return unicodedata.normalize("NFC", text.replace("\u200b", ""))


def _starts_word(last: Character, each: Character, start: float, end: float) -> bool:
    """Whether `each` begins a new word, after one that reaches from `start` to `end`.

    pdfium infers spaces inside shaped words and before superscripts, so the gap is measured anew.
    """
    cosine = last.direction[0] * each.direction[0] + last.direction[1] * each.direction[1]
    if each.space == "typed" or cosine < _PARALLEL:
        return True
    small, size = sorted((last.size, each.size))
    left, right = each.extent
    gap, shift = max(left - end, start - right) / size, abs(height_above(each, last)) / size
    if gap > _CERTAIN_SPACE:
        return True
    if _is_mark(each) or _is_mark(last):  # Marks are moved up and down to fit their letters.
        if _is_mark(each) or shift > 1:
            return shift > 1
    elif shift > (_MAX_SHIFT if small >= _MIN_SCRIPT_SIZE * size else _INFERRED_SPACE):
        return True
    if last.text.isdecimal() and is_indic(each.text):
        return gap > _SUFFIX_SPACE
    return each.space == "inferred" and gap > _INFERRED_SPACE


def _overprints(last: Character, each: Character) -> bool:
    """Whether `each` goes back over the word, as a correction on a white patch does."""
    x, y = each.origin[0] - last.origin[0], each.origin[1] - last.origin[1]
    step, pair = (x * last.direction[0] + y * last.direction[1]) / last.size, last.text + each.text
    if (
        step >= _MIN_STEP
        or direction_of(pair) == -1
        or _is_mark(each)
        or _is_mark(last)
        or not _ACCENTS.keys().isdisjoint(pair)
    ):
        return False
    if each.origin == last.origin and (each.stated or each.box == last.box):
        return False
    same_baseline = abs(height_above(each, last)) < _INFERRED_SPACE * last.size
    return same_baseline and (step < _MIN_INDIC_STEP or not is_indic(pair))


def _with_accents(characters: Sequence[Character]) -> list[Character]:
    """TeX draws an accent and then its letter under it."""
    word = list(characters)
    for index, (accent, letter) in enumerate(pairwise(characters)):
        if accent.text in _ACCENTS and letter.text.isalpha():
            start, end = letter.extent
            if start < sum(accent.extent) / 2 < end:
                word[index] = replace(letter, text=letter.text.replace("ı", "i"))
                word[index + 1] = replace(letter, text=_ACCENTS[accent.text])
    return word


def _meets_fraction(first: Character, last: Character, each: Character) -> bool:
    """Small type off the line is no superscript or subscript where it has nothing to belong to."""
    if is_shifted(each, last):
        return last.text in _OPERATORS
    return is_shifted(last, each) and is_shifted(first, each) and not each.text.isalpha()


def _is_mark(character: Character) -> bool:
    return unicodedata.category(character.text[0])[0] == "M"


def _quad(characters: Sequence[Character]) -> np.ndarray:
    """(4, 2) in the page's coordinates."""
    base = max(characters, key=lambda each: each.size)
    x, y = base.direction
    baseline = base.origin[1] * x - base.origin[0] * y
    if max(abs(x), abs(y)) > AXIS_ALIGNED:
        corners = [each.box[n : n + 2] for each in characters for n in (0, 2)]
        xs = [across * x + up * y for across, up in corners]
        ys = [up * x - across * y for across, up in corners]
        ys += baseline, baseline + _X_HEIGHT * base.size
    else:  # pdfium's boxes are axis-aligned, and so too large for a slanted word.
        xs = [end for each in characters for end in each.extent]
        ys = [baseline - _DESCENT * base.size, baseline + _ASCENT * base.size]
    left, right, bottom, top = min(xs), max(xs), min(ys), max(ys)
    level = (left, top), (right, top), (right, bottom), (left, bottom)
    return np.array([(along * x - up * y, along * y + up * x) for along, up in level])
