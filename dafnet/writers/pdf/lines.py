"""Where each line of the hidden text goes: its direction, its size, and its words' positions."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from dafnet.imaging.crops import side_lengths

# All are shares of a line's height, or of its font size.
# Viewers split a line that is not axis-aligned. So a line is snapped to the axis if its ends drift
# by less than `_MAX_DRIFT`, or by `_MAX_SKEWED_DRIFT` at a slope below `_SKEWED_SLOPE`.
_MAX_DRIFT, _MAX_SKEWED_DRIFT, _SKEWED_SLOPE = 0.5, 1.1, 0.035
# In a horizontal line, a word that is this far off its middle is moved by up to `_MAX_STEP`.
_MIN_STEP_OFFSET, _MAX_STEP = 0.1, 0.22
_MAX_STEP_POINTS = 5.5  # Poppler looks for the start of a line within 12 points, at any size.
# Poppler starts a paragraph where lines are further apart.
MAX_PITCH, _USUAL_PITCH = 1.4, 1.25
# Viewers take a gap above `_MAX_GAP` for a column edge. From `_COLUMN_GAP` on, it really is one.
MIN_GAP, _MAX_GAP, _COLUMN_GAP = 0.2, 0.5, 2.5
# Viewers take narrower characters for duplicates, and drop them. A crowded line gets smaller type.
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
        quads: (words, 4, 2) float corners, in points.
        along: (2,) unit vector in the reading direction.
        axis_aligned: Whether that is parallel to an edge of the page.
        size: Of the font, in points. Up to `max_size`, each word fits at its own position.
    """

    texts: Sequence[str]
    quads: np.ndarray
    along: np.ndarray
    axis_aligned: bool
    size: float
    max_size: float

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
        positions = self.quads @ self.along
        return float(positions.min()), float(positions.max())

    def spans(self) -> Iterator[HiddenWord]:
        """Each word and each space. None overlaps the one before."""
        starts, ends = (each @ self.along for each in _ends(self.quads))
        offsets = ((self.quads @ self.down).mean(1) - self.middle) / self.size
        max_step = min(_MAX_STEP, _MAX_STEP_POINTS / self.size)
        excess = offsets - offsets.clip(-_MIN_STEP_OFFSET, _MIN_STEP_OFFSET)
        steps = excess.clip(-max_step, max_step)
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


def hidden_line(texts: Sequence[str], quads: np.ndarray, min_height: float) -> HiddenLine:
    height = max(min_height, float(np.median([side_lengths(quad)[1] for quad in quads])))
    starts, ends = _ends(quads)
    direction = ends[-1] - starts[0]
    angle = math.atan2(direction[1], direction[0])
    quarter_turns = round(angle / (math.pi / 2))
    slope = abs(math.sin(angle - quarter_turns * math.pi / 2))
    max_drift = _MAX_SKEWED_DRIFT if slope < _SKEWED_SLOPE else _MAX_DRIFT
    axis_aligned = slope * math.hypot(*direction) <= max_drift * height
    angle = quarter_turns * math.pi / 2 if axis_aligned else angle
    along = np.array([math.cos(angle), math.sin(angle)]).round(9)
    room = np.diff(np.r_[starts @ along, ends[-1] @ along + MIN_GAP * height])
    needed = _MIN_ADVANCE * np.array([len(text) for text in texts]) + MIN_GAP
    max_size = float(np.clip((room / needed).min(), _MIN_SIZE * height, _MAX_SIZE * height))
    return HiddenLine(texts, quads, along, axis_aligned, min(height, max_size), max_size)


def columns(lines: Sequence[HiddenLine]) -> Iterator[list[HiddenLine]]:
    """Sideways lines that follow each other down one column, in one size; any other line alone.

    Poppler gives sideways paragraphs in reverse, and starts a paragraph wherever the size changes.
    """
    breaks = [n for n, pair in enumerate(pairwise(lines), 1) if not _continues(*pair, lines)]
    for start, stop in pairwise([0, *breaks, len(lines)] if lines else []):
        column = lines[start:stop]
        pitches = [_offset_across(lower, upper) for upper, lower in pairwise(column)] or [0]
        # Large enough, if there is room, that only the gaps between paragraphs need blank lines.
        size = max(np.median([line.size for line in column]), np.median(pitches) / _USUAL_PITCH)
        size = min(size, np.quantile([line.max_size for line in column], _CROWDED_SHARE))
        yield [replace(line, size=float(size)) for line in column]


def _continues(line: HiddenLine, following: HiddenLine, lines: Sequence[HiddenLine]) -> bool:
    """Whether a sideways line lies above the next, and neither spans the other's neighbour."""
    if not (line.sideways and _parallel(line, following)):
        return False
    if _offset_across(following, line) < line.size / 2:
        return False
    return not any(
        other is not narrow
        and _parallel(other, narrow)
        and abs(_offset_across(other, narrow)) < narrow.size
        and not _overlap(other, narrow)
        and _overlap(other, wide)
        for wide, narrow in ((line, following), (following, line))
        for other in lines
    )


def _parallel(one: HiddenLine, other: HiddenLine) -> bool:
    return bool(one.along @ other.along > math.sqrt(0.5))


def _offset_across(line: HiddenLine, origin: HiddenLine) -> float:
    return float(np.mean(line.quads @ origin.down)) - origin.middle


def _overlap(one: HiddenLine, other: HiddenLine) -> bool:
    positions, (start, end) = one.quads @ other.along, other.extent
    return bool(positions.min() < end and start < positions.max())


def _ends(quads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The (words, 2) midpoints of the left edges, and of the right edges."""
    return quads[:, [0, 3]].mean(1), quads[:, [1, 2]].mean(1)
