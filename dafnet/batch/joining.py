"""`--join`: the pages of all inputs as one document."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import replace

from dafnet.batch.job import Job
from dafnet.batch.outputs.document_files import DocumentFiles
from dafnet.batch.pages import PageOutcome
from dafnet.batch.reading import Event, InputEnded
from dafnet.batch.tasks import current_kinds, page_tasks
from dafnet.inputs.discovery import Input


def as_one_document(
    read: Callable[[Job], Generator[Event, None, None]], inputs: Sequence[Input], job: Job
) -> Generator[Event, None, None]:
    """The events that `read` gives for the inputs, and at last that of the document."""
    name = job.join or ""
    if job.skip_existing:
        listing = replace(job, skip_existing=False)
        documents = [next(page_tasks(item, listing)).document for item in inputs]
        job = replace(job, joined_kinds=tuple(current_kinds(job, name, documents)))
    with closing(DocumentFiles(job, name, job.joined_kinds)) as files, closing(read(job)) as events:
        for event in events:
            if isinstance(event, PageOutcome):
                files.add(event)
                continue
            if isinstance(event, InputEnded):
                files.end_input()
            yield event
        yield files.finish()
