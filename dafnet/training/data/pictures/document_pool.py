"""Crops of rendered documents. A page costs as much as many crops, so a few pages are kept."""

from dataclasses import replace

import cv2
import numpy as np

from dafnet.synthesis.effects.painting import Size
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.render.documents import RenderedDocument, render_document
from dafnet.synthesis.rng import Rng

PAGES, CROPS_PER_PAGE = 24, 60
# Pages are drawn at about 150 and 200 dpi, and crops are then scaled within `_SCALES`.
_SIZES = ((1240, 1754), (1240, 1754), (1754, 1240), (1654, 2339))
_SCALES = (0.62, 1.5)
# Words of so few characters are rare and easily missed, so crops are often cut around one.
_SHORT_WORD = 2


class _Page:
    """A document, with its words' corners (4 × words, 2) and the centres of its short words."""

    def __init__(self, document: RenderedDocument) -> None:
        self.image, self.ink, self.words = document.image, document.ink, document.words
        polygons = np.array([word.polygon for word in self.words], np.float32).reshape(-1, 4, 2)
        self.corners = polygons.swapaxes(0, 1).reshape(-1, 2)
        self.short = [w.polygon.mean(0) for w in self.words if len(w.text or "") <= _SHORT_WORD]


class DocumentPool:
    """The oldest page gives way to a new one after every `CROPS_PER_PAGE` crops."""

    def __init__(self, uses: int = 1) -> None:
        self._uses = uses
        self._pages: list[_Page] = []
        self._crops = 0

    def crop(self, materials: Materials, size: Size, rng: Rng) -> RenderedDocument:
        page, affine = self._choose(materials, size, rng)
        # OpenCV counts from a pixel's centre, and polygons from its corner.
        shift = (affine[:, 2] + 0.5 - affine[:, :2].sum(1) / 2).astype(np.float32)
        moved = (page.corners @ affine[:, :2].T.astype(np.float32) + shift).reshape(4, -1, 2)
        inside = np.flatnonzero(((moved.max(0) > 0) & (moved.min(0) < size)).all(1))
        return RenderedDocument(
            cv2.warpAffine(page.image, affine, size, borderValue=(255, 255, 255)),
            cv2.warpAffine(page.ink, affine, size),
            [replace(page.words[n], polygon=moved[:, n].copy()) for n in inside.tolist()],
            [],
        )

    def ink(self, materials: Materials, size: Size, rng: Rng) -> np.ndarray:
        """A crop's ink alone."""
        page, affine = self._choose(materials, size, rng)
        return cv2.warpAffine(page.ink, affine, size)

    def _choose(self, materials: Materials, size: Size, rng: Rng) -> tuple[_Page, np.ndarray]:
        """A page, and the 2×3 map from it to the crop."""
        if self._crops % CROPS_PER_PAGE == 0:
            new = render_document(
                materials, rng.choice(_SIZES), rng, rng.randrange(840), self._uses
            )
            self._pages = [*self._pages[1 - PAGES :], _Page(new)]
        self._crops += 1
        page = rng.choice(self._pages)
        centre = rng.arrays.uniform(0.08, 0.92, 2) * page.ink.shape[::-1]
        if page.short and rng.happens(0.5):
            centre = rng.choice(page.short) + rng.field(1, 2)[0] * 40
        angle = rng.gauss(0, rng.choice((0, 1, 4))) + 90 * rng.happens(0.03)
        scale = rng.log_uniform(*_SCALES)
        affine = cv2.getRotationMatrix2D(centre.tolist(), angle, scale)
        affine[:, 2] += np.array(size) / 2 - centre
        return page, affine
