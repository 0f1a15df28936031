"""`mser`: maximally stable extremal regions (Matas, Chum, Urban and Pajdla, 2002)."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from dafnet.classical.components import Blob
from dafnet.classical.masks.candidates import may_be_letter, min_candidate_area

# Up to this area a region may be any share of its picture, as the word of a crop is.
_ALWAYS_SMALL = 20_000
_CROSS = cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))


@dataclass(frozen=True)
class Mser:
    """Finds dark letters in uint8 grey.

    Attributes:
        delta: Grey levels over which a region's growth is measured.
        most_variation: That growth, as a share of its area.
        most_share: The largest region, as a share of the picture.
        least_edge: The mean step across a region's outline, in grey levels.
        most_shared: The share of a region that sharper ones may hold. A sharp speck must not shut
            out its letter, but a letter shuts out its halo.
    """

    delta: int = 5
    most_variation: float = 0.5
    most_share: float = 0.05
    least_edge: float = 20
    most_shared: float = 0.25

    def __call__(self, grey: np.ndarray) -> Iterator[Blob]:
        """Of regions that lie one inside another, the one with the sharpest outline."""
        steps = cv2.morphologyEx(grey, cv2.MORPH_GRADIENT, _CROSS)
        scored = [(cv2.mean(steps[b.window], _outline(b.ink))[0], b) for b in self.regions(grey)]
        taken = np.zeros_like(grey)
        for edge, blob in sorted(scored, key=lambda pair: -pair[0]):
            if edge < self.least_edge:
                break
            shared = cv2.countNonZero(taken[blob.window] & blob.ink)
            if shared <= self.most_shared * blob.area and may_be_letter(blob, grey):
                taken[blob.window] |= blob.ink
                yield blob

    def regions(self, grey: np.ndarray) -> Iterator[Blob]:
        detector = cv2.MSER.create(
            delta=self.delta,
            min_area=min_candidate_area(grey),
            max_area=max(_ALWAYS_SMALL, round(self.most_share * grey.size)),
            max_variation=self.most_variation,
            min_diversity=0,
        )
        # The second pass finds light regions. OpenCV skips the outermost pixels, hence the frame.
        detector.setPass2Only(True)
        regions, boxes = detector.detectRegions(np.pad(255 - grey, 1))
        for points, (left, top, width, height) in zip(regions, boxes, strict=True):
            ink = np.zeros((height, width), np.uint8)
            xs, ys = np.transpose(points)
            ink[ys - top, xs - left] = 1
            yield Blob(ink, int(left) - 1, int(top) - 1)


def _outline(ink: np.ndarray) -> np.ndarray:
    return ink - cv2.erode(ink, _CROSS, borderType=cv2.BORDER_CONSTANT, borderValue=(0,))
