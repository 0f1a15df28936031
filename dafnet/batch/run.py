"""Following a run's events: messages, standard output, and the files for the whole run."""

from collections.abc import Generator
from contextlib import closing

from dafnet.batch.console import Console
from dafnet.batch.job import Job, as_unicode
from dafnet.batch.outputs.document_files import DocumentEnded
from dafnet.batch.outputs.run_files import RunFiles
from dafnet.batch.outputs.stale_pages import StalePages
from dafnet.batch.reading import Event, InputEnded
from dafnet.system.atomic import WriteError
from dafnet.writers.run import PageRead


def follow(events: Generator[Event, None, None], job: Job, console: Console) -> None:
    """`words.csv` and `index.html` appear only if the run gets to its end."""
    stale_pages, unused = StalePages(job), set(job.corrections.rows if job.corrections else ())
    with closing(RunFiles(job)) as run_files, closing(events):
        for event in events:
            if isinstance(event, InputEnded):
                _end_input(event, stale_pages, run_files, console)
                unused.difference_update(event.corrections)
            elif isinstance(event, DocumentEnded):
                _end_document(event, console)
            elif isinstance(event, PageRead):
                run_files.add(event)
                console.page_read(event.page)
        if unused:
            image, page = min((row.image, row.page) for row in unused)
            pages = f"{len(unused)} of the corrected pages, such as page {page} of {image}"
            console.note(f"no input was read for {pages}")
        try:
            run_files.finish()
        finally:
            for note in run_files.notes:
                console.note(as_unicode(note))


def _end_document(event: DocumentEnded, console: Console) -> None:
    for note in event.notes:
        console.note(as_unicode(note))
    for fault in event.faults:
        console.error(as_unicode(fault))
    console.text_layers.update(event.text_layers)
    console.show_markdown(event.markdown)


def _end_input(
    event: InputEnded, stale_pages: StalePages, run_files: RunFiles, console: Console
) -> None:
    faults, notes = list(event.faults), list(event.notes)
    if event.extent:
        try:
            stale_pages.remove(event.input.name, event.extent, notes)
        except WriteError as error:
            faults.append(str(error))
    display_name = event.input.stream or event.input.path
    messages = [as_unicode(f"{display_name}: {fault}") for fault in faults]
    run_files.end_input(event, messages)
    for note in notes:
        console.note(as_unicode(note))
    console.text_layers.update(event.text_layers)
    console.show_markdown(event.markdown)
    console.unread_words += event.unread_words
    console.input_ended("failed" if faults else event.status, messages)
