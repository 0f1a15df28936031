"""Which characters of a page show. The page is drawn again without its text, and compared."""

from collections.abc import Sequence

import cv2
import numpy as np
import pypdfium2
from pypdfium2 import raw

from dafnet.inputs.pdf.embedded_text import MIN_CONTRAST, Character, EmbeddedText
from dafnet.inputs.pdf.scans import placed_objects


def hide_text(page: pypdfium2.PdfPage) -> None:
    """In the loaded page. Its file is not changed."""
    for item, _ in placed_objects(page):
        if item.type == raw.FPDF_PAGEOBJ_TEXT:
            raw.FPDFPageObj_SetIsActive(item, False)


def as_shown(
    characters: Sequence[Character], pixels: np.ndarray, bare: np.ndarray, matrix: np.ndarray
) -> EmbeddedText:
    """The layer of a page that is `pixels` with its text and `bare` without, both uint8 RGB.

    `bare` is overwritten. `matrix`, (3, 2), maps a pixel's (x, y, 1) to the page's coordinates.
    """
    backdrop = cv2.cvtColor(bare, cv2.COLOR_RGB2GRAY)
    change = cv2.cvtColor(cv2.absdiff(pixels, bare, bare), cv2.COLOR_RGB2GRAY)
    cv2.threshold(change, MIN_CONTRAST - 1, 1, cv2.THRESH_BINARY, change)
    corners = np.reshape([each.box for each in characters], (-1, 2, 2))
    corners = np.nan_to_num((corners - matrix[2]) @ np.linalg.inv(matrix[:2]))
    corners = corners.clip(0, change.shape[::-1])
    boxes = np.c_[np.floor(corners.min(1)), np.ceil(corners.max(1))].astype(int).tolist()
    visible = [
        not each.font.hidden and 1 in change[top:bottom, left:right].tobytes()
        for each, (left, top, right, bottom) in zip(characters, boxes, strict=True)
    ]
    return EmbeddedText(tuple(characters), np.array(visible), matrix, backdrop)
