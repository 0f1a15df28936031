"""A page's view with its words and regions, and the augmentation that both models share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from dafnet.datasets.region_labels import RegionLabel
from dafnet.layout.boxes import centres
from dafnet.layout.learnt.view import KINDS, SCALE, PageView
from dafnet.synthesis.effects.camera import Camera
from dafnet.synthesis.rng import Rng

# A labelled kind that is missing from `KINDS` counts as this one; `ignore` as none.
_ALIASES = {"paragraph": "text", "list_item": "text", "header": "margin", "footer": "margin"}
_CAMERA = Camera(blur=0)


@dataclass(frozen=True, eq=False)
class LabelledPage:
    """Coordinates are in word heights from the picture's top left corner, at `SCALE` pixels each.

    Attributes:
        words: (n, 4) boxes. `texts` has their texts, where these were asked for.
        owners: (n,) the index of each word's region, or -1.
        mode: One of `MODES`.
        in_order: Whether the words of each region are listed in reading order.
    """

    picture: np.ndarray
    words: np.ndarray
    texts: Sequence[str]
    owners: np.ndarray
    regions: Sequence[RegionLabel]
    mode: str = "page"
    in_order: bool = False

    @property
    def view(self) -> PageView:
        height, width = self.picture.shape[:2]
        return PageView(self.picture, (0, 0, width / SCALE, height / SCALE), np.zeros(2))

    @property
    def region_boxes(self) -> np.ndarray:
        boxes = [(*each.polygon.min(0), *each.polygon.max(0)) for each in self.regions]
        return np.reshape(boxes, (-1, 4))

    @property
    def region_kinds(self) -> np.ndarray:
        """Indices into `KINDS`, or -1. A last -1 serves the words that have no region."""
        names = [_ALIASES.get(each.kind, each.kind) for each in self.regions]
        return np.array([KINDS.index(name) if name in KINDS else -1 for name in (*names, "")])

    def with_words(self, kept: np.ndarray) -> "LabelledPage":
        texts = [self.texts[index] for index in np.flatnonzero(kept).tolist()] if self.texts else ()
        return replace(self, words=self.words[kept], texts=texts, owners=self.owners[kept])

    def moved(
        self, picture: np.ndarray, shift: Callable[[np.ndarray], np.ndarray]
    ) -> "LabelledPage":
        """With another picture, in which what stood at (n, 2) points is shifted by (n, 2)."""
        shifts = shift(centres(self.region_boxes)).astype(np.float32)
        pairs = zip(self.regions, shifts, strict=True)
        regions = [replace(region, polygon=region.polygon + own) for region, own in pairs]
        words = self.words + np.tile(shift(centres(self.words)), 2)
        return replace(self, picture=picture, words=words, regions=regions)


def recoloured(picture: np.ndarray, rng: Rng) -> np.ndarray:
    """In other inks, in grey or reversed, and as a camera sees it."""
    if rng.happens(0.5):
        picture = np.ascontiguousarray(picture[..., rng.sample(range(3), 3)])
    if rng.happens(0.15):
        picture = cv2.cvtColor(cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY), cv2.COLOR_GRAY2RGB)
    if rng.happens(0.02):
        picture = 255 - picture
    if rng.happens(0.2):
        picture = cv2.GaussianBlur(picture, (3, 3), rng.uniform(0.4, 0.8))
    return _CAMERA(picture, rng, rng.choice((0, 0.3, 0.8)))
