"""Turning an input into a task for each page, with what is known of its earlier results."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from dafnet.batch.job import Job
from dafnet.batch.outputs.fingerprints import fingerprint
from dafnet.batch.outputs.ledger import Ledger
from dafnet.batch.outputs.unrecorded import Unrecorded, examine
from dafnet.corrections import CorrectedPage
from dafnet.errors import InputError
from dafnet.inputs import Contents, list_pages
from dafnet.inputs.discovery import Input
from dafnet.inputs.kinds import HEAD_BYTES, kind_of
from dafnet.system.atomic import exists, file_digest
from dafnet.writers.formats import FIGURES


@dataclass(frozen=True)
class PageTask:
    """One page of an input.

    Attributes:
        number: Counted from 1; None if the input has no page that can be read.
        digest: Of the input's bytes; empty if nothing needs it, or if they cannot be read.
        current_kinds: The per-document formats that are up to date.
        unrecorded: Existing results that are in no ledger.
        has_password: Whether the input is a PDF that needs one.
        document: A hash of all that the input gives to a document.
        correction: The row of `--corrections` for this page.
    """

    input: Input
    contents: Contents
    number: int | None
    digest: str = ""
    current_kinds: tuple[str, ...] = ()
    unrecorded: Unrecorded | None = None
    has_password: bool = False
    document: str = ""
    correction: CorrectedPage | None = None


def page_tasks(item: Input, job: Job) -> Iterator[PageTask]:
    digest = ""
    try:
        if item.fault:
            raise InputError(item.path, item.fault)
        digest = _digest(item) if job.out or job.corrections else ""
        contents = list_pages(item.path, job.decoding)
    except InputError as error:
        yield PageTask(item, Contents(numbers=(), fault=error.cause), None, digest=digest)
        return
    has_password = bool(job.out and contents.paged and job.decoding.password) and _is_locked(item)
    find = job.corrections.find if job.corrections else lambda *_: None
    rows = [find(item.path, digest, number) for number in contents.numbers]
    pages = [job.page_fingerprint(digest, row) for row in rows]
    document = fingerprint(item.name, contents.numbers, pages)
    task = PageTask(item, contents, None, digest, job.joined_kinds, None, has_password, document)
    if job.skip_existing:
        task = _with_earlier_results(task, job)
    for index, (number, row) in enumerate(zip(contents.numbers, rows, strict=True)):
        unrecorded = task.unrecorded and task.unrecorded.for_page(index)
        yield replace(task, number=number, unrecorded=unrecorded, correction=row)


def current_kinds(job: Job, name: str, inputs: Sequence[str]) -> list[str]:
    """The formats of a document that are up to date. `inputs` are `PageTask.document`s."""
    ledger, kinds = Ledger(job, "document", name), []
    for kind in job.document_kinds:
        ledger.fingerprint, path = job.document_fingerprint(kind, inputs), job.path(kind, name)
        figures = (each for each in ledger.paths if each.parent == path.with_suffix(FIGURES))
        if ledger.is_current(path) and (kind != "md" or all(map(exists, figures))):
            kinds.append(kind)
    return kinds


def _with_earlier_results(task: PageTask, job: Job) -> PageTask:
    # Nothing tells whether results without a ledger hold the corrections.
    unrecorded = None if job.corrections else examine(task.input, task.contents, job)
    if job.join:
        return replace(task, unrecorded=unrecorded)
    current = current_kinds(job, task.input.name, [task.document])
    if unrecorded and unrecorded.is_trusted:
        current += unrecorded.documents
    kinds = tuple(kind for kind in job.document_kinds if kind in current)
    return replace(task, current_kinds=kinds, unrecorded=unrecorded)


def _digest(item: Input) -> str:
    try:
        return file_digest(Path(item.path))
    except OSError as error:
        raise InputError(item.path, f"cannot be read ({error.strerror})") from error


def _is_locked(item: Input) -> bool:
    import pikepdf

    try:
        pikepdf.open(Path(item.path), inherit_page_attributes=False).close()
    except (pikepdf.PdfError, pikepdf.PasswordError, OSError):
        # A PDF that is too damaged to tell counts as locked.
        with Path(item.path).open("rb") as file:
            return kind_of(file.read(HEAD_BYTES)) == "PDF"
    return False
