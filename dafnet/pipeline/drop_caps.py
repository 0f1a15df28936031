"""Drop caps: a large initial beside several lines joins the first word of the first line."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dafnet.imaging.crops import grow
from dafnet.imaging.geometry import height_of
from dafnet.layout.analysis import Analysis, TextLine
from dafnet.layout.ink.initials import GAP, WIDEST
from dafnet.recognition.words import Recognizer
from dafnet.region import Region
from dafnet.text.normalization import normalize

MIN_CONFIDENCE = 0.2
# The virama of Bangla and of Devanagari. The letters that it joins are one initial.
_VIRAMAS = "\u09cd\u094d"


def merge_drop_caps(
    recognize: Recognizer, image: np.ndarray, page: Analysis, lines: Sequence[TextLine]
) -> tuple[list[TextLine], list[Region]]:
    """The measured lines with their initials, and the page's tall regions that are no initials."""
    lines, others = list(lines), []
    for region in page.tall:
        beside = _lines_beside(region, lines)
        letter = _initial(recognize, image, region, lines[beside[0]].words[0]) if beside else None
        if not letter:
            others.append(region)
            continue
        first, (left, _, right, _) = lines[beside[0]], region.box.tolist()
        word, *rest = first.words
        quad = word.quad.copy()
        quad[[0, 3]] += (
            (region.quad[0] - region.quad[1]) * (first.phrase.left - left) / (right - left)
        )
        word = replace(word, quad=quad, text=normalize(f"{letter}{word.text}"))
        lines[beside[0]] = replace(first, words=(word, *rest))
        # The indented lines start where the initial does, so they stay in their paragraph.
        for index in beside:
            line = lines[index]
            lines[index] = replace(line, phrase=replace(line.phrase, left=left, text=line.text))
    return lines, others


def _lines_beside(region: Region, lines: Sequence[TextLine]) -> list[int]:
    """From the top, the indices of the lines that the region indents, if it may be an initial."""
    left, top, right, bottom = region.box.tolist()
    phrases = [line.phrase for line in lines]
    beside = [
        index
        for index, phrase in enumerate(phrases)
        if top - 0.3 < phrase.y < bottom + 0.2 and -0.6 < phrase.left - right < GAP
    ]
    if len(beside) < 2 or not 0.15 < (right - left) / (bottom - top) < WIDEST:
        return []
    beside.sort(key=lambda index: phrases[index].y)
    first = phrases[beside[0]]
    return beside if first.y < top + 1.3 and first.width > 3 else []


def _initial(recognize: Recognizer, image: np.ndarray, region: Region, word: Region) -> str | None:
    """The region's letter in the script of the `word` that it begins, if it holds one."""
    margin = 0.12 * height_of(region.quad)
    (initial,) = recognize(image, [grow(region.quad, margin, margin)], once=True)
    reading = recognize.reader.decoder.decode(initial.frames, script=word.script)
    # At this size a round letter and a zero look alike, and so do capitals and small letters.
    letter = reading.text.upper().translate(str.maketrans("01", "OI"))
    spacing = sum(not unicodedata.category(each).startswith("M") for each in letter)
    fits = spacing - sum(map(letter.count, _VIRAMAS)) == 1 and letter[0].isalpha()
    return letter if fits and word.text and reading.confidence > MIN_CONFIDENCE else None
