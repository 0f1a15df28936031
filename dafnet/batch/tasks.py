"""Turning an input into a task for each page, with what is known of its earlier results."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from dafnet.batch.job import Job
from dafnet.batch.outputs.ledger import Ledger
from dafnet.batch.outputs.unrecorded import Unrecorded, examine
from dafnet.errors import InputError
from dafnet.inputs import Contents, list_pages
from dafnet.inputs.discovery import Input
from dafnet.inputs.kinds import HEAD_BYTES, kind_of
from dafnet.system.atomic import file_digest


@dataclass(frozen=True)
class PageTask:
    """One page of an input.

    Attributes:
        number: Counted from 1; None if the input has no page that can be read.
        digest: Of the input's bytes; empty without `--out`, or if they cannot be read.
        current_kinds: The per-document formats that are up to date.
        unrecorded: Existing results that are in no ledger.
        has_password: Whether the input is a PDF that needs one.
    """

    input: Input
    contents: Contents
    number: int | None
    digest: str = ""
    current_kinds: tuple[str, ...] = ()
    unrecorded: Unrecorded | None = None
    has_password: bool = False


def page_tasks(item: Input, job: Job) -> Iterator[PageTask]:
    digest = ""
    try:
        if item.fault:
            raise InputError(item.path, item.fault)
        digest = _digest(item) if job.out else ""
        contents = list_pages(item.path, job.decoding)
    except InputError as error:
        yield PageTask(item, Contents(numbers=(), fault=error.cause), None, digest=digest)
        return
    has_password = bool(job.out and contents.paged and job.decoding.password) and _is_locked(item)
    task = PageTask(item, contents, None, digest=digest, has_password=has_password)
    if job.skip_existing:
        task = _with_earlier_results(task, job)
    for index, number in enumerate(contents.numbers):
        unrecorded = task.unrecorded and task.unrecorded.for_page(index)
        yield replace(task, number=number, unrecorded=unrecorded)


def _with_earlier_results(task: PageTask, job: Job) -> PageTask:
    unrecorded = examine(task.input, task.contents, job)
    ledger, current_kinds = Ledger(job, "document", task.input.name), []
    for kind in job.document_kinds:
        ledger.fingerprint = job.document_fingerprint(kind, task.digest, task.contents.numbers)
        trusted = unrecorded and unrecorded.is_trusted and kind in unrecorded.documents
        if trusted or ledger.is_current(job.path(kind, task.input.name)):
            current_kinds.append(kind)
    return replace(task, current_kinds=tuple(current_kinds), unrecorded=unrecorded)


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
