"""`overlay`: the dimmed picture, with words and figures bright, and its blocks numbered."""

import cv2
import numpy as np

from dafnet.imaging.crops import grow, side_lengths
from dafnet.results import Page
from dafnet.writers.placement import Placement
from dafnet.writers.rasters import JPEG_MAX_SIDE, fit, jpeg

SCRIPT_COLOURS = {
    "bangla": (0, 214, 143),
    "latin": (56, 160, 255),
    "devanagari": (255, 170, 0),
    "korean": (255, 105, 180),
    "chinese": (175, 130, 255),
    "arabic": (0, 200, 190),
    "other": (235, 70, 70),
}
BLOCK_COLOURS = {
    "heading": (255, 96, 80),
    "paragraph": (240, 240, 240),
    "list_item": (90, 225, 240),
    "table": (255, 224, 70),
    "figure": (225, 90, 255),
    "caption": (255, 190, 235),
    "formula": (170, 255, 80),
    "header": (190, 170, 140),
    "footer": (190, 170, 140),
}
_OTHER_COLOUR = (200, 200, 200)
_SHADE_COLOUR, _SHADE_SHARE = np.array([12, 18, 34]), 0.45
_SHADE = np.hstack([(1 - _SHADE_SHARE) * np.eye(3), _SHADE_SHARE * _SHADE_COLOUR[:, None]])
# As shares of a word's height.
_MARGIN, _CORNER, _STROKE = 0.05, 0.16, 0.05
_MAX_STROKE_OF_PICTURE = 1 / 300
# As shares of the picture's longer side.
_BLOCK_MARGIN, _BLOCK_STROKE, _LABEL_HEIGHT = 1 / 400, 1 / 1000, 1 / 110
_SUBPIXEL_BITS = 4
_ARC = np.linspace(0, 1, 7)[:, None, None]


def overlay_file(picture: np.ndarray, page: Page) -> bytes:
    return jpeg(draw_overlay(picture, page))


def draw_overlay(picture: np.ndarray, page: Page, max_side: int = JPEG_MAX_SIDE) -> np.ndarray:
    """A new (height, width, 3) uint8 RGB picture, reduced if a side exceeds `max_side`."""
    picture = fit(picture, max_side)
    canvas = cv2.transform(picture, _SHADE)
    scale = np.array(picture.shape[1::-1]) / (page.width, page.height)
    max_stroke = max(2, round(max(picture.shape) * _MAX_STROKE_OF_PICTURE))
    for block in page.blocks:
        if block.kind == "figure":
            _undim(canvas, picture, np.array(block.polygon) * scale)
    frames = []
    for word in page.words:
        quad = np.array(word.polygon) * scale
        height = min(side_lengths(quad))
        outline = _rounded_outline(grow(quad, _MARGIN * height, _MARGIN * height), _CORNER * height)
        _undim(canvas, picture, outline)
        stroke = min(max_stroke, max(1, round(_STROKE * height)))
        frames.append((outline, SCRIPT_COLOURS.get(word.script, _OTHER_COLOUR), stroke))
    for outline, colour, stroke in frames:
        _outline(canvas, outline, colour, stroke)
    if has_layout(page):
        _draw_blocks(canvas, page, scale)
    return canvas


def has_layout(page: Page) -> bool:
    """Whether the blocks say more than the lines do."""
    return any(block.kind != "paragraph" or len(block.lines) > 1 for block in page.blocks)


def _draw_blocks(canvas: np.ndarray, page: Page, scale: np.ndarray) -> None:
    side, placement = max(canvas.shape), Placement(page)
    stroke, margin = max(1, round(_BLOCK_STROKE * side)), _BLOCK_MARGIN * side
    for number, block in enumerate(page.blocks, 1):
        colour = BLOCK_COLOURS.get(block.kind, _OTHER_COLOUR)
        frame = grow(np.array(block.polygon) * scale, margin, margin)
        cells = [quad * scale for quad in placement.cell_corners(block)] if block.cells else []
        for outline in cells or [frame]:
            _outline(canvas, outline, colour, stroke)
        _label(canvas, str(number), frame.min(0), colour, stroke)


def _label(
    canvas: np.ndarray, text: str, corner: np.ndarray, colour: tuple[int, ...], stroke: int
) -> None:
    """A tag to the left of `corner`, where there is room."""
    font, height = cv2.FONT_HERSHEY_SIMPLEX, max(8, round(_LABEL_HEIGHT * max(canvas.shape)))
    size, pad = cv2.getFontScaleFromHeight(font, height, stroke), height // 4
    width = cv2.getTextSize(text, font, size, stroke)[0][0] + 2 * pad
    left, top = max(0, int(corner[0]) - width), max(0, int(corner[1]))
    cv2.rectangle(canvas, (left, top, width, height + 2 * pad), colour, cv2.FILLED)
    origin, ink = (left + pad, top + pad + height), _SHADE_COLOUR.tolist()
    cv2.putText(canvas, text, origin, font, size, ink, stroke, cv2.LINE_AA)


def _outline(canvas: np.ndarray, outline: np.ndarray, colour: tuple[int, ...], stroke: int) -> None:
    points = np.round((outline - 0.5) * (1 << _SUBPIXEL_BITS)).astype(np.int32)
    cv2.polylines(canvas, [points], True, colour, stroke, cv2.LINE_AA, _SUBPIXEL_BITS)


def _rounded_outline(quad: np.ndarray, radius: float) -> np.ndarray:
    """(28, 2) points along a (4, 2) quadrilateral, with a Bézier curve for each corner."""
    towards = np.stack([np.roll(quad, 1, axis=0), np.roll(quad, -1, axis=0)]) - quad
    lengths = np.maximum(np.linalg.norm(towards, axis=2, keepdims=True), 1e-6)
    before, after = quad + radius * towards / lengths
    curves = (1 - _ARC) ** 2 * before + 2 * _ARC * (1 - _ARC) * quad + _ARC**2 * after
    return curves.transpose(1, 0, 2).reshape(-1, 2)


def _undim(canvas: np.ndarray, picture: np.ndarray, outline: np.ndarray) -> None:
    points = np.round(outline - 0.5).astype(np.int32)
    left, top = np.maximum(points.min(0), 0)
    right, bottom = np.maximum(points.max(0) + 1, 0)
    window = np.s_[top:bottom, left:right]
    inside = np.zeros(canvas[window].shape[:2], np.uint8)
    if inside.size:
        cv2.fillPoly(inside, [points], (1,), offset=(-int(left), -int(top)))
        cv2.copyTo(picture[window], inside, canvas[window])
