"""Reading print a line at a time, which gives each word its context and finds lone punctuation."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from dafnet.imaging.crops import grow, straighten
from dafnet.imaging.geometry import enclose, height_of, runs
from dafnet.recognition.assembly import PlacedWord, place_readings
from dafnet.recognition.decoding import Decoder, Reading
from dafnet.recognition.models import RecognitionModel
from dafnet.recognition.rereading import reread
from dafnet.recognition.script_prior import PageScriptPrior

# A row that is this much higher than its words is bent, and is read in pieces.
BENT = 1.35
# Margins in line heights. The one at a line's ends takes in a danda or a quote that stands apart.
# The one at its top and bottom is negative, as a box around many words is looser than each of them.
END_MARGIN, TOP_MARGIN = 0.45, -0.06


@dataclass(frozen=True)
class LineSegment:
    """A straight piece of a line: the window that is read, and the words found in it."""

    window: np.ndarray
    quads: Sequence[np.ndarray]


def stretches(
    quads: Sequence[np.ndarray], before: float | None = None, after: float | None = None
) -> list[LineSegment]:
    """A row of words as straight pieces. `before` and `after` are pixels of room at its ends."""
    box = enclose(quads)
    height = height_of(box)
    if len(quads) > 1 and height > BENT * max(map(height_of, quads)):
        gaps = [
            float(np.hypot(*(b[[0, 3]].mean(0) - a[[1, 2]].mean(0)))) for a, b in pairwise(quads)
        ]
        third = len(gaps) // 3
        cut = max(range(third, len(gaps) - third), key=gaps.__getitem__)
        return stretches(quads[: cut + 1], before, 0.8 * gaps[cut]) + stretches(
            quads[cut + 1 :], 0.2 * gaps[cut], after
        )
    window = grow(box, 0, TOP_MARGIN * height)
    along = runs([window])[0]
    along /= max(float(np.hypot(*along)), 1e-6)
    window[[0, 3]] -= along * (0.5 * END_MARGIN * height if before is None else before)
    window[[1, 2]] += along * (END_MARGIN * height if after is None else after)
    return [LineSegment(window, quads)]


def read_lines(
    reader: RecognitionModel,
    image: np.ndarray,
    lines: Sequence[Sequence[LineSegment]],
    again: bool = False,
) -> list[list[PlacedWord]]:
    """The words of each line. The lines of one call are one page, and lean on each other.

    With `again`, doubtful words are also read in their own boxes.
    """
    decoder = reader.decoder
    pieces = [stretch for line in lines for stretch in line]
    read = [
        _Read.of(decoder, frames)
        for frames in reader([straighten(image, each.window) for each in pieces])
    ]
    script_prior = PageScriptPrior([reading for each in read for reading in each.readings])
    words = iter([_words(decoder, *each, script_prior) for each in zip(read, pieces, strict=True)])
    rows = [[word for _ in line for word in next(words)] for line in lines]
    if again:
        rows = reread(reader, image, rows)
    return [[_spelt(word, script_prior) for word in row] for row in rows]


def _spelt(word: PlacedWord, script_prior: PageScriptPrior) -> PlacedWord:
    text = word.text and script_prior.spelt(word.text)
    return word if text == word.text else replace(word, text=text)


@dataclass(frozen=True)
class _Read:
    frames: np.ndarray
    parts: list[slice]
    readings: list[Reading]

    @classmethod
    def of(cls, decoder: Decoder, frames: np.ndarray) -> "_Read":
        parts = decoder.split(frames)
        return cls(frames, parts, decoder.decode_each(frames, parts))


def _words(
    decoder: Decoder, read: _Read, stretch: LineSegment, script_prior: PageScriptPrior
) -> list[PlacedWord]:
    script = script_prior.line_script(read.readings) or decoder.usual
    readings = []
    for part, reading in zip(read.parts, read.readings, strict=True):
        expected, odds = script_prior.expected(reading, script)
        if expected in decoder.read and reading.script not in (expected, None):
            again = decoder.decode(read.frames, part, expected)
            if again.text and again.confidence * odds > reading.confidence:
                reading = replace(again, scripts={expected: 0.5})
        readings.append(reading)
    return place_readings(readings, stretch.window, stretch.quads, script, decoder)
