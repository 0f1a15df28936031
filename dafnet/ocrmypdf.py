"""`ocrmypdf --plugin dafnet.ocrmypdf`: dafnet as OCRmyPDF's engine, with its own text layer."""

import math
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pikepdf
from ocrmypdf import OcrEngine, OcrOptions, OrientationConfidence, hookimpl
from ocrmypdf.builtin_plugins import tesseract_ocr
from ocrmypdf.exceptions import BadArgsError, InputFileError
from pluggy import PluginManager

from dafnet import __version__
from dafnet.detection.binarizer import Binarizer
from dafnet.detection.multiscale import detect
from dafnet.document import Document
from dafnet.errors import InputError, UsageError
from dafnet.inputs import Picture, load_image, load_whole_page
from dafnet.inputs.pdf.rendering import POINTS_PER_INCH
from dafnet.inputs.resolution import DEFAULT_DPI
from dafnet.layout.dewarping import fit_dewarping
from dafnet.method import Request
from dafnet.ocr import OCR
from dafnet.pipeline.orientation import quarter_turns
from dafnet.recognition.models import ScriptClassifier
from dafnet.results import Page
from dafnet.runtime.models import ModelStore
from dafnet.text.alphabet import LANGUAGE_SCRIPTS, SCRIPTS, script_names
from dafnet.writers.pdf.font import add_font, cmap, encode
from dafnet.writers.pdf.text import FONT, text_layer
from dafnet.writers.text import page_text

# OCRmyPDF copies a text layer's font only if it has the name that Tesseract gives it.
_GRAFTED_FONT = "/f-0-0"
# OCRmyPDF and Paperless-ngx pass this when the user names no language.
_DEFAULT_LANGUAGES = ["eng"]
# Fewer words do not show how a page is skewed.
_MIN_SKEW_WORDS = 8


@hookimpl
def initialize(plugin_manager: PluginManager) -> None:
    """Tesseract's plugin would insist on its program."""
    plugin_manager.set_blocked(tesseract_ocr.__name__)


@hookimpl
def register_options() -> dict[str, Any]:
    """OCRmyPDF reads Tesseract's options whatever the engine is."""
    return tesseract_ocr.register_options()


@hookimpl
def add_options(parser: ArgumentParser) -> None:
    tesseract_ocr.add_options(parser)
    parser.add_argument_group("dafnet").add_argument(
        "--dafnet-models", metavar="DIR", help="ONNX files that replace the shipped ones"
    )


@hookimpl
def check_options(options: OcrOptions) -> None:
    if options.ocr_engine == "tesseract":
        raise BadArgsError("--ocr-engine tesseract does not go with --plugin dafnet.ocrmypdf")
    with _as_ocrmypdf_errors():
        ModelStore(_models(options))
    # OCRmyPDF's own renderer garbles Bangla. With a `work_folder`, it is asked to render hOCR.
    renders_hocr = getattr(options, "work_folder", None)
    if options.pdf_renderer == options.ocr_engine == "auto" and not renders_hocr:
        options.pdf_renderer = "sandwich"


@hookimpl
def get_ocr_engine(options: OcrOptions | None) -> OcrEngine | None:
    return None if options and options.ocr_engine == "none" else DafnetEngine()


