"""One labelled picture, whatever format its labels came in."""

from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from dafnet.errors import DataError

MASK_TEXT, MASK_UNSCORED, MASK_BACKGROUND = 0, 128, 255


@dataclass(frozen=True, eq=False)
class WordLabel:
    """A word's place. `polygon` is float32 (points, 2); None means "not labelled"."""

    polygon: np.ndarray
    script: str | None = None
    text: str | None = None
    ignore: bool = False


@dataclass(frozen=True, eq=False)
class Sample:
    """A picture and its labels. None means "not labelled"; `words=()` means that it has no text."""

    image: Path
    mask: Path | None = None
    words: tuple[WordLabel, ...] | None = None
    script: str | None = None
    text: str | None = None

    def load_image(self) -> np.ndarray:
        """uint8 RGB (H, W, 3)."""
        return _read(self.image, cv2.IMREAD_COLOR_RGB)

    def load_mask(self) -> np.ndarray | None:
        """uint8 (H, W) of `MASK_TEXT`, `MASK_UNSCORED` and `MASK_BACKGROUND`."""
        return None if self.mask is None else _read(self.mask, cv2.IMREAD_GRAYSCALE)


def _read(path: Path, flags: int) -> np.ndarray:
    picture = cv2.imread(str(path), flags)
    if picture is None:
        raise DataError(f"{path}: cannot be read as a picture")
    return picture
