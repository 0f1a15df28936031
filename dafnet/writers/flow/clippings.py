"""What a flow takes from a page's pixels: figures, doubtful formulas, and blanks to fill in."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import cv2
import numpy as np

from dafnet.imaging.crops import grow, resize, side_lengths, straighten
from dafnet.imaging.geometry import frame_of
from dafnet.inputs import Picture
from dafnet.results import Block, Page, Word, as_polygon
from dafnet.writers.fields import rounded
from dafnet.writers.flow.blanks import find_blanks
from dafnet.writers.rasters import jpeg, mask_png

# A formula is kept as its picture if one of its words is read with less confidence.
MIN_FORMULA_CONFIDENCE = 0.8
# Around a formula, in heights of its first line. Indices and arrows stick out of the words' boxes.
FORMULA_MARGIN = 0.2
# At most this share of a picture's height is cut off at each end, where a caption or formula
# stands. Other text may be printed on the picture itself.
MAX_TRIM, MAX_TRIM_FOR_TEXT = 0.25, 0.06
# A block with this share of plain words is prose, whatever the layout calls it.
MIN_PROSE_SHARE = 0.8
# The key of a page that is one picture, as a cover or a plate is. Its grey levels spread by more.
WHOLE_PAGE, MAX_BLANK_SPREAD = -1, 25
_PLAIN_WORD = re.compile("\\W*(?:[A-Za-z][a-z]+|[\u0980-\u09e3\u200c\u200d]+)\\W*")


@dataclass(frozen=True)
class Clipping:
    """A picture's file, and its size in square pixels. `extension` is `png` or `jpg`."""

    data: bytes = field(repr=False)
    extension: str
    width: int
    height: int

    @property
    def media_type(self) -> str:
        return "image/png" if self.extension == "png" else "image/jpeg"


@dataclass(frozen=True)
class Clippings:
    """`pictures` are by the block's index, or `WHOLE_PAGE`.

    A blank is its line's index and the number of words before it.
    """

    pictures: Mapping[int, Clipping] = field(default_factory=dict)
    blanks: frozenset[tuple[int, int]] = frozenset()


def clip_page(picture: Picture, page: Page) -> Clippings:
    pictures = {
        index: _clip(picture, page, block)
        for index, block in enumerate(page.blocks)
        if block.kind == "figure" or is_doubtful_formula(page, block)
    }
    if not has_layout(page) and cv2.meanStdDev(picture.pixels)[1].max() > MAX_BLANK_SPREAD:
        outline = as_polygon(frame_of(picture.pixels))
        pictures[WHOLE_PAGE] = _clip(
            picture, replace(page, blocks=()), Block("figure", outline, ())
        )
    return Clippings(pictures, find_blanks(picture.pixels, page))


def has_layout(page: Page) -> bool:
    """A scene has none, and so has a page without words."""
    return any(block.story or block.kind != "paragraph" for block in page.blocks)


def is_sure(word: Word, min_confidence: float = MIN_FORMULA_CONFIDENCE) -> bool:
    if word.text is None:
        return False
    return word.confidence is None or rounded(word.confidence) >= min_confidence


def is_doubtful_formula(page: Page, block: Block) -> bool:
    if block.kind != "formula":
        return False
    words = [word for index in block.lines for word in page.lines[index].words]
    plain_words = sum(bool(_PLAIN_WORD.fullmatch(word.text or "")) for word in words)
    return plain_words < MIN_PROSE_SHARE * len(words) and not all(map(is_sure, words))


def _trimmed(quad: np.ndarray, page: Page, block: Block) -> np.ndarray:
    """A picture's (4, 2) corners, without the lines of other blocks at its top and bottom."""
    sides = np.array([quad[1] - quad[0], quad[3] - quad[0]], float)
    if abs(np.linalg.det(sides)) < 1:
        return quad
    top, bottom, inverse = 0.0, 1.0, np.linalg.inv(sides)
    for other in page.blocks:
        reach = MAX_TRIM if other.kind in ("caption", "formula") else MAX_TRIM_FOR_TEXT
        for line in other.lines if other.kind != "figure" and other != block else ():
            across, down = ((page.lines[line].polygon - quad[0]) @ inverse).T
            if 0 < across.mean() < 1 and down.max() < reach:
                top = max(top, down.max())
            elif 0 < across.mean() < 1 and down.min() > 1 - reach:
                bottom = min(bottom, down.min())
    upper, lower = quad[:2], quad[:1:-1]
    ends = upper + top * (lower - upper), (upper + bottom * (lower - upper))[::-1]
    return np.concatenate(ends).round().astype(np.float32)


def _clip(picture: Picture, page: Page, block: Block) -> Clipping:
    quad = np.array(block.polygon, np.float32)
    if block.kind == "formula":
        margin = FORMULA_MARGIN * side_lengths(np.array(page.lines[block.lines[0]].polygon))[1]
        quad = grow(quad, margin, margin).round()
    quad = _trimmed(quad, page, block)
    pixels = straighten(picture.pixels, quad, page.width + page.height)
    stretch = np.divide(picture.square_size(), (page.width, page.height))
    width, height = (max(1, round(side)) for side in side_lengths(quad * stretch))
    if (height, width) != pixels.shape[:2]:
        pixels = resize(pixels, width, height)
    if ((pixels == 0).all(2) | (pixels == 255).all(2)).all():
        return Clipping(mask_png(pixels[..., 0]), "png", width, height)
    return Clipping(jpeg(pixels), "jpg", width, height)
