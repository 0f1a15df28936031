"""What the formats with one file for all pages have in common."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import BinaryIO

from dafnet.results import Page
from dafnet.writers.flow.clippings import Clippings
from dafnet.writers.flow.survey import Survey
from dafnet.writers.pdf.page import PdfPage


@dataclass(frozen=True)
class DocumentSource:
    """What a writer knows of the whole document.

    Attributes:
        name: The one that results show for it.
        numbers: Of its chosen pages, also of those that failed.
        survey: Gives its headings and language, which takes a pass over its pages.
    """

    name: str
    numbers: tuple[int, ...]
    survey: Callable[[], Survey]


@dataclass(frozen=True)
class OutputPage:
    """A page that was read, and what the chosen formats need of its pixels."""

    page: Page
    pdf: PdfPage | None = None
    clippings: Clippings | None = None


class DocumentWriter:
    """Takes pages in order, with their numbers in the document. Pages that failed are never added.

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
