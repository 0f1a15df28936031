"""Pictures that were taken sideways, upside down or askew, without EXIF to say so."""

import math
from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from dafnet.detection.binarizer import Binarizer
from dafnet.detection.multiscale import Detection, Detections, detect
from dafnet.imaging.crops import side_lengths, straighten
from dafnet.imaging.geometry import axes, frame_of, main_angle, turned
from dafnet.recognition.models import ScriptClassifier
from dafnet.results import Page, Polygon

# Only words this much longer than high show which way text runs; so many of them vote.
LONG_WORD = 1.6
VOTERS = 12
# A picture is turned if this share of the vote says so.
MAJORITY = 0.7
# The detector separates close words best when they are horizontal. So if `VOTERS` words or more run
# at this angle, they are detected again in a deskewed copy.
MIN_SKEW = math.radians(10)


def quarter_turns(
    classifier: ScriptClassifier, image: np.ndarray, words: Sequence[Detection]
) -> int:
    """How many times to turn the picture counter-clockwise (`np.rot90`) to right its text."""
    wide, tall = [], []
    for word in sorted(words, key=lambda word: -word.score):
        width, height = side_lengths(word.quad)
        if width > LONG_WORD * height:
            wide.append(word.quad)
        elif height > LONG_WORD * width:
            tall.append(turned(word.quad, 1))
    sideways = len(tall) > MAJORITY * (len(wide) + len(tall))
    voters = (tall if sideways else wide)[:VOTERS]
    if len(voters) < 2:
        return 0
    predictions = classifier([straighten(image, quad) for quad in voters])
    upside_down = float(
        np.mean([np.clip(prediction.upside_down, -4, 4) for prediction in predictions])
    )
    return sideways + 2 * (upside_down > (0 if sideways else 1))


def detect_deskewed(binarizer: Binarizer, image: np.ndarray, detected: Detections) -> Detections:
    """The same views, with the words of a deskewed copy if the text is skewed."""
    if len(detected.words) < VOTERS or binarizer.fixed_size:
        return detected
    angle = main_angle([word.quad for word in detected.words])
    if abs(angle) < MIN_SKEW:
        return detected
    frame = axes(angle)
    corners = frame_of(image) @ frame
    origin, (width, height) = corners.min(0), np.ceil(np.ptp(corners, axis=0)).astype(int).tolist()
    ground = cv2.mean(image[::16, ::16])[:3]
    deskewed = cv2.warpAffine(image, np.c_[frame.T, -origin], (width, height), borderValue=ground)
    again = detect(binarizer, deskewed, strokes=False)
    words, suppressed = (
        [replace(word, quad=(word.quad + origin) @ frame.T) for word in each]
        for each in (again.words, again.suppressed)
    )
    return Detections(detected.views, words, suppressed)


def rotated_back(page: Page, turns: int) -> Page:
    """The result for a picture that was turned `turns` times, in the pixels of the original."""
    for _ in range(turns):
        width = page.height

        def back(polygon: Polygon, width: int = width) -> Polygon:
            return tuple((width - y, x) for x, y in polygon)

        mask = None if page.mask is None else np.ascontiguousarray(np.rot90(page.mask, -1))
        page = replace(page.mapped(back), width=width, height=page.width, mask=mask)
    return page
