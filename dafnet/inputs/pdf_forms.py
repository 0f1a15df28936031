"""The fields of a PDF form: having pdfium draw them, and taking the values that it cannot draw."""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pypdfium2
from pypdfium2 import raw

from dafnet.inputs.picture import Field

_UNSEEN = raw.FPDF_ANNOT_FLAG_HIDDEN | raw.FPDF_ANNOT_FLAG_NOVIEW
_WITH_TEXT = (raw.FPDF_FORMFIELD_TEXTFIELD, raw.FPDF_FORMFIELD_COMBOBOX)
_PASSWORD = 1 << 13
# What the standard fonts of a form can show.
_DRAWN_ENCODING = "cp1252"


@contextmanager
def form_of(page: pypdfium2.PdfPage) -> Iterator[Any]:
    """pdfium's handle for the page's fields, with no scripting.

    pypdfium2's own leaves out fields that the catalog does not list, as in a merged file.
    """
    settings = raw.FPDF_FORMFILLINFO(version=2)
    form = raw.FPDFDOC_InitFormFillEnvironment(page.pdf, settings)
    raw.FORM_OnAfterLoadPage(page, form)
    try:
        yield form
    finally:
        raw.FORM_OnBeforeClosePage(page, form)
        raw.FPDFDOC_ExitFormFillEnvironment(form)


def annotations_of(page: pypdfium2.PdfPage) -> Iterator[Any]:
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        annotation = raw.FPDFPage_GetAnnot(page, index)
        try:
            yield annotation
        finally:
            raw.FPDFPage_CloseAnnot(annotation)


def annotation_boxes(page: pypdfium2.PdfPage) -> np.ndarray:
    """(N, 4) left, bottom, right and top of each annotation."""
    return np.reshape([_corners(annotation) for annotation in annotations_of(page)], (-1, 4))


def undrawable_fields(page: pypdfium2.PdfPage, form: Any, matrix: np.ndarray) -> Iterator[Field]:
    """The visible fields that hold text such as Bangla, which pdfium draws unshaped or not at all.

    `matrix` is (3, 2), from a pixel's (x, y, 1) to the page's coordinates.
    """
    for annotation in annotations_of(page):
        if (
            raw.FPDFAnnot_GetFormFieldType(form, annotation) not in _WITH_TEXT
            or raw.FPDFAnnot_GetFlags(annotation) & _UNSEEN
            or raw.FPDFAnnot_GetFormFieldFlags(form, annotation) & _PASSWORD
        ):
            continue
        text = _value(form, annotation)
        if len(text.encode(_DRAWN_ENCODING, "ignore")) < len(text):
            corners = (_corners(annotation) - matrix[2]) @ np.linalg.inv(matrix[:2])
            left, top, right, bottom = np.sort(corners, axis=0).ravel().tolist()
            yield Field(left, top, right, bottom, text)


def _corners(annotation: Any) -> np.ndarray:
    raw.FPDFAnnot_GetRect(annotation, rect := raw.FS_RECTF())
    return np.sort([(rect.left, rect.top), (rect.right, rect.bottom)], axis=0)


def _value(form: Any, annotation: Any) -> str:
    size = raw.FPDFAnnot_GetFormFieldValue(form, annotation, None, 0)
    buffer = (ctypes.c_ushort * (size // 2))()
    raw.FPDFAnnot_GetFormFieldValue(form, annotation, buffer, size)
    return bytes(buffer)[:-2].decode("utf-16-le", "replace")
