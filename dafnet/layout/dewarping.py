"""The map that makes a page's lines level and its margins upright: skew, curl and perspective."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from dafnet.imaging.geometry import axes, main_angle
from dafnet.layout.boxes import centres, chains

# Words nearer than this are taken to be on one line; a gutter is wider.
SAME_LINE = 0.45
# Words that face each other across more than this are in a table, and not in columns of prose.
FAR = 3.5
# Only a word this many times as long as high shows which way it runs.
LONG_WORD = 1.6
# How far a word's middle strays from its line, and a line's start from its margin.
SCATTER = 0.12
# A page is taken for bent, or for seen at an angle, if that explains this many squared `SCATTER`s.
# Each term of its shape must explain some more.
MIN_GAIN, TERM_GAIN = 12.0, 2.5
MARGIN_LINES = 3
_RIDGE = 0.02
# Powers of x and y, which run from -1 to 1 over the text.
_TILT = np.array([(1, 0)])
_CURL = np.array([(x, y) for x in range(1, 5) for y in range(3)])
# The first terms make straight lines that converge, as on a flat page seen at an angle.
_KEYSTONE = 2
_LEAN = np.array([(0, 1), (1, 1)])


@dataclass(frozen=True)
class Dewarping:
    """From pixels of the picture to the levelled page and back.

    Attributes:
        unit: Height of the usual word, in pixels.
        angle: Of the lines, in radians.
        middle: Of the text, once it is turned and scaled; `reach` is half its size.
        curl: Weights of `_CURL`: how far a point has sunk below its line.
        lean: Weights of `_LEAN`: how far it has moved to the right.
    """

    unit: float = 1
    angle: float = 0
    middle: np.ndarray = field(default_factory=lambda: np.zeros(2))
    reach: np.ndarray = field(default_factory=lambda: np.ones(2))
    curl: np.ndarray | None = None
    lean: np.ndarray | None = None

    @property
    def is_rigid(self) -> bool:
        return self.curl is None and self.lean is None

    def level(self, points: np.ndarray) -> np.ndarray:
        turned = points @ axes(self.angle).astype(float) / self.unit
        return turned - self._shift(turned)

    def back(self, points: np.ndarray) -> np.ndarray:
        turned = points
        for _ in range(0 if self.is_rigid else 3):
            turned = points + self._shift(turned)
        return (turned * self.unit @ axes(self.angle).T).astype(np.float32)

    def boxes(self, quads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Level boxes of words (words, 4, 2), and the heights of their starts and ends."""
        level = self.level(quads)
        starts, ends = level[:, [0, 3]].mean(1), level[:, [1, 2]].mean(1)
        heights = np.linalg.norm(level[:, [3, 2]] - level[:, :2], axis=2).mean(1)
        widths, middles = np.linalg.norm(ends - starts, axis=1), (starts + ends) / 2
        half = np.maximum(np.c_[widths, heights], 0.02) / 2
        # A short word's own slant is noise.
        long = (widths > LONG_WORD * heights)[:, None]
        levels = np.where(long, np.c_[starts[:, 1], ends[:, 1]], middles[:, 1:])
        return np.c_[middles - half, middles + half], levels

    def terms(self, points: np.ndarray, powers: np.ndarray) -> np.ndarray:
        spread = ((points - self.middle) / self.reach).clip(-1.15, 1.15)
        table = np.ones((*spread.shape, powers.max() + 1))
        for power in range(powers.max()):
            table[..., power + 1] = table[..., power] * spread
        return table[..., 0, powers[:, 0]] * table[..., 1, powers[:, 1]]

    def _shift(self, points: np.ndarray) -> np.ndarray:
        shift = np.zeros(points.shape)
        for axis, (weights, powers) in enumerate(((self.lean, _LEAN), (self.curl, _CURL))):
            if weights is not None:
                shift[..., axis] = self.terms(points, powers) @ weights
        return shift


def fit_dewarping(quads: np.ndarray) -> Dewarping:
    """From the words (words, 4, 2) of a page; there must be one at least."""
    sides = np.linalg.norm(quads[:, [1, 3]] - quads[:, :1], axis=2)
    order = sides.min(1).argsort()
    lengths = sides.max(1)[order].cumsum()
    unit = max(float(sides.min(1)[order[lengths.searchsorted(lengths[-1] / 2)]]), 1.0)
    rough = Dewarping(unit, main_angle(list(quads)))
    boxes, levels = rough.boxes(quads)
    lines = chains(boxes, SAME_LINE, levels)
    turned = _turned(_spanning(rough, boxes), boxes, levels, lines)
    boxes, levels = turned.boxes(quads)
    rows = [*lines, *_far_neighbours(boxes, lines)]
    turned = _turned(_spanning(turned, boxes), boxes, levels, rows)
    if abs(turned.angle) * turned.reach.max() < SCATTER / 2:
        turned = replace(turned, angle=0)
    boxes, levels = turned.boxes(quads)
    turned = _spanning(turned, boxes)
    bent = replace(turned, curl=_curl(turned, boxes, levels, rows))
    for _ in range(0 if bent.curl is None else 2):
        # With most of the bend taken out, more words find their neighbours.
        flat, flat_levels = bent.boxes(quads)
        lines = chains(flat, SAME_LINE, flat_levels)
        rows = [*lines, *_far_neighbours(flat, lines)]
        bent = replace(turned, curl=_curl(turned, boxes, levels, rows))
    lean, gain = _fit_margins(turned, boxes, lines)
    return replace(bent, lean=lean if gain > MIN_GAIN + len(_LEAN) * TERM_GAIN else None)


