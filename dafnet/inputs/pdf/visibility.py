"""Which characters of a page show. The page is drawn again without its text, and compared."""

from collections.abc import Callable, Sequence

import cv2
import numpy as np
import pypdfium2
from pypdfium2 import raw

from dafnet.inputs.pdf.embedded_text import Character
from dafnet.inputs.pdf.scans import placed_objects

# In grey levels, of 255.
_MIN_CONTRAST = 16


def visible_characters(
    page: pypdfium2.PdfPage,
    characters: Sequence[Character],
    pixels: np.ndarray,
    matrix: np.ndarray,
    draw: Callable[[], np.ndarray],
) -> np.ndarray:
    """(characters,) bool. The loaded page's text stays hidden; its file is not changed.

    Args:
        pixels: uint8 RGB (H, W, 3), as `draw` gave it with the text.
        matrix: (3, 2), from a pixel's (x, y, 1) to the page's coordinates.
    """
    for item, _ in placed_objects(page):
        if item.type == raw.FPDF_PAGEOBJ_TEXT:
            raw.FPDFPageObj_SetIsActive(item, False)
    change = cv2.cvtColor(cv2.absdiff(pixels, draw()), cv2.COLOR_RGB2GRAY)
    corners = np.reshape([each.box for each in characters], (-1, 2, 2))
    corners = np.nan_to_num((corners - matrix[2]) @ np.linalg.inv(matrix[:2]))
    corners = corners.clip(0, change.shape[::-1])
    boxes = np.c_[np.floor(corners.min(1)), np.ceil(corners.max(1))].astype(int).tolist()
    return np.array(
        [
            not each.font.hidden and change[top:bottom, left:right].max(initial=0) >= _MIN_CONTRAST
            for each, (left, top, right, bottom) in zip(characters, boxes, strict=True)
        ]
    )
