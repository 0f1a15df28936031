"""The black-on-white mask, from the stroke planes of the views that saw each word best."""

from collections.abc import Sequence

import cv2
import numpy as np

from dafnet.pipeline.binarizer import Binarizer
from dafnet.pipeline.crops import grow, resize
from dafnet.pipeline.detection import Detection, Survey

# A crop of one word or line is binarized at these heights, and the planes are averaged.
CROP_HEIGHTS = (48, 96)
# Room around a word for its strokes, in word heights.
WORD_MARGIN = 0.25


def to_mask(strokes: np.ndarray, image: np.ndarray) -> np.ndarray:
    """A stroke plane at any scale as the picture's mask: 0 for ink and 255 for the rest."""
    if strokes.shape != image.shape[:2]:
        strokes = resize(strokes, image.shape[1], image.shape[0])
    return cv2.threshold(strokes, 128, 255, cv2.THRESH_BINARY_INV)[1]


def crop_mask(binarizer: Binarizer, image: np.ndarray) -> np.ndarray:
    scales = (min(height / len(image), 8192 / image.shape[1]) for height in CROP_HEIGHTS)
    coarse, fine = (binarizer.view(image, scale).strokes for scale in scales)
    return to_mask(cv2.addWeighted(resize(coarse, *fine.shape[::-1]), 0.5, fine, 0.5, 0), image)


def page_mask(image: np.ndarray, survey: Survey) -> np.ndarray:
    """All ink of a page, words or not."""
    return to_mask(survey.views[0].strokes, image)


def scene_mask(image: np.ndarray, survey: Survey, words: Sequence[Detection]) -> np.ndarray:
    """The ink of the given words alone. Large ones blend in the coarser view that found them."""
    finest = survey.views[0].strokes
    strokes = np.zeros_like(finest)
    for view in survey.views:
        own = [word for word in words if word.view is view]
        if not own:
            continue
        inside = np.zeros_like(finest)
        scale = np.array(finest.shape[::-1]) / image.shape[1::-1]
        for word in own:
            room = grow(word.quad, WORD_MARGIN * word.size, WORD_MARGIN * word.size)
            cv2.fillConvexPoly(inside, (room * scale).round().astype(np.int32), (255,))
        plane = finest
        if view.strokes is not finest:
            plane = cv2.addWeighted(resize(view.strokes, *finest.shape[::-1]), 0.5, finest, 0.5, 0)
        cv2.max(strokes, cv2.bitwise_and(plane, inside), strokes)
    return to_mask(strokes, image)
