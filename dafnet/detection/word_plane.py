"""Decoding the detector's planes: a word is a shrunken core, so that neighbours stay apart."""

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
_MIN_ELONGATION = 0.45
_MIN_PIXELS = 3
# How far a core reaches beyond the centres of its outermost pixels.
_PIXEL_RADIUS = 0.35 * STRIDE


def encode_size(short_side: float) -> float:
    return math.log2(short_side / _UNIT_SIZE)


def decode_size(values: np.ndarray) -> np.ndarray:
    return _UNIT_SIZE * 2 ** np.minimum(values, 6)


@dataclass(frozen=True)
class WordCandidate:
    """A word's (4, 2) float32 corners, clockwise, and the mean probability of its core."""

    quad: np.ndarray
    score: float


def find_words(words: np.ndarray, sizes: np.ndarray) -> list[WordCandidate]:
    """Words in input pixels, from (H, W) float32 core logits and encoded sizes at `STRIDE`."""
    cores = (words > math.log(CORE_THRESHOLD / (1 - CORE_THRESHOLD))).view(np.uint8)
    pixels = cores.view(bool).ravel().nonzero()[0]
    if not pixels.size:
        return []
    labels = cv2.connectedComponents(cores)[1].take(pixels)
    pixels = pixels[labels.argsort(kind="stable")]
    counts = np.bincount(labels)[1:]
    starts = counts.cumsum() - counts

    def means(values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values, starts, -1) / counts

    points = np.array(np.divmod(pixels, cores.shape[1])[::-1], np.float32)
    centres = means(points).astype(np.float32)
    xs, ys = points - centres.repeat(counts, 1)
    scores = 1 / (1 + np.exp(-words.take(pixels)))
    rows = np.array([xs * xs, ys * ys, xs * ys, scores, sizes.take(pixels)])
    xx, yy, xy, score, size = means(rows)
    # A round core has no direction of its own, and most text is horizontal.
    elongated = np.hypot(xx - yy, 2 * xy) > _MIN_ELONGATION * (xx + yy)
    angles = (np.arctan2(2 * xy, xx - yy) / 2 * elongated).astype(np.float32)
    cos, sin = np.cos(angles).repeat(counts), np.sin(angles).repeat(counts)
    rotated = np.array([xs * cos + ys * sin, ys * cos - xs * sin]) * STRIDE
    lows, highs = (each.reduceat(rotated, starts, 1) for each in (np.minimum, np.maximum))
    quads = _words_around(lows, highs, decode_size(size), angles)
    quads += (centres.T[:, None] + 0.5) * STRIDE
    rest = zip(quads, score.tolist(), counts.tolist(), strict=True)
    return [WordCandidate(quad, score) for quad, score, area in rest if area >= _MIN_PIXELS]


def _words_around(
    lows: np.ndarray, highs: np.ndarray, sizes: np.ndarray, angles: np.ndarray
) -> np.ndarray:
    """(words, 4, 2) corners around cores from `lows` to `highs`, (2, words) in their own axes."""
    core = (highs - lows).min(0) + 2 * _PIXEL_RADIUS
    margin = _PIXEL_RADIUS + SHRINK * np.sqrt(sizes * core / (1 - 2 * SHRINK))
    (left, top), (right, bottom) = lows - margin, highs + margin
    along, down = np.array([left, right, right, left]), np.array([top, top, bottom, bottom])
    cos, sin = np.cos(angles), np.sin(angles)
    quads = np.array([along * cos - down * sin, along * sin + down * cos], np.float32).T
    # Start at the side that is closest to horizontal.
    firsts = -np.rint(angles / (math.pi / 2)).astype(int)
    return quads[np.arange(len(quads))[:, None], (firsts[:, None] + np.arange(4)) % 4]


def words_from_strokes(ink: np.ndarray) -> list[WordCandidate]:
    """For a binarizer with no word plane: words by dilating its (H, W) boolean `ink` sideways."""
    pixels = ink.astype(np.uint8)
    heights = cv2.connectedComponentsWithStats(pixels)[2][1:, cv2.CC_STAT_HEIGHT]
    heights = heights[heights >= 4]
    if not heights.size:
        return []
    size = float(np.median(heights))
    kernel = np.ones((round(0.15 * size) | 1, round(0.35 * size) | 1), np.uint8)
    outlines = cv2.findContours(
        cv2.dilate(pixels, kernel), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE
    )[0]
    quads = (as_quad(cv2.boxPoints(cv2.minAreaRect(outline)) + 0.5) for outline in outlines)
    return [WordCandidate(quad, 1.0) for quad in quads if min(side_lengths(quad)) >= 0.5 * size + 2]
