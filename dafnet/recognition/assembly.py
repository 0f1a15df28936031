"""Readings into `Word`s and `Line`s."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from dafnet.imaging.geometry import enclose, height_of, part, spans_within
from dafnet.recognition.decoding import Decoder, Reading
from dafnet.recognition.words import RecognizedRegion
from dafnet.results import Line, Word, as_polygon


@dataclass(frozen=True)
class PlacedWord:
    """A `Word` whose corners are still exact, and may lie beyond the picture's edges.

    `choices` are the texts that its reading considered, with their probabilities.
    """

    quad: np.ndarray
    script: str
    script_confidence: float
    text: str | None
    confidence: float | None
    choices: dict[str, float] = field(default_factory=dict)
    style: tuple[str, ...] = ()


def whole_word(word: RecognizedRegion, decoder: Decoder) -> PlacedWord:
    place, reading = (word.quad, word.script, word.script_confidence), word.reading
    if word.script not in decoder.read or not reading.text:
        return PlacedWord(*place, None, None)
    return PlacedWord(*place, reading.text, reading.confidence, style=reading.style)


def parted_words(word: RecognizedRegion, decoder: Decoder) -> list[PlacedWord]:
    """A place that turned out to hold several words is parted at the reader's spaces."""
    whole = whole_word(word, decoder)
    if not whole.text or " " not in whole.text:
        return [whole]
    readings = decoder.decode_each(word.frames, decoder.split(word.frames))
    return place_readings(readings, word.window, [word.quad], word.script, decoder)


def place_readings(
    readings: Sequence[Reading],
    window: np.ndarray,
    quads: Sequence[np.ndarray],
    script: str,
    decoder: Decoder,
) -> list[PlacedWord]:
    """Give each word read in `window` the found places that it lies on, cut where it ends."""
    spans = spans_within(quads, window)
    # The reader marks a space somewhere within it, so a word's ends are only known this well.
    slack = 0.5 * height_of(window) / max(float(np.hypot(*(window[1] - window[0]))), 1e-6)
    placed = []
    for reading in readings:
        start, stop = reading.span
        pieces = []
        for quad, (left, right) in zip(quads, spans, strict=True):
            if right <= start or left >= stop:
                continue
            if min(stop, right) - max(start, left) > 0.5 * min(stop - start, right - left) > 0:
                first = (start - left) / (right - left) if left < start - slack else 0
                last = (stop - left) / (right - left) if right > stop + slack else 1
                pieces.append(quad if (first, last) == (0, 1) else part(quad, first, last))
        quad = enclose(pieces) if pieces else part(window, start, stop)
        own = reading.script or script
        share = reading.scripts.get(own, 1.0)
        if own not in decoder.read:
            placed.append(PlacedWord(quad, own, share, None, None))
        elif reading.text:
            read = reading.text, reading.confidence, reading.choices, reading.style
            placed.append(PlacedWord(quad, own, share, *read))
    return placed


def as_line(words: Sequence[PlacedWord], width: int, height: int) -> Line:
    quads = [word.quad for word in words]
    corners = np.clip([enclose(quads), *quads], 0, (width, height)).tolist()
    whole, *polygons = map(as_polygon, corners)
    return Line(
        whole,
        tuple(
            Word(
                polygon, word.script, word.script_confidence, word.text, word.confidence, word.style
            )
            for polygon, word in zip(polygons, words, strict=True)
        ),
    )
