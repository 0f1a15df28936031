"""Running the binarizer on a picture at one scale, in tiles where it is large."""

from dataclasses import dataclass
from itertools import pairwise, product

import cv2
import numpy as np

from dafnet.pipeline.crops import resize
from dafnet.pipeline.models import Model
from dafnet.pipeline.word_plane import STRIDE, Found, find_words, words_from_strokes

# Tiles bound the memory. Their planes are joined before words are found, so seams cut no word.
TILE = 1536
TILE_OVERLAP = 96
# The stroke plane is kept in 8 bits: 128 is a logit of 0, and one logit is this many levels.
LEVELS_PER_LOGIT = 20
# Ground that is added around a picture, so that letters at its edge have an outside.
_BORDER = 8


@dataclass(frozen=True)
class View:
    """What the binarizer saw at one scale.

    Attributes:
        scale: Pixels of this view to one pixel of the picture.
        strokes: uint8 at that scale; above 128 is ink.
        found: Words in pixels of the picture.
    """

    scale: float
    strokes: np.ndarray
    found: list[Found]


class Binarizer:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._multiple = 2 ** len(model.settings["shape"]["blocks"])
        # Height and width of a model that was trained on resized pictures, as the paper's are.
        self.fixed_size: list[int] | None = model.settings["fixed_size"]

    def view(self, image: np.ndarray, scale: float, reduced: np.ndarray | None = None) -> View:
        """Look at `image` at `scale`. `reduced` is a smaller copy that is quicker to resize."""
        size = [max(1, round(side * scale)) for side in image.shape[:2]]
        height, width = self.fixed_size or size
        source = image if reduced is None else reduced
        picture = source if source.shape[:2] == (height, width) else resize(source, width, height)
        border = 0 if self.fixed_size else _BORDER
        strokes, *word_planes = self._planes(self._padded(picture, border))
        strokes = strokes[border : border + height, border : border + width]
        if word_planes:
            found = [Found(word.quad - border, word.score) for word in find_words(*word_planes)]
        else:
            found = words_from_strokes(strokes > 128)
        back = np.array([image.shape[1] / width, image.shape[0] / height], np.float32)
        return View(scale, strokes, [Found(word.quad * back, word.score) for word in found])

    def _padded(self, picture: np.ndarray, border: int) -> np.ndarray:
        below, beside = (
            border + -(side + 2 * border) % self._multiple for side in picture.shape[:2]
        )
        rim = np.concatenate([picture[0], picture[-1], picture[:, 0], picture[:, -1]])
        ground = np.median(rim[:: 1 + len(rim) // 256], axis=0).tolist()
        return cv2.copyMakeBorder(
            picture, border, below, border, beside, cv2.BORDER_CONSTANT, value=ground
        )

    def _run(self, tile: np.ndarray) -> list[np.ndarray]:
        strokes, *others = (plane[0] for plane in self._model(np.ascontiguousarray(tile)[None]))
        return [
            cv2.addWeighted(strokes, LEVELS_PER_LOGIT, strokes, 0, 128, dtype=cv2.CV_8U),
            *others,
        ]

    def _planes(self, picture: np.ndarray) -> list[np.ndarray]:
        height, width = picture.shape[:2]
        if height * width <= TILE * TILE * 0.75:
            return self._run(picture)
        strides = (1, STRIDE, STRIDE)[: len(self._model.outputs)]
        planes = [
            np.empty((height // s, width // s), np.uint8 if s == 1 else np.float32) for s in strides
        ]
        for (top, bottom), (left, right) in product(self._spans(height), self._spans(width)):
            y, x = max(0, top - TILE_OVERLAP), max(0, left - TILE_OVERLAP)
            parts = self._run(picture[y : bottom + TILE_OVERLAP, x : right + TILE_OVERLAP])
            for plane, part, s in zip(planes, parts, strides, strict=True):
                inner = part[(top - y) // s : (bottom - y) // s, (left - x) // s : (right - x) // s]
                plane[top // s : bottom // s, left // s : right // s] = inner
        return planes

    def _spans(self, length: int) -> list[tuple[int, int]]:
        count = -(-length // (TILE - 2 * TILE_OVERLAP))
        units = length // self._multiple
        return list(
            pairwise(units * number // count * self._multiple for number in range(count + 1))
        )
