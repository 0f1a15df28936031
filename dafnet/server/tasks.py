"""What the workers do. Only they decode an upload, so no file can end the server."""

import base64
import logging
import re
import warnings
from collections.abc import Callable
from contextlib import closing
from mimetypes import guess_type
from pathlib import Path
from tempfile import TemporaryFile

import cv2

from dafnet.batch.job import Job
from dafnet.batch.pages import process_page
from dafnet.batch.tasks import PageTask
from dafnet.corrections import apply_corrections
from dafnet.corrections.parsing import parse_row
from dafnet.document import Document
from dafnet.inputs import Contents, list_pages, load_page
from dafnet.inputs.discovery import Input
from dafnet.ocr import OCR
from dafnet.results import Page
from dafnet.server.store import PageResult, Record, StoredJob
from dafnet.system.atomic import file_digest, writing
from dafnet.system.memory import keep_freed_memory
from dafnet.writers.document import OutputPage
from dafnet.writers.origin import Origin
from dafnet.writers.pdf.page import TextLayer
from dafnet.writers.spool import Spool
from dafnet.writers.web.proofreading import picture_preview

_KEPT_FREE_BYTES = 2**27
# No read text begins a line so, as its brackets are escaped.
_FIGURE_LINK = re.compile(rb"^(!\[.*\])\((\d+)\)$")
# In a reading process, its models.
_loaded: list[OCR] = []


def set_up(build_ocr: Callable[[], OCR] | None = None) -> None:
    # The libraries' warnings can quote a document. What matters of them goes to its client.
    warnings.simplefilter("ignore")
    logging.disable()
    cv2.setNumThreads(1)
    if build_ocr:
        keep_freed_memory(_KEPT_FREE_BYTES)
        _loaded.append(build_ocr())


def text_layer() -> TextLayer:
    return _loaded[0].text_layer()


def examine(path: Path) -> tuple[Contents, str]:
    """A file's pages and its checksum."""
    return list_pages(path), file_digest(path)


def read_page(path: Path, record: Record, number: int) -> PageResult:
    task = PageTask(Input(str(path), record.name), Contents((number,), record.paged), number)
    outcome = process_page(task, _loaded[0], Job(mode=record.mode))
    if outcome.output is None:
        return PageResult(fault=outcome.fault)
    page = outcome.output.page
    preview = picture_preview(load_page(path, number).pixels, page) if record.keep else None
    return PageResult(page.to_dict(), outcome.fault, preview)


def write_result(job: StoredJob, format_name: str, path: Path, policy: TextLayer) -> list[str]:
    """Write the pages that were read, with their corrections. Returns `Document.write`'s notes."""
    record = job.record
    with closing(Document(record.name, job.folder)) as document, writing(path):
        document.start_input(range(1, record.pages + 1), Origin(job.input, text_layer=policy))
        for number, failed in job.done_pages().items():
            if data := job.page(number, failed).page:
                page, row = Page.from_dict(data), job.labels(number)
                document.append(
                    OutputPage(apply_corrections(page, parse_row(row)) if row else page)
                )
        if format_name == "md":
            return _write_markdown(document, path)
        with path.open("wb") as file:
            return document.write(format_name, file)


def _write_markdown(document: Document, path: Path) -> list[str]:
    """One response is one file, so each figure's link becomes a data URL."""
    with path.open("wb") as file, TemporaryFile(dir=path.parent) as draft:
        with closing(Spool(path.parent)) as figures:

            def data_url(link: re.Match[bytes]) -> bytes:
                name, data = figures.fetch(int(link[2]))
                media_type = str(guess_type(name)[0]).encode()
                return b"%s(data:%s;base64,%s)" % (link[1], media_type, base64.b64encode(data))

            notes = document.write("md", draft, lambda *figure: str(figures.store(figure)))
            draft.seek(0)
            file.writelines(_FIGURE_LINK.sub(data_url, line) for line in draft)
        return notes
