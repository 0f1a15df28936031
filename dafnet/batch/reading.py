"""Reading inputs page by page and joining each one's pages, as a stream of events."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Literal

from dafnet.batch.job import Job, page_name
from dafnet.batch.outputs.document_files import DocumentEnded, DocumentFiles
from dafnet.batch.outputs.stale_pages import Extent
from dafnet.batch.pages import PageOutcome, failed_page, process_page
from dafnet.batch.tasks import PageTask, page_tasks
from dafnet.corrections import CorrectedPage
from dafnet.errors import InputError
from dafnet.inputs import list_pages
from dafnet.inputs.discovery import Input
from dafnet.ocr import OCR
from dafnet.system.pool import bundled_map, ordered_map
from dafnet.writers.run import PageRead

Status = Literal["with text", "without text", "skipped", "failed"]
# A smaller file is most likely a word or a line, so several are sent to a worker at once.
_SMALL_BYTES = 20_000
_DIED = "the process that read it died, perhaps for want of memory"


@dataclass(frozen=True)
class InputEnded:
    """The last event of each input, with the causes of whatever failed.

    Attributes:
        text_layers: For each PDF page whose existing text was checked, whether it was replaced.
        notes: About files of the user's that were kept, and signatures or claims that a PDF lost.
        unread_words: How many were found and not read; 0 for a skipped input.
        digest: Of the input's bytes, if they could be read and there is an output folder.
        extent: Its page count; None if the input is damaged, or without an output folder.
        markdown: To be printed.
        corrections: The rows of `--corrections` that are for its pages.
    """

    input: Input
    status: Status
    faults: tuple[str, ...] = ()
    text_layers: tuple[bool, ...] = ()
    notes: tuple[str, ...] = ()
    unread_words: int = 0
    digest: str = ""
    extent: Extent | None = None
    markdown: str = ""
    corrections: tuple[CorrectedPage, ...] = ()


# With `--join`, each page's outcome is passed on to `joining`, which ends with a `DocumentEnded`.
Event = PageRead | InputEnded | PageOutcome | DocumentEnded


def read_inputs(
    inputs: Iterable[Input], ocr: OCR, job: Job, workers: int, fork: bool = False
) -> Generator[Event, None, None]:
    """Events come in the order of the inputs and their pages, however many workers there are."""
    tasks = (task for item in inputs for task in page_tasks(item, job))
    work = partial(process_page, ocr=ocr, job=job)
    if fork:
        outcomes = bundled_map(work, tasks, workers, partial(failed_page, cause=_DIED), _is_small)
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


def join_pages(first: PageOutcome, following: Iterable[PageOutcome], job: Job) -> Iterator[Event]:
    """The events of one input. Its other pages are taken from `following`, and no more."""
    task, item, contents = first.task, first.task.input, first.task.contents
    outcomes = chain([first], islice(following, max(0, len(contents.numbers) - 1)))
    faults = [contents.fault] if contents.fault else []
    has_text, skipped, confirmed, unread_words = False, True, True, 0
    notes: list[str] = []
    corrections: list[CorrectedPage] = []
    with closing(DocumentFiles(job, item.name, task.current_kinds, task.unrecorded)) as documents:
        for outcome in outcomes:
            has_text, skipped = has_text or outcome.has_text, skipped and outcome.skipped
            confirmed = confirmed and outcome.is_confirmed
            notes += outcome.notes
            corrections += filter(None, [outcome.task.correction])
            if outcome.fault:
                faults.append(outcome.fault)
            if job.join:
                yield outcome
            else:
                documents.add(outcome)
            if outcome.output:
                page = outcome.output.page
                unread_words += sum(word.text is None for word in page.words)
                name = page_name(item.name, page.page, contents.paged)
                yield PageRead(page, name, contents.paged, "" if item.stream else item.path)
        ended = DocumentEnded() if job.join else documents.finish(confirmed)
    faults += ended.faults
    skipped = skipped and ended.were_all_there
    status: Status = "skipped" if skipped else "with text" if has_text else "without text"
    yield InputEnded(
        item,
        "failed" if faults else status,
        tuple(faults),
        ended.text_layers,
        notes=(*notes, *ended.notes),
        unread_words=0 if skipped else unread_words,
        digest=task.digest,
        extent=_extent(task, job),
        markdown=ended.markdown,
        corrections=tuple(corrections),
    )


def _extent(task: PageTask, job: Job) -> Extent | None:
    contents = task.contents
    if job.out is None or contents.fault:
        return None
    if contents.paged and job.decoding.pages is not None:
        try:
            contents = list_pages(task.input.path, replace(job.decoding, pages=None))
        except InputError:
            return None
    return Extent(len(contents.numbers), contents.paged)
