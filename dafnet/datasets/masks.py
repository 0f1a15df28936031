"""Converting the colour conventions of ground-truth masks to dafnet's three values."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from dafnet.datasets.pixels import load_pixels

MASK_TEXT, MASK_UNSCORED, MASK_BACKGROUND = 0, 128, 255
Colour = tuple[int, int, int]
_LOSSY_SUFFIXES = (".jpg", ".jpeg", ".jfif")
_SAMPLED_MASKS = 15
# A mask whose brightest value is below this holds class numbers, such as 0 and 1, not greys.
_MAX_CLASSES = 8


@dataclass(frozen=True)
class MaskCoding:
    """How a mask file marks text.

    Attributes:
        dark_background: Whether the background is black and not white.
        colours: Whether every colour but the background is text. If not, the content decides.
        unscored: Colours that stand for "not scored".
    """

    dark_background: bool = False
    colours: bool = False
    unscored: tuple[Colour, ...] = ()


def decode_mask(pixels: np.ndarray, path: Path, coding: MaskCoding) -> np.ndarray:
    """uint8 RGB (H, W, 3) to uint8 (H, W) of the three `MASK_` values."""
    red, green, blue = np.moveaxis(pixels, 2, 0)
    lossless = path.suffix.lower() not in _LOSSY_SUFFIXES
    coloured = coding.colours or (lossless and ((red != green) | (red != blue)).any())
    if coloured:
        text = (red | green | blue) != 0 if coding.dark_background else (red & green & blue) != 255
    else:
        text = _bright(pixels, lossless) == coding.dark_background
    mask = np.where(text, np.uint8(MASK_TEXT), np.uint8(MASK_BACKGROUND))
    # On black, grey is the text itself unless something is brighter.
    if lossless and not coloured and (not coding.dark_background or red.max() > MASK_UNSCORED):
        mask[red == MASK_UNSCORED] = MASK_UNSCORED
    for r, g, b in coding.unscored:
        mask[(red == r) & (green == g) & (blue == b)] = MASK_UNSCORED
    return mask


def guess_coding(masks: Sequence[Path]) -> MaskCoding:
    """The background is the shade along the edges of a set's masks, where text is rarest."""
    bright = []
    for path in masks[:: max(1, len(masks) // _SAMPLED_MASKS)]:
        shades = _bright(load_pixels(path), path.suffix.lower() not in _LOSSY_SUFFIXES)
        bright.append(np.concatenate([shades[0], shades[-1], shades[:, 0], shades[:, -1]]).mean())
    return MaskCoding(dark_background=bool(bright and np.mean(bright) < 0.5))


def _bright(pixels: np.ndarray, lossless: bool) -> np.ndarray:
    shades = np.maximum(np.maximum(pixels[..., 0], pixels[..., 1]), pixels[..., 2])
    return shades > 0 if lossless and shades.max() < _MAX_CLASSES else shades >= MASK_UNSCORED
