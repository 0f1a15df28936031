"""A page's words. From afar, a stack of short lines or a corner of a table can pass for a word."""

from collections.abc import Sequence

import cv2
import numpy as np

from dafnet.detection.multiscale import Detection, Detections
from dafnet.imaging.crops import side_lengths

# A word this much larger than the page's usual one must stand clear of surer small ones.
LARGE = 1.35
MAX_SHARED = 0.3
# A displaced word that has this share of its length is the same word, seen closer.
MAX_OF_IT = 0.6
# Displaced words of this score, on several lines, outweigh the large word over them.
STACKED_SCORE = 0.85


class _Words:
    """Words that can be asked which of them a larger one covers."""

    def __init__(self, words: Sequence[Detection]) -> None:
        self._words = words
        quads = np.array([word.quad for word in words]).reshape(-1, 4, 2)
        self._lows, self._highs = quads.min(1), quads.max(1)

    def under(self, large: Detection) -> list[Detection]:
        near = ((self._highs > large.quad.min(0)) & (self._lows < large.quad.max(0))).all(1)
        return [
            word
            for word in (self._words[number] for number in np.flatnonzero(near).tolist())
            if _shared(word, large) > MAX_SHARED * cv2.contourArea(word.quad)
        ]


def page_words(seen: Detections) -> list[Detection]:
    limit = LARGE * float(np.median([word.size for word in seen.words] or [0]))
    words = [word for word in seen.words if word.size <= limit]
    small = _Words(list(words))
    displaced = _Words([w for w in seen.displaced if w.size <= limit and w.score > STACKED_SCORE])
    restored: list[Detection] = []
    for word in (word for word in seen.words if word.size > limit):
        others = [each for each in small.under(word) if each.view.scale > word.view.scale]
        hidden = [each for each in displaced.under(word) if each.view.scale > word.view.scale]
        span = np.ptp(word.quad[:, 0])
        others += [each for each in hidden if np.ptp(each.quad[:, 0]) > MAX_OF_IT * span]
        levels = [each.quad[:, 1].mean() for each in hidden if _is_long(each)]
        stacked = len(levels) > 1 and np.ptp(levels) > limit / LARGE
        if not stacked and not any(each.score > word.score for each in others):
            words.append(word)
            continue
        for each in hidden:
            if not small.under(each) and not _Words(restored).under(each):
                restored.append(each)
    return words + restored


def _shared(first: Detection, second: Detection) -> float:
    return cv2.intersectConvexConvex(first.quad, second.quad)[0]


def _is_long(word: Detection) -> bool:
    width, height = side_lengths(word.quad)
    return width > 1.5 * height
