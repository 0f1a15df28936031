"""`words.csv` and `index.html`: this run's pages, and those that the files already had."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from dafnet.batch.job import Job, as_unicode
from dafnet.batch.outputs.ledger import Ledger
from dafnet.batch.reading import InputEnded
from dafnet.errors import DataError
from dafnet.system.atomic import exists, whole_file, writing
from dafnet.writers.formats import FORMATS, STATE
from dafnet.writers.run import EarlierPage, PageRead, RunResults
from dafnet.writers.spool import Spool

# Where each page's items lie in the spool: {source: {page: offsets}}.
SpoolIndex = dict[str, dict[int, list[int]]]


class RunFiles:
    """Pages wait in an unlinked temporary file, so that memory does not grow with their words."""

    def __init__(self, job: Job) -> None:
        self._kinds = job.run_kinds
        self._out = job.out or Path()
        self._ledger = Ledger(job, "run")
        self._spool = Spool(self._out / STATE)
        self._pages: SpoolIndex = defaultdict(dict)
        self._inputs: dict[str, InputEnded] = {}
        self._failures: list[str] = []

    @property
    def notes(self) -> list[str]:
        """About files of the user's that were kept."""
        return self._ledger.notes

    def add(self, event: PageRead) -> None:
        if self._kinds:
            self._pages[event.page.source][event.page.page] = [self._store(event)]

    def end_input(self, event: InputEnded, failures: list[str]) -> None:
        if self._kinds:
            self._inputs[as_unicode(event.input.name)] = event
            self._failures += failures

    def finish(self) -> None:
        with self._ledger as ledger:
            for kind in self._kinds:
                path = self._out / FORMATS[kind].suffix
                with whole_file(path, ledger.commit) as file, writing(path):
                    earlier = path if exists(path) else None
                    run = RunResults(earlier, partial(self._merged, kind), self._failures)
                    FORMATS[kind].load_writer()(file, run)
                digests = {name: end.digest for name, end in self._inputs.items() if end.digest}
                ledger.inputs[kind] = ledger.inputs.get(kind, {}) | digests

    def close(self) -> None:
        self._spool.close()

    def _merged(self, kind: str, earlier: Iterable[EarlierPage]) -> Iterator[Any]:
        """If earlier pages stay, inputs keep their order in the file, and new ones follow."""
        index: SpoolIndex = {}
        # A file that cannot be understood contributes no pages; the ledger keeps a copy.
        with suppress(DataError):
            for source, number, item in earlier:
                pages = index.setdefault(source, {})
                if self._is_still_valid(kind, source, number):
                    pages.setdefault(number, []).append(self._store(item))
        if not any(index.values()):
            index.clear()
        for source, pages in self._pages.items():
            index.setdefault(source, {}).update(pages)
        for pages in index.values():
            for number in sorted(pages):
                yield from map(self._spool.fetch, pages[number])

    def _is_still_valid(self, kind: str, source: str, number: int) -> bool:
        """Whether an earlier page is neither read anew, nor of a file that has been replaced."""
        if (ended := self._inputs.get(source)) is None:
            return True
        if number in self._pages.get(source, ()) or (ended.extent and number > ended.extent.pages):
            return False
        before = self._ledger.inputs.get(kind, {}).get(source)
        return not (before and ended.digest and before != ended.digest)

    def _store(self, item: object) -> int:
        with writing(self._out / FORMATS[self._kinds[0]].suffix):
            return self._spool.store(item)
