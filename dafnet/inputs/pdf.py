"""Drawing PDF pages with pdfium, and finding the text that they already have."""

import ctypes
import os
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import BinaryIO

import numpy as np
import pypdfium2
from pypdfium2 import raw

from dafnet.inputs.picture import CUT_SHORT, Decoding, Picture, Unreadable

POINTS_PER_INCH = 72
DEFAULT_DPI = 300
_MOST_SCAN_DPI = 600
_SCAN_COVER = 0.9
_TAIL_BYTES = 1 << 16
_RENDER_FLAGS = raw.FPDF_ANNOT | raw.FPDF_REVERSE_BYTE_ORDER
# pdfium must never run in two threads at once, even on different documents.
_LOCK = threading.Lock()


def count_pages(file: BinaryIO) -> tuple[int, bool]:
    """The number of pages, and whether the file ends as a whole one does."""
    with _document(file) as document:
        return len(document), _has_ending(file)


def render(file: BinaryIO, number: int, decoding: Decoding) -> Picture:
    """Page `number` as a viewer shows it: cropped, rotated, and with its annotations."""
    with _page(file, number) as page:
        for image in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]):
            decoding.check_size(*image.get_px_size())
        dpi = decoding.dpi or _scan_dpi(page) or DEFAULT_DPI
        width, height = (max(1, round(side * dpi / POINTS_PER_INCH)) for side in page.get_size())
        decoding.check_size(width, height, "lower --dpi or raise --max-pixels")
        pixels = np.full((height, width, 3), 255, np.uint8)
        bitmap = raw.FPDFBitmap_CreateEx(
            width, height, raw.FPDFBitmap_BGR, pixels.ctypes.data, 3 * width
        )
        if not bitmap:
            raise Unreadable("too large to be drawn; lower --dpi")
        raw.FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, _RENDER_FLAGS)
        raw.FPDFBitmap_Destroy(bitmap)
    return Picture(pixels, (dpi, dpi))


def survey(file: BinaryIO, number: int, width: int, height: int) -> tuple[np.ndarray, np.ndarray]:
    """How a page that was drawn at `width` × `height` lies in its file.

    Returns:
        The (3, 2) matrix that takes a pixel's (x, y, 1) to the page's own coordinates, and in
        those the (N, 4) left, bottom, right and top of each run of text on the page.
    """
    with _page(file, number) as page, closing(page.get_textpage()) as text:
        corners = []
        for column, row in ((0, 0), (width, 0), (0, height)):
            x, y = ctypes.c_double(), ctypes.c_double()
            raw.FPDF_DeviceToPage(page, 0, 0, width, height, 0, column, row, x, y)
            corners.append((x.value, y.value))
        boxes = [text.get_rect(index) for index in range(text.count_rects())]
    origin, right, bottom = np.array(corners)
    matrix = np.array([(right - origin) / width, (bottom - origin) / height, origin])
    return matrix, np.array(boxes).reshape(-1, 4)


@contextmanager
def _document(file: BinaryIO) -> Iterator[pypdfium2.PdfDocument]:
    """Opened anew for each page, because pdfium keeps whatever it has parsed until it closes."""
    with _LOCK:
        try:
            document = pypdfium2.PdfDocument(file)
        except pypdfium2.PdfiumError as error:
            if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
                raise Unreadable("the PDF is password-protected; save a copy without") from error
            cause = "the PDF is damaged, or has no pages" if _has_ending(file) else CUT_SHORT
            raise Unreadable(cause) from error
        with closing(document):
            yield document


@contextmanager
def _page(file: BinaryIO, number: int) -> Iterator[pypdfium2.PdfPage]:
    with _document(file) as document:
        try:
            page = document[number - 1]
        except pypdfium2.PdfiumError as error:
            raise Unreadable("the page is damaged") from error
        with closing(page):
            yield page


def _has_ending(file: BinaryIO) -> bool:
    file.seek(max(0, file.seek(0, os.SEEK_END) - _TAIL_BYTES))
    _, marker, rest = file.read().rpartition(b"%%EOF")
    return bool(marker) and b" obj" not in rest


def _scan_dpi(page: pypdfium2.PdfPage) -> float | None:
    """The resolution of a page that shows one picture and nothing else."""
    scan = None
    for item in page.get_objects(max_depth=1):
        if item.type == raw.FPDF_PAGEOBJ_IMAGE and scan is None:
            scan = item
        elif raw.FPDFTextObj_GetTextRenderMode(item) != raw.FPDF_TEXTRENDERMODE_INVISIBLE:
            return None
    if scan is None:
        return None
    left, bottom, right, top = scan.get_bounds()
    area = (right - left) * (top - bottom)
    if area < _SCAN_COVER * page.get_width() * page.get_height():
        return None
    columns, rows = scan.get_px_size()
    return min(_MOST_SCAN_DPI, POINTS_PER_INCH * (columns * rows / area) ** 0.5)
