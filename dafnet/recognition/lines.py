"""Recognizing print a line at a time, which gives each word its context and finds punctuation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from dafnet.imaging.crops import grow, side_lengths, straighten
from dafnet.imaging.geometry import enclose, height_of, word_vectors
from dafnet.recognition.assembly import locate_readings
from dafnet.recognition.colour_dropout import drop_colour
from dafnet.recognition.decoding import Decoder, Reading
from dafnet.recognition.models import RecognitionModel
from dafnet.recognition.rereading import reread
from dafnet.recognition.script_prior import PageScriptPrior, leaves_out
from dafnet.region import Region

# A line whose box is this many times as high as its words is curved, and is read in pieces.
MAX_HEIGHT_RATIO = 1.35
# Margins in line heights. The one at a line's ends takes in a danda or a quote that stands apart.
# The one at its top and bottom is negative, as a box around many words is looser than each of them.
END_MARGIN, TOP_MARGIN = 0.45, -0.06
# Lines are read in parts of at most this length, in line heights, whose frames take 30 MB.
MAX_LENGTH = 1500


@dataclass(frozen=True)
class LineSegment:
    """A straight piece of a line: the crop that is read and its detections, all (4, 2)."""

    window: np.ndarray
    quads: Sequence[np.ndarray]


def straight_segments(
    quads: Sequence[np.ndarray], before: float | None = None, after: float | None = None
) -> list[LineSegment]:
    """A row of (4, 2) words as straight segments. `before` and `after` are pixel margins."""
    box = enclose(quads)
    height = height_of(box)
    if len(quads) > 1 and height > MAX_HEIGHT_RATIO * max(map(height_of, quads)):
        gaps = [
            float(np.hypot(*(b[[0, 3]].mean(0) - a[[1, 2]].mean(0)))) for a, b in pairwise(quads)
        ]
        third = len(gaps) // 3
        cut = max(range(third, len(gaps) - third), key=gaps.__getitem__)
        return straight_segments(quads[: cut + 1], before, 0.8 * gaps[cut]) + straight_segments(
            quads[cut + 1 :], 0.2 * gaps[cut], after
        )
    window = grow(box, 0, TOP_MARGIN * height)
    along = word_vectors([window])[0]
    along /= max(float(np.hypot(*along)), 1e-6)
    window[[0, 3]] -= along * (0.5 * END_MARGIN * height if before is None else before)
    window[[1, 2]] += along * (END_MARGIN * height if after is None else after)
    return [LineSegment(window, quads)]


def read_lines(
    reader: RecognitionModel,
    image: np.ndarray,
    lines: Sequence[Sequence[LineSegment]],
    on_page: bool = False,
) -> list[list[Region]]:
    """The words of each line. The lines of one call are one page, and share a script prior.

    `on_page`, a first pass reads them, and doubtful words are also read in their own boxes.
    """
    count = math.ceil(sum(_aspect(segment) for line in lines for segment in line) / MAX_LENGTH)
    rows: list[list[Region]] = [[] for _ in lines]
    # Each part is spread over the page, so that its prior is the page's.
    for start in range(count):
        rows[start::count] = _read_together(reader, image, lines[start::count], on_page)
    return rows


def _aspect(segment: LineSegment) -> float:
    width, height = side_lengths(segment.window)
    return max(width, 1) / max(height, 1)


def _read_together(
    reader: RecognitionModel,
    image: np.ndarray,
    lines: Sequence[Sequence[LineSegment]],
    on_page: bool,
) -> list[list[Region]]:
    decoder = reader.decoder
    segments = [segment for line in lines for segment in line]
    crops = [straighten(image, each.window) for each in segments]
    frames = (reader.lines if on_page else reader)(crops)
    drop_colour(reader, crops, frames)
    read = list(map(decoder.decode_words, frames))
    script_prior = PageScriptPrior([reading for each in read for _, reading in each])
    parts = zip(frames, read, segments, strict=True)
    words = (_words(decoder, *each, script_prior) for each in parts)
    rows = [[word for _ in line for word in next(words)] for line in lines]
    if on_page:
        rows = reread(reader, image, rows)
    return [[_spelt(word, script_prior) for word in row] for row in rows]


def _spelt(word: Region, script_prior: PageScriptPrior) -> Region:
    text = word.text and script_prior.spelt(word.text)
    return word if text == word.text else replace(word, text=text)


def _words(
    decoder: Decoder,
    frames: np.ndarray,
    read: Sequence[tuple[slice, Reading]],
    segment: LineSegment,
    script_prior: PageScriptPrior,
) -> list[Region]:
    script = script_prior.line_script([reading for _, reading in read]) or decoder.usual
    readings = []
    for part, reading in read:
        expected, odds = script_prior.expected(reading, script)
        if expected in decoder.read and reading.script not in (expected, None):
            again = decoder.decode(frames, part, expected)
            is_likely = again.confidence * odds > reading.confidence
            if is_likely and not leaves_out(again.text, reading.text):
                reading = replace(again, scripts={expected: 0.5})
        readings.append(reading)
    return locate_readings(readings, segment.window, segment.quads, script, decoder)
