"""One labelled picture, whatever format its labels came in."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from dafnet.errors import DataError, InputError

MASK_TEXT, MASK_UNSCORED, MASK_BACKGROUND = 0, 128, 255
Colour = tuple[int, int, int]


@dataclass(frozen=True, eq=False)
class WordLabel:
    """A word's place. `polygon` is float32 (points, 2); None means "not labelled"."""

    polygon: np.ndarray
    script: str | None = None
    text: str | None = None
    ignore: bool = False


@dataclass(frozen=True)
class MaskCoding:
    """How a mask file marks text.

    Attributes:
        dark_ground: Whether the background is black and not white.
        colours: Whether every colour but the ground's is text. If not, the file's content tells.
        unscored: Colours that stand for "not scored".
    """

    dark_ground: bool = False
    colours: bool = False
    unscored: tuple[Colour, ...] = ()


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
    mask_coding: MaskCoding = MaskCoding()
    as_stored: bool = False

    def load_image(self) -> np.ndarray:
        """uint8 RGB (H, W, 3), turned as its labels are."""
        return load_pixels(self.image, self.as_stored)

    def load_mask(self) -> np.ndarray | None:
        """uint8 (H, W) of `MASK_TEXT`, `MASK_UNSCORED` and `MASK_BACKGROUND`."""
        from dafnet.datasets.masks import decode_mask

        if self.mask is None:
            return None
        return decode_mask(load_pixels(self.mask, self.as_stored), self.mask, self.mask_coding)


def load_pixels(path: Path, as_stored: bool = False) -> np.ndarray:
    from PIL import Image

    from dafnet.inputs import load_image
    from dafnet.inputs.pixels import to_rgb

    try:
        if not as_stored:
            return load_image(path)
        with Image.open(path) as image:
            image.load()
            return to_rgb(image)
    except InputError as error:
        raise DataError(str(error)) from error
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise DataError(f"{path}: cannot be read as a picture ({error})") from error


def box(left: float, top: float, right: float, bottom: float) -> np.ndarray:
    """Four corners, clockwise from the top left."""
    return np.array([[left, top], [right, top], [right, bottom], [left, bottom]], np.float32)
