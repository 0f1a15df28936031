"""Pieces of rendered documents. A page costs as much as many pieces, so a few pages are kept."""

from dataclasses import replace

import cv2
import numpy as np

from dafnet.synthesis.chance import Chance
from dafnet.synthesis.documents import Document, render_document
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.painting import Size

PAGES, PIECES_OF_A_PAGE = 24, 60
# Pages are drawn at about 150 and 200 dpi, and pieces are then scaled within `_SCALES`.
_SIZES = ((1240, 1754), (1240, 1754), (1754, 1240), (1654, 2339))
_SCALES = (0.62, 1.5)
# Words of so few characters are rare and easily missed, so pieces are often cut around one.
_SHORT_WORD = 2


class DocumentPool:
    """The oldest page gives way to a new one after every `PIECES_OF_A_PAGE` pieces."""

    def __init__(self) -> None:
        self._pages: list[tuple[Document, np.ndarray]] = []
        self._pieces = 0

    def piece(self, materials: Materials, size: Size, chance: Chance) -> Document:
        if self._pieces % PIECES_OF_A_PAGE == 0:
            page = render_document(materials, chance.choice(_SIZES), chance, chance.randrange(840))
            polygons = np.array([word.polygon for word in page.words], np.float32)
            self._pages = [*self._pages[1 - PAGES :], (page, polygons.reshape(-1, 4, 2))]
        self._pieces += 1
        page, polygons = chance.choice(self._pages)
        short = [word for word in page.words if len(word.text or "") <= _SHORT_WORD]
        centre = chance.arrays.uniform(0.08, 0.92, 2) * page.ink.shape[::-1]
        if short and chance.happens(0.5):
            centre = chance.choice(short).polygon.mean(0) + chance.field(1, 2)[0] * 40
        angle = chance.gauss(0, chance.choice((0, 1, 4))) + 90 * chance.happens(0.03)
        affine = cv2.getRotationMatrix2D(centre.tolist(), angle, chance.log_uniform(*_SCALES))
        affine[:, 2] += np.array(size) / 2 - centre
        # OpenCV counts from a pixel's centre, and polygons from its corner.
        moved = ((polygons - 0.5) @ affine[:, :2].T + affine[:, 2] + 0.5).astype(np.float32)
        inside = np.flatnonzero(((moved.max(1) > 0) & (moved.min(1) < size)).all(1))
        return Document(
            cv2.warpAffine(page.image, affine, size, borderValue=(255, 255, 255)),
            cv2.warpAffine(page.ink, affine, size),
            [replace(page.words[n], polygon=moved[n]) for n in inside],
            [],
        )
