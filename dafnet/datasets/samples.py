"""One labelled picture, whatever format its labels came in."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from dafnet.datasets.block_labels import BlockLabel
from dafnet.datasets.lmdb_store import load_entry
from dafnet.datasets.masks import MaskCoding, decode_mask
from dafnet.datasets.pixels import load_page_pixels, load_pixels
from dafnet.datasets.region_labels import RegionLabel
from dafnet.imaging.crops import as_quad


@dataclass(frozen=True, eq=False)
class WordLabel:
    """One word. `polygon` is (points, 2) float32 pixels; None means "not labelled".

    Attributes:
        line: The polygon holds several words, whose own boxes are not known.
        turned: The text stands sideways or upside down, and the polygon's four corners run
            clockwise from its top left as it is read.
    """

    polygon: np.ndarray
    script: str | None = None
    text: str | None = None
    ignore: bool = False
    line: bool = False
    turned: bool = False

    @property
    def quad(self) -> np.ndarray:
        """(4, 2) float32 corners, clockwise from the top left of the text."""
        return self.polygon if self.turned and len(self.polygon) == 4 else as_quad(self.polygon)


@dataclass(frozen=True, eq=False)
class Sample:
    """A picture and its labels. None means "not labelled"; `words=()` means that it has no text.

    Attributes:
        as_stored: The labels refer to the pixels before any EXIF orientation.
        page: Of a PDF or multi-page TIFF, from 1.
        size: The width and height that the labels refer to, if they say.
        key: The picture's entry, where `image` is an LMDB file.
        no_text: Where `words` may lack some, the polygons that are known to hold no text.
        blocks: A document's paragraphs and tables, in reading order.
        regions: A page's headings, columns, figures and the like.
        contains: Words that stand somewhere in the picture, among others.
    """

    image: Path
    mask: Path | None = None
    words: tuple[WordLabel, ...] | None = None
    script: str | None = None
    text: str | None = None
    mask_coding: MaskCoding = field(default_factory=MaskCoding)
    as_stored: bool = False
    page: int = 1
    size: tuple[int, int] | None = None
    key: str | None = None
    no_text: tuple[np.ndarray, ...] | None = None
    blocks: tuple[BlockLabel, ...] | None = None
    regions: tuple[RegionLabel, ...] | None = None
    contains: str | None = None

    def load_image(self) -> np.ndarray:
        """uint8 RGB (H, W, 3), in the orientation that its labels refer to."""
        if self.key is not None:
            return load_entry(self.image, self.key)
        if self.size is not None or self.page != 1:
            return load_page_pixels(self.image, self.page, self.size)
        return load_pixels(self.image, self.as_stored)

    def load_mask(self) -> np.ndarray | None:
        """uint8 (H, W) of `MASK_TEXT`, `MASK_UNSCORED` and `MASK_BACKGROUND`."""
        if self.mask is None:
            return None
        return decode_mask(load_pixels(self.mask, self.as_stored), self.mask, self.mask_coding)


def box(left: float, top: float, right: float, bottom: float) -> np.ndarray:
    """(4, 2) float32 corners, clockwise from the top left."""
    return np.array([[left, top], [right, top], [right, bottom], [left, bottom]], np.float32)
