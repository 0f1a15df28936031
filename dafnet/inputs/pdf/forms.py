"""The fields of a PDF form: having pdfium draw them, and taking the values that it cannot draw."""

import ctypes
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pypdfium2
from pypdfium2 import raw

from dafnet.inputs.picture import Field

_HIDDEN = raw.FPDF_ANNOT_FLAG_HIDDEN | raw.FPDF_ANNOT_FLAG_NOVIEW
_CHOICES = (raw.FPDF_FORMFIELD_COMBOBOX, raw.FPDF_FORMFIELD_LISTBOX)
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


def known_fields(page: pypdfium2.PdfPage, form: Any, matrix: np.ndarray) -> Iterator[Field]:
    """The visible fields whose text is not to be read from the picture.

    Those are choices, and text such as Bangla, which pdfium draws unshaped or not at all. Other
    text is read as it is drawn, since the form may show it formatted, as it does dates and sums.
    `matrix` is (3, 2), from a pixel's (x, y, 1) to the page's coordinates.
    """
    for annotation in annotations_of(page):
        kind = raw.FPDFAnnot_GetFormFieldType(form, annotation)
        if (
            kind not in (raw.FPDF_FORMFIELD_TEXTFIELD, *_CHOICES)
            or raw.FPDFAnnot_GetFlags(annotation) & _HIDDEN
            or raw.FPDFAnnot_GetFormFieldFlags(form, annotation) & _PASSWORD
        ):
            continue
        text = _string(raw.FPDFAnnot_GetFormFieldValue, form, annotation)
        if kind in _CHOICES:
            # A drop-down may also take a typed value that is none of its options.
            text = "\n".join(_chosen_labels(form, annotation)) or text
        if (text and kind in _CHOICES) or len(text.encode(_DRAWN_ENCODING, "ignore")) < len(text):
            corners = (_corners(annotation) - matrix[2]) @ np.linalg.inv(matrix[:2])
            left, top, right, bottom = np.sort(corners, axis=0).ravel().tolist()
            yield Field(left, top, right, bottom, text)


def _corners(annotation: Any) -> np.ndarray:
    raw.FPDFAnnot_GetRect(annotation, rect := raw.FS_RECTF())
    return np.sort([(rect.left, rect.top), (rect.right, rect.bottom)], axis=0)


def _chosen_labels(form: Any, annotation: Any) -> Iterator[str]:
    """What the chosen options show. The field's value holds their export codes."""
    for index in range(raw.FPDFAnnot_GetOptionCount(form, annotation)):
        if raw.FPDFAnnot_IsOptionSelected(form, annotation, index):
            yield _string(raw.FPDFAnnot_GetOptionLabel, form, annotation, index)


def _string(getter: Callable[..., int], *arguments: Any) -> str:
    size = getter(*arguments, None, 0)
    buffer = (ctypes.c_ushort * (size // 2))()
    getter(*arguments, buffer, size)
    return bytes(buffer)[:-2].decode("utf-16-le", "replace")
