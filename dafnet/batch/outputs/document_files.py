"""Writing the files that hold all pages of one input."""

from collections.abc import Iterator
from contextlib import contextmanager

from dafnet.batch.job import Job, as_unicode
from dafnet.batch.outputs.ledger import UNFINISHED, Ledger
from dafnet.batch.tasks import PageTask
from dafnet.errors import InputError
from dafnet.system.atomic import PendingFile, WriteError, writing
from dafnet.writers.document import DocumentSource, DocumentWriter, OutputPage, start_writer


class DocumentFiles:
    """A file that cannot be written does not stop the others."""

    def __init__(self, task: PageTask, job: Job) -> None:
        self._task, self._job, self._name = task, job, task.input.name
        self._document = DocumentSource(
            task.input.path, as_unicode(self._name), task.contents.numbers
        )
        self._kinds = [kind for kind in job.document_kinds if kind not in task.current_kinds]
        self._ledger = Ledger(job, "document", self._name)
        self._files: dict[str, PendingFile] = {}
        self._writers: dict[str, DocumentWriter] = {}
        self._faults: list[str] = []

    def add(self, output: OutputPage) -> None:
        for kind in list(self._kinds):
            with self._catching_errors(kind):
                if kind not in self._files:
                    self._files[kind] = PendingFile(self._job.path(kind, self._name))
                    self._writers[kind] = start_writer(kind, self._files[kind].file, self._document)
                self._writers[kind].add(output)

    def finish(self, complete: bool, is_confirmed: bool = False) -> list[str]:
        """Commit the files, if any page was read. Returns the causes of what failed.

        Args:
            complete: Whether every chosen page was read whole.
            is_confirmed: Whether every page has the words of the input's unrecorded results.
        """
        unrecorded = self._task.unrecorded
        confirmed = unrecorded.documents if unrecorded and is_confirmed else ()
        self._kinds = [kind for kind in self._kinds if kind not in confirmed]
        try:
            with self._ledger:
                for kind in (*self._task.current_kinds, *confirmed):
                    self._keep(kind, complete)
                for kind in [kind for kind in self._kinds if kind in self._files]:
                    with self._catching_errors(kind):
                        self._writers[kind].finish()
                        self._ledger.fingerprint = self._fingerprint(kind, complete)
                        self._ledger.commit(self._files[kind])
                        del self._files[kind]
        except WriteError as error:
            self._faults.append(str(error))
        return self._faults

    @property
    def notes(self) -> list[str]:
        """About files of the user's that were kept, and what a written file lost."""
        return self._ledger.notes + [
            f"{self._job.path(kind, self._name)}: {note}"
            for kind, writer in self._writers.items()
            if self.wrote(kind)
            for note in writer.notes
        ]

    @property
    def were_all_there(self) -> bool:
        """After `finish`, whether none had to be written."""
        return not self._kinds and not self._faults

    def wrote(self, kind: str) -> bool:
        """After `finish`, whether this run committed that file."""
        return kind in self._kinds and kind in self._writers

    def close(self) -> None:
        for file in self._files.values():
            file.discard()

    def _keep(self, kind: str, complete: bool) -> None:
        path = self._job.path(kind, self._name)
        if self._ledger.is_unrecorded(path):
            self._ledger.fingerprint = self._fingerprint(kind, complete)
            self._ledger.adopt(path)
        else:
            self._ledger.skip(path)

    def _fingerprint(self, kind: str, complete: bool) -> str:
        digest, numbers = self._task.digest, self._task.contents.numbers
        return self._job.document_fingerprint(kind, digest, numbers) if complete else UNFINISHED

    @contextmanager
    def _catching_errors(self, kind: str) -> Iterator[None]:
        try:
            with writing(self._job.path(kind, self._name)):
                yield
        except (WriteError, InputError) as error:
            self._faults.append(error.cause if isinstance(error, InputError) else str(error))
            self._kinds.remove(kind)
