"""What the formats with one file for all pages have in common."""

from dataclasses import dataclass
from typing import BinaryIO

from dafnet.results import Page
from dafnet.writers.formats import FORMATS
from dafnet.writers.pdf.page import PdfPage


@dataclass(frozen=True)
class DocumentSource:
    """An input, the name that results show for it, and the numbers of its chosen pages."""

    path: str
    name: str
    numbers: tuple[int, ...] = (1,)


@dataclass(frozen=True)
class OutputPage:
    """A page that was read, and its text layer and scan if the `pdf` format is wanted."""

    page: Page
    pdf: PdfPage | None = None


class DocumentWriter:
    """Takes pages in order, as they are read. Pages that failed are never added.

    After `finish`, `notes` tells what had to be dropped, such as a PDF's signature.
    """

    def __init__(self, file: BinaryIO, document: DocumentSource) -> None:
        self.file = file
        self.document = document
        self.notes: list[str] = []
        self.start()

    def start(self) -> None:
        """Write what comes before the pages."""

    def add(self, output: OutputPage) -> None:
        raise NotImplementedError

    def finish(self) -> None:
        """Write what comes after the pages."""

    def write(self, text: str) -> None:
        self.file.write(text.encode())


def start_writer(format_name: str, file: BinaryIO, document: DocumentSource) -> DocumentWriter:
    return FORMATS[format_name].load_writer()(file, document)
