"""`OCR`: from a file or a picture to a `Page` or a `Document`."""

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import reduce
from pathlib import Path

import cv2
import numpy as np

from dafnet.choices import MAX_PIXELS, METHODS, MODES
from dafnet.document import Document
from dafnet.errors import InputError, UsageError
from dafnet.inputs import (
    Contents,
    Decoding,
    Picture,
    Source,
    list_pages,
    load_page,
    load_whole_page,
    rereadable,
    source_name,
)
from dafnet.inputs.picture import Unreadable
from dafnet.inputs.streams import is_pipe, read_pipe
from dafnet.layout.fields import with_field
from dafnet.method import Method, Request
from dafnet.results import Page, as_polygon
from dafnet.runtime.cores import usable_cores
from dafnet.runtime.models import ModelStore
from dafnet.text.alphabet import NOT_TEXT, SCRIPTS
from dafnet.writers.document import OutputPage
from dafnet.writers.flow.clippings import clip_page
from dafnet.writers.flow.headings import with_levels
from dafnet.writers.origin import Origin
from dafnet.writers.pdf.page import TextLayer


class OCR:
    """Reads pictures. One object can serve several threads.

    Args:
        method: One of `dafnet.choices.METHODS`.
        models: A folder whose ONNX files replace the shipped ones of their kinds.
        device: `auto`, `cpu` or `cuda`.
        threads: Threads for one picture; by default, every core that the process may use.
        min_confidence: Words that are read with less confidence are left out.
        scripts: The scripts to expect, such as `["bangla", "latin"]` or `"bangla,latin"`; by
            default all. Only the default method uses it.

    Raises:
        UsageError: An argument is wrong, or a model is damaged or of the wrong kind.
    """

    def __init__(
        self,
        method: str = "dafnet",
        models: str | Path | None = None,
        *,
        device: str = "auto",
        threads: int | None = None,
        min_confidence: float = 0.0,
        scripts: Iterable[str] | str | None = None,
    ) -> None:
        if method not in METHODS:
            raise UsageError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
        if not 0 <= min_confidence <= 1:
            raise UsageError(f"the least confidence must lie between 0 and 1, not {min_confidence}")
        store = ModelStore(
            None if models is None else Path(models), device, threads or usable_cores()
        )
        self._method = _build(method, store, scripts)
        self._min_confidence = min_confidence

    @property
    def alphabet(self) -> str:
        """Every character that the recognizer can output; empty for a method without one."""
        return getattr(self._method, "alphabet", "")

    def read(
        self,
        source: Source,
        mode: str = "auto",
        *,
        dpi: float | None = None,
        max_pixels: int = MAX_PIXELS,
        password: str | None = None,
    ) -> Page:
        """Read a picture, or the first page of a document.

        Args:
            source: A path, a file's bytes, a PIL image or a uint8 RGB array.
            mode: One of `dafnet.choices.MODES`.
            dpi: Resolution of PDF pages. By default a scan keeps its own and others get 300.
            max_pixels: A larger picture is refused before it is decoded.
            password: Of a PDF that needs one. By default that in `DAFNET_PDF_PASSWORD`.

        Raises:
            InputError: The source is missing, damaged, protected or too large. This includes a
                picture of which only a part can be decoded; `read_pages` gives that part.
            UsageError: An argument is wrong.
        """
        _check_mode(mode)
        picture = load_whole_page(source, 1, Decoding(dpi, None, max_pixels, password))
        page = self.read_picture(picture, Request(mode), max_pixels)
        return replace(page, source=source_name(source))

    def read_pages(
        self,
        source: Source,
        mode: str = "auto",
        *,
        pages: str | None = None,
        dpi: float | None = None,
        max_pixels: int = MAX_PIXELS,
        on_error: Callable[[InputError], None] | None = None,
        password: str | None = None,
    ) -> Iterator[Page]:
        """Read a PDF or multi-page TIFF, one page at a time. Any other picture gives one page.

        Takes the arguments of `read`, and:

        Args:
            pages: Such as `1-3,7,10-`. By default all.
            on_error: Called with the error of each bad page. Without it, the first such error is
                raised after the last good page. A partly damaged page is yielded with what could
                be read, and is reported too.
        """
        _check_mode(mode)
        decoding = Decoding(dpi, pages, max_pixels, password)
        source = rereadable(source)
        contents = list_pages(source, decoding)
        read = self._read_each(
            source, source_name(source), contents, Request(mode), decoding, on_error
        )
        return (page for page, _ in read)

    def read_document(
        self,
        source: Source,
        mode: str = "auto",
        *,
        pages: str | None = None,
        dpi: float | None = None,
        max_pixels: int = MAX_PIXELS,
        on_error: Callable[[InputError], None] | None = None,
        password: str | None = None,
    ) -> Document:
        """Read all pages as one `Document`. Takes the arguments of `read_pages`.

        Raises:
            InputError: Without `on_error`, that of the first bad page.
        """
        _check_mode(mode)
        decoding, name = Decoding(dpi, pages, max_pixels, password), source_name(source)
        if isinstance(source, str | os.PathLike) and is_pipe(source):
            source = _piped_bytes(name)
        source = rereadable(source)
        contents, document = list_pages(source, decoding), Document(Path(name).name)
        document.start_input(contents.numbers, Origin(source, decoding, self.text_layer()))
        request = Request(mode, mask=False)
        for page, picture in self._read_each(
            source, name, contents, request, decoding, on_error or _raise
        ):
            document.append(OutputPage(page, clippings=clip_page(picture, page)))
        return document

    def text_layer(self, mode: str = "auto") -> TextLayer:
        """What a searchable PDF of this reader's pages does with the text that its input has."""
        # The classical methods read too badly to judge a page's text, and name no alphabet.
        return TextLayer("keep" if mode == "auto" and not self.alphabet else mode, self.alphabet)

    def _read_each(
        self,
        source: Source,
        name: str,
        contents: Contents,
        request: Request,
        decoding: Decoding,
        on_error: Callable[[InputError], None] | None,
    ) -> Iterator[tuple[Page, Picture]]:
        faults: list[InputError] = []
        report = on_error or faults.append
        for number in contents.numbers:
            try:
                picture = load_page(source, number, decoding)
            except InputError as error:
                report(InputError(name or error.source, contents.locate(number, error.cause)))
                continue
            if picture.damage:
                report(InputError(name or "<bytes>", contents.locate(number, picture.damage)))
            page = self.read_picture(picture, request, decoding.max_pixels)
            yield replace(page, source=name, page=number), picture
        if contents.fault:
            report(InputError(name or "<bytes>", contents.fault))
        if faults:
            raise faults[0]

    def read_picture(
        self, picture: Picture, request: Request, max_pixels: int = MAX_PIXELS
    ) -> Page:
        """Like `read_pixels`, but resamples non-square pixels, such as a fax's, before reading.

        Coordinates are those of `picture.pixels`. A PDF's trustworthy embedded text and its
        filled form fields replace the words that are recognized there.
        """
        _check_mode(request.mode)
        height, width = picture.pixels.shape[:2]
        size = picture.square_size(max_pixels)
        if size == (width, height):
            page = self._method(picture.pixels, replace(request, text_layer=picture.embedded_text))
        else:
            square = cv2.resize(picture.pixels, size, interpolation=cv2.INTER_CUBIC)
            page = _resized(self._method(square, request), width, height)
        if request.words:
            page = reduce(with_field, picture.fields, page)
        return with_levels(_drop_unconfident(page, self._min_confidence))

    def read_pixels(self, image: np.ndarray, request: Request) -> Page:
        """Read a (height, width, 3) uint8 RGB picture, doing only what the request needs."""
        _check_mode(request.mode)
        return _drop_unconfident(self._method(image, request), self._min_confidence)


