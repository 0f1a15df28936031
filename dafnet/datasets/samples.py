"""One labelled picture, whatever format its labels came in."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from dafnet.datasets.masks import MaskCoding, decode_mask
from dafnet.datasets.pixels import load_pixels


@dataclass(frozen=True, eq=False)
class WordLabel:
    """A word's place. `polygon` is float32 (points, 2); None means "not labelled"."""

    polygon: np.ndarray
    script: str | None = None
    text: str | None = None
    ignore: bool = False


@dataclass(frozen=True, eq=False)
class Sample:
    """A picture and its labels. None means "not labelled"; `words=()` means that it has no text.

    `as_stored` says that the labels refer to the pixels before any EXIF orientation.
    """

    image: Path
    mask: Path | None = None
    words: tuple[WordLabel, ...] | None = None
    script: str | None = None
    text: str | None = None
    mask_coding: MaskCoding = field(default_factory=MaskCoding)
    as_stored: bool = False

    def load_image(self) -> np.ndarray:
        """uint8 RGB (H, W, 3), turned as its labels are."""
        return load_pixels(self.image, self.as_stored)

    def load_mask(self) -> np.ndarray | None:
        """uint8 (H, W) of `MASK_TEXT`, `MASK_UNSCORED` and `MASK_BACKGROUND`."""
        if self.mask is None:
            return None
        return decode_mask(load_pixels(self.mask, self.as_stored), self.mask, self.mask_coding)


def box(left: float, top: float, right: float, bottom: float) -> np.ndarray:
    """Four corners, clockwise from the top left."""
    return np.array([[left, top], [right, top], [right, bottom], [left, bottom]], np.float32)
