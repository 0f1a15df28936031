"""What `mser` and `swt` share: candidates for letters, of both polarities, made into a mask."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import cv2
import numpy as np

from dafnet.classical.components import Blob, painted
from dafnet.classical.matra import hangs_from_matra
from dafnet.imaging import pictures
from dafnet.imaging.pictures import as_mask, show
from dafnet.method import Request
from dafnet.results import Page

# Larger pictures are reduced to this, which bounds time and memory.
WORKING_PIXELS = 1_000_000
# The minimum area of a candidate, as a share of the working picture and in its pixels.
MIN_SHARE, MIN_AREA = 2e-5, 8
# Grey levels by which a letter is darker than the background around it.
MIN_CONTRAST = 30
# A Bangla word is one component, so this is wider than the 10 that suits Latin letters.
MAX_ASPECT = 15
# How far from a candidate its background is sampled, in its shorter sides.
BACKGROUND_DISTANCE = 0.5

# Two letters of a line: the ratio of their heights, and their gap in heights of the lower.
MAX_HEIGHT_RATIO, MAX_GAP = 2, 1
# A dot or a sign lies this near its letter, in the letter's heights.
MARK_REACH = 0.3
# The holes of one Latin letter.
MAX_COUNTERS = 2
# Each candidate is compared with every other, so of a noisy picture only the largest are.
MAX_CANDIDATES = 6000

Finder = Callable[[np.ndarray], Iterable[Blob]]


@dataclass(frozen=True)
class CandidateMask:
    """A finder of dark letters as a method: its page has a mask and no words.

    The finder sees the picture and its negative, so one picture may hold both polarities. A page
    or a crop has only one, and nothing but text.
    """

    find: Finder

    def __call__(self, image: np.ndarray, request: Request) -> Page:
        height, width = image.shape[:2]
        if not request.mask and request.on_stage is None:
            return Page(width, height)
        grey = pictures.at_most(pictures.to_grey(image), WORKING_PIXELS)
        if request.mode in pictures.CROP_MODES:
            # The limits on contrast tell text from clutter, and would lose a faint word.
            crop = pictures.crop_at_working_size(grey)
            views = {"dark": cv2.normalize(crop, crop.copy(), 0, 255, cv2.NORM_MINMAX)}
        elif request.mode == "page":
            views = {"dark": pictures.with_dark_text(grey)}
        else:
            views = {"dark": grey, "light": 255 - grey}
        show(request, "grey", views["dark"])
        found = {name: list(self.find(view)) for name, view in views.items()}
        shape = views["dark"].shape
        for name, blobs in found.items():
            show(request, f"{name}-candidates", painted(blobs, shape))
        letters = found["dark"]
        if "light" in found:
            dark, light = in_text(found["dark"]), in_text(found["light"])
            dark, light = _without_backgrounds(dark, light), _without_backgrounds(light, dark)
            letters = _outside(dark, light) + _outside(light, dark)
        ink = painted(letters, shape)
        show(request, "binary", ink)
        if not request.mask:
            return Page(width, height)
        smooth = cv2.resize(as_mask(ink), (width, height), interpolation=cv2.INTER_LINEAR)
        return Page(width, height, mask=as_mask(smooth < 128))


def min_candidate_area(grey: np.ndarray) -> int:
    return max(MIN_AREA, round(MIN_SHARE * grey.size))


def may_be_letter(blob: Blob, grey: np.ndarray) -> bool:
    """Whether a blob is no rule, and is darker than the background some way off.

    The counters of light letters and the gaps between them are dark too, but only as dark as that
    background.
    """
    shorter, longer = sorted(blob.ink.shape)
    if longer > MAX_ASPECT * shorter:
        return False
    reach = max(2, round(BACKGROUND_DISTANCE * shorter))
    around = grey[
        max(0, blob.top - reach) : blob.bottom + reach,
        max(0, blob.left - reach) : blob.right + reach,
    ]
    rim = np.sort(np.concatenate([around[0], around[-1], around[:, 0], around[:, -1]]))
    return int(rim[len(rim) // 2]) - cv2.mean(grey[blob.window], blob.ink)[0] >= MIN_CONTRAST


def in_text(blobs: list[Blob]) -> list[Blob]:
    """The blobs that stand beside one of their height or are Bangla words, and their marks."""
    blobs = sorted(blobs, key=lambda blob: -blob.ink.size)[:MAX_CANDIDATES]
    left, top, right, bottom = _sides(blobs)
    heights, kept = bottom - top, np.zeros(len(blobs), bool)
    for index, blob in enumerate(blobs):
        across = np.maximum(left - blob.right, blob.left - right)
        down = np.maximum(top - blob.bottom, blob.top - bottom)
        lower, higher = np.minimum(heights, blob.height), np.maximum(heights, blob.height)
        alike = (higher <= MAX_HEIGHT_RATIO * lower) & (-down >= lower / 2)
        beside = alike & (-across < np.minimum(right - left, blob.width) / 2)
        if (beside & (across <= MAX_GAP * lower)).any() or hangs_from_matra(blob):
            kept[index] = True
            small = np.maximum(heights, right - left) < blob.height / MAX_HEIGHT_RATIO
            kept |= small & (np.maximum(across, down) <= MARK_REACH * blob.height)
    return [blob for blob, keep in zip(blobs, kept, strict=True) if keep]


def _without_backgrounds(blobs: list[Blob], opposite: list[Blob]) -> list[Blob]:
    """The blobs that are not the background of several letters of the other polarity."""
    left, top, right, bottom = _sides(opposite)

    def held(blob: Blob) -> int:
        across = (left >= blob.left) & (right <= blob.right)
        return int((across & (top >= blob.top) & (bottom <= blob.bottom)).sum())

    return [blob for blob in blobs if held(blob) <= MAX_COUNTERS or hangs_from_matra(blob)]


def _outside(blobs: list[Blob], opposite: list[Blob]) -> list[Blob]:
    """The blobs that are not the counter of a letter of the other polarity."""
    left, top, right, bottom = _sides(opposite)

    def is_counter(blob: Blob) -> bool:
        across = (left <= blob.left) & (right >= blob.right)
        return bool((across & (top <= blob.top) & (bottom >= blob.bottom)).any())

    return [blob for blob in blobs if not is_counter(blob)]


def _sides(blobs: list[Blob]) -> np.ndarray:
    return np.array([blob.box for blob in blobs], np.int32).reshape(-1, 4).T.copy()
