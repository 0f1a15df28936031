"""Writing the files that hold all pages of one input."""

from collections.abc import Iterator
from contextlib import contextmanager

from dafnet.atomic import PendingFile, WriteError, exists, write_whole, writing
from dafnet.batch.job import Job, as_unicode
from dafnet.batch.pages import PageTask
from dafnet.errors import InputError
from dafnet.writers.document import Document, DocumentWriter, Sheet, start_writer


class DocumentFiles:
    """A file that cannot be written does not stop the others."""

    def __init__(self, task: PageTask, job: Job) -> None:
        self._job, self._name = job, task.input.name
        self._document = Document(task.input.path, as_unicode(self._name), task.contents.numbers)
        self._kinds = [] if task.documents_exist else list(job.document_kinds)
        self._files: dict[str, PendingFile] = {}
        self._writers: dict[str, DocumentWriter] = {}
        self._faults: list[str] = []

    def add(self, sheet: Sheet) -> None:
        for kind in list(self._kinds):
            with self._guarding(kind):
                if kind not in self._files:
                    self._files[kind] = PendingFile(self._job.path(kind, self._name))
                    self._writers[kind] = start_writer(kind, self._files[kind].file, self._document)
                self._writers[kind].add(sheet)

    def finish(self, complete: bool) -> list[str]:
        """Put the files in place, if any page was read. Returns the causes of what failed."""
        if not self._files:
            return self._faults
        marker = self._job.path("incomplete", self._name)
        for kind in list(self._kinds):
            with self._guarding(kind):
                if not complete:
                    write_whole(marker, b"")
                self._writers[kind].finish()
                self._files[kind].commit()
                del self._files[kind]
        if complete and not self._faults and exists(marker):
            with writing(marker):
                marker.unlink()
        return self._faults

    def wrote(self, kind: str) -> bool:
        """After `finish`, whether this run put that file in place."""
        return kind in self._kinds and kind in self._writers

    def close(self) -> None:
        for file in self._files.values():
            file.discard()

    @contextmanager
    def _guarding(self, kind: str) -> Iterator[None]:
        try:
            with writing(self._job.path(kind, self._name)):
                yield
        except (WriteError, InputError) as error:
            self._faults.append(error.cause if isinstance(error, InputError) else str(error))
            self._kinds.remove(kind)
