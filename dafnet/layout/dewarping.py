"""Dewarping: a map that removes a page's skew, curl and perspective, fitted to its word boxes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import cv2
import numpy as np

from dafnet.imaging.geometry import axes, main_angle
from dafnet.layout.boxes import Box, centres, chain_boxes, corners

# Words nearer than this are taken to be on one line; a gutter is wider.
SAME_LINE = 0.45
# Words that face each other across more than this are in a table, and not in columns of prose.
TABLE_GAP = 3.5
# Only a word this many times as long as high has a reliable direction.
LONG_WORD = 1.6
# How far a word's middle strays from its line, and a line's start from its margin.
NOISE = 0.12
# Curl or perspective is modelled only if it cuts the loss by `MIN_GAIN`, plus `TERM_GAIN` for each
# polynomial term, in units of `NOISE` squared.
MIN_GAIN, TERM_GAIN = 12.0, 2.5
MARGIN_LINES = 3
# Fewer words show no more than their own direction.
MIN_FITTED_WORDS = 3
_RIDGE = 0.02
# Pixels between the knots of the map that flattens a picture.
_MESH = 32
# Powers of x and y, which run from -1 to 1 over the text.
_TILT = np.array([(1, 0)])
_CURL = np.array([(x, y) for x in range(1, 5) for y in range(3)])
# The first terms make straight lines that converge, as on a flat page seen at an angle.
_KEYSTONE = 2
_SHEAR = np.array([(0, 1), (1, 1)])


@dataclass(frozen=True)
class Dewarping:
    """Maps (..., 2) points from image pixels to the dewarped page, in word heights, and back.

    Attributes:
        unit: The median word height, in pixels.
        angle: The skew of the lines, in radians.
        centre: (2,), of the text once it is deskewed and scaled; `half_size` is half its extent.
        curl: Coefficients of `_CURL`, for a point's displacement in y.
        shear: Coefficients of `_SHEAR`, for its displacement in x.
    """

    unit: float = 1
    angle: float = 0
    centre: np.ndarray = field(default_factory=lambda: np.zeros(2))
    half_size: np.ndarray = field(default_factory=lambda: np.ones(2))
    curl: np.ndarray | None = None
    shear: np.ndarray | None = None

    @property
    def is_rigid(self) -> bool:
        return self.curl is None and self.shear is None

    def to_page(self, points: np.ndarray) -> np.ndarray:
        rotated = points @ axes(self.angle).astype(float) / self.unit
        return rotated - self._shift(rotated)

    def to_image(self, points: np.ndarray) -> np.ndarray:
        rotated = points
        for _ in range(0 if self.is_rigid else 3):
            rotated = points + self._shift(rotated)
        return (rotated * self.unit @ axes(self.angle).T).astype(np.float32)

    def quad(self, box: np.ndarray) -> np.ndarray:
        """From one (4,) box on the page to its (4, 2) corners in pixels."""
        return self.to_image(corners(box[None])[0])

    def boxes(self, quads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """From (n, 4, 2) pixels to (n, 4) boxes, and the (n, 2) y of their starts and ends."""
        flat = self.to_page(quads)
        starts, ends = flat[:, [0, 3]].mean(1), flat[:, [1, 2]].mean(1)
        heights = np.linalg.norm(flat[:, [3, 2]] - flat[:, :2], axis=2).mean(1)
        widths, middles = np.linalg.norm(ends - starts, axis=1), (starts + ends) / 2
        half = np.maximum(np.c_[widths, heights], 0.02) / 2
        # A short word's own slant is noise.
        long = (widths > LONG_WORD * heights)[:, None]
        end_ys = np.where(long, np.c_[starts[:, 1], ends[:, 1]], middles[:, 1:])
        return np.c_[middles - half, middles + half], end_ys

    def flattened(self, reduced: np.ndarray, factor: float, extent: Box) -> np.ndarray:
        """The picture of the page's `extent`, from a copy of the image reduced by `factor`."""
        if self.is_rigid and not self.angle:
            return reduced
        scale, origin = self.unit / factor, np.array(extent[:2])
        width, height = np.ceil((extent[2:] - origin) * scale).astype(int).clip(1).tolist()

        def source(pixels: np.ndarray) -> np.ndarray:
            return self.to_image((pixels + 0.5) / scale + origin) / factor - 0.5

        # `cv2.remap` fails on sides of 2**15 pixels or more.
        if self.is_rigid or max(width, height, *reduced.shape) >= 2**15 - _MESH:
            start, across, down = source(np.array([[0, 0], [width, 0], [0, height]]))
            affine = np.c_[(across - start) / width, (down - start) / height, start]
            flags, border = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP, cv2.BORDER_REPLICATE
            return cv2.warpAffine(reduced, affine, (width, height), flags=flags, borderMode=border)
        knots = [(np.arange(side // _MESH + 1) + 0.5) * _MESH - 0.5 for side in (width, height)]
        mesh = cv2.resize(source(np.dstack(np.meshgrid(*knots))), None, fx=_MESH, fy=_MESH)
        return cv2.remap(
            reduced, mesh[:height, :width], None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE
        )

    def terms(self, points: np.ndarray, powers: np.ndarray) -> np.ndarray:
        normalized = ((points - self.centre) / self.half_size).clip(-1.15, 1.15)
        table = np.ones((*normalized.shape, powers.max() + 1))
        for power in range(powers.max()):
            table[..., power + 1] = table[..., power] * normalized
        return table[..., 0, powers[:, 0]] * table[..., 1, powers[:, 1]]

    def _shift(self, points: np.ndarray) -> np.ndarray:
        shift = np.zeros(points.shape)
        for axis, (weights, powers) in enumerate(((self.shear, _SHEAR), (self.curl, _CURL))):
            if weights is not None:
                shift[..., axis] = self.terms(points, powers) @ weights
        return shift


def usual_height(sides: np.ndarray) -> float:
    """The median short side of words with these (n, 2) sides, weighted by their long ones."""
    order = sides.min(1).argsort()
    lengths = sides.max(1)[order].cumsum()
    return max(float(sides.min(1)[order[lengths.searchsorted(lengths[-1] / 2)]]), 1.0)


def fit_dewarping(quads: np.ndarray) -> Dewarping:
    """Fit to a page's words, (words, 4, 2) pixels; there must be at least one."""
    unit = usual_height(np.linalg.norm(quads[:, [1, 3]] - quads[:, :1], axis=2))
    rough = Dewarping(unit, main_angle(list(quads)))
    boxes, end_ys = rough.boxes(quads)
    if len(quads) < MIN_FITTED_WORDS:
        return _centred_on(rough, boxes)
    lines = chain_boxes(boxes, SAME_LINE, end_ys)
    rigid = _deskewed(_centred_on(rough, boxes), boxes, end_ys, lines)
    boxes, end_ys = rigid.boxes(quads)
    rows = [*lines, *_far_neighbours(boxes, lines)]
    rigid = _deskewed(_centred_on(rigid, boxes), boxes, end_ys, rows)
    if abs(rigid.angle) * rigid.half_size.max() < NOISE / 2:
        rigid = replace(rigid, angle=0)
    boxes, end_ys = rigid.boxes(quads)
    rigid = _centred_on(rigid, boxes)
    curved = replace(rigid, curl=_curl(rigid, boxes, end_ys, rows))
    for _ in range(0 if curved.curl is None else 2):
        # With most of the curl taken out, more words find their neighbours.
        flat, flat_ys = curved.boxes(quads)
        lines = chain_boxes(flat, SAME_LINE, flat_ys)
        rows = [*lines, *_far_neighbours(flat, lines)]
        curved = replace(rigid, curl=_curl(rigid, boxes, end_ys, rows))
    shear, gain = _fit_margins(rigid, boxes, lines)
    return replace(curved, shear=shear if gain > MIN_GAIN + len(_SHEAR) * TERM_GAIN else None)


def _curl(
    dewarping: Dewarping, boxes: np.ndarray, end_ys: np.ndarray, lines: Sequence[Sequence[int]]
) -> np.ndarray | None:
    """Coefficients of the simplest model that explains the lines; None if they are straight."""
    best, best_gain = None, MIN_GAIN
    for count in (_KEYSTONE, len(_CURL)):
        weights, gain = _fit_lines(dewarping, boxes, end_ys, lines, _CURL[:count])
        if gain - count * TERM_GAIN > best_gain:
            best, best_gain = np.pad(weights, (0, len(_CURL) - count)), gain - count * TERM_GAIN
    return best


def _deskewed(
    dewarping: Dewarping, boxes: np.ndarray, end_ys: np.ndarray, lines: Sequence[Sequence[int]]
) -> Dewarping:
    tilt, _ = _fit_lines(dewarping, boxes, end_ys, lines, _TILT)
    return replace(dewarping, angle=dewarping.angle + math.atan(tilt[0] / dewarping.half_size[0]))


def _far_neighbours(boxes: np.ndarray, lines: Sequence[Sequence[int]]) -> list[list[int]]:
    """Pairs of words that face each other across a wide gap, as a label and its amount do."""
    ends = np.array([(line[0], line[-1]) for line in lines])
    end_ys, half = centres(boxes)[ends, 1], 0.6
    middles = end_ys.mean(1)
    spans = np.c_[boxes[ends[:, 0], 0], middles - half, boxes[ends[:, 1], 2], middles + half]
    pairs = (pair for row in chain_boxes(spans, np.inf, end_ys) for pair in pairwise(row))
    return [[ends[a, 1], ends[b, 0]] for a, b in pairs if spans[b, 0] - spans[a, 2] > TABLE_GAP]


def _centred_on(dewarping: Dewarping, boxes: np.ndarray) -> Dewarping:
    low, high = boxes[:, :2].min(0), boxes[:, 2:].max(0)
    return replace(dewarping, centre=(low + high) / 2, half_size=np.maximum((high - low) / 2, 1))


def _fit_lines(
    dewarping: Dewarping,
    boxes: np.ndarray,
    end_ys: np.ndarray,
    lines: Sequence[Sequence[int]],
    powers: np.ndarray,
) -> tuple[np.ndarray, float]:
    """Fit so that the words of a line share one y, and so do the two ends of a long word."""
    long = np.flatnonzero(boxes[:, 2] - boxes[:, 0] > LONG_WORD * (boxes[:, 3] - boxes[:, 1]))
    ends = np.stack([boxes[long][:, [0, 2]], end_ys[long]], 2).reshape(-1, 2)
    pairs = (len(boxes) + np.arange(len(ends))).reshape(-1, 2).tolist()
    groups = [*(line for line in lines if len(line) > 1), *pairs]
    return _fit(np.r_[centres(boxes), ends], groups, 1, lambda p: dewarping.terms(p, powers))


def _fit_margins(
    dewarping: Dewarping, boxes: np.ndarray, lines: Sequence[Sequence[int]]
) -> tuple[np.ndarray, float]:
    """Fit so that lines whose starts, or ends, are nearly aligned become exactly aligned."""
    groups: list[list[int]] = []
    points = np.empty((0, 2))
    for word, edge in ((0, 0), (-1, 2)):
        outer = boxes[[line[word] for line in lines]]
        own = np.c_[outer[:, edge], centres(outer)[:, 1]]
        stacks = chain_boxes(np.c_[own[:, ::-1] - 0.3, own[:, ::-1] + 0.3], 7)
        groups += [[len(points) + n for n in each] for each in stacks if len(each) >= MARGIN_LINES]
        points = np.r_[points, own]
    return _fit(points, groups, 0, lambda p: dewarping.terms(p, _SHEAR))


def _fit(
    points: np.ndarray,
    groups: Sequence[Sequence[int]],
    axis: int,
    terms: Callable[[np.ndarray], np.ndarray],
) -> tuple[np.ndarray, float]:
    """Robust (Cauchy) regression that aligns each group on `axis`: coefficients and loss saved."""
    members = points[[index for group in groups for index in group]]
    table = np.c_[terms(members), members[:, axis]]
    if not groups:
        return np.zeros(table.shape[1] - 1), 0
    sizes = np.array([len(group) for group in groups])
    table -= (np.add.reduceat(table, sizes.cumsum() - sizes) / sizes[:, None]).repeat(sizes, 0)
    design, target = table[:, :-1], table[:, -1]
    robustness, ridge = np.ones(len(target)), _RIDGE * np.eye(design.shape[1])
    for _ in range(3):
        weighted = design.T * robustness
        weights = np.linalg.solve(weighted @ design + ridge, weighted @ target)
        residuals = ((target - design @ weights) / (2 * NOISE)) ** 2
        robustness = 1 / (1 + residuals)
    return weights, 4 * float((np.log1p((target / (2 * NOISE)) ** 2) - np.log1p(residuals)).sum())
