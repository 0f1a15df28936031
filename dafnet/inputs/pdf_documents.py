"""Opening a PDF, with pdfium to draw it and with pikepdf to see its objects."""

import os
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import BinaryIO

import pikepdf
import pypdfium2
from pypdfium2 import raw

from dafnet.choices import PASSWORD_VARIABLE
from dafnet.inputs.picture import CUT_SHORT, Unreadable

_TAIL_BYTES = 1 << 16
_MOST_DEPTH = 32
# pdfium must never run in two threads at once, even on different documents.
_LOCK = threading.Lock()


@contextmanager
def open_document(file: BinaryIO, password: str | None = None) -> Iterator[pypdfium2.PdfDocument]:
    """Opened anew for each page, because pdfium keeps whatever it has parsed until it closes."""
    with _LOCK, closing(_unlocked(file, password)) as document:
        yield document


@contextmanager
def open_page(
    file: BinaryIO, number: int, password: str | None = None
) -> Iterator[pypdfium2.PdfPage]:
    with open_document(file, password) as document:
        try:
            page = document[number - 1]
        except pypdfium2.PdfiumError as error:
            raise Unreadable("the page is damaged") from error
        with closing(page):
            yield page


def open_objects(file: BinaryIO, password: str | None = None, inherit: bool = True) -> pikepdf.Pdf:
    """Raises pikepdf's own errors. `inherit` visits every page, to hand it its parents' entries."""
    try:
        file.seek(0)
        return pikepdf.open(file, inherit_page_attributes=inherit)
    except pikepdf.PasswordError:
        file.seek(0)
        return pikepdf.open(file, password=password or "", inherit_page_attributes=inherit)


def page_entries(pdf: pikepdf.Pdf, number: int) -> pikepdf.Object:
    """Found by the counts in the tree of pages, as `pdf.pages` would first parse them all."""
    node, left = pdf.Root.Pages, number - 1
    for _ in range(_MOST_DEPTH):
        if "/Kids" not in node:
            return node
        if len(node.Kids) == node.Count and "/Kids" not in node.Kids[left]:
            return node.Kids[left]
        for kid in node.Kids.as_list():
            count = int(kid.Count) if "/Kids" in kid else 1
            if left < count:
                node = kid
                break
            left -= count
    return pdf.pages[number - 1].obj


def has_ending(file: BinaryIO) -> bool:
    file.seek(max(0, file.seek(0, os.SEEK_END) - _TAIL_BYTES))
    _, marker, rest = file.read().rpartition(b"%%EOF")
    return bool(marker) and b" obj" not in rest


def _unlocked(file: BinaryIO, password: str | None) -> pypdfium2.PdfDocument:
    """One password serves a whole run, and a PDF that needs none would refuse it."""
    for attempt in (None, password) if password else (None,):
        try:
            return pypdfium2.PdfDocument(file, attempt)
        except UnicodeError:
            break
        except pypdfium2.PdfiumError as error:
            if error.err_code == raw.FPDF_ERR_SECURITY:
                raise Unreadable("the PDF is protected by other means than a password") from error
            if error.err_code != raw.FPDF_ERR_PASSWORD:
                cause = "the PDF is damaged, or has no pages" if has_ending(file) else CUT_SHORT
                raise Unreadable(cause) from error
    remedy = "the password given does not open it" if password else f"set {PASSWORD_VARIABLE}"
    raise Unreadable(f"the PDF is password-protected; {remedy}")
