"""Following a run's events: messages, standard output, and the files for the whole run."""

from collections.abc import Generator
from contextlib import ExitStack, closing
from pathlib import Path

from dafnet.atomic import whole_file, writing
from dafnet.batch.console import Console
from dafnet.batch.job import RUN_FILES, Job, as_unicode, relative_path
from dafnet.batch.reading import Event, InputEnded, PageRead


def follow(events: Generator[Event, None, None], job: Job, console: Console) -> None:
    """`words.csv` and `index.html` appear only if the run gets to its end."""
    with ExitStack() as stack:
        run_files = _RunFiles(job, stack)
        for event in stack.enter_context(closing(events)):
            if isinstance(event, InputEnded):
                shown = event.input.stream or event.input.path
                messages = [as_unicode(f"{shown}: {fault}") for fault in event.faults]
                run_files.add_failures(messages)
                console.layers.update(event.layers)
                console.input_ended(event.status, messages)
            else:
                run_files.add(event)
                console.page_read(event.page)
        run_files.finish()


class _RunFiles:
    def __init__(self, job: Job, stack: ExitStack) -> None:
        self._paths = {kind: (job.out or Path()) / name for kind, name in RUN_FILES.items()}
        self._table = self._report = None
        if "csv" in job.formats:
            from dafnet.writers.table import TableWriter

            with writing(self._paths["csv"]):
                self._table = TableWriter(stack.enter_context(whole_file(self._paths["csv"])))
        if "html" in job.formats:
            from dafnet.writers.report import ReportWriter

            with writing(self._paths["html"]):
                self._report = ReportWriter(stack.enter_context(whole_file(self._paths["html"])))

    def add(self, event: PageRead) -> None:
        if self._table:
            with writing(self._paths["csv"]):
                self._table.add(event.page)
        if self._report:
            from dafnet.writers.proofreading import Origin

            origin = Origin(event.path, relative_path("picture preview", event.name))
            overlay = relative_path("overlay preview", event.name)
            mask = relative_path("mask preview", event.name)
            with writing(self._paths["html"]):
                self._report.add(
                    event.page, event.paged, overlay, mask, origin if event.path else None
                )

    def add_failures(self, messages: list[str]) -> None:
        if self._report:
            with writing(self._paths["html"]):
                for message in messages:
                    self._report.add_failure(message)

    def finish(self) -> None:
        if self._report:
            with writing(self._paths["html"]):
                self._report.finish()
