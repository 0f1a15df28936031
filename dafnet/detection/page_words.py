"""A page's words, without coarse detections that are really stacked lines or a table's corner."""

from collections.abc import Sequence

import cv2
import numpy as np

from dafnet.detection.multiscale import Detection, Detections
from dafnet.imaging.crops import grow, side_lengths

# A word this many times the median height is dropped if it covers small ones that score higher.
LARGE = 1.35
MAX_SHARED = 0.3
# A suppressed word with this share of its length is the same word at a finer scale.
SAME_WORD_LENGTH = 0.6
# Suppressed words of this score, on several lines, replace the large word over them.
STACKED_SCORE = 0.85
# A headline's box reaches into the lines above and below it by up to this share of its height.
OVERSHOOT = 0.15


class _WordIndex:
    """Finds the words that a larger one covers."""

    def __init__(self, words: Sequence[Detection]) -> None:
        self._words = words
        quads = np.array([word.quad for word in words]).reshape(-1, 4, 2)
        # A row for each axis, as NumPy is slow along a short one.
        self._lows, self._highs = (each.T.copy() for each in (quads.min(1), quads.max(1)))

    def covered_by(self, large: Detection) -> list[Detection]:
        corners = large.quad[..., None]
        near = ((self._highs > corners.min(0)) & (self._lows < corners.max(0))).all(0)
        return [
            word
            for word in (self._words[index] for index in np.flatnonzero(near).tolist())
            if _shared(word, large) > MAX_SHARED * cv2.contourArea(word.quad)
        ]


def page_words(found: Detections) -> list[Detection]:
    limit = LARGE * float(np.median([word.size for word in found.words] or [0]))
    words = [word for word in found.words if word.size <= limit]
    small = _WordIndex(list(words))
    losers = _WordIndex(
        [w for w in found.suppressed if w.size <= limit and w.score > STACKED_SCORE]
    )
    restored: list[Detection] = []
    for word in (word for word in found.words if word.size > limit):
        others = [each for each in small.covered_by(word) if each.view.scale > word.view.scale]
        hidden = [each for each in losers.covered_by(word) if each.view.scale > word.view.scale]
        adjacent = [each for each in hidden if _is_adjacent(each, word) and _is_long(each)]
        others = [each for each in others if not _is_adjacent(each, word)]
        inside = [each for each in hidden if not _is_adjacent(each, word)]
        span = np.ptp(word.quad[:, 0])
        others += [each for each in inside if np.ptp(each.quad[:, 0]) > SAME_WORD_LENGTH * span]
        ys = [each.quad[:, 1].mean() for each in inside if _is_long(each)]
        stacked = len(ys) > 1 and np.ptp(ys) > limit / LARGE
        if not stacked and not any(each.score > word.score for each in others):
            words.append(word)
            hidden = adjacent
        for each in hidden:
            if not small.covered_by(each) and not _WordIndex(restored).covered_by(each):
                restored.append(each)
    return words + restored


def _shared(first: Detection, second: Detection) -> float:
    return cv2.intersectConvexConvex(first.quad, second.quad)[0]


def _is_adjacent(small: Detection, large: Detection) -> bool:
    """Whether a word of body text stands on the line above or below a headline's word."""
    body = grow(large.quad, large.size, -OVERSHOOT * large.size)
    outside = cv2.pointPolygonTest(body, small.quad.mean(0).tolist(), False) < 0
    return outside and small.size < 0.4 * large.size


def _is_long(word: Detection) -> bool:
    width, height = side_lengths(word.quad)
    return width > 1.5 * height
