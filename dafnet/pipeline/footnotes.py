"""References to footnotes: raised digits, which are read apart from the words that they follow."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import cv2
import numpy as np

from dafnet.imaging.crops import straighten
from dafnet.layout.analysis import Analysis, TextLine, boxes_of
from dafnet.layout.boxes import Raster, padded
from dafnet.pipeline.text_lines import segments_of
from dafnet.recognition.lines import read_lines
from dafnet.recognition.models import RecognitionModel
from dafnet.region import Region

# Of a raised number. The parts of letters that stand as high read as one with less.
MIN_CONFIDENCE = 0.8
# In word heights: a footnote's type is smaller than this, or it starts this near below a rule.
NOTE_SIZE, BELOW_RULE = 0.92, 8
# A raised number ends this share of its line's height above the line's bottom.
MIN_RISE = 0.3
_NOTE = re.compile(r"\d{1,3}(?=[.)]? ?[^\d\s.,/:।)-])")
# The (4, 2) corners of a raised mark, and the number of the footnote that it refers to.
_Reference = tuple[np.ndarray, str]


def add_footnote_references(
    reader: RecognitionModel, image: np.ndarray, page: Analysis, lines: list[TextLine]
) -> list[TextLine]:
    """Where a raised mark reads as the number of a note below, its line is read without it."""
    if not len(page.raised):
        return lines
    boxes = boxes_of(page.regions)
    middle = (boxes[:, 1].min() + boxes[:, 3].max()) / 2
    renumbered = {
        line: _with_own_number(reader, image, page, line)
        for line in lines
        if _may_be_note(page, line, middle)
    }
    lines = [renumbered.get(line, line) for line in lines]
    notes = {
        match[0]: float(line.regions[0].box[1])
        for line in renumbered.values()
        if (match := _NOTE.match(line.text))
    }
    references = _references(reader, image, page, lines, notes) if notes else {}
    clean = image.copy() if references else image
    reread = {}
    for line, own in references.items():
        for quad, _ in own:
            paper = _paper(straighten(image, quad))
            cv2.fillConvexPoly(clean, quad.round().astype(np.int32), paper)
        (words,) = read_lines(reader, clean, [segments_of(page, line.regions)])
        reread[line] = replace(line, words=_with_numbers(words, own) or line.words)
    return [reread.get(line, line) for line in lines]


def _may_be_note(page: Analysis, line: TextLine, middle: float) -> bool:
    """Whether a line below the page's `middle` starts with no letter and is set as a note is."""
    if len(line.words) < 2 or line.regions[0].box[1] <= middle or line.text[0].isalpha():
        return False
    boxes = boxes_of(line.regions)
    drops = boxes[0, 1] - page.rules.horizontal[:, 1]
    small = np.median(boxes[:, 3] - boxes[:, 1]) < NOTE_SIZE
    return bool(small or ((drops > -0.3) & (drops < BELOW_RULE)).any())


def _references(
    reader: RecognitionModel,
    image: np.ndarray,
    page: Analysis,
    lines: Sequence[TextLine],
    notes: Mapping[str, float],
) -> dict[TextLine, list[_Reference]]:
    """The raised marks of each line that read as one of `notes`, which gives each note's top."""
    line_of = {region: line for line in lines for region in line.regions}
    regions = Raster(page.ink.extent).paint(boxes_of(page.regions))
    owners = regions.at(page.raised[:, [0, 3]] - np.array([0.3, 0]))
    references = defaultdict(list)
    for box, owner in zip(page.raised, owners.tolist(), strict=True):
        line = line_of.get(page.regions[owner]) if owner >= 0 else None
        below = [number for number, top in notes.items() if top > box[3]]
        if line and below:
            (frames,) = reader([_mark_alone(image, page, box)])
            choices = reader.decoder.decode(frames, script=line.words[0].script).choices
            number = max(below, key=lambda number: choices.get(number, 0))
            if choices.get(number, 0) > MIN_CONFIDENCE:
                references[line].append((_quad(page, box), number))
    return references


def _with_numbers(words: Sequence[Region], references: Sequence[_Reference]) -> tuple[Region, ...]:
    """The words, with each reference's number after the word that ends nearest to it."""
    words = list(words)
    for quad, number in references:
        ends = [np.hypot(*(word.quad[1] - quad[1])) if word.text else np.inf for word in words]
        if np.isfinite(ends).any():
            index = int(np.argmin(ends))
            words[index] = replace(words[index], text=f"{words[index].text}{number}")
    return tuple(words)


def _with_own_number(
    reader: RecognitionModel, image: np.ndarray, page: Analysis, note: TextLine
) -> TextLine:
    """A note's own number is raised too. Where that was read as a sign, it is read alone."""
    word, following, *rest = note.words
    if not word.text or len(word.text) > 1 or word.text.isalpha() or word.text.isdecimal():
        return note
    (box, line), _ = page.dewarping.boxes(np.array([word.quad, following.quad]))
    ink = page.ink.tight_box(box)
    if ink is None or ink[3] > line[3] - MIN_RISE * (line[3] - line[1]):
        return note
    (frames,) = reader([_mark_alone(image, page, ink)])
    reading = reader.decoder.decode(frames, script=following.script)
    if not reading.text.isdigit() or reading.confidence < MIN_CONFIDENCE:
        return note
    word = replace(word, script=following.script, text=reading.text, confidence=reading.confidence)
    return replace(note, words=(word, following, *rest))


def _quad(page: Analysis, box: np.ndarray) -> np.ndarray:
    return page.dewarping.quad(padded(box, 0.04, 0.04))


def _paper(crop: np.ndarray) -> list[float]:
    return np.quantile(crop.reshape(-1, 3), 0.85, axis=0).tolist()


def _mark_alone(image: np.ndarray, page: Analysis, box: np.ndarray) -> np.ndarray:
    """An RGB crop of the mark with blank paper around it, as if it were a word."""
    crop = straighten(image, _quad(page, box))
    rim = len(crop) // 6
    return cv2.copyMakeBorder(crop, rim, rim, rim, rim, cv2.BORDER_CONSTANT, value=_paper(crop))
