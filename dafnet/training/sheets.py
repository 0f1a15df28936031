"""Contact sheets of a network's inputs, targets and predictions."""

from collections.abc import Sequence
from functools import cache

import cv2
import numpy as np

from dafnet.synthesis.fonts.library import FontLibrary
from dafnet.synthesis.fonts.typesetting import Style, draw, set_line
from dafnet.synthesis.rng import Rng

SHEET_WIDTH = 1600
_CAPTION_SCALE = 0.36
_CAPTION_HEIGHT = 24
_GAP = 3
# For the kinds of the layout models, and last for a word that has none.
KIND_COLOURS = (
    *((40, 80, 230), (230, 30, 30), (240, 150, 0), (0, 150, 0), (220, 0, 220), (0, 170, 170)),
    *((90, 90, 90), (130, 80, 20), (225, 225, 120)),
)


@cache
def _caption_style() -> Style:
    families = FontLibrary().families
    return Style("bangla", families["bangla"][0][-1], families["latin"][0][-1])


def _caption(text: str) -> np.ndarray:
    strip: np.ndarray = np.zeros((_CAPTION_HEIGHT, 1), np.uint8)
    line = set_line(text.split(), _caption_style(), Rng())
    if line.words:
        ink = draw([(line, 0, 0)], margin=4).ink
        strip = cv2.resize(
            ink, None, fx=_CAPTION_SCALE, fy=_CAPTION_SCALE, interpolation=cv2.INTER_AREA
        )
    return cv2.cvtColor(255 - strip, cv2.COLOR_GRAY2RGB)


def _padded(picture: np.ndarray, height: int, width: int) -> np.ndarray:
    below, beside = height - picture.shape[0], width - picture.shape[1]
    return np.pad(picture, ((0, below), (0, beside), (0, 0)), constant_values=255)


def stacked(pictures: Sequence[np.ndarray]) -> np.ndarray:
    width = max(picture.shape[1] for picture in pictures)
    return np.vstack([_padded(picture, len(picture), width) for picture in pictures])


def captioned(image: np.ndarray, captions: Sequence[str]) -> np.ndarray:
    """An RGB picture with lines of Bangla or Latin text below it."""
    return stacked([image, *map(_caption, captions)])


def plane_picture(strokes: np.ndarray, words: np.ndarray | None = None) -> np.ndarray:
    """Strokes in black on white, and word cores in orange. Both hold values from 0 to 1."""
    picture = np.repeat(1 - strokes[..., None], 3, axis=2)
    if words is not None:
        picture *= 1 - cv2.resize(words, strokes.shape[::-1])[..., None] * (0, 0.35, 0.8)
    return (picture * 255).astype(np.uint8)


def contact_sheet(tiles: Sequence[np.ndarray]) -> np.ndarray:
    """RGB tiles in rows of about `SHEET_WIDTH` pixels."""
    rows: list[list[np.ndarray]] = [[]]
    for tile in tiles:
        if rows[-1] and sum(each.shape[1] + _GAP for each in [*rows[-1], tile]) > SHEET_WIDTH:
            rows.append([])
        rows[-1].append(tile)
    strips = []
    for row in rows:
        height = max(map(len, row)) + _GAP
        strips.append(np.hstack([_padded(tile, height, tile.shape[1] + _GAP) for tile in row]))
    return stacked(strips)
