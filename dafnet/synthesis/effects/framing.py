"""Cropping a typeset line with the errors of a text detector or a labeller."""

from collections.abc import Sequence
from functools import cache

import cv2
import numpy as np

from dafnet.imaging.geometry import enclosing
from dafnet.synthesis.effects import distortion
from dafnet.synthesis.fonts.library import EM
from dafnet.synthesis.fonts.typesetting import Box, SetLine, Style, draw
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.rng import Rng

CROP_HEIGHT = 40
# Padding that leaves space for distortions, in pixels at `EM`. More only costs time.
MARGIN = 10


def draw_with_context(
    placed: Sequence[tuple[SetLine, int, int]], margin: int
) -> tuple[np.ndarray, Box]:
    """The ink of the first line and what a crop may show around it, and that line's box."""
    block = draw(placed, margin)
    left, top, right, bottom = enclosing([word.box for word in block.lines[0]])
    context = margin + max(bottom - top, EM // 2)
    x, y = max(0, left - context), max(0, top - context)
    ink = block.ink[y : bottom + context, x : right + context]
    return ink, (left - x, top - y, right - x, bottom - y)


def ink_box(ink: np.ndarray, default: Box) -> Box:
    x, y, width, height = cv2.boundingRect(cv2.inRange(ink, np.array(64), np.array(255)))
    return (x, y, x + width, y + height) if width else default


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


def random_crop(
    ink: np.ndarray,
    box: Box,
    slack: float,
    stretch: float,
    printed: bool,
    rng: Rng,
    clipped: float = 0.03,
) -> tuple[np.ndarray, float]:
    """`(CROP_HEIGHT, width)` ink of a jittered quad around `box`, and its em in pixels.

    `clipped` is the probability that printed text loses its top, as where lines touch.
    """
    left, top, right, bottom = box
    height = max(bottom - top, 0.45 * EM)
    loose = rng.choice((0.08, 0.14, 0.14, 0.2, 0.35))
    if not printed and rng.happens(0.03):
        loose = 0.8
    above, below = (slack + height * rng.uniform(-0.04, loose) for _ in range(2))
    if printed and rng.happens(0.25):
        # Crops of lines and of table cells extend past the ends of their text.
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
        # An axis-aligned box around tilted text has empty wedges at two opposite corners.
        tilt = min(0.6 * height, abs(rng.gauss(0, 0.04 if printed else 0.07)) * (right - left))
        one, other = rng.choice(((0, 2), (1, 3)))
        ys[one] -= tilt
        ys[other] += tilt * rng.uniform(0.3, 1.2)
    if rng.happens(0.12 if printed else 0.35):
        slant = height * rng.gauss(0.06, 0.16)
        shear, padding = slant / 2, abs(slant) * 0.3
        xs = [
            xs[0] - shear - padding,
            xs[1] - shear + padding,
            xs[2] + shear + padding,
            xs[3] + shear - padding,
        ]
    scale = 2 * CROP_HEIGHT / (ys[2] + ys[3] - ys[0] - ys[1])
    width = max(12, round((xs[1] - xs[0]) * scale * stretch))
    frame = np.array([*zip(xs, ys, strict=True)], np.float32)
    homography = cv2.getPerspectiveTransform(frame, distortion.corners((0, 0, width, CROP_HEIGHT)))
    return distortion.warp(ink, homography, (width, CROP_HEIGHT), scale), EM * scale
