"""The reduced, dewarped page that the layout models see. Training uses the same functions."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from dafnet.imaging.crops import resize
from dafnet.imaging.geometry import frame_of
from dafnet.layout.boxes import Box, centres
from dafnet.layout.dewarping import Dewarping

# What both models say of a word or a line. `margin` is a header or a footer.
KINDS = ("text", "heading", "table", "figure", "caption", "formula", "margin", "line_number")
# What the layout network says of the whole picture.
MODES = ("page", "scene", "crop")
# Pixels per word height, unless the view would then have more than `MAX_PIXELS`.
SCALE, MAX_PIXELS = 6.0, 6_000_000
# Red, green, blue, the words, and the depth in the page.
PLANES = 5
# A figure's core, which parts it from its neighbours, lies this many word heights inside its edges.
FIGURE_RIM = 0.5


@dataclass(frozen=True)
class PageView:
    """A picture of the page, or of a part of it.

    Attributes:
        picture: (H, W, 3) uint8 RGB.
        extent: The whole page's box.
        origin: (2,) the point of the page at the picture's top left corner.
        scale: The picture's pixels per word height.
    """

    picture: np.ndarray
    extent: Box
    origin: np.ndarray
    scale: float = SCALE

    def pixels(self, points: np.ndarray) -> np.ndarray:
        """From (..., 2) points of the page."""
        return (points - self.origin) * self.scale


def view_of(image: np.ndarray, dewarping: Dewarping) -> PageView:
    height, width = image.shape[:2]
    zoom = min(SCALE / dewarping.unit, math.sqrt(MAX_PIXELS / (height * width)))
    reduced = resize(image, max(1, round(width * zoom)), max(1, round(height * zoom)))
    frame = dewarping.to_page(frame_of(image))
    extent = (*frame.min(0).tolist(), *frame.max(0).tolist())
    picture = dewarping.flattened(reduced, 1 / zoom, extent)
    return PageView(picture, extent, frame.min(0), zoom * dewarping.unit)


def input_planes(view: PageView, words: np.ndarray) -> np.ndarray:
    """(H, W, `PLANES`) uint8 for the layout network, from (n, 4) boxes. Outside the page it is 0.

    A word is the brighter the larger it is. The depth rises from the page's top and bottom edges.
    """
    height, width = view.picture.shape[:2]
    sizes = (words[:, 2:] - words[:, :2]).clip(0.1)
    levels = (140 + 50 * np.log2(sizes[:, 1])).clip(40, 255).astype(int).tolist()
    # Drawn at twice the size, as a gutter may be two pixels wide; without their tips, lines part.
    half = sizes * (0.5, 0.35)
    edges = 2 * view.pixels(np.stack([centres(words) - half, centres(words) + half], 1))
    fine = np.zeros((2 * height, 2 * width), np.uint8)
    rows = edges.round().clip(0).astype(int).reshape(-1, 4).tolist()
    for (left, top, right, bottom), level in zip(rows, levels, strict=True):
        fine[top:bottom, left:right] = level
    (left, top), (right, bottom) = view.pixels(np.reshape(view.extent, (2, 2))).round()
    ys = np.arange(height)
    depth = 64 + 191 * (4 * np.minimum(ys - top, bottom - ys) / max(bottom - top, 1)).clip(0, 1)
    planes = np.zeros((height, width, PLANES), np.uint8)
    rows_in, columns_in = (
        slice(*np.clip(e, 0, None).astype(int)) for e in ((top, bottom), (left, right))
    )
    planes[rows_in, columns_in, :3] = view.picture[rows_in, columns_in]
    planes[..., 3] = cv2.resize(fine, (width, height), interpolation=cv2.INTER_AREA)
    planes[rows_in, columns_in, 4] = depth[rows_in, None]
    return planes


def gap_centres(firsts: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    """(n, 2) points between the (n, 4) boxes of words and of those that follow them."""
    return np.c_[firsts[:, 2] + seconds[:, 0], centres(firsts)[:, 1] + centres(seconds)[:, 1]] / 2
