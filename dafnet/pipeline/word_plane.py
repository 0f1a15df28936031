"""The word plane: each word is a core, shrunken so that neighbours part, with its size on it."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from dafnet.pipeline.crops import as_quad, side_lengths
from dafnet.pipeline.geometry import axes

# Input pixels to one pixel of the plane.
STRIDE = 2
# A core lies this share of the word's short side inside each of its edges.
SHRINK = 0.25
CORE_THRESHOLD = 0.55
_UNIT_SIZE = 32
_ROUND = 0.45
# How far a core reaches beyond the centres of its outermost pixels.
_PIXEL_REACH = 0.35 * STRIDE


def encode_size(short_side: float) -> float:
    return math.log2(short_side / _UNIT_SIZE)


def decode_size(value: float) -> float:
    return _UNIT_SIZE * 2 ** min(value, 6)


@dataclass(frozen=True)
class Found:
    """A word's four corners (float32, clockwise), and the mean probability of its core."""

    quad: np.ndarray
    score: float


def find_words(words: np.ndarray, sizes: np.ndarray) -> list[Found]:
    """The words of one picture's planes, in the pixels of the network's input."""
    cores = (words > math.log(CORE_THRESHOLD / (1 - CORE_THRESHOLD))).view(np.uint8)
    found = []
    for outline in cv2.findContours(cores, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
        x, y, width, height = cv2.boundingRect(outline)
        if width * height < 4:
            continue
        window = np.s_[y : y + height, x : x + width]
        inside = np.zeros((height, width), np.uint8)
        cv2.drawContours(inside, [outline], 0, (1,), -1, offset=(-x, -y))
        score = cv2.mean(1 / (1 + np.exp(-np.clip(words[window], -20, 20))), inside)[0]
        size = decode_size(cv2.mean(sizes[window], inside)[0])
        found.append(Found(_word_around(outline, inside, size), score))
    return found


def _word_around(outline: np.ndarray, inside: np.ndarray, size: float) -> np.ndarray:
    """The word whose core has this outline and these pixels."""
    moments = cv2.moments(inside, binaryImage=True)
    across, skew = moments["mu20"] - moments["mu02"], 2 * moments["mu11"]
    # A round core has no direction of its own, and most text is level.
    elongated = math.hypot(across, skew) > _ROUND * (moments["mu20"] + moments["mu02"])
    frame = axes(math.atan2(skew, across) / 2 if elongated else 0)
    xs, ys = ((outline[:, 0] + np.float32(0.5)) @ frame * STRIDE).T.tolist()
    core = min(max(xs) - min(xs), max(ys) - min(ys)) + 2 * _PIXEL_REACH
    margin = _PIXEL_REACH + SHRINK * math.sqrt(size * core / (1 - 2 * SHRINK))
    left, top, right, bottom = (
        min(xs) - margin,
        min(ys) - margin,
        max(xs) + margin,
        max(ys) + margin,
    )
    return as_quad(np.array([[left, top], [right, top], [right, bottom], [left, bottom]]) @ frame.T)


def words_from_strokes(ink: np.ndarray) -> list[Found]:
    """Words for a binarizer that has no word plane: strokes that stand close in a row."""
    pixels = ink.astype(np.uint8)
    heights = cv2.connectedComponentsWithStats(pixels)[2][1:, cv2.CC_STAT_HEIGHT]
    heights = heights[heights >= 4]
    if not heights.size:
        return []
    letter = float(np.median(heights))
    reach = np.ones((round(0.15 * letter) | 1, round(0.35 * letter) | 1), np.uint8)
    outlines = cv2.findContours(
        cv2.dilate(pixels, reach), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE
    )[0]
    quads = (as_quad(cv2.boxPoints(cv2.minAreaRect(outline)) + 0.5) for outline in outlines)
    return [Found(quad, 1.0) for quad in quads if min(side_lengths(quad)) >= 0.5 * letter + 2]
