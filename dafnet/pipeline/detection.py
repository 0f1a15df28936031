"""Finding words of every size: which scales to look at, and which scale to trust for each word."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from dafnet.pipeline.binarizer import Binarizer, View
from dafnet.pipeline.crops import resize, side_lengths

# The first look has about this many pixels, but a long strip keeps at least this short side.
FIRST_AREA = 1_500_000
FIRST_SHORT_SIDE = 640
# Each coarser look is this much smaller, down to a short side of `LAST_SHORT_SIDE`.
COARSER = 2.5
LAST_SHORT_SIDE = 48
# Word heights, in pixels of a view, that the binarizer is best at.
BEST_SIZES = (24, 56)
# This share of words below this height calls for a closer look, which brings them to `CLOSE_SIZE`.
SMALL_SHARE, SMALL_SIZE, CLOSE_SIZE = 0.25, 14, 20
# In a picture this small, one such word is enough.
SNIPPET_AREA = 125_000
LARGEST_AREA = 40_000_000
# A crop is looked at with this short side, and no longer than `CROP_LENGTH`.
CROP_SIZE, CROP_LENGTH = 48, 1024
LEAST_SCORE = 0.65
# Two words of different views are one if they share this much of the smaller.
SAME_WORD = 0.4


@dataclass(frozen=True)
class Detection:
    """A word's corners in the picture, its score, its short side and the view that it came from."""

    quad: np.ndarray
    score: float
    size: float
    view: View

    @property
    def merit(self) -> float:
        """The score, less for a word that its view saw too small or too large."""
        seen = max(self.size * self.view.scale, 1)
        octaves = max(0, math.log2(BEST_SIZES[0] / seen), math.log2(seen / BEST_SIZES[1]))
        return self.score - 0.15 * octaves


@dataclass(frozen=True)
class Survey:
    """The views of a picture, finest first, and the words chosen among them."""

    views: list[View]
    words: list[Detection]


def survey(binarizer: Binarizer, image: np.ndarray) -> Survey:
    height, width = image.shape[:2]
    if binarizer.fixed_size:
        view = binarizer.view(image, 1.0)
        return Survey([view], _detections(view))
    short_side = min(height, width)
    scale = min(1.0, max(math.sqrt(FIRST_AREA / (height * width)), FIRST_SHORT_SIDE / short_side))
    reduced = image if scale == 1 else resize(image, round(width * scale), round(height * scale))
    views = [binarizer.view(image, scale, reduced)]
    closer = _closer_scale(views[0], height * width)
    while short_side * scale / COARSER >= LAST_SHORT_SIDE:
        scale /= COARSER
        reduced = resize(reduced, round(width * scale), round(height * scale))
        views.append(binarizer.view(image, scale, reduced))
    if closer:
        views.insert(0, binarizer.view(image, closer))
    return Survey(views, _choose([word for view in views for word in _detections(view)]))


def main_word(binarizer: Binarizer, crop: np.ndarray) -> np.ndarray | None:
    """The corners of the one word that spans a crop, if there is such a word."""
    height, width = crop.shape[:2]
    view = binarizer.view(
        crop, min(CROP_SIZE / min(height, width), CROP_LENGTH / max(height, width))
    )
    quad = max((word.quad for word in view.found), key=cv2.contourArea, default=None)
    return quad if quad is not None and np.ptp(quad[:, 0]) > 0.75 * width else None


def _detections(view: View) -> list[Detection]:
    return [
        Detection(word.quad, word.score, min(side_lengths(word.quad)), view)
        for word in view.found
        if word.score >= LEAST_SCORE
    ]


def _closer_scale(view: View, area: int) -> float | None:
    """A larger scale, if much of the text was too small to be parted into words."""
    sizes = np.array([word.size for word in _detections(view)])
    small = sizes[sizes * view.scale < SMALL_SIZE]
    if len(small) < SMALL_SHARE * len(sizes) or len(small) < (1 if area < SNIPPET_AREA else 6):
        return None
    scale = min(CLOSE_SIZE / float(np.median(small)), 2.0, math.sqrt(LARGEST_AREA / area))
    return scale if scale > 1.25 * view.scale else None


def _choose(candidates: list[Detection]) -> list[Detection]:
    """The best account of each place. Words of one view never displace each other."""
    candidates = sorted(candidates, key=lambda word: -word.merit)
    if not candidates:
        return []
    quads = np.stack([word.quad for word in candidates])
    lows, highs = quads.min(1), quads.max(1)
    areas = [cv2.contourArea(quad) for quad in quads]
    scales = np.array([word.view.scale for word in candidates])
    kept = np.zeros(len(candidates), bool)
    for number, word in enumerate(candidates):
        near = (
            kept
            & (scales != word.view.scale)
            & ((lows < highs[number]) & (highs > lows[number])).all(1)
        )
        shared = {
            other: cv2.intersectConvexConvex(word.quad, quads[other])[0]
            for other in np.flatnonzero(near)
        }
        covered = sum(shared.values()) > SAME_WORD * areas[number]
        # A word that holds a much smaller one is another thing, such as a logo with small print.
        swallows = any(
            area > SAME_WORD * areas[other] and candidates[other].size > 0.5 * word.size
            for other, area in shared.items()
        )
        kept[number] = not (covered or swallows)
    return [word for word, keep in zip(candidates, kept, strict=True) if keep]
