"""Ruled lines, and the edges of shaded areas, which separate cells as rules do."""

from dataclasses import dataclass

import cv2
import numpy as np

from dafnet.layout.boxes import Raster, padded
from dafnet.layout.ink.planes import Ink

# The shortest horizontal and vertical rule.
MIN_LENGTHS = (1.8, 1.15)
# A rule is darker than paper by this share of the text's contrast, and by this many grey levels.
MIN_CONTRAST_SHARE, MIN_DARKNESS = 0.13, 12
# Shading differs from paper by this many grey levels.
MIN_SHADING = 11
MAX_THICKNESS = 0.45
# A stroke that lies in words for this share of its length is a headline (matra) or a stem.
IN_WORDS = 0.65
# A vertical rule that touches a word is longer than this, or comes this near to a horizontal one.
MAX_STRAY, NEAR = 4.5, 0.4
# A rule with under this share of the text's contrast is none if letters cross it so often, in word
# heights. It is then the edge of a watermark or of a tinted shape behind the text.
FAINT_SHARE, CROSSING_STEP = 0.25, 7
# Gathers the darkness of a hairline that falls between two rows of pixels.
_HAIRLINE = np.array([[-1, 1, 1, -1]], np.float32)
_STEP = 4
_SAMPLES = np.linspace(0.02, 0.98, 24)[:, None]


@dataclass(frozen=True)
class Rules:
    """The horizontal and the vertical rules, each (n, 4): x, y of the left or top end first."""

    horizontal: np.ndarray
    vertical: np.ndarray


def find_rules(ink: Ink, words: np.ndarray) -> Rules:
    threshold = max(MIN_DARKNESS, MIN_CONTRAST_SHARE * ink.contrast)
    heights = words[:, 3:] - words[:, 1:2]
    # A matra may run along the very top of its word's box; an underline runs along the bottom.
    bodies = Raster(ink.extent).paint(words + heights * (0, -0.08, 0, -0.15))
    found = []
    for axis in (0, 1):
        rules = _strokes(ink, threshold, axis)
        starts, ends = rules[:, None, :2], rules[:, None, 2:]
        owners = bodies.at(starts + _SAMPLES * (ends - starts))
        sizes = np.r_[words[:, 2 + axis] - words[:, axis], 0][owners].max(1, initial=0)
        longer = rules[:, 2 + axis] - rules[:, axis] > (2.2, 3.2)[axis] * sizes + 1
        found.append(rules[((owners >= 0).mean(1) < IN_WORDS) | longer])
    horizontal, vertical = found
    vertical = vertical[~_are_strays(horizontal, vertical, bodies, ink)]
    behind = np.array([_is_behind_text(rule, bodies, ink) for rule in vertical], bool)
    return Rules(horizontal, vertical[~behind])


def rule_boxes(horizontal: np.ndarray) -> np.ndarray:
    """(n, 4) boxes around rules, which may slope either way."""
    levels = np.sort(horizontal[:, 1::2])
    return np.c_[horizontal[:, 0], levels[:, 0], horizontal[:, 2], levels[:, 1]]


def _are_strays(
    horizontal: np.ndarray, vertical: np.ndarray, bodies: Raster, ink: Ink
) -> np.ndarray:
    """Short vertical strokes that touch words and meet no rule, such as the sides of a stamp."""
    points = vertical[:, None, :2] + _SAMPLES * (vertical[:, None, 2:] - vertical[:, None, :2])
    meets = Raster(ink.extent).paint(padded(rule_boxes(horizontal), NEAR, NEAR)).at(points) >= 0
    is_short = vertical[:, 3] - vertical[:, 1] < MAX_STRAY
    aside = np.array([NEAR / 2, 0])
    touches = np.maximum(bodies.at(points - aside), bodies.at(points + aside)) >= 0
    return is_short & touches.any(1) & ~meets.any(1)


def _is_behind_text(rule: np.ndarray, bodies: Raster, ink: Ink) -> bool:
    length = rule[3] - rule[1]
    points = np.linspace(rule[:2], rule[2:], max(2, round(length * ink.scale)))
    shares = ink.darkness_at(points) / max(ink.contrast, 1)
    if np.median(shares) > FAINT_SHARE:
        return False
    aside = np.array([NEAR / 4, 0])
    left, right = (bodies.at(points[shares > 2 * FAINT_SHARE] + each) for each in (-aside, aside))
    return CROSSING_STEP * len(set(left[(left == right) & (left >= 0)].tolist())) > length


def _strokes(ink: Ink, threshold: float, axis: int) -> np.ndarray:
    """(n, 4) straight runs along `axis` (0 is x), sought at every `_STEP`-th pixel."""

    def sampled(plane: np.ndarray) -> np.ndarray:
        if axis:
            return cv2.transpose(plane[::_STEP])
        size = -(-plane.shape[1] // _STEP), len(plane)
        return cv2.resize(plane, size, interpolation=cv2.INTER_NEAREST)

    hairlines = cv2.filter2D(ink.darkness, -1, _HAIRLINE if axis else _HAIRLINE.T)
    dark = cv2.threshold(cv2.max(ink.darkness, hairlines), threshold, 255, cv2.THRESH_BINARY)[1]
    solid = sampled(cv2.erode(dark, np.ones((3, 1) if axis else (1, 3), np.uint8)))
    steps = cv2.morphologyEx(sampled(ink.paper), cv2.MORPH_GRADIENT, np.ones((3, 1), np.uint8))
    edges = cv2.threshold(steps, MIN_SHADING, 255, cv2.THRESH_BINARY)[1]
    run = np.ones((1, max(3, round(MIN_LENGTHS[axis] * ink.scale / _STEP)) | 1), np.uint8)
    runs = cv2.morphologyEx(solid, cv2.MORPH_OPEN, run)
    # The side of a table's dark head is only one row high.
    longer = run if axis else np.ones((1, run.size + 2), np.uint8)
    runs = cv2.bitwise_or(runs, cv2.morphologyEx(edges, cv2.MORPH_OPEN, longer))
    ends = []
    for outline in cv2.findContours(runs, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
        x, y, width, height = cv2.boundingRect(outline)
        first = last = y + height / 2
        if height > 3:
            if cv2.contourArea(outline) > MAX_THICKNESS * ink.scale * width:
                continue
            xs, ys = outline[:, 0].T
            first, last = ys[xs == x].mean() + 0.5, ys[xs == x + width - 1].mean() + 0.5
        ends.append(((x * _STEP - 2, first), ((x + width) * _STEP - 1, last)))
    points = np.array(ends, float).reshape(-1, 2, 2)[..., :: -1 if axis else 1]
    return (points / ink.scale + ink.extent[:2]).reshape(-1, 4)
