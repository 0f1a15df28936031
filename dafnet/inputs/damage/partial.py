"""The pixels that a decoder reached before it failed, with the rest in the page's colour."""

from collections.abc import Callable
from typing import Any

import numpy as np
from PIL import Image

_COLOUR_SAMPLES = 10_000
# The grids that an interlaced PNG or GIF has filled after each pass, from fine to coarse.
_GRIDS = ((2, 1), (2, 2), (4, 1), (4, 2), (4, 4), (8, 1), (8, 4), (8, 8))


def load_partly(reopen: Callable[[], Any]) -> tuple[Image.Image, np.ndarray]:
    """The picture, and bool (height, width) for the pixels that were never written.

    Pillow does not say how far it got, so the file is decoded onto two different backgrounds.
    """
    first, second = _load_onto(reopen(), 0), _load_onto(reopen(), 1)
    missing = np.asarray(first) != np.asarray(second)
    return first, missing.any(axis=2) if missing.ndim == 3 else missing


def _load_onto(image: Any, background: int) -> Image.Image:
    prepare, canvases = image.load_prepare, []

    def prepare_background() -> None:
        prepare()
        image.im.paste(background, (0, 0, *image.size))
        canvases.append(image.im)

    image.load_prepare = prepare_background
    try:
        image.load()
    except (OSError, SyntaxError, ValueError, EOFError):
        if not canvases:
            raise
        # Pillow 13 lets go of the pixels of a file that is cut short.
        image.im = canvases[-1]
    del image.load_prepare
    image.tile = []
    return image.copy()


def filled(image: Image.Image, missing: np.ndarray, interlaced: bool = False) -> Image.Image | None:
    """Fills the missing pixels in place, so that no edge looks like text. None if it is blank."""
    values = np.array(image)
    kept = values[~missing]
    if not len(kept) or (kept == kept[0]).all():
        return None
    lacking = missing.copy()
    if interlaced:
        height, width = missing.shape
        for row_step, column_step in _GRIDS:
            grid = np.ix_(
                np.arange(height) // row_step * row_step,
                np.arange(width) // column_step * column_step,
            )
            known = lacking & ~missing[grid]
            values[known] = values[grid][known]
            lacking &= ~known
    sample = kept[:: max(1, len(kept) // _COLOUR_SAMPLES)]
    shades = sample.reshape(len(sample), -1).sum(axis=1)
    values[lacking] = sample[np.argsort(shades)[len(sample) // 2]]
    image.frombytes((np.packbits(values, axis=1) if image.mode == "1" else values).tobytes())
    return image
