"""The word plane: each word is a core, shrunken so that neighbours part, with its size on it."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from dafnet.imaging.crops import as_quad, side_lengths

# Input pixels to one pixel of the plane.
STRIDE = 2
# A core lies this share of the word's short side inside each of its edges.
SHRINK = 0.25
CORE_THRESHOLD = 0.62
_UNIT_SIZE = 32
_ROUND = 0.45
_MIN_PIXELS = 3
# How far a core reaches beyond the centres of its outermost pixels.
_PIXEL_REACH = 0.35 * STRIDE


def encode_size(short_side: float) -> float:
    return math.log2(short_side / _UNIT_SIZE)


def decode_size(values: np.ndarray) -> np.ndarray:
    return _UNIT_SIZE * 2 ** np.minimum(values, 6)


@dataclass(frozen=True)
class Found:
    """A word's four corners (float32, clockwise), and the mean probability of its core."""

    quad: np.ndarray
    score: float


def find_words(words: np.ndarray, sizes: np.ndarray) -> list[Found]:
    """The words of one picture's planes, in the pixels of the network's input."""
    cores = (words > math.log(CORE_THRESHOLD / (1 - CORE_THRESHOLD))).view(np.uint8)
    places = cores.view(bool).ravel().nonzero()[0]
    if not places.size:
        return []
    labels = cv2.connectedComponents(cores)[1].take(places)
    places = places[labels.argsort(kind="stable")]
    counts = np.bincount(labels)[1:]
    starts = counts.cumsum() - counts

    def means(values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values, starts, -1) / counts

    points = np.array(np.divmod(places, cores.shape[1])[::-1], np.float32)
    centres = means(points).astype(np.float32)
    xs, ys = points - centres.repeat(counts, 1)
    scores = 1 / (1 + np.exp(-words.take(places)))
    rows = np.array([xs * xs, ys * ys, xs * ys, scores, sizes.take(places)])
    xx, yy, xy, score, size = means(rows)
    # A round core has no direction of its own, and most text is level.
    elongated = np.hypot(xx - yy, 2 * xy) > _ROUND * (xx + yy)
    angles = (np.arctan2(2 * xy, xx - yy) / 2 * elongated).astype(np.float32)
    cos, sin = np.cos(angles).repeat(counts), np.sin(angles).repeat(counts)
    turned = np.array([xs * cos + ys * sin, ys * cos - xs * sin]) * STRIDE
    lows, highs = (each.reduceat(turned, starts, 1) for each in (np.minimum, np.maximum))
    quads = _words_around(lows, highs, decode_size(size), angles)
    quads += (centres.T[:, None] + 0.5) * STRIDE
    rest = zip(quads, score.tolist(), counts.tolist(), strict=True)
    return [Found(quad, score) for quad, score, pixels in rest if pixels >= _MIN_PIXELS]


def _words_around(
    lows: np.ndarray, highs: np.ndarray, sizes: np.ndarray, angles: np.ndarray
) -> np.ndarray:
    """Corners (words, 4, 2) around cores that reach from `lows` to `highs` in their own axes."""
    core = (highs - lows).min(0) + 2 * _PIXEL_REACH
    margin = _PIXEL_REACH + SHRINK * np.sqrt(sizes * core / (1 - 2 * SHRINK))
    (left, top), (right, bottom) = lows - margin, highs + margin
    along, down = np.array([left, right, right, left]), np.array([top, top, bottom, bottom])
    cos, sin = np.cos(angles), np.sin(angles)
    quads = np.array([along * cos - down * sin, along * sin + down * cos], np.float32).T
    # The first side is the most level one.
    firsts = -np.rint(angles / (math.pi / 2)).astype(int)
    return quads[np.arange(len(quads))[:, None], (firsts[:, None] + np.arange(4)) % 4]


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
