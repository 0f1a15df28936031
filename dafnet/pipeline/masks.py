"""The black-on-white mask, from the stroke planes of the views that saw each word best."""

import math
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
# Strokes are seen best in words of about this height, give or take so many octaves.
STROKE_SIZE, STROKE_OCTAVES = 60, 0.9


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
    """The ink of the given words alone, each from the views that saw it at a fitting size."""
    finest = survey.views[0].strokes
    strokes = np.zeros_like(finest)
    scale = np.array(finest.shape[::-1]) / image.shape[1::-1]
    for word in words:
        room = (grow(word.quad, WORD_MARGIN * word.size, WORD_MARGIN * word.size) * scale).round()
        (left, top), (right, bottom) = np.clip(
            [room.min(0), room.max(0) + 1], 0, finest.shape[::-1]
        ).astype(int)
        if right <= left or bottom <= top:
            continue
        window = np.s_[top:bottom, left:right]
        inside = np.zeros_like(finest[window])
        cv2.fillConvexPoly(inside, (room - (left, top)).astype(np.int32), (255,))
        weights = [_trust(word.size * view.scale) for view in survey.views]
        blend = np.zeros(inside.shape, np.float32)
        for view, weight in zip(survey.views, weights, strict=True):
            if weight > 0.05 * sum(weights):
                blend += (_window_of(view.strokes, finest.shape, window) - np.float32(128)) * weight
        plane = cv2.addWeighted(blend, 1 / sum(weights), blend, 0, 128, dtype=cv2.CV_8U)
        strokes[window] = np.maximum(strokes[window], plane & inside)
    return to_mask(strokes, image)


def _trust(size: float) -> float:
    """A view's weight for a word that is this many pixels high in it."""
    return math.exp(-0.5 * (math.log2(max(size, 1) / STROKE_SIZE) / STROKE_OCTAVES) ** 2)


def _window_of(
    plane: np.ndarray, shape: tuple[int, ...], window: tuple[slice, slice]
) -> np.ndarray:
    """A window of a plane as it would be if resized to `shape`."""
    if plane.shape == shape:
        return plane[window]
    rows, columns = window
    y, x = len(plane) / shape[0], plane.shape[1] / shape[1]
    affine = np.array(
        [[x, 0, (columns.start + 0.5) * x - 0.5], [0, y, (rows.start + 0.5) * y - 0.5]]
    )
    size = int(columns.stop - columns.start), int(rows.stop - rows.start)
    return cv2.warpAffine(
        plane,
        affine,
        size,
        flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
        borderMode=cv2.BORDER_REPLICATE,
    )
