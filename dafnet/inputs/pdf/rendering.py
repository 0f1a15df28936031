"""Rendering PDF pages with pdfium, and finding the text that they already have."""

import ctypes
import math
from contextlib import closing, suppress
from typing import Any, BinaryIO

import numpy as np
import pypdfium2
from pypdfium2 import raw

from dafnet.inputs.pdf.characters import characters_of
from dafnet.inputs.pdf.damage import broken_stream, undecodable_picture
from dafnet.inputs.pdf.documents import open_page, page_entries, shared_objects
from dafnet.inputs.pdf.embedded_text import EmbeddedText
from dafnet.inputs.pdf.forms import form_of, known_fields
from dafnet.inputs.pdf.scans import own_dpi
from dafnet.inputs.pdf.visibility import as_shown, hide_text
from dafnet.inputs.picture import Decoding, Picture, Unreadable

POINTS_PER_INCH = 72


def render(file: BinaryIO, number: int, decoding: Decoding) -> Picture:
    """Page `number` as a viewer shows it: cropped, rotated, and with its annotations and fields."""
    unit, damage = _inspect(file, number, decoding.password)
    units_per_inch = POINTS_PER_INCH / unit
    with open_page(file, number, decoding.password) as page:
        for image in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]):
            decoding.check_size(*image.get_px_size())
        dpi = decoding.dpi or own_dpi(page, units_per_inch)
        width, height = (max(1, round(side * dpi / units_per_inch)) for side in page.get_size())
        decoding.check_size(width, height, "lower --dpi or raise --max-pixels")
        damage = damage or undecodable_picture(page)
        matrix = pixel_matrix(page, width, height)
        with form_of(page) as form:
            fields = tuple(known_fields(page, form, matrix))
            pixels = draw(page, width, height, form)
            text = _embedded_text(page, pixels, matrix, form)
    return Picture(pixels, (dpi, dpi), fields=fields, damage=damage, embedded_text=text)


def draw(page: pypdfium2.PdfPage, width: int, height: int, form: Any = None) -> np.ndarray:
    """uint8 RGB (height, width, 3), on white. Annotations are drawn if `form_of(page)` is given."""
    pixels = np.full((height, width, 3), 255, np.uint8)
    bitmap = raw.FPDFBitmap_CreateEx(
        width, height, raw.FPDFBitmap_BGR, pixels.ctypes.data, 3 * width
    )
    if not bitmap:
        raise Unreadable("too large to be drawn; lower --dpi")
    flags = raw.FPDF_REVERSE_BYTE_ORDER | (raw.FPDF_ANNOT if form else 0)
    raw.FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, flags)
    if form:
        raw.FPDF_FFLDraw(form, bitmap, page, 0, 0, width, height, 0, flags)
    raw.FPDFBitmap_Destroy(bitmap)
    return pixels


def text_boxes(page: pypdfium2.PdfPage) -> np.ndarray:
    """(N, 4) left, bottom, right and top of each run of text."""
    with closing(page.get_textpage()) as text:
        return np.reshape([text.get_rect(index) for index in range(text.count_rects())], (-1, 4))


def pixel_matrix(page: pypdfium2.PdfPage, width: int, height: int) -> np.ndarray:
    """(3, 2), from (x, y, 1) in a drawing of that size to the page's own coordinates."""
    corners = []
    for column, row in ((0, 0), (width, 0), (0, height)):
        x, y = ctypes.c_double(), ctypes.c_double()
        raw.FPDF_DeviceToPage(page, 0, 0, width, height, 0, column, row, x, y)
        corners.append((x.value, y.value))
    origin, right, bottom = np.array(corners)
    return np.array([(right - origin) / width, (bottom - origin) / height, origin])


def _embedded_text(
    page: pypdfium2.PdfPage, pixels: np.ndarray, matrix: np.ndarray, form: Any
) -> EmbeddedText | None:
    characters = characters_of(page, mark_unmapped=True)
    if all(each.font.hidden for each in characters):
        return None
    hide_text(page)
    bare = draw(page, pixels.shape[1], pixels.shape[0], form)
    layer = as_shown(characters, pixels, bare, matrix)
    return layer if layer.visible.any() else None


def _inspect(file: BinaryIO, number: int, password: str | None) -> tuple[float, str | None]:
    """What pdfium does not tell: the points in a unit of the page, and any broken stream."""
    unit, damage = 1.0, None
    # pdfium draws some files that pikepdf refuses, and names the others' faults.
    with shared_objects(file, password) as pdf, suppress(Exception):
        if pdf is not None:
            entries = page_entries(pdf, number)
            unit = float(entries.get("/UserUnit", 1))
            damage = broken_stream(entries)
    return (unit if 0 < unit < math.inf else 1), damage
