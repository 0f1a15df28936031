"""From decoded readings to regions with text, and from those to `Word`s and `Line`s."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dafnet.imaging.geometry import enclose, height_of, part, spans_within
from dafnet.recognition.decoding import Decoder, Reading
from dafnet.recognition.words import RecognizedRegion
from dafnet.region import Region
from dafnet.results import Line, Word


def whole_word(word: RecognizedRegion, decoder: Decoder) -> Region:
    region = Region(word.quad, script=word.script, script_confidence=word.script_confidence)
    reading = word.reading
    if word.script not in decoder.read or not reading.text:
        return region
    return replace(region, text=reading.text, confidence=reading.confidence, style=reading.style)


def split_words(word: RecognizedRegion, decoder: Decoder) -> list[Region]:
    """A detection that turned out to hold several words is split at the recognized spaces."""
    whole = whole_word(word, decoder)
    if not whole.text or " " not in whole.text:
        return [whole]
    readings = [reading for _, reading in decoder.decode_words(word.frames)]
    return locate_readings(readings, word.window, [word.quad], word.script, decoder)


def locate_readings(
    readings: Sequence[Reading],
    window: np.ndarray,
    quads: Sequence[np.ndarray],
    script: str,
    decoder: Decoder,
) -> list[Region]:
    """Give each word that was read in `window` the detected `quads` that it lies on.

    A quad that runs on past the word is cut at the word's end. All quads are (4, 2) pixels.
    `script` is for a word of punctuation alone.
    """
    spans = spans_within(quads, window)
    # CTC marks a space anywhere within it, so a word's ends are only known this well.
    slack = 0.5 * height_of(window) / max(float(np.hypot(*(window[1] - window[0]))), 1e-6)
    words = []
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
            words.append(Region(quad, script=own, script_confidence=share))
        elif reading.text:
            words.append(
                Region(
                    quad,
                    script=own,
                    script_confidence=share,
                    text=reading.text,
                    confidence=reading.confidence,
                    choices=reading.choices,
                    style=reading.style,
                )
            )
    return words


def as_line(words: Sequence[Region], width: int, height: int) -> Line:
    """The result's line, with whole pixels inside a picture of this size."""
    quads = [word.quad for word in words]
    corners = np.rint([enclose(quads), *quads]).astype(int).clip(0, (width, height)).tolist()
    whole, *polygons = (tuple(map(tuple, each)) for each in corners)
    return Line(
        whole,
        tuple(
            Word(
                polygon, word.script, word.script_confidence, word.text, word.confidence, word.style
            )
            for polygon, word in zip(polygons, words, strict=True)
        ),
    )
