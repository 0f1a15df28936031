"""Reading print a line at a time, which gives each word its context and finds lone punctuation."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from dafnet.imaging.crops import grow, straighten
from dafnet.imaging.geometry import enclose, height_of, runs
from dafnet.reading.assembly import Placed, place_readings
from dafnet.reading.decoding import Decoder, Reading
from dafnet.reading.networks import Reader

# A row that is this much higher than its words is bent, and is read in pieces.
BENT = 1.35
# Margins in line heights. The one at a line's ends takes in a danda or a quote that stands apart.
# The one at its top and bottom is negative, as a box around many words is looser than each of them.
END_MARGIN, TOP_MARGIN = 0.45, -0.06
# A word in another script than its line is read in the line's, unless it is this sure.
OWN_SCRIPT = 0.6


@dataclass(frozen=True)
class Stretch:
    """A straight piece of a line: the window that is read, and the words found in it."""

    window: np.ndarray
    quads: Sequence[np.ndarray]


def stretches(
    quads: Sequence[np.ndarray], before: float | None = None, after: float | None = None
) -> list[Stretch]:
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
    return [Stretch(window, quads)]


def read_lines(
    reader: Reader, image: np.ndarray, lines: Sequence[Sequence[Stretch]]
) -> list[list[Placed]]:
    """The words of each line."""
    frames = iter(reader([straighten(image, stretch.window) for line in lines for stretch in line]))
    return [
        [word for stretch in line for word in _words(reader.decoder, next(frames), stretch)]
        for line in lines
    ]


def _words(decoder: Decoder, frames: np.ndarray, stretch: Stretch) -> list[Placed]:
    parts = decoder.split(frames)
    readings = decoder.decode_each(frames, parts)
    script = _main_script(readings) or min(decoder.read)
    for number, reading in enumerate(readings):
        stray = reading.script not in (script, None)
        if stray and (reading.confidence < OWN_SCRIPT or reading.script in decoder.unread):
            again = decoder.decode(frames, parts[number], script)
            if again.confidence > 0.01 * reading.confidence:
                readings[number] = Reading(again.text, again.confidence, {script: 0.5}, again.span)
    return place_readings(readings, stretch.window, stretch.quads, script, decoder)


def _main_script(readings: Sequence[Reading]) -> str | None:
    widths: Counter[str] = Counter()
    for reading in readings:
        if reading.script:
            widths[reading.script] += round(1000 * (reading.span[1] - reading.span[0]))
    return max(widths, key=widths.__getitem__, default=None)
