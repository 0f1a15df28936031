"""Judging results that no ledger knows: those of an earlier release, or after `.dafnet/` is gone.

They are trusted if they are newer than their input and state its size. Otherwise the input is
read, and they count only if they hold exactly the words that this gives.
"""

from dataclasses import dataclass, replace
from pathlib import Path

from dafnet.batch.job import Job, page_name
from dafnet.batch.outputs import editor_files, page_files
from dafnet.batch.outputs.ledger import Ledger
from dafnet.errors import InputError
from dafnet.inputs import Contents, load_page
from dafnet.inputs.discovery import Input
from dafnet.results import Page
from dafnet.system.atomic import exists
from dafnet.system.decoding import decode_text
from dafnet.writers.text import PAGE_BREAK

# What a file has once for each page.
_PAGE_MARKS = {"hocr": b'class="ocr_page"', "alto": b"<Page "}


@dataclass(frozen=True)
class Unrecorded:
    """An input's unrecorded results.

    Attributes:
        is_trusted: Whether they count without reading the input.
        documents: The per-document formats that seem to hold the chosen pages.
        texts: The pages of the `txt`, if there is one and the results are not trusted.
    """

    is_trusted: bool
    documents: tuple[str, ...]
    texts: tuple[str, ...] = ()

    def for_page(self, index: int) -> "Unrecorded":
        return replace(self, texts=self.texts[index : index + 1])

    def agrees_with(self, page: Page, job: Job, name: str) -> bool:
        """Whether the words that were just read are those of the earlier results."""
        stored = _stored_page(job, name)
        if stored and (stored.width, stored.height) != (page.width, page.height):
            return False
        texts = [*self.texts, *([stored.text] if stored else [])]
        return page.text.split() in [text.split() for text in texts]


def examine(item: Input, contents: Contents, job: Job) -> Unrecorded | None:
    """None if the job asks for no result that is there and unrecorded."""
    names = [page_name(item.name, number, contents.paged) for number in contents.numbers]
    ledger = Ledger(job, "document", item.name)
    kinds = () if job.join else job.document_kinds
    documents = [kind for kind in kinds if ledger.may_adopt(job.path(kind, item.name))]
    found = [job.path(kind, item.name) for kind in documents]
    for name in names:
        found += filter(Ledger(job, "page", name).may_adopt, page_paths(job, name))
    if not found:
        return None
    try:
        texts = _page_texts(job.path("txt", item.name), ledger)
        if contents.fault or not _has_all_pages(item, names, texts, job, ledger):
            documents, texts = [], ()
        if _predates(item, found) and _has_stored_size(item, contents.numbers[0], names[0], job):
            return Unrecorded(True, tuple(documents))
    except (OSError, InputError):
        return None
    return Unrecorded(False, tuple(documents), texts)


def page_paths(job: Job, name: str) -> list[Path]:
    """The files that show a page's results to be there."""
    main_files = [page_files.main_file(job, kind, name) for kind in job.page_kinds]
    return main_files + editor_files.paths(job, name)


def _stored_page(job: Job, name: str) -> Page | None:
    ledger = Ledger(job, "page", name)
    kinds = (kind for kind in ("json", "record") if ledger.is_unrecorded(job.path(kind, name)))
    return next(filter(None, (page_files.restore(job, name, kind) for kind in kinds)), None)


def _page_texts(path: Path, ledger: Ledger) -> tuple[str, ...]:
    if not ledger.is_unrecorded(path):
        return ()
    return tuple(decode_text(path.read_bytes(), "replace").split(PAGE_BREAK))


def _has_all_pages(
    item: Input, names: list[str], texts: tuple[str, ...], job: Job, ledger: Ledger
) -> bool:
    """Detects an earlier run with `--pages` by its page counts, or by missing per-page files."""
    if exists(job.path("incomplete", item.name)) or len(texts) not in (0, len(names)):
        return False
    for kind, mark in _PAGE_MARKS.items():
        path = job.path(kind, item.name)
        if ledger.is_unrecorded(path) and path.read_bytes().count(mark) != len(names):
            return False
    kinds = ("json", "record", "mask", "overlay")
    return len({any(exists(job.path(kind, name)) for kind in kinds) for name in names}) == 1


def _predates(item: Input, results: list[Path]) -> bool:
    # A file that is moved or unpacked into place keeps its old mtime, but not its ctime.
    status = Path(item.path).stat()
    written = min(path.stat().st_mtime_ns for path in results)
    return max(status.st_mtime_ns, status.st_ctime_ns) < written


def _has_stored_size(item: Input, number: int, name: str, job: Job) -> bool:
    """Whether the first page has the size that its results state."""
    if (stored := _stored_page(job, name)) is None:
        # Nothing tells which pages a file holds, but only how many.
        return job.decoding.pages is None
    pixels = load_page(item.path, number, job.decoding).pixels
    return (stored.height, stored.width) == pixels.shape[:2]
