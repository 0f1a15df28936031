"""`pdf`: the picture, or a PDF's own pages, under invisible text that can be searched."""

import io
import shutil
import zlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from secrets import token_hex
from typing import Any, BinaryIO, cast

import numpy as np
import pikepdf
from pikepdf import Name

from dafnet import __version__
from dafnet.errors import InputError
from dafnet.inputs import Picture
from dafnet.inputs.kinds import HEAD_BYTES, RESULT_MARK, is_result, kind_of
from dafnet.inputs.pdf.documents import count_pages, open_objects, open_page
from dafnet.inputs.pdf.forms import annotation_boxes
from dafnet.inputs.picture import Unreadable
from dafnet.results import Page
from dafnet.writers.document import DocumentWriter, OutputPage
from dafnet.writers.pdf.archival import claim_pdf_a
from dafnet.writers.pdf.bookmarks import add_bookmarks
from dafnet.writers.pdf.claims import has_claims, remove_signatures, withdraw_claims
from dafnet.writers.pdf.font import add_font
from dafnet.writers.pdf.layer import adds_text, plan_layer, repeated_annotations
from dafnet.writers.pdf.muting import mute, mute_annotation
from dafnet.writers.pdf.page import PdfPage, TextLayer
from dafnet.writers.pdf.scans import ScanFile, image_entries, scan_of, show_image
from dafnet.writers.pdf.tags import tag_paragraph
from dafnet.writers.pdf.text import FONT, text_layer

_KEEP = TextLayer()
_TOO_DAMAGED = "the PDF is too damaged to take a text layer"


def prepare_page(
    source: str | bytes,
    picture: Picture,
    page: Page,
    password: str | None = None,
    policy: TextLayer = _KEEP,
) -> PdfPage:
    """The part of the work that needs the pixels. Several threads may do it at once.

    `source` is the input's path or its bytes, which are empty for a picture in memory.
    """
    with _open(source) as file:
        if kind_of(head := file.read(HEAD_BYTES)) == "PDF":
            return replace(_prepare_pdf_page(file, page, password, policy), source=source)
        scan = scan_of(picture, head + file.read() if picture.jpeg_mode else b"")
    width, height = scan.page_size
    matrix = np.array([[width / page.width, 0], [0, -height / page.height], [0, height]])
    return PdfPage(_deflated(text_layer(page, matrix)), scan)


def _open(source: str | bytes) -> BinaryIO:
    return io.BytesIO(source) if isinstance(source, bytes) else Path(source).open("rb")


def _prepare_pdf_page(
    file: BinaryIO, page: Page, password: str | None, policy: TextLayer
) -> PdfPage:
    plan = plan_layer(file, page, replace(policy, alphabet=policy.alphabet or page.text), password)
    rasterized = None
    if plan.pixels is not None:
        across, down, corner = plan.matrix * [[page.width], [page.height], [1]]
        rasterized = scan_of(Picture(plan.pixels)), (*across, *-down, *(corner + down))
    with open_page(file, page.page, password) as original:
        boxes = annotation_boxes(original)
    return PdfPage(
        _deflated(text_layer(plan.words, plan.matrix, plan.existing_boxes)),
        number=page.page,
        password=password,
        replaced=plan.replaced,
        muting=plan.muting,
        rasterized=rasterized,
        annotations=() if policy.mode == "keep" else repeated_annotations(plan, boxes),
        adds_text=adds_text(plan, boxes),
    )


def _deflated(text: bytes) -> bytes:
    return text and zlib.compress(text)


@dataclass(frozen=True)
class _WaitingPage:
    """`number` is the page's in the document, and `image` its scan's in the `ScanFile`."""

    number: int
    prepared: PdfPage
    image: int | None