def _piped_bytes(path: str) -> bytes:
    try:
        return read_pipe(path)
    except (Unreadable, OSError) as error:
        raise InputError(path, str(error)) from error


def _raise(error: InputError) -> None:
    raise error


def _resized(page: Page, width: int, height: int) -> Page:
    scale = width / page.width, height / page.height
    mask = page.mask
    if mask is not None:
        mask = cv2.resize(mask, (width, height), interpolation=cv2.INTER_AREA)
        mask = cv2.threshold(mask, 128, 255, cv2.THRESH_BINARY)[1]
    page = page.mapped(lambda polygon: as_polygon(np.multiply(polygon, scale)))
    return replace(page, width=width, height=height, mask=mask)


def _check_mode(mode: str) -> None:
    if mode not in MODES:
        raise UsageError(f"unknown mode {mode!r}; choose from {', '.join(MODES)}")


def _chosen_scripts(scripts: Iterable[str] | str | None, store: ModelStore) -> tuple[str, ...]:
    if scripts is None:
        return ()
    names = scripts.split(",") if isinstance(scripts, str) else scripts
    chosen = tuple(dict.fromkeys(filter(None, (str(name).strip().lower() for name in names))))
    known = list(SCRIPTS)
    if store.folder and not set(chosen) <= set(known):
        known = [name for name in store.load("script").settings["classes"] if name != NOT_TEXT]
    for name in chosen or [""]:
        if name not in (*SCRIPTS, *known):
            raise UsageError(f"unknown script {name!r}; choose from {', '.join(known)}")
    return chosen


def _build(method: str, store: ModelStore, scripts: Iterable[str] | str | None) -> Method:
    chosen = _chosen_scripts(scripts, store)
    if method == "dafnet":
        from dafnet.pipeline.neural import Dafnet

        return Dafnet(store, chosen)
    from dafnet.classical import build_method

    return build_method(method, store)


def _drop_unconfident(page: Page, min_confidence: float) -> Page:
    if not min_confidence:
        return page
    return page.filtered(lambda word: word.confidence is None or word.confidence >= min_confidence)
