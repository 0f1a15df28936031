"""The input that pages were read from, for the formats that need their pixels again."""

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from dafnet.errors import InputError
from dafnet.imaging.crops import resize
from dafnet.inputs import Decoding, Picture, Source, load_page
from dafnet.results import Page
from dafnet.writers.flow.clippings import Clippings, clip_page
from dafnet.writers.pdf.page import PdfPage, TextLayer


class Origin:
    """A picture in memory is copied. A file is not, and must not change meanwhile."""

    def __init__(
        self, source: Source, decoding: Decoding | None = None, text_layer: TextLayer | None = None
    ) -> None:
        self._decoding, self._text_layer = decoding or Decoding(), text_layer or TextLayer()
        self._file: str | bytes = b""
        self._picture: Picture | None = None
        if isinstance(source, Image.Image | np.ndarray):
            picture = load_page(source, 1, self._decoding)
            self._picture = replace(picture, pixels=picture.pixels.copy())
        elif isinstance(source, str | os.PathLike):
            self._file = str(Path(source).absolute())
        else:
            self._file = bytes(source)
        self._version = self._file_version()

    def is_file(self, path: Path) -> bool:
        with suppress(OSError):
            return isinstance(self._file, str) and path.samefile(self._file)
        return False

    def clippings(self, page: Page) -> Clippings:
        picture = self._load(page.page)
        if picture.pixels.shape[:2] != (page.height, page.width):
            picture = replace(picture, pixels=resize(picture.pixels, page.width, page.height))
        return clip_page(picture, page)

    def pdf_page(self, page: Page) -> PdfPage:
        from dafnet.writers.pdf.writer import prepare_page

        picture, password = self._load(page.page), self._decoding.password
        return prepare_page(self._file, picture, page, password, self._text_layer)

    def _load(self, number: int) -> Picture:
        if self._file_version() != self._version:
            raise InputError(str(self._file), "was changed or removed since it was read")
        return self._picture or load_page(self._file, number, self._decoding)

    def _file_version(self) -> tuple[int, int] | None:
        with suppress(OSError):
            if isinstance(self._file, str):
                status = Path(self._file).stat()
                return status.st_size, status.st_mtime_ns
        return None
