"""Where each line of the hidden text goes: its direction, its size, and its words' places."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from dafnet.imaging.crops import side_lengths

# All are shares of a line's height, or of its font size.
# Viewers take a line apart unless it is level. So one that drifts by less than this is set level,
# and so is a long one that is only skewed. Upright words that are far off then step to their place.
_LEVEL_DRIFT, _SKEWED_DRIFT, _SKEWED_SLOPE = 0.5, 1.1, 0.035
_FAR_OFF, _MAX_STEP = 0.1, 0.22
_MAX_STEP_POINTS = 5.5  # Poppler looks for the start of a line within 12 points, at any size.
# Poppler starts a paragraph where lines are further apart.
MAX_PITCH, _USUAL_PITCH = 1.4, 1.25
# Viewers take a wider gap between words for the edge of a column. Past the last, it is one.
MIN_GAP, _MAX_GAP, _COLUMN_GAP = 0.2, 0.5, 2.5
# Viewers take narrower characters for doubles, and drop them. A crowded line gets smaller type.
_MIN_ADVANCE, _MIN_SIZE, _MAX_SIZE = 0.125, 0.25, 1.5
# Of the lines that share a size, this share may be too crowded for it.
_CROWDED_SHARE = 0.1


@dataclass(frozen=True)
class HiddenWord:
    """A word or a space, from `start` to `end` along its line, centred at `middle` across it."""

    text: str
    start: float
    end: float
    middle: float


@dataclass(frozen=True)
class HiddenLine:
    """A line's words, and how they are set.

    Attributes:
        quads: (N, 4, 2), the words' corners.
        along: A unit vector.
        level: Whether that follows an edge of the page.
        size: Of the font. Up to `most_size`, each word has room at its own place.
    """

    texts: Sequence[str]
    quads: np.ndarray
    along: np.ndarray
    level: bool
    size: float
    most_size: float

    @property
    def down(self) -> np.ndarray:
        return np.array([-self.along[1], self.along[0]])

    @property
    def sideways(self) -> bool:
        return bool(abs(self.along[1]) > abs(self.along[0]))

    @property
    def middle(self) -> float:
        return float(np.mean((self.quads[[0, -1]]) @ self.down))

    @property
    def extent(self) -> tuple[float, float]:
        places = self.quads @ self.along
        return float(places.min()), float(places.max())

    def spans(self) -> Iterator[HiddenWord]:
        """Each word and each space. None overlaps the one before."""
        starts, ends = (each @ self.along for each in _ends(self.quads))
        off = ((self.quads @ self.down).mean(1) - self.middle) / self.size
        most = min(_MAX_STEP, _MAX_STEP_POINTS / self.size)
        steps = (off - off.clip(-_FAR_OFF, _FAR_OFF)).clip(-most, most)
        middles = self.middle + steps * self.size * (self.along[0] == 1)
        gap, start = MIN_GAP * self.size, starts[0]
        for text, end, middle, following in zip(
            self.texts, ends, middles, [*starts[1:], None], strict=True
        ):
            if following is not None and following - end < _COLUMN_GAP * self.size:
                end = np.clip(end, following - _MAX_GAP * self.size, following - gap)
            end = max(end, start + _MIN_ADVANCE * self.size * len(text))
            yield HiddenWord(text, start, end, middle)
            if following is not None:
                start = max(following, end + gap)
                yield HiddenWord(" ", end, min(start, end + _MAX_GAP * self.size), middle)


def hidden_line(texts: Sequence[str], quads: np.ndarray, least_height: float) -> HiddenLine:
    height = max(least_height, float(np.median([side_lengths(quad)[1] for quad in quads])))
    starts, ends = _ends(quads)
    course = ends[-1] - starts[0]
    angle = math.atan2(course[1], course[0])
    turns = round(angle / (math.pi / 2))
    slope = abs(math.sin(angle - turns * math.pi / 2))
    most_drift = _SKEWED_DRIFT if slope < _SKEWED_SLOPE else _LEVEL_DRIFT
    level = slope * math.hypot(*course) <= most_drift * height
    angle = turns * math.pi / 2 if level else angle
    along = np.array([math.cos(angle), math.sin(angle)]).round(9)
    room = np.diff(np.r_[starts @ along, ends[-1] @ along + MIN_GAP * height])
    needed = _MIN_ADVANCE * np.array([len(text) for text in texts]) + MIN_GAP
    most_size = float(np.clip((room / needed).min(), _MIN_SIZE * height, _MAX_SIZE * height))
    return HiddenLine(texts, quads, along, level, min(height, most_size), most_size)


def columns(lines: Sequence[HiddenLine]) -> Iterator[list[HiddenLine]]:
    """Sideways lines that follow each other down one column, in one size; any other line alone.

    Poppler gives sideways paragraphs in reverse, and starts a paragraph wherever the size changes.
    """
    breaks = [n for n, pair in enumerate(pairwise(lines), 1) if not _continues(*pair, lines)]
    for start, stop in pairwise([0, *breaks, len(lines)] if lines else []):
        column = lines[start:stop]
        pitches = [_across(lower, upper) for upper, lower in pairwise(column)] or [0]
        # Large enough, if there is room, that only the gaps between paragraphs need blank lines.
        size = max(np.median([line.size for line in column]), np.median(pitches) / _USUAL_PITCH)
        size = min(size, np.quantile([line.most_size for line in column], _CROWDED_SHARE))
        yield [replace(line, size=float(size)) for line in column]


def _continues(line: HiddenLine, following: HiddenLine, lines: Sequence[HiddenLine]) -> bool:
    """Whether a sideways line lies above the next, and neither spans the other's neighbour."""
    if not (line.sideways and _parallel(line, following)):
        return False
    if _across(following, line) < line.size / 2:
        return False
    return not any(
        other is not narrow
        and _parallel(other, narrow)
        and abs(_across(other, narrow)) < narrow.size
        and not _overlap(other, narrow)
        and _overlap(other, wide)
        for wide, narrow in ((line, following), (following, line))
        for other in lines
    )


def _parallel(one: HiddenLine, other: HiddenLine) -> bool:
    return bool(one.along @ other.along > math.sqrt(0.5))


def _across(line: HiddenLine, origin: HiddenLine) -> float:
    return float(np.mean(line.quads @ origin.down)) - origin.middle


def _overlap(one: HiddenLine, other: HiddenLine) -> bool:
    places, (start, end) = one.quads @ other.along, other.extent
    return bool(places.min() < end and start < places.max())


def _ends(quads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return quads[:, [0, 3]].mean(1), quads[:, [1, 2]].mean(1)
