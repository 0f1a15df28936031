"""`--mode glyph`: one Bangla character, read by the CNN of the edge paper's §5.6.1."""

import cv2
import numpy as np

from dafnet.classical.pictures import as_mask, show, to_grey, with_dark_text
from dafnet.classical.thresholds import otsu
from dafnet.pipeline.crops import resize
from dafnet.pipeline.method import Request
from dafnet.pipeline.models import ModelStore
from dafnet.results import Line, Page, Word

GLYPH_SIDE = 32
# The standard deviation of grey under which a picture holds nothing to read.
BLANK_SPREAD = 2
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
        glyph = prepare_glyph(image)
        show(request, "glyph", glyph)
        # The network knows both polarities, and two opinions are better than one.
        scores = self._model(np.stack([glyph, 255 - glyph]))[0].mean(0)
        confidence = 1 / float(np.exp(scores - scores.max()).sum())
        polygon = (0, 0), (width, 0), (width, height), (0, height)
        word = Word(polygon, "bangla", 1, self._classes[int(scores.argmax())], confidence)
        return Page(width, height, (Line(polygon, (word,)),), mask)
