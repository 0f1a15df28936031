"""The dewarped page as an image, for what the detector leaves out: rules, leaders and marks."""

import math

import cv2
import numpy as np

from dafnet.imaging.geometry import frame_of
from dafnet.layout.boxes import Box
from dafnet.layout.dewarping import Dewarping

# The page is reduced by a whole factor until a word is at most this many pixels high.
MAX_PIXELS = 36
# Strokes and rules are thinner than this.
MAX_STROKE_WIDTH = 0.4
_CONTRAST_SAMPLES = 24


class Ink:
    """(H, W) uint8 planes of the dewarped page.

    Attributes:
        scale: Their pixels per word height.
        extent: The box that they cover.
        paper: The page without its strokes.
        darkness: How much darker than its paper each pixel is.
        contrast: The median darkness of the words' strokes, in grey levels.
    """

    def __init__(self, image: np.ndarray, dewarping: Dewarping, words: np.ndarray) -> None:
        factor = min(math.ceil(dewarping.unit / MAX_PIXELS), *image.shape[:2])
        self.scale = dewarping.unit / factor
        frame = dewarping.to_page(frame_of(image))
        self._origin = frame.min(0)
        self.extent: Box = (*self._origin.tolist(), *frame.max(0).tolist())
        grey = cv2.cvtColor(image, cv2.COLOR_RGB2GRAY)
        if factor > 1:
            rows, columns = (side // factor for side in grey.shape)
            whole = grey[: rows * factor, : columns * factor]
            grey = cv2.resize(whole, (columns, rows), interpolation=cv2.INTER_AREA)
        grey = dewarping.flattened(grey, factor, self.extent)
        samples = [self.window(box) for box in words[:: 1 + len(words) // _CONTRAST_SAMPLES]]
        samples = [window for window in samples if grey[window].size]
        inverted = [_is_light_on_dark(grey[each]) for each in samples]
        if sum(inverted) > 0.7 * len(inverted):
            grey = 255 - grey
        side = max(3, round(MAX_STROKE_WIDTH * self.scale)) | 1
        self.paper = cv2.morphologyEx(grey, cv2.MORPH_CLOSE, np.ones((side, side), np.uint8))
        self.darkness = cv2.subtract(self.paper, grey)
        self.contrast = float(np.median([self.darkness[each].max() for each in samples] or [255]))

    def window(self, box: Box | np.ndarray) -> tuple[slice, slice]:
        """The row and column slices of a box in the planes."""
        x, y = self.extent[:2]
        left, top, right, bottom = box
        left, top, right, bottom = [
            max(0, round(edge * self.scale)) for edge in (left - x, top - y, right - x, bottom - y)
        ]
        return np.s_[top : bottom + 1, left : right + 1]

    def darkness_at(self, points: np.ndarray) -> np.ndarray:
        """At each of (n, 2) points."""
        pixels = ((points - self._origin) * self.scale).astype(int)
        columns, rows = pixels.clip(0, np.subtract(self.darkness.shape[::-1], 1)).T
        return self.darkness[rows, columns]

    def boxes(self, rectangles: np.ndarray) -> np.ndarray:
        """Boxes from rows of x, y, width and height in pixels."""
        starts, sizes = np.hsplit(rectangles.reshape(-1, 4) / self.scale, 2)
        return np.c_[starts + self._origin, starts + sizes + self._origin]

    def tight_box(self, box: np.ndarray) -> np.ndarray | None:
        """The box of the ink within a box, if there is any."""
        rows, columns = window = self.window(box)
        dark = self.darkness[window] > self.contrast / 2
        if not dark.any():
            return None
        x, y, width, height = cv2.boundingRect(dark.astype(np.uint8))
        return self.boxes(np.array([columns.start + x, rows.start + y, width, height], float))[0]

    def stroke_width(self, box: Box) -> float:
        """The mean width of the strokes in a box, in word heights, to detect bold type."""
        darkness = self.darkness[self.window(box)]
        if min(darkness.shape) < 2:
            return 0
        edges = cv2.norm(darkness[:, 1:], darkness[:, :-1], cv2.NORM_L1)
        edges += cv2.norm(darkness[1:], darkness[:-1], cv2.NORM_L1)
        return 2 * cv2.sumElems(darkness)[0] / max(edges, 1) / self.scale

    def tone(self, box: Box) -> float:
        """The darkness of the darkest ink in a box, from 0 (paper) to 1 (black)."""
        window = self.window(box)
        return int(self.darkness[window].max(initial=0)) / int(self.paper[window].max(initial=1))


def _is_light_on_dark(word: np.ndarray) -> bool:
    """A word's box is mostly background, so most pixels lie on that side of the mean."""
    return 2 * int(np.count_nonzero(word < cv2.mean(word)[0])) > word.size
