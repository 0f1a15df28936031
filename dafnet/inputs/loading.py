"""From a path, bytes, a PIL image or an array to pictures. Every error becomes an `InputError`.

No file stays open between calls, so any thread or machine can load any page.
"""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

import numpy as np
from PIL import Image

from dafnet.errors import InputError, UsageError
from dafnet.inputs import images, tiff
from dafnet.inputs.kinds import HEAD_BYTES, kind_of
from dafnet.inputs.picture import CUT_SHORT, Contents, Decoding, Picture, Source, Unreadable
from dafnet.inputs.pixels import orientation_of, to_rgb, upright
from dafnet.inputs.resolution import dpi_of
from dafnet.inputs.streams import is_pipe, read_pipe

_DEFAULTS = Decoding()


@dataclass(frozen=True)
class _Piped(os.PathLike[str]):
    """What a pipe carried, under the pipe's name."""

    data: bytes = field(repr=False)
    name: str

    def __fspath__(self) -> str:
        return self.name


def source_name(source: Source) -> str:
    """A path as text; empty for a picture in memory."""
    return os.fspath(source) if isinstance(source, str | os.PathLike) else ""


def rereadable(source: Source) -> Source:
    """The source itself, or all the bytes of a pipe, which can be read only once."""
    if isinstance(source, bytearray | memoryview):
        return bytes(source)  # These would otherwise be copied for each page.
    if isinstance(source, str | os.PathLike) and not isinstance(source, _Piped) and is_pipe(source):
        with _error_context(source_name(source)):
            return _Piped(read_pipe(source), source_name(source))
    return source


def load_image(source: Source, decoding: Decoding = _DEFAULTS) -> np.ndarray:
    """The picture, or a document's first page, as upright uint8 RGB (height, width, 3)."""
    return load_whole_page(source, 1, decoding).pixels


def load_whole_page(source: Source, number: int = 1, decoding: Decoding = _DEFAULTS) -> Picture:
    """Like `load_page`, but a picture that is damaged in part is an error too."""
    picture = load_page(source, number, decoding)
    if picture.damage:
        raise InputError(source_name(source) or "<bytes>", picture.damage)
    return picture


def list_pages(source: Source, decoding: Decoding = _DEFAULTS) -> Contents:
    """The pages to read. This decodes no pixels."""
    if isinstance(source, Image.Image | np.ndarray):
        return Contents()
    with _opened(source) as (file, kind):
        if kind == "PDF":
            from dafnet.inputs.pdf import documents

            count, intact = documents.count_pages(file, decoding.password)
        else:
            count, intact = tiff.count_pages(file) if kind == "TIFF" else (1, True)
        if kind != "PDF" and count == 1 and intact:
            return Contents()
        numbers = decoding.select(count)
        if not numbers:
            raise Unreadable(f"has no page {decoding.pages}; its last page is {count}")
    fault = None if intact else f"the file is cut short or damaged; {count} of its pages were found"
    return Contents(numbers, paged=True, fault=fault)


def load_page(source: Source, number: int = 1, decoding: Decoding = _DEFAULTS) -> Picture:
    """One of the pages that `list_pages` gives; of a damaged one, what is left and the cause."""
    if isinstance(source, Image.Image | np.ndarray):
        with _error_context("<picture>"):
            return _from_memory(source, decoding)
    with _opened(source) as (file, kind):
        if kind != "PDF":
            return images.decode(file, kind, number, decoding)
        from dafnet.inputs.pdf import rendering as pdf

        return pdf.render(file, number, decoding)


def _from_memory(image: Image.Image | np.ndarray, decoding: Decoding) -> Picture:
    if isinstance(image, np.ndarray):
        image = _checked_array(image)
        if image.ndim == 3 and image.shape[2] == 3:
            decoding.check_size(image.shape[1], image.shape[0])
            return Picture(np.ascontiguousarray(image))
        image = Image.fromarray(image)
    if not image.width or not image.height:
        raise Unreadable("the picture has no pixels")
    decoding.check_size(*image.size)
    orientation = orientation_of(image)
    image.load()
    return Picture(upright(to_rgb(image), orientation_of(image)), dpi_of(image, orientation))


def _checked_array(array: np.ndarray) -> np.ndarray:
    shaped = array.ndim == 2 or (array.ndim == 3 and array.shape[2] in (1, 3, 4))
    if array.dtype != np.uint8 or not shaped or not array.size:
        raise Unreadable(
            "an array must be uint8 (height, width, 3), or grey or RGBA, and not empty; "
            f"this one is {array.dtype} {array.shape}"
        )
    return array[..., 0] if array.shape[2:] == (1,) else array


@contextmanager
def _opened(source: Source) -> Iterator[tuple[BinaryIO, str]]:
    if not isinstance(source, str | os.PathLike | bytes | bytearray | memoryview):
        raise UsageError(
            f"cannot read a {type(source).__name__}; give a path, bytes, a PIL image or an array"
        )
    is_path = isinstance(source, str | os.PathLike)
    with _error_context(source_name(source) if is_path else "<bytes>"), _as_file(source) as file:
        head = file.read(HEAD_BYTES)
        if not head:
            raise Unreadable("the file is empty")
        if (kind := kind_of(head)) is None:
            raise Unreadable("not a picture or PDF of a known type")
        yield file, kind


def _as_file(source: str | os.PathLike[str] | bytes | bytearray | memoryview) -> BinaryIO:
    if isinstance(source, _Piped):
        return io.BytesIO(source.data)
    if not isinstance(source, str | os.PathLike):
        return io.BytesIO(source)
    return io.BytesIO(read_pipe(source)) if is_pipe(source) else Path(source).open("rb")


@contextmanager
def _error_context(name: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # Decoders raise nearly every kind on damaged data.
        raise InputError(name, _cause(error)) from error


def _cause(error: Exception) -> str:
    if isinstance(error, Unreadable):
        return str(error)
    if isinstance(error, MemoryError):
        return "there is not enough memory to decode it"
    if isinstance(error, Image.DecompressionBombError):
        return "too large: it has more pixels than its decoder allows"
    if isinstance(error, ImportError):
        return f"its decoder cannot be loaded ({error})"
    if isinstance(error, OSError) and error.filename:
        return f"cannot be read ({error.strerror})"
    detail = " ".join(str(error).split()) or type(error).__name__
    if "truncated" in detail.lower():
        return CUT_SHORT
    return f"the file is damaged or cut short ({detail})"