def _curl(
    dewarping: Dewarping, boxes: np.ndarray, levels: np.ndarray, lines: Sequence[Sequence[int]]
) -> np.ndarray | None:
    """The weights of the simplest shape that explains the lines; None if they are straight."""
    best, most = None, MIN_GAIN
    for count in (_KEYSTONE, len(_CURL)):
        weights, gain = _fit_lines(dewarping, boxes, levels, lines, _CURL[:count])
        if gain - count * TERM_GAIN > most:
            best, most = np.pad(weights, (0, len(_CURL) - count)), gain - count * TERM_GAIN
    return best


def _turned(
    dewarping: Dewarping, boxes: np.ndarray, levels: np.ndarray, lines: Sequence[Sequence[int]]
) -> Dewarping:
    tilt, _ = _fit_lines(dewarping, boxes, levels, lines, _TILT)
    return replace(dewarping, angle=dewarping.angle + math.atan(tilt[0] / dewarping.reach[0]))


def _far_neighbours(boxes: np.ndarray, lines: Sequence[Sequence[int]]) -> list[list[int]]:
    """Pairs of words that face each other across a wide gap, as a label and its amount do."""
    ends = np.array([(line[0], line[-1]) for line in lines])
    levels, half = centres(boxes)[ends, 1], 0.6
    middles = levels.mean(1)
    spans = np.c_[boxes[ends[:, 0], 0], middles - half, boxes[ends[:, 1], 2], middles + half]
    pairs = (pair for row in chains(spans, np.inf, levels) for pair in pairwise(row))
    return [[ends[a, 1], ends[b, 0]] for a, b in pairs if spans[b, 0] - spans[a, 2] > FAR]


def _spanning(dewarping: Dewarping, boxes: np.ndarray) -> Dewarping:
    low, high = boxes[:, :2].min(0), boxes[:, 2:].max(0)
    return replace(dewarping, middle=(low + high) / 2, reach=np.maximum((high - low) / 2, 1))


def _fit_lines(
    dewarping: Dewarping,
    boxes: np.ndarray,
    levels: np.ndarray,
    lines: Sequence[Sequence[int]],
    powers: np.ndarray,
) -> tuple[np.ndarray, float]:
    """The words of a line are level with each other, and so are the ends of a long word."""
    long = np.flatnonzero(boxes[:, 2] - boxes[:, 0] > LONG_WORD * (boxes[:, 3] - boxes[:, 1]))
    ends = np.stack([boxes[long][:, [0, 2]], levels[long]], 2).reshape(-1, 2)
    pairs = (len(boxes) + np.arange(len(ends))).reshape(-1, 2).tolist()
    groups = [*(line for line in lines if len(line) > 1), *pairs]
    return _fit(np.r_[centres(boxes), ends], groups, 1, lambda p: dewarping.terms(p, powers))


def _fit_margins(
    dewarping: Dewarping, boxes: np.ndarray, lines: Sequence[Sequence[int]]
) -> tuple[np.ndarray, float]:
    """Lines that start nearly below each other start exactly so, and likewise their ends."""
    groups: list[list[int]] = []
    points = np.empty((0, 2))
    for word, edge in ((0, 0), (-1, 2)):
        outer = boxes[[line[word] for line in lines]]
        own = np.c_[outer[:, edge], centres(outer)[:, 1]]
        stacks = chains(np.c_[own[:, ::-1] - 0.3, own[:, ::-1] + 0.3], 7)
        groups += [[len(points) + n for n in each] for each in stacks if len(each) >= MARGIN_LINES]
        points = np.r_[points, own]
    return _fit(points, groups, 0, lambda p: dewarping.terms(p, _LEAN))


def _fit(
    points: np.ndarray,
    groups: Sequence[Sequence[int]],
    axis: int,
    terms: Callable[[np.ndarray], np.ndarray],
) -> tuple[np.ndarray, float]:
    """Weights of the terms that make each group's points agree on `axis`, and their gain."""
    members = points[[number for group in groups for number in group]]
    table = np.c_[terms(members), members[:, axis]]
    if not groups:
        return np.zeros(table.shape[1] - 1), 0
    sizes = np.array([len(group) for group in groups])
    table -= (np.add.reduceat(table, sizes.cumsum() - sizes) / sizes[:, None]).repeat(sizes, 0)
    design, wanted = table[:, :-1], table[:, -1]
    trust, ridge = np.ones(len(wanted)), _RIDGE * np.eye(design.shape[1])
    for _ in range(3):
        weighted = design.T * trust
        weights = np.linalg.solve(weighted @ design + ridge, weighted @ wanted)
        misfit = ((wanted - design @ weights) / (2 * SCATTER)) ** 2
        trust = 1 / (1 + misfit)
    return weights, 4 * float((np.log1p((wanted / (2 * SCATTER)) ** 2) - np.log1p(misfit)).sum())
