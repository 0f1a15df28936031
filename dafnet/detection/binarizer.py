"""Running the binarizer on a picture at one scale, in tiles where it is large."""

from dataclasses import dataclass
from itertools import pairwise, product

import cv2
import numpy as np

from dafnet.detection.blank_areas import Busy
from dafnet.detection.word_plane import STRIDE, Found, find_words, words_from_strokes
from dafnet.imaging.crops import resize
from dafnet.runtime.models import Model

# Tiles bound the memory. Their planes are joined before words are found, so seams cut no word.
TILE = 1536
TILE_OVERLAP = 96
# The stroke plane is kept in 8 bits: 128 is a logit of 0, and one logit is this many levels.
LEVELS_PER_LOGIT = 20
# Ground that is added around a picture, so that letters at its edge have an outside.
_BORDER = 8
# Blank parts are left out in cells of this size, and get these strokes, word logits and sizes.
_CELL, _GROUNDS = 32, (0, -10, 0)


@dataclass(frozen=True)
class View:
    """What the binarizer saw at one scale.

    Attributes:
        scale: Pixels of this view to one pixel of the picture.
        strokes: uint8 at that scale; above 128 is ink. Empty if it was not asked for.
        found: Words in pixels of the picture.
        whole: Whether it saw all of the picture.
    """

    scale: float
    strokes: np.ndarray
    found: list[Found]
    whole: bool = True


class Binarizer:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._multiple = 2 ** len(model.settings["shape"]["blocks"])
        # Height and width of a model that was trained on resized pictures, as the paper's are.
        self.fixed_size: list[int] | None = model.settings["fixed_size"]

    def view(
        self,
        image: np.ndarray,
        scale: float,
        reduced: np.ndarray | None = None,
        strokes: bool = True,
    ) -> View:
        """Look at `image` at `scale`. `reduced` is a smaller copy that is quicker to resize."""
        ink, words, border = self._predict(
            image if reduced is None else reduced, image, scale, strokes
        )
        found = find_words(*words) if words else words_from_strokes(ink > 128)
        height, width = self._size(image, scale)
        back = np.array([image.shape[1] / width, image.shape[0] / height], np.float32)
        quads = (
            np.array([word.quad for word in found], np.float32).reshape(-1, 4, 2) - border
        ) * back
        return View(scale, ink, [Found(q, w.score) for q, w in zip(quads, found, strict=True)])

    def strokes(self, image: np.ndarray, scale: float) -> np.ndarray:
        """A view's stroke plane, without the search for words."""
        return self._predict(image, image, scale, True)[0]

    def _size(self, image: np.ndarray, scale: float) -> list[int]:
        return self.fixed_size or [max(1, round(side * scale)) for side in image.shape[:2]]

    def _predict(
        self, source: np.ndarray, image: np.ndarray, scale: float, strokes: bool
    ) -> tuple[np.ndarray, list[np.ndarray], int]:
        """The stroke plane, the word planes, and the border that those still have."""
        height, width = self._size(image, scale)
        picture = source if source.shape[:2] == (height, width) else resize(source, width, height)
        border = 0 if self.fixed_size else _BORDER
        alone = len(self._model.outputs) == 1
        ink, *words = self._planes(self._padded(picture, border), strokes or alone)
        return ink[border : border + height, border : border + width], words, 0 if alone else border

    def _padded(self, picture: np.ndarray, border: int) -> np.ndarray:
        below, beside = (
            border + -(side + 2 * border) % self._multiple for side in picture.shape[:2]
        )
        rim = np.concatenate([picture[0], picture[-1], picture[:, 0], picture[:, -1]])
        ground = np.median(rim[:: 1 + len(rim) // 256], axis=0).tolist()
        return cv2.copyMakeBorder(
            picture, border, below, border, beside, cv2.BORDER_CONSTANT, value=ground
        )

    def _run(self, tile: np.ndarray, strokes: bool) -> list[np.ndarray]:
        ink, *others = (each[0] for each in self._model(np.ascontiguousarray(tile)[None], strokes))
        if not strokes:
            return [np.empty((0, 0), np.uint8), *others]
        return [cv2.addWeighted(ink, LEVELS_PER_LOGIT, ink, 0, 128, dtype=cv2.CV_8U), *others]

    def _planes(self, picture: np.ndarray, strokes: bool) -> list[np.ndarray]:
        busy = Busy.of(picture, _CELL) if self._multiple == _CELL and not self.fixed_size else None
        if busy is None:
            return self._tiled(picture, strokes)
        return list(map(busy.spread, self._tiled(busy.squeeze(picture), strokes), _GROUNDS))

    def _tiled(self, picture: np.ndarray, strokes: bool) -> list[np.ndarray]:
        height, width = picture.shape[:2]
        if height * width <= TILE * TILE * 0.75:
            return self._run(picture, strokes)
        strides = (1, STRIDE, STRIDE)[: len(self._model.outputs)]
        planes = [np.empty((height, width) if strokes else (0, 0), np.uint8)]
        planes += [np.empty((height // s, width // s), np.float32) for s in strides[1:]]
        for (top, bottom), (left, right) in product(self._spans(height), self._spans(width)):
            y, x = max(0, top - TILE_OVERLAP), max(0, left - TILE_OVERLAP)
            tile = picture[y : bottom + TILE_OVERLAP, x : right + TILE_OVERLAP]
            for plane, part, s in zip(planes, self._run(tile, strokes), strides, strict=True):
                inner = part[(top - y) // s : (bottom - y) // s, (left - x) // s : (right - x) // s]
                plane[top // s : bottom // s, left // s : right // s] = inner
        return planes

    def _spans(self, length: int) -> list[tuple[int, int]]:
        count = -(-length // (TILE - 2 * TILE_OVERLAP))
        units = length // self._multiple
        return list(
            pairwise(units * number // count * self._multiple for number in range(count + 1))
        )
