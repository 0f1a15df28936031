"""Opening a PDF, with pdfium to draw it and with pikepdf to see its objects.

Opening takes time in proportion to the number of pages, so the last few documents stay parsed.
Their files do not stay open: each call lends its own file to the parsed document.
"""

import atexit
import io
import os
import threading
from collections.abc import Hashable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import cached_property
from typing import Any, BinaryIO, cast

import pikepdf
import pypdfium2
from pypdfium2 import raw

from dafnet.choices import PASSWORD_VARIABLE
from dafnet.inputs.pdf.passwords import encodings_of
from dafnet.inputs.picture import CUT_SHORT, Unreadable

_TAIL_BYTES, _TRAILER_BYTES = 1 << 16, 1 << 10
_MAX_DEPTH = 32
_MAX_CACHED = 4
# pdfium keeps all that it has read until it closes, so documents are closed after this many bytes.
# The allowance grows with the pages, as does the cost of opening again.
_CACHE_BYTES, _CACHE_BYTES_PER_PAGE = 16 << 20, 8 << 10
# pdfium must never run in two threads at once, even on different documents.
_LOCK = threading.RLock()


class _LentFile(io.RawIOBase):
    """Reads from whichever file is lent to it, and counts the bytes."""

    def __init__(self, file: BinaryIO) -> None:
        self.file: Any = file
        self.bytes_read = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        return self.file.seek(offset, whence)

    def tell(self) -> int:
        return self.file.tell()

    def readinto(self, buffer: Any) -> int:
        count = self.file.readinto(buffer)
        self.bytes_read += count
        return count


class _Parsed:
    """One PDF as both libraries see it."""

    def __init__(self, file: BinaryIO, password: str | None) -> None:
        self._password = password
        self.for_pdfium, self.for_pikepdf = _LentFile(file), _LentFile(file)
        self.document = _unlocked(cast(BinaryIO, self.for_pdfium), password)
        self.page_count = len(self.document)

    @cached_property
    def objects(self) -> pikepdf.Pdf | None:
        try:
            return open_objects(cast(BinaryIO, self.for_pikepdf), self._password, inherit=False)
        except (pikepdf.PdfError, pikepdf.PasswordError, RuntimeError, ValueError):
            return None

    def lend(self, file: BinaryIO | None) -> None:
        self.for_pdfium.file = self.for_pikepdf.file = file

    def close(self) -> None:
        self.document.close()
        if (objects := vars(self).get("objects")) is not None:
            objects.close()


# The most recently used comes last.
_cache: dict[Hashable, _Parsed] = {}


@contextmanager
def _parsed(file: BinaryIO, password: str | None) -> Iterator[_Parsed]:
    key = _identity(file), password
    with _LOCK:
        parsed = _cache.pop(key, None) or _Parsed(file, password)
        parsed.lend(file)
        try:
            yield parsed
        except BaseException:  # After a failed read, either library may hold half an object.
            parsed.close()
            raise
        parsed.lend(None)
        if parsed.page_count == 1 or key in _cache:
            parsed.close()
            return
        _cache[key] = parsed
        allowance = _CACHE_BYTES + _CACHE_BYTES_PER_PAGE * parsed.page_count
        while _cache and (len(_cache) > _MAX_CACHED or _cached_bytes() > allowance):
            _cache.pop(next(iter(_cache))).close()


@atexit.register
def _close_cached() -> None:
    """Runs before pypdfium2's own hook, which complains of open documents."""
    with _LOCK:
        while _cache:
            _cache.popitem()[1].close()


def _cached_bytes() -> int:
    return sum(each.for_pdfium.bytes_read for each in _cache.values())


def _identity(file: BinaryIO) -> Hashable:
    """Differs once the file is changed or replaced."""
    if isinstance(file, io.BytesIO):
        # This is the very object that it was made from, and bytes remember their hash.
        data = file.getvalue()
        return len(data), hash(data)
    try:
        status = os.fstat(file.fileno())
    except OSError:
        return object()
    file.seek(max(0, status.st_size - _TRAILER_BYTES))
    times = status.st_mtime_ns, status.st_ctime_ns
    return status.st_dev, status.st_ino, status.st_size, times, file.read()


def count_pages(file: BinaryIO, password: str | None = None) -> tuple[int, bool]:
    """The number of pages, and whether the file ends as a whole one does."""
    with _parsed(file, password) as parsed:
        return parsed.page_count, _has_ending(file)


@contextmanager
def open_page(
    file: BinaryIO, number: int, password: str | None = None
) -> Iterator[pypdfium2.PdfPage]:
    with _parsed(file, password) as parsed:
        try:
            page = parsed.document[number - 1]
        except pypdfium2.PdfiumError as error:
            raise Unreadable("the page is damaged") from error
        with closing(page):
            yield page


@contextmanager
def shared_objects(file: BinaryIO, password: str | None = None) -> Iterator[pikepdf.Pdf | None]:
    """The objects that all pages' calls share; None for a file that only pdfium can open."""
    with _parsed(file, password) as parsed:
        yield parsed.objects


def open_objects(file: BinaryIO, password: str | None = None, inherit: bool = True) -> pikepdf.Pdf:
    """Raises pikepdf's own errors. `inherit` visits every page, to hand it its parents' entries."""
    *earlier, last = [b"", *encodings_of(password or "")]
    for attempt in earlier:
        with suppress(pikepdf.PasswordError):
            file.seek(0)
            return pikepdf.open(file, password=attempt, inherit_page_attributes=inherit)
    file.seek(0)
    return pikepdf.open(file, password=last, inherit_page_attributes=inherit)


def page_entries(pdf: pikepdf.Pdf, number: int) -> pikepdf.Object:
    """Found by the counts in the tree of pages, as `pdf.pages` would first parse them all."""
    node, left = pdf.Root.Pages, number - 1
    for _ in range(_MAX_DEPTH):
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


def _has_ending(file: BinaryIO) -> bool:
    file.seek(max(0, file.seek(0, os.SEEK_END) - _TAIL_BYTES))
    _, marker, rest = file.read().rpartition(b"%%EOF")
    return bool(marker) and b" obj" not in rest


def _unlocked(file: BinaryIO, password: str | None) -> pypdfium2.PdfDocument:
    """One password serves a whole run, and a PDF that needs none would refuse it."""
    for attempt in (None, *map(_as_text, encodings_of(password) if password else ())):
        try:
            return pypdfium2.PdfDocument(file, attempt)
        except pypdfium2.PdfiumError as error:
            if error.err_code == raw.FPDF_ERR_SECURITY:
                raise Unreadable("the PDF is protected by other means than a password") from error
            if error.err_code != raw.FPDF_ERR_PASSWORD:
                cause = "the PDF is damaged, or has no pages" if _has_ending(file) else CUT_SHORT
                raise Unreadable(cause) from error
    remedy = "the password given does not open it" if password else f"set {PASSWORD_VARIABLE}"
    raise Unreadable(f"the PDF is password-protected; {remedy}")


def _as_text(password: bytes) -> str:
    """pypdfium2 passes on UTF-8, which pdfium also tries as Latin-1."""
    try:
        return password.decode()
    except UnicodeError:
        return password.decode("latin-1")