class DafnetEngine(OcrEngine):
    """OCRmyPDF reads pages in parallel, so each gets one thread."""

    @staticmethod
    def version() -> str:
        return __version__

    @staticmethod
    def creator_tag(options: OcrOptions) -> str:
        return str(DafnetEngine())

    def __str__(self) -> str:
        return f"dafnet {__version__}"

    @staticmethod
    def languages(options: OcrOptions) -> set[str]:
        return {*LANGUAGE_SCRIPTS, *SCRIPTS}

    @staticmethod
    def get_orientation(input_file: Path, options: OcrOptions) -> OrientationConfidence:
        """The confidence is the number of words, so that a nearly blank page is not turned."""
        with _as_ocrmypdf_errors():
            binarizer, classifier = _detector(_models(options))
            words = detect(binarizer, image := load_image(input_file), strokes=False).words
        return OrientationConfidence(90 * quarter_turns(classifier, image, words), len(words))

    @staticmethod
    def get_deskew(input_file: Path, options: OcrOptions) -> float:
        """The counter-clockwise turn in degrees that makes the lines level, or else vertical."""
        with _as_ocrmypdf_errors():
            binarizer, classifier = _detector(_models(options))
            words = detect(binarizer, image := load_image(input_file), strokes=False).words
        if quarter_turns(classifier, image, words) % 2:
            words = detect(binarizer, np.ascontiguousarray(np.rot90(image)), strokes=False).words
        if len(words) < _MIN_SKEW_WORDS:
            return 0
        return math.degrees(fit_dewarping(np.array([word.quad for word in words])).angle)

    @staticmethod
    def generate_hocr(
        input_file: Path, output_hocr: Path, output_text: Path, options: OcrOptions
    ) -> None:
        document = Document(input_file.name, output_hocr.parent)
        document.add([_read(input_file, output_text, options)[1]])
        with output_hocr.open("wb") as file:
            document.write("hocr", file)

    @staticmethod
    def generate_pdf(
        input_file: Path, output_pdf: Path, output_text: Path, options: OcrOptions
    ) -> None:
        picture, page = _read(input_file, output_text, options)
        across, down = POINTS_PER_INCH / np.array(picture.dpi or (DEFAULT_DPI,) * 2)
        width, height = float(across * page.width), float(down * page.height)
        text = text_layer(page, np.array([[across, 0], [0, -down], [0, height]]))
        with pikepdf.new() as pdf:
            sheet = pdf.add_blank_page()
            sheet.MediaBox = pikepdf.Array([0, 0, width, height])
            sheet.Contents = pdf.make_stream(text.replace(FONT.encode(), _GRAFTED_FONT.encode()))
            sheet.add_resource(_font(pdf, page), pikepdf.Name.Font, pikepdf.Name(_GRAFTED_FONT))
            pdf.save(output_pdf)


def _font(pdf: pikepdf.Pdf, page: Page) -> pikepdf.Object:
    """OCRmyPDF may make PDF/A with Ghostscript, which garbles a ToUnicode map of ranges."""
    font, codes = add_font(pdf), sorted(set(map(encode, f"{page.text} ")))
    font.ToUnicode = pdf.make_stream(cmap("bfchar", [f"{code} {code}" for code in codes], 2))
    return font


def _read(input_file: Path, output_text: Path, options: OcrOptions) -> tuple[Picture, Page]:
    """Also writes the page's text for the sidecar."""
    named = options.languages != _DEFAULT_LANGUAGES
    with _as_ocrmypdf_errors():
        ocr = _ocr(_models(options), script_names(options.languages) if named else None)
        picture = load_whole_page(input_file)
        page = ocr.read_picture(picture, Request(mask=False))
    output_text.write_text(page_text(page), "utf-8")
    return picture, page


def _models(options: OcrOptions) -> Path | None:
    folder = getattr(options, "dafnet_models", None)
    return Path(folder) if folder else None


@lru_cache(maxsize=1)
def _ocr(models: Path | None, scripts: tuple[str, ...] | None) -> OCR:
    return OCR(models=models, threads=1, scripts=scripts)


@lru_cache(maxsize=1)
def _detector(models: Path | None) -> tuple[Binarizer, ScriptClassifier]:
    store = ModelStore(models)
    return Binarizer(store.load("binarizer")), ScriptClassifier(store.load("script"))


@contextmanager
def _as_ocrmypdf_errors() -> Iterator[None]:
    """OCRmyPDF prints its own exceptions as one line, and all others with a traceback."""
    try:
        yield
    except UsageError as error:
        raise BadArgsError(str(error)) from error
    except InputError as error:
        raise InputFileError(str(error)) from error
