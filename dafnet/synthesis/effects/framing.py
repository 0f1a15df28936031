"""Cutting a set line out of its sheet, as a detector or a person would."""

from collections.abc import Sequence
from functools import cache

import cv2
import numpy as np

from dafnet.synthesis.effects import distortion
from dafnet.synthesis.fonts.library import EM
from dafnet.synthesis.fonts.typesetting import Box, SetLine, Style, draw, enclosing
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.rng import Rng

CROP_HEIGHT = 40
# Room around the letters for their distortions, in pixels at `EM`. More only costs time.
MARGIN = 10


def drawn(placed: Sequence[tuple[SetLine, int, int]], margin: int) -> tuple[np.ndarray, Box]:
    """The ink as far around the first line as a crop reaches, and that line's box in it."""
    block = draw(placed, margin)
    left, top, right, bottom = enclosing([word.box for word in block.lines[0]])
    reach = margin + max(bottom - top, EM // 2)
    x, y = max(0, left - reach), max(0, top - reach)
    ink = block.ink[y : bottom + reach, x : right + reach]
    return ink, (left - x, top - y, right - x, bottom - y)


def ink_box(ink: np.ndarray, otherwise: Box) -> Box:
    x, y, width, height = cv2.boundingRect(cv2.inRange(ink, np.array(64), np.array(255)))
    return (x, y, x + width, y + height) if width else otherwise


def neighbours(
    line: SetLine, style: Style, materials: Materials, rng: Rng
) -> list[tuple[SetLine, int, int]]:
    """Text above, below and beside, whose edges reach into a loose crop."""
    if not rng.happens(0.3):
        return []
    placed = []
    left, top, right, bottom = line.box
    # Opposite sides show opposite edges, so one text serves both.
    text_of = cache(lambda count: materials.line(style, count, rng))
    for side in ("above", "below", "before", "after"):
        if rng.happens(0.5):
            continue
        other = text_of(len(line.words) if side in ("above", "below") else 1)
        gap, space = round(rng.uniform(-0.03, 0.2) * EM), round(style.space)
        x, y = {
            "above": (rng.randint(-EM, EM), top - gap - other.box[3]),
            "below": (rng.randint(-EM, EM), bottom + gap - other.box[1]),
            "before": (left - space - other.box[2], 0),
            "after": (right + space - other.box[0], 0),
        }[side]
        placed.append((other, x, y))
    return placed


def cut(
    ink: np.ndarray,
    box: Box,
    slack: float,
    stretch: float,
    printed: bool,
    rng: Rng,
    clipped: float = 0.03,
) -> tuple[np.ndarray, float]:
    """The ink inside a loose, tight or tilted frame around `box`, and the size of its em.

    `clipped` is the share of print that loses its top, as where lines touch.
    """
    left, top, right, bottom = box
    height = max(bottom - top, 0.45 * EM)
    loose = rng.choice((0.08, 0.14, 0.14, 0.2, 0.35))
    if not printed and rng.happens(0.03):
        loose = 0.8
    above, below = (slack + height * rng.uniform(-0.04, loose) for _ in range(2))
    if printed and rng.happens(0.25):
        # A line's window reaches past its ends, and a cell's past its number.
        left, right = (
            left - round(rng.uniform(0, 0.4) * EM),
            right + round(rng.uniform(0, 0.5) * EM),
        )
    if printed and rng.happens(clipped):
        above = -height * rng.uniform(0.05, 0.3)
    spare = (height - (bottom - top)) / 2
    before, after = (height * rng.uniform(-0.03, min(loose, 0.35) + 0.08) for _ in range(2))
    xs = [left - before, right + after, right + after, left - before]
    ys = [top - above - spare] * 2 + [bottom + below + spare] * 2
    if rng.happens(0.15 if printed else 0.45):
        # An upright frame around tilted text holds empty wedges at two opposite corners.
        tilt = min(0.6 * height, abs(rng.gauss(0, 0.04 if printed else 0.07)) * (right - left))
        one, other = rng.choice(((0, 2), (1, 3)))
        ys[one] -= tilt
        ys[other] += tilt * rng.uniform(0.3, 1.2)
    if rng.happens(0.12 if printed else 0.35):
        slant = height * rng.gauss(0.06, 0.16)
        lean, room = slant / 2, abs(slant) * 0.3
        xs = [xs[0] - lean - room, xs[1] - lean + room, xs[2] + lean + room, xs[3] + lean - room]
    scale = 2 * CROP_HEIGHT / (ys[2] + ys[3] - ys[0] - ys[1])
    width = max(12, round((xs[1] - xs[0]) * scale * stretch))
    frame = np.array([*zip(xs, ys, strict=True)], np.float32)
    homography = cv2.getPerspectiveTransform(frame, distortion.corners((0, 0, width, CROP_HEIGHT)))
    return distortion.warp(ink, homography, (width, CROP_HEIGHT), scale), EM * scale
