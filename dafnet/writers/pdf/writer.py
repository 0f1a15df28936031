"""`pdf`: the picture, or a PDF's own pages, under invisible text that can be searched."""

import io
import shutil
import zlib
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, cast

import cv2
import numpy as np
import pikepdf
from pikepdf import Dictionary, Name

from dafnet import __version__
from dafnet.errors import InputError
from dafnet.inputs import Picture
from dafnet.inputs.kinds import HEAD_BYTES, RESULT_MARK, is_result, kind_of
from dafnet.inputs.pdf.documents import count_pages, open_objects, open_page
from dafnet.inputs.pdf.forms import annotation_boxes
from dafnet.inputs.pdf.rendering import POINTS_PER_INCH
from dafnet.inputs.picture import Unreadable
from dafnet.inputs.resolution import DEFAULT_DPI
from dafnet.results import Page
from dafnet.writers.document import DocumentWriter, OutputPage
from dafnet.writers.pdf.claims import has_claims, withdraw_claims
from dafnet.writers.pdf.font import add_font
from dafnet.writers.pdf.jpeg import bare_jpeg
from dafnet.writers.pdf.layer import adds_text, plan_layer, repeated_annotations
from dafnet.writers.pdf.muting import mute, mute_annotation
from dafnet.writers.pdf.page import PdfPage, Scan, TextLayer
from dafnet.writers.pdf.tags import tag_paragraph
from dafnet.writers.pdf.text import FONT, text_layer
from dafnet.writers.rasters import JPEG_MAX_SIDE, fit, jpeg

_PAGE_SIDES = (3, 14_400)  # The range that viewers accept, in points.
_KEEP = TextLayer()
_TOO_DAMAGED = "the PDF is too damaged to take a text layer"


def prepare_page(
    path: str, picture: Picture, page: Page, password: str | None = None, policy: TextLayer = _KEEP
) -> PdfPage:
    """The part of the work that needs the pixels. Several threads may do it at once."""
    with Path(path).open("rb") as file:
        if kind_of(file.read(HEAD_BYTES)) == "PDF":
            return _prepare_pdf_page(file, page, password, policy)
    scan = _scan(path, picture)
    width, height = scan.page_size
    matrix = np.array([[width / page.width, 0], [0, -height / page.height], [0, height]])
    return PdfPage(_deflated(text_layer(page, matrix)), scan)


def _prepare_pdf_page(
    file: BinaryIO, page: Page, password: str | None, policy: TextLayer
) -> PdfPage:
    plan = plan_layer(file, page, policy, password)
    rasterized = None
    if plan.pixels is not None:
        across, down, corner = plan.matrix * [[page.width], [page.height], [1]]
        rasterized = _scan("", Picture(plan.pixels)), (*across, *-down, *(corner + down))
    with open_page(file, page.page, password) as original:
        boxes = annotation_boxes(original)
    return PdfPage(
        _deflated(text_layer(plan.words, plan.matrix, plan.existing_boxes)),
        password=password,
        replaced=plan.replaced,
        muting=plan.muting,
        rasterized=rasterized,
        annotations=() if policy.mode == "keep" else repeated_annotations(plan, boxes),
        adds_text=adds_text(plan, boxes),
    )


def _deflated(text: bytes) -> bytes:
    return text and zlib.compress(text)


def _scan(path: str, picture: Picture) -> Scan:
    pixels = picture.pixels
    height, width = pixels.shape[:2]
    points = np.array([width, height]) * POINTS_PER_INCH / (picture.dpi or DEFAULT_DPI)
    points = np.maximum(points * min(1, _PAGE_SIDES[1] / points.max()), _PAGE_SIDES[0])
    size = round(float(points[0]), 4), round(float(points[1]), 4)
    if picture.jpeg_mode and not picture.damage and (data := bare_jpeg(Path(path).read_bytes())):
        return Scan(data, width, height, picture.jpeg_mode == "L", 8, size)
    black, white = (cv2.inRange(pixels, (shade,) * 3, (shade,) * 3) for shade in (0, 255))
    if cv2.countNonZero(black) + cv2.countNonZero(white) == width * height:
        bits = np.packbits(white > 0, axis=1)
        return Scan(zlib.compress(bits.data), width, height, True, 1, size)
    pixels = fit(pixels, JPEG_MAX_SIDE)
    return Scan(jpeg(pixels), pixels.shape[1], pixels.shape[0], False, 8, size)


