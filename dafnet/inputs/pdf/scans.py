"""Detecting whether a PDF page is a scan, and at what resolution."""

import ctypes
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pypdfium2
from pypdfium2 import raw

from dafnet.inputs.pdf.forms import annotations_of
from dafnet.inputs.resolution import DEFAULT_DPI

# Pictures that cover less of the page may be a logo, and those that overlap more are layers.
_MIN_COVER, _MAX_OVERLAP = 0.5, 1.1
_MAX_SCAN_DPI = 600
_MAX_DEPTH = 16
_WRITTEN_ANNOTATIONS = (raw.FPDF_ANNOT_FREETEXT, raw.FPDF_ANNOT_STAMP, raw.FPDF_ANNOT_WIDGET)


def own_dpi(page: pypdfium2.PdfPage, units_per_inch: float) -> float:
    """The resolution of the page's pictures if they are all that it shows, or else the default."""
    densities, areas, corners = [], [], []
    for item, matrix in placed_objects(page):
        if item.type == raw.FPDF_PAGEOBJ_IMAGE:
            area = abs(matrix.a * matrix.d - matrix.b * matrix.c)
            if area:
                sides = math.hypot(matrix.a, matrix.b), math.hypot(matrix.c, matrix.d)
                # Pixels to a unit of the page, along their shorter side.
                densities.append(max(np.divide(item.get_px_size(), sides)))
                areas.append(area)
                corners.append(np.reshape(matrix.on_rect(0, 0, 1, 1), (2, 2)))
        elif not _is_invisible(item):
            return DEFAULT_DPI
    if not areas:
        return DEFAULT_DPI
    order = np.argsort(densities)
    median = order[np.searchsorted(np.cumsum(np.take(areas, order)), sum(areas) / 2)]
    layered = sum(areas) > _MAX_OVERLAP * np.ptp(np.concatenate(corners), axis=0).prod()
    fills_page = sum(areas) >= _MIN_COVER * page.get_width() * page.get_height()
    max_dpi = _MAX_SCAN_DPI if fills_page else DEFAULT_DPI
    dpi = min(float(densities[median]) * units_per_inch, max_dpi)
    # A layer's mask or an annotation may need more pixels than the pictures do.
    return max(dpi, DEFAULT_DPI) if layered or _has_text_annotations(page) else dpi


def placed_objects(page: pypdfium2.PdfPage) -> Iterator[tuple[Any, pypdfium2.PdfMatrix]]:
    """What the page and its form XObjects draw, each with its matrix to the page.

    The bounds of text and shapes already include their own matrix, so they get only their form's.
    """
    outer = [pypdfium2.PdfMatrix()]
    for item in page.get_objects(max_depth=_MAX_DEPTH):
        del outer[item.level + 1 :]
        if item.type == raw.FPDF_PAGEOBJ_FORM:
            outer.append(item.get_matrix().multiply(outer[-1]))
        elif item.type == raw.FPDF_PAGEOBJ_IMAGE:
            yield item, item.get_matrix().multiply(outer[-1])
        else:
            yield item, outer[-1]


def _is_invisible(item: Any) -> bool:
    """Hidden or blank text, or a shape in the paper's colour."""
    if item.type == raw.FPDF_PAGEOBJ_TEXT:
        left, bottom, right, top = item.get_bounds()
        mode = raw.FPDFTextObj_GetTextRenderMode(item)
        clear = mode == raw.FPDF_TEXTRENDERMODE_FILL and not colour_of(item, stroke=False)[3]
        return mode == raw.FPDF_TEXTRENDERMODE_INVISIBLE or clear or left == right or bottom == top
    filled, stroked = ctypes.c_int(), ctypes.c_int()
    if not raw.FPDFPath_GetDrawMode(item, filled, stroked):
        return False
    colours = [colour_of(item, stroke) for stroke, on in ((False, filled), (True, stroked)) if on]
    return all(min(colour) == 255 or not colour[3] for colour in colours)


def colour_of(item: Any, stroke: bool) -> list[int]:
    """RGBA; black where pdfium cannot tell."""
    channels = [ctypes.c_uint(value) for value in (0, 0, 0, 255)]
    (raw.FPDFPageObj_GetStrokeColor if stroke else raw.FPDFPageObj_GetFillColor)(item, *channels)
    return [channel.value for channel in channels]


def _has_text_annotations(page: pypdfium2.PdfPage) -> bool:
    kinds = {raw.FPDFAnnot_GetSubtype(annotation) for annotation in annotations_of(page)}
    return not kinds.isdisjoint(_WRITTEN_ANNOTATIONS)
