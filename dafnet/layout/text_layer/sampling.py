"""Recognizing only a sample of the lines of a page that has a text layer.

A font gives each glyph one text. So a line need not be recognized if each of its glyphs stands in
some word that the recognizer read just as the layer spells it.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace

import cv2
import numpy as np

from dafnet.inputs.pdf.embedded_text import MIN_CONTRAST, Character
from dafnet.layout.analysis import Analysis, TextLine, boxes_of
from dafnet.layout.boxes import Raster, centres, corners, padded
from dafnet.layout.insertion import known_word
from dafnet.layout.text_layer.shown import ShownText
from dafnet.layout.text_layer.words import LayerWord
from dafnet.region import Region
from dafnet.text.normalization import normalize

# How far beside a line's detections its punctuation may stand, in word heights.
_REACH = 0.6
# How far a detected box reaches beyond its word's ends.
_LOOSENESS = 0.06
LineReader = Callable[[Sequence[TextLine]], list[TextLine]]


def read_by_sample(read: LineReader, page: Analysis, text: ShownText) -> list[TextLine]:
    """The page's lines with their words, which are `read` or else those of the layer."""
    stated, characters = _stated_words(page, text), text.embedded.characters
    of_word = {
        word: {_glyph(characters[n]) for n in word.indices}
        for words in stated.values()
        for word in words
    }
    glyphs = {line: set().union(*map(of_word.__getitem__, stated[line])) for line in stated}
    sample = _covering(glyphs)
    first = [line for line in page.lines if line in sample or line not in stated]
    done = dict(zip(first, read(first), strict=True))
    proven: set[Hashable] = set()
    for line in sample:
        seen = {normalize(word.text or "") for word in done[line].words}
        proven.update(*(of_word[word] for word in stated[line] if normalize(word.text) in seen))
    second = [line for line in stated if line not in sample and not glyphs[line] <= proven]
    done.update(zip(second, read(second), strict=True))
    return [done.get(line) or _with_stated(page, line, stated[line]) for line in page.lines]


def _stated_words(page: Analysis, text: ShownText) -> dict[TextLine, list[LayerWord]]:
    """The lines that hold whole words of the layer and no other ink, such as a strike."""
    words = [*text.whole, *text.flawed]
    if not (words and page.lines):
        return {}
    boxes = boxes_of(region for line in page.lines for region in line.regions)
    owners = [line for line in page.lines for _ in line.regions]
    middles = page.dewarping.to_page(np.array([word.quad for word in words]).mean(1))
    # A word within a box is that box's, whatever lies near it.
    raster = Raster(page.ink.extent).paint(np.r_[padded(boxes, _REACH, 0), boxes])
    on_line, found = defaultdict(list), raster.at(middles).tolist()
    for index in middles[:, 0].argsort(kind="stable").tolist():
        if found[index] >= 0:
            on_line[owners[found[index] % len(owners)]].append(index)
    return {
        line: [words[n] for n in on_line[line]]
        for line in page.lines
        if max(on_line[line], default=len(words)) < len(text.whole)
        and not any(region.parts for region in line.regions)
        and _is_bare(text.embedded.backdrop, line)
    }


def _is_bare(backdrop: np.ndarray, line: TextLine) -> bool:
    points = np.concatenate([region.quad for region in line.regions]).clip(0).astype(int)
    (left, top), (right, bottom) = points.min(0), points.max(0)
    darkest, lightest, *_ = cv2.minMaxLoc(backdrop[top:bottom, left:right])
    return lightest - darkest < MIN_CONTRAST


def _glyph(character: Character) -> Hashable:
    """Its size tells a conjunct from the letter whose text a bad font gives it."""
    left, bottom, right, top = character.box
    # pdfium measures a glyph in whole thousandths of an em.
    scale = 1000 / character.size
    width, height = round(scale * (right - left)), round(scale * (top - bottom))
    return character.font, character.text, width, height


def _covering(glyphs: Mapping[TextLine, set[Hashable]]) -> set[TextLine]:
    """Few lines that together have every glyph."""
    chosen, seen = set(), set[Hashable]()
    for line in sorted(glyphs, key=lambda line: -len(glyphs[line])):
        if not glyphs[line] <= seen:
            chosen.add(line)
            seen |= glyphs[line]
    return chosen


def _with_stated(page: Analysis, line: TextLine, words: Sequence[LayerWord]) -> TextLine:
    """Their boxes are made as loose as the detector's, so that strokes are measured alike."""
    detected = boxes_of(line.regions)
    boxes = padded(page.dewarping.boxes(np.array([word.quad for word in words]))[0], _LOOSENESS, 0)
    nearest = detected[:, 2].searchsorted(centres(boxes)[:, 0]).clip(max=len(detected) - 1)
    boxes[:, 1::2] = detected[nearest, 1::2]
    quads = page.dewarping.to_image(corners(boxes)).astype(np.float32)
    scripts = (known_word(word.text, (), "latin").script for word in words)
    regions = (
        Region(quad, script=script, script_confidence=1, text=word.text, confidence=1)
        for quad, script, word in zip(quads, scripts, words, strict=True)
    )
    return replace(line, words=tuple(regions))