class PdfWriter(DocumentWriter):
    """One PDF is changed in place. Pictures, and the pages of several inputs, make a new one."""

    def start(self) -> None:
        # The pages of each PDF, and each picture.
        self._inputs: list[list[_WaitingPage]] = []
        self._scans = ScanFile()

    def add(self, output: OutputPage) -> None:
        prepared, image = output.pdf, None
        assert prepared is not None
        if prepared.scan:
            image = self._scans.add(prepared.scan)
            prepared = replace(prepared, scan=replace(prepared.scan, data=b""))
        last = self._inputs[-1][-1].prepared if self._inputs else None
        if not (last and last.source == prepared.source and last.number < prepared.number):
            self._inputs.append([])
        self._inputs[-1].append(_WaitingPage(output.page.page, prepared, image))

    def finish(self) -> None:
        with closing(self._scans):
            if len(self._inputs) == 1 and self._inputs[0][0].image is None:
                self._change(self._inputs[0])
            else:
                self._assemble()

    def _change(self, pages: list[_WaitingPage]) -> None:
        prepared = [page.prepared for page in pages]
        with _open(prepared[0].source) as source:
            # A result that gains nothing stays byte for byte as it is.
            if not any(page.text or page.replaced for page in prepared) and is_result(source):
                self._copy(source)
                return
            with _original(source, prepared[0]) as pdf:
                if has_claims(pdf) and not any(page.adds_text for page in prepared):
                    self._copy(source)
                    return
                self.notes = withdraw_claims(pdf, any(page.rasterized for page in prepared))
                font, originals = add_font(pdf), list(pdf.pages)
                for page in prepared:
                    _mute_existing_text(pdf, originals[page.number - 1], page)
                    _add_text(pdf, originals[page.number - 1], page.text, font)
                indices = {page.number: page.prepared.number - 1 for page in pages}
                add_bookmarks(pdf, self.document.survey().outline, indices)
                self._save(pdf, pdf.is_encrypted)

    def _assemble(self) -> None:
        pages, survey = [page for each in self._inputs for page in each], self.document.survey()
        with self._scans.open() as pdf:
            pdf.docinfo[Name.Producer], pdf.Root.Lang = f"dafnet {__version__}", survey.language
            locks = [lock for each in self._inputs if (lock := self._append(pdf, each))]
            font = add_font(pdf)
            for page, waiting in zip(pdf.pages, pages, strict=True):
                _add_text(pdf, page, waiting.prepared.text, font)
            add_bookmarks(pdf, survey.outline, {page.number: n for n, page in enumerate(pages)})
            if all(page.image for page in pages):
                claim_pdf_a(pdf)
            self._save(pdf, _strictest(locks) if locks else False)

    def _append(self, pdf: pikepdf.Pdf, pages: list[_WaitingPage]) -> pikepdf.Encryption | None:
        """Append an input's pages. Gives the password and restrictions that it has, if any."""
        first = pages[0].prepared
        if first.scan and pages[0].image:
            width, height = first.scan.page_size
            page = pdf.add_blank_page(page_size=(width, height))
            show_image(pdf, page, pdf.get_object(pages[0].image, 0), (width, 0, 0, height, 0, 0))
            return None
        with _open(first.source) as source, _original(source, first) as original:
            self.notes += [note for note in remove_signatures(original) if note not in self.notes]
            originals = list(original.pages)
            for waiting in pages:
                page = originals[waiting.prepared.number - 1]
                _mute_existing_text(original, page, waiting.prepared)
                pdf.pages.append(page)
            if not original.is_encrypted:
                return None
            is_locked = original.owner_password_matched or bool(original.encryption.user_password)
            password = (first.password or "") * is_locked
            return pikepdf.Encryption(user=password, owner=password, allow=original.allow)

    def _copy(self, source: BinaryIO) -> None:
        source.seek(0)
        shutil.copyfileobj(source, self.file)

    def _save(self, pdf: pikepdf.Pdf, encryption: pikepdf.Encryption | bool) -> None:
        pdf.trailer[f"/{RESULT_MARK.decode()}"] = True
        sink = _ErrorDeferringFile(self.file)
        save = partial(
            pdf.save,
            cast(BinaryIO, sink),
            min_version="1.5",
            fix_metadata_version=False,
            # Without object streams the trailer, and so the mark, ends the file.
            object_stream_mode=pikepdf.ObjectStreamMode.disable,
            encryption=encryption,
            deterministic_id=not encryption,
        )
        # qpdf aborts the process if an exception reaches it while it closes a stream. Ctrl-C is
        # raised only in the main thread, and the sink holds back a full disk's error.
        with ThreadPoolExecutor(1) as executor:
            executor.submit(save).result()
        if sink.error:
            raise sink.error


@contextmanager
def _original(source: BinaryIO, page: PdfPage) -> Iterator[pikepdf.Pdf]:
    name = page.source if isinstance(page.source, str) else "<bytes>"
    try:
        rendered_count, _ = count_pages(source, page.password)
        with open_objects(source, page.password) as pdf:
            # The two libraries repair a broken page tree in different ways.
            if len(pdf.pages) != rendered_count:
                raise InputError(name, _TOO_DAMAGED)
            yield pdf
    except (pikepdf.PdfError, pikepdf.PasswordError, Unreadable) as error:
        raise InputError(name, _TOO_DAMAGED) from error


def _strictest(locks: list[pikepdf.Encryption]) -> pikepdf.Encryption:
    """A joined PDF needs the password, and forbids whatever one of its inputs forbids."""
    password = max(lock.user for lock in locks)
    allowed = pikepdf.Permissions(*map(all, zip(*(lock.allow for lock in locks), strict=True)))
    return pikepdf.Encryption(user=password, owner=password or token_hex(), allow=allowed)


class _ErrorDeferringFile(io.RawIOBase):
    """Writes to a file, and stores the first error instead of raising it."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.error: OSError | None = None

    def write(self, data: Any) -> int:
        if self.error is None:
            try:
                self._file.write(data)
            except OSError as error:
                self.error = error
        return len(data)


def _mute_existing_text(pdf: pikepdf.Pdf, page: pikepdf.Page, prepared: PdfPage) -> None:
    if prepared.muting:
        mute(pdf, page, prepared.muting.kept, prepared.muting.remap)
    elif prepared.rasterized:
        scan, matrix = prepared.rasterized
        image = pdf.make_stream(scan.data, pikepdf.Object.parse(b"<<%s>>" % image_entries(scan)))
        show_image(pdf, page, image, matrix)
    for index, annotation in enumerate(page.Annots.as_list() if prepared.annotations else ()):
        if index in prepared.annotations:
            mute_annotation(pdf, annotation)


def _add_text(pdf: pikepdf.Pdf, page: pikepdf.Page, text: bytes, font: pikepdf.Object) -> None:
    if not text:
        return
    page.add_resource(font, Name.Font, Name(FONT))
    mcid = tag_paragraph(pdf, page)
    opening, closing = (b"", b"") if mcid is None else (b"/P <</MCID %d>> BDC\n" % mcid, b"EMC\n")
    # The text goes first, where the graphics state that the page leaves behind cannot affect it.
    for stream in (
        pdf.make_stream(closing + b"Q\n"),
        pdf.make_stream(text, Filter=Name.FlateDecode),
        pdf.make_stream(b"q\n" + opening),
    ):
        page.contents_add(stream, prepend=True)
