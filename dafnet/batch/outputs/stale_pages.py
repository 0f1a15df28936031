"""Clearing away the results of pages that an input no longer has."""

import os
import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from pathlib import PurePosixPath

from dafnet.batch.job import Job, page_name
from dafnet.batch.outputs import page_files
from dafnet.batch.outputs.editor_files import picture_name
from dafnet.batch.outputs.ledger import Ledger, has_result_mark
from dafnet.system.atomic import exists, writing
from dafnet.writers.formats import FORMATS, PREVIEWS, STATE, kinds_of

_PAGE_FILE = re.compile(r"(.+)\.p(\d{4,})\.", re.DOTALL)


@dataclass(frozen=True)
class Extent:
    """How many pages an input has, chosen or not, and whether its results carry their numbers."""

    pages: int
    paged: bool


class StalePages:
    """Each folder of results is listed once, when the first of its inputs has been read."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._listed: set[PurePosixPath] = set()
        self._numbers: dict[str, set[int]] = defaultdict(set)

    def remove(self, name: str, extent: Extent, notes: list[str]) -> None:
        """`notes` gets a message for each file that the user has edited, which is kept."""
        self._list(PurePosixPath(name).parent)
        last = extent.pages if extent.paged else 0
        numbers = sorted(number for number in self._numbers.pop(name, ()) if number > last)
        for number in numbers:
            self._remove_page(page_name(name, number, paged=True), notes, numbered=True)
        if extent.paged:  # A TIFF of one page may have become one of several.
            self._remove_page(name, notes, numbered=False)

    def _list(self, folder: PurePosixPath) -> None:
        assert self._job.out is not None
        if folder in self._listed:
            return
        self._listed.add(folder)
        for root in ("", PREVIEWS, STATE):
            with suppress(OSError), os.scandir(self._job.out / root / folder) as entries:
                for match in filter(None, (_PAGE_FILE.match(entry.name) for entry in entries)):
                    self._numbers[str(folder / match[1])].add(int(match[2]))

    def _remove_page(self, name: str, notes: list[str], numbered: bool) -> None:
        job = self._job
        assert job.out is not None
        ledger = Ledger(job, "page", name)
        crops = job.path("crops", name)
        paths = set(ledger.paths)
        # Without a number, a name such as `b.pdf.json` may as well be a file of the user's.
        if numbered:
            paths.update(page_files.main_file(job, kind, name) for kind in kinds_of("page"))
            picture = job.out / picture_name(name)
            paths.update(picture.with_suffix(FORMATS[kind].suffix) for kind in kinds_of("editor"))
            with writing(picture):
                paths.update(page_files.numbered_pictures(crops))
                if exists(picture) and has_result_mark(picture):
                    paths.add(picture)
        try:
            with ledger:
                for path in sorted(paths):
                    ledger.remove(path)
        finally:
            notes += ledger.notes
        if any(path.parent == crops for path in paths):
            with suppress(OSError):  # It stays if the user's files are in it.
                crops.rmdir()
