"""Directions and parts of quadrilaterals. Corners run clockwise from the top left as read."""

import math
from collections.abc import Sequence

import numpy as np

from dafnet.pipeline.crops import side_lengths


def frame_of(image: np.ndarray) -> np.ndarray:
    height, width = image.shape[:2]
    return np.array([[0, 0], [width, 0], [width, height], [0, height]], np.float32)


def turned(quad: np.ndarray, quarters: int) -> np.ndarray:
    """The same place, read in a direction that is so many quarter turns further clockwise."""
    return np.roll(quad, -quarters, axis=0)


def axes(angle: float) -> np.ndarray:
    """`points @ axes(angle)` measures along and down text that runs at `angle`."""
    cos, sin = math.cos(angle), math.sin(angle)
    return np.array([[cos, -sin], [sin, cos]], np.float32)


def runs(quads: Sequence[np.ndarray]) -> np.ndarray:
    """Each word's vector from its start to its end, (words, 2)."""
    corners = np.stack(quads)
    return (corners[:, 1] - corners[:, 0] + corners[:, 2] - corners[:, 3]) / 2


def main_angle(quads: Sequence[np.ndarray]) -> float:
    """The direction in which most of the text runs: the median, weighted by length."""
    vectors = runs(quads)
    angles, lengths = np.arctan2(vectors[:, 1], vectors[:, 0]), np.hypot(*vectors.T)
    mean = math.atan2(*vectors.sum(0)[::-1])
    offsets = (angles - mean + math.pi) % math.tau - math.pi
    order = np.argsort(offsets)
    return mean + float(
        offsets[order][np.searchsorted(np.cumsum(lengths[order]), lengths.sum() / 2)]
    )


def enclose(quads: Sequence[np.ndarray]) -> np.ndarray:
    """The thinnest rectangle around a row of words."""
    if len(quads) == 1:
        return quads[0]
    points = np.concatenate(quads)
    first, last = quads[0], quads[-1]
    chords = [last[1] - first[0], last[2] - first[3], last.mean(0) - first.mean(0)]
    angle = main_angle(quads)
    candidates = [math.atan2(y, x) for x, y in chords]
    angles = [angle, *(each for each in candidates if math.cos(each - angle) > 0.9)]
    frame = min(map(axes, angles), key=lambda frame: float(np.ptp(points @ frame[:, 1])))
    (left, top), (right, bottom) = (points @ frame).min(0), (points @ frame).max(0)
    return np.array([[left, top], [right, top], [right, bottom], [left, bottom]]) @ frame.T


def part(quad: np.ndarray, start: float, stop: float) -> np.ndarray:
    """The stretch between two shares of a quadrilateral's width."""
    top, bottom = quad[1] - quad[0], quad[2] - quad[3]
    return np.stack(
        [
            quad[0] + start * top,
            quad[0] + stop * top,
            quad[3] + stop * bottom,
            quad[3] + start * bottom,
        ]
    )


def span_within(quad: np.ndarray, whole: np.ndarray) -> tuple[float, float]:
    """Where `quad` starts and ends, as shares of the width of the rectangle `whole`."""
    along = whole[1] - whole[0]
    shares = (quad - whole[0]) @ along / max(float(along @ along), 1e-6)
    return float(shares[0] + shares[3]) / 2, float(shares[1] + shares[2]) / 2


def height_of(quad: np.ndarray) -> float:
    return side_lengths(quad)[1]