class PdfWriter(DocumentWriter):
    def start(self) -> None:
        self._pages: list[tuple[int, PdfPage]] = []

    def add(self, output: OutputPage) -> None:
        assert output.pdf is not None
        self._pages.append((output.page.page, output.pdf))

    def finish(self) -> None:
        if not any(page.scan or page.text or page.replaced for _, page in self._pages):
            with Path(self.document.path).open("rb") as file:
                if is_result(file):  # A result that gains nothing stays byte for byte as it is.
                    self._copy(file)
                    return
        try:
            with ExitStack() as stack:
                if self._pages[0][1].scan:
                    pdf = stack.enter_context(pikepdf.new())
                    pdf.docinfo[Name.Producer] = f"dafnet {__version__}"
                else:
                    source = stack.enter_context(Path(self.document.path).open("rb"))
                    password = self._pages[0][1].password
                    rendered_count, _ = count_pages(source, password)
                    pdf = stack.enter_context(open_objects(source, password))
                    # The two libraries repair a broken page tree in different ways.
                    if len(pdf.pages) != rendered_count:
                        raise InputError(self.document.path, _TOO_DAMAGED)
                    if has_claims(pdf) and not any(page.adds_text for _, page in self._pages):
                        self._copy(source)
                        return
                    has_pictures = any(page.rasterized for _, page in self._pages)
                    self.notes = withdraw_claims(pdf, has_pictures)
                self._fill(pdf)
                self._save(pdf)
        except (pikepdf.PdfError, pikepdf.PasswordError, Unreadable) as error:
            raise InputError(self.document.path, _TOO_DAMAGED) from error

    def _copy(self, source: BinaryIO) -> None:
        source.seek(0)
        shutil.copyfileobj(source, self.file)

    def _fill(self, pdf: pikepdf.Pdf) -> None:
        font, originals = add_font(pdf), list(pdf.pages)
        while self._pages:
            number, prepared = self._pages.pop(0)
            if prepared.scan:
                width, height = prepared.scan.page_size
                page = pdf.add_blank_page(page_size=(width, height))
                _replace_with_scan(pdf, page, prepared.scan, (width, 0, 0, height, 0, 0))
            else:
                _mute_existing_text(pdf, page := originals[number - 1], prepared)
            if prepared.text:
                _add_text(pdf, page, prepared.text, font)

    def _save(self, pdf: pikepdf.Pdf) -> None:
        pdf.trailer[f"/{RESULT_MARK.decode()}"] = True
        sink = _ErrorDeferringFile(self.file)
        save = partial(
            pdf.save,
            cast(BinaryIO, sink),
            min_version="1.5",
            fix_metadata_version=False,
            # Without object streams the trailer, and so the mark, ends the file.
            object_stream_mode=pikepdf.ObjectStreamMode.disable,
            encryption=pdf.is_encrypted,
            deterministic_id=not pdf.is_encrypted,
        )
        # qpdf aborts the process if an exception reaches it while it closes a stream. Ctrl-C is
        # raised only in the main thread, and the sink holds back a full disk's error.
        with ThreadPoolExecutor(1) as executor:
            executor.submit(save).result()
        if sink.error:
            raise sink.error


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
        _replace_with_scan(pdf, page, *prepared.rasterized)
    for index, annotation in enumerate(page.Annots.as_list() if prepared.annotations else ()):
        if index in prepared.annotations:
            mute_annotation(pdf, annotation)


def _replace_with_scan(
    pdf: pikepdf.Pdf, page: pikepdf.Page, scan: Scan, matrix: Sequence[float]
) -> None:
    image = pdf.make_stream(
        scan.data,
        Type=Name.XObject,
        Subtype=Name.Image,
        Width=scan.width,
        Height=scan.height,
        ColorSpace=Name.DeviceGray if scan.grey else Name.DeviceRGB,
        BitsPerComponent=scan.bits,
        Filter=Name.FlateDecode if scan.bits == 1 else Name.DCTDecode,
    )
    page.Resources = Dictionary(XObject=Dictionary(Scan=image))
    page.Contents = pdf.make_stream(b"%.4f " * 6 % tuple(matrix) + b"cm /Scan Do\n")


def _add_text(pdf: pikepdf.Pdf, page: pikepdf.Page, text: bytes, font: pikepdf.Object) -> None:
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
