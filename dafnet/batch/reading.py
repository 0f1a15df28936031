"""Reading inputs page by page, and joining each one's pages. It tells what happens as events."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Literal

from dafnet.atomic import exists
from dafnet.batch.document_files import DocumentFiles
from dafnet.batch.job import Job, page_name
from dafnet.batch.pages import PageOutcome, PageTask, do_page
from dafnet.errors import InputError
from dafnet.inputs import Contents, list_pages
from dafnet.inputs.finding import Input
from dafnet.ocr import OCR
from dafnet.pool import bundled_map, ordered_map
from dafnet.results import Page

Status = Literal["with text", "without text", "skipped", "failed"]
# A smaller file is most likely a word or a line, which takes a few milliseconds.
_SMALL_BYTES = 20_000


@dataclass(frozen=True)
class PageRead:
    """A page's words, new or restored. `name` is what the page's own files are called.

    `path` is its input's, and empty for a pipe.
    """

    page: Page
    name: str
    paged: bool
    path: str = ""


@dataclass(frozen=True)
class InputEnded:
    """The last event of each input, with the causes of whatever failed.

    `layers` tells, for each page whose own text the `pdf` format judged, whether it was replaced.
    """

    input: Input
    status: Status
    faults: tuple[str, ...] = ()
    layers: tuple[bool, ...] = ()


Event = PageRead | InputEnded


def read_inputs(
    inputs: Iterable[Input], ocr: OCR, job: Job, workers: int, fork: bool = False
) -> Generator[Event, None, None]:
    """Events come in the order of the inputs and their pages, however many workers there are."""
    tasks = (task for item in inputs for task in page_tasks(item, job))
    work = partial(do_page, ocr=ocr, job=job)
    if fork:
        outcomes = bundled_map(work, tasks, workers, _lost, _is_small)
    else:
        outcomes = ordered_map(work, tasks, workers)
    with closing(outcomes):
        for first in outcomes:
            yield from join_pages(first, outcomes, job)


def _is_small(task: PageTask) -> bool:
    try:
        return not task.contents.paged and Path(task.input.path).stat().st_size < _SMALL_BYTES
    except OSError:
        return False


def _lost(task: PageTask) -> PageOutcome:
    cause = "the process that read it died, perhaps for want of memory"
    return PageOutcome(task, fault=task.contents.locate(task.number or 1, cause))


def page_tasks(item: Input, job: Job) -> Iterator[PageTask]:
    try:
        if item.fault:
            raise InputError(item.path, item.fault)
        contents = list_pages(item.path, job.decoding)
    except InputError as error:
        yield PageTask(item, Contents(numbers=(), fault=error.cause), None)
        return
    documents_exist = (
        job.skip_existing
        and all(exists(job.path(kind, item.name)) for kind in job.document_kinds)
        and not (job.document_kinds and exists(job.path("incomplete", item.name)))
    )
    for number in contents.numbers:
        yield PageTask(item, contents, number, documents_exist)


def join_pages(first: PageOutcome, following: Iterable[PageOutcome], job: Job) -> Iterator[Event]:
    """The events of one input. Its other pages are taken from `following`, and no more."""
    task, item, contents = first.task, first.task.input, first.task.contents
    outcomes = chain([first], islice(following, max(0, len(contents.numbers) - 1)))
    faults = [contents.fault] if contents.fault else []
    has_text, skipped, layers = False, True, []
    with closing(DocumentFiles(task, job)) as documents:
        for outcome in outcomes:
            has_text, skipped = has_text or outcome.has_text, skipped and outcome.skipped
            if outcome.fault:
                faults.append(outcome.fault)
            if outcome.sheet:
                documents.add(outcome.sheet)
                if outcome.sheet.pdf and outcome.sheet.pdf.replaced is not None:
                    layers.append(outcome.sheet.pdf.replaced)
                page = outcome.sheet.page
                name = page_name(item.name, page.page, contents.paged)
                yield PageRead(page, name, contents.paged, "" if item.stream else item.path)
        faults += documents.finish(complete=not faults)
        if not documents.wrote("pdf"):
            layers.clear()
    status: Status = "skipped" if skipped else "with text" if has_text else "without text"
    yield InputEnded(item, "failed" if faults else status, tuple(faults), tuple(layers))
