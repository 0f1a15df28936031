"""Matching detected words to ground-truth words by their overlap."""

from collections.abc import Sequence

import cv2
import numpy as np

from dafnet.datasets import WordLabel
from dafnet.results import Word

# The minimum intersection over union of a match, and the minimum share of a word inside another.
MIN_OVERLAP = 0.5


class Matching:
    """Overlaps of convex hulls, as arrays (labelled, found), and the one-to-one matches.

    Attributes:
        iou: Shared area over the union.
        of_labelled: Shared area over the labelled word's; `of_found` likewise.
        wanted: Indices of the labelled words that are neither ignored nor whole lines.
        counted: Indices of the found words that do not lie mostly in an ignored one.
        pairs: For a wanted word, the first free found word that overlaps it enough.
    """

    def __init__(self, labelled: Sequence[WordLabel], found: Sequence[Word]) -> None:
        truths = [cv2.convexHull(word.polygon) for word in labelled]
        results = [cv2.convexHull(np.array(word.polygon, np.float32)) for word in found]
        truth_areas = np.array([cv2.contourArea(hull) for hull in truths]).reshape(-1, 1)
        result_areas = np.array([cv2.contourArea(hull) for hull in results]).reshape(1, -1)
        smaller_area = np.minimum(truth_areas, result_areas)
        shared = np.zeros(smaller_area.shape)
        for row, column in np.argwhere(_boxes_touch(truths, results) & (smaller_area > 0)):
            area = cv2.intersectConvexConvex(results[column], truths[row])[0]
            shared[row, column] = min(area, smaller_area[row, column])
        self.iou = _ratio(shared, truth_areas + result_areas - shared)
        self.of_labelled, self.of_found = _ratio(shared, truth_areas), _ratio(shared, result_areas)

        ignored = np.array([word.ignore or word.line for word in labelled], bool)
        free = ~(self.of_found[ignored] > MIN_OVERLAP).any(0)
        self.wanted: list[int] = np.flatnonzero(~ignored).tolist()
        self.counted: list[int] = np.flatnonzero(free).tolist()
        self.pairs: dict[int, int] = {}
        for row in self.wanted:
            fitting = np.flatnonzero(free & (self.iou[row] >= MIN_OVERLAP))
            if fitting.size:
                self.pairs[row] = int(fitting[0])
                free[fitting[0]] = False

    def near(self, labelled: int) -> list[int]:
        """The found words that lie mostly in a labelled word, or hold most of it."""
        shares = np.maximum(self.of_labelled[labelled], self.of_found[labelled])
        return np.flatnonzero(shares >= MIN_OVERLAP).tolist()


def _boxes_touch(rows: Sequence[np.ndarray], columns: Sequence[np.ndarray]) -> np.ndarray:
    a, b = (
        np.array([(hull.min(0), hull.max(0)) for hull in hulls]).reshape(-1, 2, 2)
        for hulls in (rows, columns)
    )
    meet = (a[:, None, 0] <= b[None, :, 1]) & (b[None, :, 0] <= a[:, None, 1])
    return meet[..., 0] & meet[..., 1]


def _ratio(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    return np.divide(part, whole, out=np.zeros_like(part), where=whole > 0)
