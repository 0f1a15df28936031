"""`--mode glyph`: one Bangla character, read by the CNN of the edge paper's §5.6.1."""

import math

import cv2
import numpy as np

from dafnet.imaging.crops import resize
from dafnet.imaging.pictures import as_mask, show, to_grey, with_dark_text
from dafnet.imaging.thresholds import otsu
from dafnet.method import Request
from dafnet.results import Line, Page, Word
from dafnet.runtime.models import ModelStore

GLYPH_SIDE = 32
# The standard deviation of grey under which a picture holds nothing to read.
BLANK_SPREAD = 2
# Below this confidence, zoomed views vote too. Their sizes and shifts are shares of the picture.
MIN_CONFIDENCE = 0.99
CLOSER_SHARES, CLOSER_SHIFT = (0.75, 0.55), 0.12
# A view that shows only a part of the letter has low confidence, which this power suppresses.
_VOTE_POWER, _VOTES_OF_WHOLE = 4, 3
_SPREAD = 52


def prepare_glyph(image: np.ndarray) -> np.ndarray:
    """uint8 grey (32, 32) of standard contrast, along the colour that varies most."""
    colours = resize(image, GLYPH_SIDE, GLYPH_SIDE).reshape(-1, 3).astype(np.float32)
    colours -= colours.mean(0)
    variances, axes = np.linalg.eigh(colours.T @ colours / len(colours))
    axis = axes[:, -1] * np.copysign(1, axes[:, -1].sum())
    levels = colours @ axis * (_SPREAD / max(variances[-1], 1) ** 0.5) + 128
    return levels.clip(0, 255).astype(np.uint8).reshape(GLYPH_SIDE, GLYPH_SIDE)


class GlyphReader:
    """Reads a picture that is cut to one character."""

    def __init__(self, store: ModelStore) -> None:
        self._model = store.load("glyph")
        self._classes = self._model.settings["classes"].split()

    def __call__(self, image: np.ndarray, request: Request) -> Page:
        height, width = image.shape[:2]
        blank = cv2.meanStdDev(image)[1].max() < BLANK_SPREAD
        mask = None
        if request.mask:
            mask = as_mask(otsu(with_dark_text(to_grey(image))) * (not blank))
        if blank or not request.words:
            return Page(width, height, mask=mask)
        show(request, "glyph", prepare_glyph(image))
        index, confidence = self._classify(image)
        polygon = (0, 0), (width, 0), (width, height), (0, height)
        word = Word(polygon, "bangla", 1, self._classes[index], confidence)
        return Page(width, height, (Line(polygon, (word,)),), mask)

    def _classify(self, image: np.ndarray) -> tuple[int, float]:
        whole = self._probabilities([image])
        if whole.max() >= MIN_CONFIDENCE:
            return int(whole.argmax()), float(whole.max())
        # A letter that fills little of its picture is too small at 32×32, so closer views vote.
        views = np.concatenate([whole] * _VOTES_OF_WHOLE + [self._probabilities(_closer(image))])
        votes = (views**_VOTE_POWER).sum(0)
        best = int(votes.argmax())
        return best, float(views[:, best].max() * votes[best] / votes.sum())

    def _probabilities(self, views: list[np.ndarray]) -> np.ndarray:
        """(views, classes). The network knows both polarities, and is asked in both."""
        glyphs = np.stack([prepare_glyph(view) for view in views])
        scores = self._model(np.concatenate([glyphs, 255 - glyphs]))[0]
        scores = scores.reshape(2, len(views), -1).mean(0)
        odds = np.exp(scores - scores.max(1, keepdims=True))
        return odds / odds.sum(1, keepdims=True)


def _closer(image: np.ndarray) -> list[np.ndarray]:
    """Parts of the picture at and around its middle."""
    views = []
    for share in CLOSER_SHARES:
        for shift in CLOSER_SHIFT * np.array([(0, 0), (-1, 0), (1, 0), (0, -1), (0, 1)]):
            top, left = (image.shape[:2] * ((1 - share) / 2 + shift)).astype(int)
            rows, columns = (math.ceil(share * side) for side in image.shape[:2])
            views.append(image[top : top + rows, left : left + columns])
    return views
