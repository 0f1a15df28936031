"""References to footnotes: raised digits, which are read apart from the words that they follow."""

import re
from dataclasses import replace

import cv2
import numpy as np

from dafnet.imaging.crops import straighten
from dafnet.layout.analysis import Analysis
from dafnet.layout.boxes import Raster, corners, padded
from dafnet.pipeline.phrases import PhraseReading, windows_of
from dafnet.recognition.assembly import PlacedWord
from dafnet.recognition.lines import read_lines
from dafnet.recognition.models import RecognitionModel

MIN_CONFIDENCE = 0.3
# A footnote's words are smaller than this share of the usual word, or stand this near below a rule.
NOTE_SIZE, BELOW_RULE = 0.92, 8
# A raised number ends this share of its line's height above the bottom, and reads this well alone.
RAISED, SURE_NUMBER = 0.3, 0.8
_NOTE = re.compile(r"\d{1,3}(?=[.)]? ?[^\d\s.,/:।)-])")


def with_references(
    reader: RecognitionModel, image: np.ndarray, page: Analysis, read: list[PhraseReading]
) -> None:
    """Where a raised mark reads as the number of a note below, read its phrase again without it."""
    notes = _notes(reader, image, page, read) if len(page.raised) else {}
    if not notes:
        return
    phrase_of = {place: each for each in read for place in each.places}
    owners = (
        Raster(page.ink.extent).paint(page.boxes).at(page.raised[:, [0, 3]] - np.array([0.3, 0]))
    )
    references: dict[int, list[tuple[np.ndarray, str]]] = {}
    for box, owner in zip(page.raised, owners.tolist(), strict=True):
        below = [number for number, top in notes.items() if top > box[3]]
        if owner in phrase_of and below:
            alone = _alone(image, page, box)
            (frames,) = reader([alone])
            choices = reader.decoder.decode(frames, script=phrase_of[owner].words[0].script).choices
            number = max(below, key=lambda number: choices.get(number, 0))
            if choices.get(number, 0) > MIN_CONFIDENCE:
                references.setdefault(phrase_of[owner].places[0], []).append((box, number))
    clean = image.copy() if references else image
    for place, marks in references.items():
        quads = [_quad(page, padded(box, 0.04, 0.04)) for box, _ in marks]
        for quad in quads:
            ground = np.quantile(straighten(image, quad).reshape(-1, 3), 0.85, axis=0)
            cv2.fillConvexPoly(clean, quad.round().astype(np.int32), ground.tolist())
        (words,) = read_lines(reader, clean, [windows_of(page, phrase_of[place].places)])
        for quad, (_, number) in zip(quads, marks, strict=True):
            ends = [np.hypot(*(word.quad[1] - quad[1])) if word.text else np.inf for word in words]
            if np.isfinite(ends).any():
                at = int(np.argmin(ends))
                words[at] = replace(words[at], text=f"{words[at].text}{number}")
        phrase_of[place].words[:] = words or phrase_of[place].words


def _notes(
    reader: RecognitionModel, image: np.ndarray, page: Analysis, read: list[PhraseReading]
) -> dict[str, float]:
    """The numbers that small lines in the lower part of the page begin with, and their tops."""
    notes = {}
    middle = (page.boxes[:, 1].min() + page.boxes[:, 3].max()) / 2
    for each in read:
        boxes = page.boxes[each.places]
        top = float(boxes[0, 1])
        if len(each.words) < 2 or top <= middle or each.text[0].isalpha():
            continue
        drops = top - page.rules.level[:, 1]
        small = np.median(boxes[:, 3] - boxes[:, 1]) < NOTE_SIZE
        if small or ((drops > -0.3) & (drops < BELOW_RULE)).any():
            each.words[0] = _as_number(reader, image, page, *each.words[:2])
            if match := _NOTE.match(each.text):
                notes[match[0]] = top
    return notes


def _as_number(
    reader: RecognitionModel,
    image: np.ndarray,
    page: Analysis,
    word: PlacedWord,
    following: PlacedWord,
) -> PlacedWord:
    """A note's own number is raised too. Where that was read as a sign, it is read alone."""
    if not word.text or len(word.text) > 1 or word.text.isalpha() or word.text.isdecimal():
        return word
    (box, line), _ = page.dewarping.boxes(np.array([word.quad, following.quad]))
    ink = page.ink.around(box)
    if ink is None or ink[3] > line[3] - RAISED * (line[3] - line[1]):
        return word
    (frames,) = reader([_alone(image, page, ink)])
    reading = reader.decoder.decode(frames, script=following.script)
    if not reading.text.isdigit() or reading.confidence < SURE_NUMBER:
        return word
    return replace(word, script=following.script, text=reading.text, confidence=reading.confidence)


def _quad(page: Analysis, box: np.ndarray) -> np.ndarray:
    return page.dewarping.back(corners(box[None])[0])


def _alone(image: np.ndarray, page: Analysis, box: np.ndarray) -> np.ndarray:
    """The mark with blank paper around it, as if it were a word."""
    crop = straighten(image, _quad(page, padded(box, 0.04, 0.04)))
    ground = np.quantile(crop.reshape(-1, 3), 0.85, axis=0).tolist()
    rim = len(crop) // 6
    return cv2.copyMakeBorder(crop, rim, rim, rim, rim, cv2.BORDER_CONSTANT, value=ground)
