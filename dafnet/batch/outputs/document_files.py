"""Writing the files that hold all pages of one input, or with `--join` of all inputs."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import gettempdir

from dafnet.batch.job import Job, as_unicode, page_name
from dafnet.batch.outputs.ledger import UNFINISHED, Ledger
from dafnet.batch.outputs.unrecorded import Unrecorded
from dafnet.batch.pages import PageOutcome, links_json
from dafnet.document import Document
from dafnet.errors import InputError
from dafnet.system.atomic import WriteError, whole_file, writing
from dafnet.writers.formats import FIGURES, STATE
from dafnet.writers.page_json import page_json


@dataclass(frozen=True)
class DocumentEnded:
    """What became of a document's files.

    Attributes:
        faults: The causes of what could not be written.
        notes: About files of the user's that were kept, and what a written file lost.
        text_layers: For each PDF page whose existing text was checked, whether it was replaced.
        were_all_there: Whether no file had to be written.
        markdown: To be printed.
    """

    faults: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    text_layers: tuple[bool, ...] = ()
    were_all_there: bool = True
    markdown: str = ""


class DocumentFiles:
    """A file that cannot be written does not stop the others.

    Args:
        current_kinds: The formats that are up to date.
        unrecorded: The document's existing files that are in no ledger.
    """

    def __init__(
        self,
        job: Job,
        name: str,
        current_kinds: Sequence[str],
        unrecorded: Unrecorded | None = None,
    ) -> None:
        self._job, self._name = job, name
        self._current_kinds, self._unrecorded = current_kinds, unrecorded
        self._kinds = [kind for kind in job.document_kinds if kind not in current_kinds]
        self._folder = job.out / STATE if job.out else Path(gettempdir())
        self._document = Document(as_unicode(name), self._folder)
        self._ledger = Ledger(job, "document", name)
        # The `PageTask.document` of each input; and whether the last one's pages are still coming.
        self._inputs: list[str] = []
        self._is_in_input, self._is_complete = False, True
        # For each page of the document: its results' name, and its `deferred_json`.
        self._pages: list[tuple[str, str | None]] = []
        self._links_json = self._has_lost_pages = False
        self._text_layers: list[bool] = []
        self._faults: list[str] = []
        self._notes: list[str] = []

    def add(self, outcome: PageOutcome) -> None:
        task, output = outcome.task, outcome.output
        if not self._is_in_input:
            self._document.start_input(task.contents.numbers or (1,))
            self._inputs.append(task.document)
            self._is_in_input, self._links_json = True, links_json(task, self._job)
        self._is_complete &= not (outcome.fault or task.contents.fault)
        is_needed = self._kinds or self._links_json or self._job.prints_markdown
        if output is None or not is_needed or self._has_lost_pages:
            return
        try:
            with writing(self._folder):
                self._document.append(output)
        except WriteError as error:
            self._faults.append(str(error))
            self._has_lost_pages = True
        name = page_name(task.input.name, output.page.page, task.contents.paged)
        self._pages.append((name, outcome.deferred_json))
        if output.pdf and output.pdf.replaced is not None:
            self._text_layers.append(output.pdf.replaced)

    def end_input(self) -> None:
        """An input whose worker died has given no page at all."""
        self._is_complete &= self._is_in_input
        self._is_in_input = False

    def finish(self, is_confirmed: bool = False) -> DocumentEnded:
        """Write the files, if any page was read.

        Args:
            is_confirmed: Whether every page has the words of the input's unrecorded results.
        """
        confirmed = self._unrecorded.documents if self._unrecorded and is_confirmed else ()
        kinds = [kind for kind in self._kinds if kind not in confirmed]
        has_pages, written = bool(self._pages) and not self._has_lost_pages, []
        with self._catching_errors(), self._ledger:
            for kind in (*self._current_kinds, *confirmed):
                self._keep(kind)
            for kind in kinds if has_pages else ():
                with self._catching_errors():
                    self._write(kind)
                    written.append(kind)
        if has_pages and self._links_json:
            self._link_json()
        return DocumentEnded(
            tuple(self._faults),
            (*self._ledger.notes, *self._notes),
            tuple(self._text_layers) if "pdf" in written else (),
            not kinds and not self._faults,
            self._document.markdown if has_pages and self._job.prints_markdown else "",
        )

    def close(self) -> None:
        self._document.close()

    def _write(self, kind: str) -> None:
        ledger, path = self._ledger, self._job.path(kind, self._name)
        ledger.fingerprint, folder = self._fingerprint(kind), path.with_suffix(FIGURES)
        stale = {each for each in ledger.paths if kind == "md" and each.parent == folder}

        def link_figure(name: str, data: bytes) -> str:
            ledger.write(folder / name, data)
            stale.discard(folder / name)
            return f"{folder.name}/{name}"

        with whole_file(path, ledger.commit) as file, writing(path):
            notes = self._document.write(kind, file, link_figure)
        self._notes += [f"{path}: {note}" for note in notes]
        for each in sorted(stale):
            ledger.remove(each)
        if stale:
            with suppress(OSError):  # It stays if other files are in it.
                folder.rmdir()

    def _link_json(self) -> None:
        """Give each page's `json` the `level`s and `continues` that the whole document shows."""
        for page, (name, deferred) in zip(self._document.iter_pages(), self._pages, strict=True):
            ledger, path = Ledger(self._job, "page", name), self._job.path("json", name)
            with self._catching_errors(), ledger:
                if deferred is None:
                    ledger.update(path, page_json(None, page))
                else:
                    ledger.fingerprint = deferred
                    ledger.write(path, page_json(None, page))
            self._notes += ledger.notes

    def _keep(self, kind: str) -> None:
        path = self._job.path(kind, self._name)
        if self._ledger.is_unrecorded(path):
            self._ledger.fingerprint = self._fingerprint(kind)
            self._ledger.adopt(path)
        else:
            self._ledger.skip(path)

    def _fingerprint(self, kind: str) -> str:
        return (
            self._job.document_fingerprint(kind, self._inputs) if self._is_complete else UNFINISHED
        )

    @contextmanager
    def _catching_errors(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._faults.append(str(error) if self._job.join else error.cause)
        except WriteError as error:
            self._faults.append(str(error))
