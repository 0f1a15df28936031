"""`Document`: pages in order, and every format that holds them all."""

import io
import json
import os
import weakref
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO

from dafnet.errors import UsageError
from dafnet.inputs import Decoding, Source
from dafnet.results import SCHEMA, Page
from dafnet.system.atomic import whole_file, write_whole, writing
from dafnet.writers.document import DocumentSource, OutputPage
from dafnet.writers.flow.clippings import Clippings
from dafnet.writers.flow.reflow import Flow, linked_pages, reflow
from dafnet.writers.flow.survey import Survey
from dafnet.writers.formats import FIGURES, FORMATS
from dafnet.writers.origin import Origin
from dafnet.writers.pdf.page import PdfPage, TextLayer
from dafnet.writers.run import PageRead, RunResults
from dafnet.writers.spool import Spool

# What `save` writes for each suffix.
SUFFIXES = {
    Path(f"a{row.suffix}").suffix: name
    for name, row in FORMATS.items()
    if row.scope == "document" or name in ("json", "csv")
}


@dataclass(frozen=True)
class _Entry:
    """A page's number in the document and in its input, and the keys of its data in the spool."""

    number: int
    own_number: int
    page: int
    clippings: int | None
    pdf: int | None
    origin: Origin | None


class Document:
    """The pages of one or more inputs. They wait in a temporary file, so memory stays flat.

    `OCR.read_document` gives one. To make one of pages that are at hand, such as corrected ones::

        document = Document("book")
        document.add(pages, "book.pdf")
        document.save("book.docx")

    Args:
        name: The title in the formats that have one.
        folder: For the temporary file; by default the system's.
    """

    def __init__(self, name: str = "", folder: Path | None = None) -> None:
        self.name = name
        self._spool = Spool(folder)
        self._entries: list[_Entry] = []
        # Of every chosen page, also of those that failed. Each input's follow the last one's.
        self._numbers: list[int] = []
        self._offset = 0
        self._origin: Origin | None = None
        self._survey: Survey | None = None
        self._pages: list[Page] | None = None
        weakref.finalize(self, self._spool.close)

    @property
    def pages(self) -> list[Page]:
        """Without masks, and with the `level` and `continues` that hold in the whole document."""
        if self._pages is None:
            self._pages = list(self.iter_pages())
        return self._pages

    @property
    def text(self) -> str:
        """The `txt` format: line by line as it is printed, with a form feed between pages."""
        return self._written("txt")

    @property
    def markdown(self) -> str:
        """The `md` format. Its figures link to nothing; `save` writes their files."""
        return self._written("md")

    def save(self, path: str | os.PathLike[str]) -> list[str]:
        """Write the format that the suffix names, one of `SUFFIXES`.

        The figures of `book.md` go into `book.figures/`.

        Returns:
            What the file had to drop of its input, such as a PDF's signature.

        Raises:
            UsageError: The suffix is unknown, the file is an input, or there is no page.
            InputError: An input that the format needs is gone or was changed since it was read.
            DafnetError: The file cannot be written.
        """
        path = Path(path)
        if (format_name := SUFFIXES.get(path.suffix.lower())) is None:
            raise UsageError(f"{path}: unknown suffix; choose from {', '.join(SUFFIXES)}")
        if any(origin and origin.is_file(path) for origin in {e.origin for e in self._entries}):
            raise UsageError(f"{path}: is an input of the document; choose another name")
        folder = path.with_suffix(FIGURES)

        def link_figure(name: str, data: bytes) -> str:
            write_whole(folder / name, data)
            return f"{folder.name}/{name}"

        with whole_file(path) as file, writing(path):
            return self.write(format_name, file, link_figure)

    def add(
        self,
        pages: Iterable[Page],
        source: Source | None = None,
        decoding: Decoding | None = None,
        text_layer: TextLayer | None = None,
    ) -> None:
        """Append the pages of one input, in the order of their numbers.

        Args:
            source: What they were read from. Figures and `pdf` are made from it when they are
                written, so a file must stay until then. Without it a figure is only its labels.
            decoding: The `dpi` and `password` that it was read with.
            text_layer: What `pdf` does with a PDF's own text; by default it is kept.
        """
        self.start_input((), None if source is None else Origin(source, decoding, text_layer))
        for page in pages:
            self._numbers.append(self._offset + page.page)
            self.append(OutputPage(page))

    def start_input(self, numbers: Sequence[int], origin: Origin | None = None) -> None:
        """Announce an input's chosen pages. Those that are never appended count as failed."""
        self._offset, self._origin = self._numbers[-1] if self._numbers else 0, origin
        self._numbers += [self._offset + number for number in numbers]

    def append(self, output: OutputPage) -> None:
        """Take the input's next page, with what was already made of its pixels."""
        number = self._offset + output.page.page
        if self._entries and number <= self._entries[-1].number:
            raise UsageError("the pages of an input must come in the order of their numbers")
        page = self._spool.store(replace(output.page, mask=None, page=number))
        clippings, pdf = (
            self._spool.store(each) if each else None for each in (output.clippings, output.pdf)
        )
        self._entries.append(_Entry(number, output.page.page, page, clippings, pdf, self._origin))
        self._survey = self._pages = None

    def iter_pages(self) -> Iterator[Page]:
        """`pages`, one at a time."""
        pages = linked_pages(self._stored_pages(), self._surveyed())
        return (replace(p, page=e.own_number) for p, e in zip(pages, self._entries, strict=True))

    def write(
        self,
        format_name: str,
        file: BinaryIO,
        link_figure: Callable[[str, bytes], str] | None = None,
    ) -> list[str]:
        """Like `save`, for one of the values of `SUFFIXES`. `Flow` explains `link_figure`."""
        row = FORMATS.get(format_name)
        if row is None or (row.scope != "document" and format_name not in SUFFIXES.values()):
            known = ", ".join(SUFFIXES.values())
            raise UsageError(f"unknown format {format_name!r}; choose from {known}")
        if not self._entries and not row.may_be_empty:
            raise UsageError("the document has no page that could be read")
        if format_name == "json":
            self._write_json(file)
        elif row.scope == "run":
            pages = (PageRead(page, page.source, True) for page in self.iter_pages())
            row.load_writer()(file, RunResults(None, lambda _: pages, ()))
        elif row.is_flow:
            clipped = zip(self._stored_pages(), map(self._clippings, self._entries), strict=True)
            elements = reflow(clipped, self._surveyed())
            row.load_writer()(file, Flow(self.name, self._surveyed(), elements, link_figure))
        else:
            source = DocumentSource(self.name, tuple(self._numbers), self._surveyed)
            writer = row.load_writer()(file, source)
            for entry, page in zip(self._entries, self._stored_pages(), strict=True):
                writer.add(OutputPage(page, self._pdf(entry) if format_name == "pdf" else None))
            writer.finish()
            return writer.notes
        return []

    def close(self) -> None:
        """Free the temporary file now, and not when the document is no longer referred to."""
        self._spool.close()

    def _written(self, format_name: str) -> str:
        self.write(format_name, file := io.BytesIO())
        return file.getvalue().decode()

    def _write_json(self, file: BinaryIO) -> None:
        file.write(b'{"schema": %d, "pages": [' % SCHEMA)
        for index, page in enumerate(self.iter_pages()):
            file.write(
                b", " * bool(index) + json.dumps(page.to_dict(), ensure_ascii=False).encode()
            )
        file.write(b"]}\n")

    def _stored_pages(self) -> Iterator[Page]:
        """With their numbers in the document."""
        return (self._spool.fetch(entry.page) for entry in self._entries)

    def _surveyed(self) -> Survey:
        if self._survey is None:
            self._survey = Survey(self._stored_pages())
        return self._survey

    def _own_page(self, entry: _Entry) -> Page:
        return replace(self._spool.fetch(entry.page), page=entry.own_number)

    def _clippings(self, entry: _Entry) -> Clippings:
        if entry.clippings is not None:
            return self._spool.fetch(entry.clippings)
        return entry.origin.clippings(self._own_page(entry)) if entry.origin else Clippings()

    def _pdf(self, entry: _Entry) -> PdfPage:
        if entry.pdf is not None:
            return self._spool.fetch(entry.pdf)
        if entry.origin is None:
            raise UsageError("a PDF shows its pages' pictures; add the pages with their source")
        return entry.origin.pdf_page(self._own_page(entry))
