"""A picture with the binarizer's labels, and how both move together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from dafnet.datasets import WordLabel
from dafnet.imaging.crops import resize
from dafnet.synthesis.fonts.typesetting import Box


@dataclass(frozen=True)
class LabelledPicture:
    """`image` is `(height, width, 3)` uint8. `ink` and `known` are `(height, width)` uint8.

    `ink` is the stroke target, and `known` its loss weight: 255 where labelled, else 0.
    """

    image: np.ndarray
    ink: np.ndarray
    known: np.ndarray
    words: Sequence[WordLabel] | None

    def warped(
        self, affine: np.ndarray, size: tuple[int, int], border: Sequence[float] = (0, 0, 0)
    ) -> "LabelledPicture":
        """The picture through a 2×3 map. What lies beyond its edges is known to hold no text."""
        scales = np.linalg.norm(affine[:, :2], axis=0)
        if scales.max() < 0.55 and min(self.ink.shape) >= 4:
            rows, columns = (side // 2 for side in self.ink.shape)
            half = self.resized((columns, rows))
            return half.warped(
                affine * (self.ink.shape[1] / columns, len(self.ink) / rows, 1), size, border
            )
        # Polygons count from a pixel's corner, and OpenCV from its centre.
        centred = affine + np.c_[np.zeros((2, 2)), affine[:, :2].sum(1) / 2 - 0.5]
        return LabelledPicture(
            cv2.warpAffine(self.image, centred, size, borderValue=tuple(border)),
            cv2.warpAffine(self.ink, centred, size),
            cv2.warpAffine(self.known, centred, size, flags=cv2.INTER_NEAREST, borderValue=(255,)),
            self._transformed_words(affine),
        )

    def cut(self, box: Box) -> "LabelledPicture":
        left, top, right, bottom = box
        shift = np.array([[1.0, 0, -left], [0, 1, -top]])
        if right > self.ink.shape[1] or bottom > len(self.ink):
            return self.warped(shift, (right - left, bottom - top))
        window = np.s_[top:bottom, left:right]
        image, ink, known = (plane[window] for plane in (self.image, self.ink, self.known))
        return LabelledPicture(image, ink, known, self._transformed_words(shift))

    def resized(self, size: tuple[int, int]) -> "LabelledPicture":
        scaling = np.diag([size[0] / self.ink.shape[1], size[1] / len(self.ink), 1])[:2]
        image, ink, known = (resize(plane, *size) for plane in (self.image, self.ink, self.known))
        return LabelledPicture(image, ink, known, self._transformed_words(scaling))

    def _transformed_words(self, affine: np.ndarray) -> list[WordLabel] | None:
        if self.words is None:
            return None
        linear, shift = affine[:, :2].T.astype(np.float32), affine[:, 2].astype(np.float32)
        return [replace(word, polygon=word.polygon @ linear + shift) for word in self.words]
