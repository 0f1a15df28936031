"""The jobs on disk: a folder for each, with its input, its pages and their corrections.

All state is in these files, so a restarted server goes on, and several can share one store.
"""

import hashlib
import json
import re
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from dafnet.errors import UsageError
from dafnet.system.atomic import check_writable, write_whole

_ID = re.compile(r"[0-9a-f]{32}")
_PAGE_FILE = re.compile(r"(\d+)(\.failed)?\.json")
_RECORD = "job.json"


@dataclass(frozen=True)
class Record:
    """What is known of a job.

    Attributes:
        name: The uploaded file's. It is never part of a path.
        server: The id of the server that reads it.
        keep: Whether it is for proofreading: its pages get pictures, and it never expires.
        is_transient: Whether it lasts only as long as a request, as each does while it is received.
        paged: Whether it is a PDF or a TIFF of several pages.
        fault: Damage to the whole file, which may have cost pages.
        ended: When it was finished or cancelled, in seconds since 1970; so is `created`.
    """

    name: str
    server: str
    mode: str = "auto"
    keep: bool = False
    is_transient: bool = True
    pages: int = 0
    paged: bool = False
    sha256: str = ""
    fault: str | None = None
    created: float = field(default_factory=time.time)
    ended: float | None = None
    is_cancelled: bool = False


@dataclass(frozen=True)
class PageResult:
    """A page's `json`, its fault, or both if it is damaged in part. `preview` is a JPEG."""

    page: dict[str, Any] | None = None
    fault: str | None = None
    preview: bytes | None = None


@dataclass(frozen=True)
class StoredJob:
    """Once it is deleted, reading or writing it raises `FileNotFoundError`."""

    folder: Path

    @property
    def owner(self) -> str:
        return self.folder.name.partition("-")[0]

    @property
    def id(self) -> str:
        return self.folder.name.partition("-")[2]

    @property
    def input(self) -> Path:
        return self.folder / "input"

    @property
    def record(self) -> Record:
        return Record(**json.loads((self.folder / _RECORD).read_bytes()))

    def update(self, **changes: Any) -> Record:
        record = replace(self.record, **changes)
        self._write(_RECORD, asdict(record))
        return record

    def done_pages(self) -> dict[int, bool]:
        """The numbers of the pages that were tried, in order, and whether each has a fault."""
        found = filter(None, (_PAGE_FILE.fullmatch(path.name) for path in self.folder.iterdir()))
        return dict(sorted((int(match[1]), bool(match[2])) for match in found))

    def faults(self) -> list[str]:
        pages = (self.page(number, True) for number, failed in self.done_pages().items() if failed)
        return list(filter(None, [self.record.fault, *(result.fault for result in pages)]))

    def page(self, number: int, failed: bool) -> PageResult:
        return PageResult(**json.loads((self.folder / _page_name(number, failed)).read_bytes()))

    def put_page(self, number: int, result: PageResult) -> None:
        self.folder.stat()
        if result.preview:
            write_whole(self.preview(number), result.preview)
        name = _page_name(number, bool(result.fault))
        self._write(name, {"page": result.page, "fault": result.fault})

    def preview(self, number: int) -> Path:
        return self.folder / f"{number}.jpg"

    def labels(self, number: int) -> dict[str, Any] | None:
        """The page's corrections, as a row of `labels.jsonl`."""
        path = self.folder / f"{number}.labels.json"
        return json.loads(path.read_bytes()) if path.exists() else None

    def put_labels(self, number: int, row: dict[str, Any]) -> None:
        self._write(f"{number}.labels.json", row)

    def _write(self, name: str, data: dict[str, Any]) -> None:
        # Writing would make a deleted folder again.
        self.folder.stat()
        write_whole(self.folder / name, json.dumps(data).encode())


def _page_name(number: int, failed: bool) -> str:
    return f"{number}{'.failed' * failed}.json"


class Store:
    """A client is known by a secret key, of which only a hash is stored."""

    def __init__(self, folder: Path) -> None:
        self._jobs, self._trash, self._locks = (
            folder.absolute() / name for name in ("jobs", "trash", "locks")
        )
        try:
            for each in (folder, self._jobs, self._trash, self._locks):
                each.mkdir(0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise UsageError(f"{folder}: cannot be written ({error.strerror})") from error
        check_writable(self._jobs)
        self.server = secrets.token_hex(16)
        self._alive = FileLock(self._locks / self.server, thread_local=False)
        self._alive.acquire()

    def close(self) -> None:
        self._alive.release()
        (self._locks / self.server).unlink(missing_ok=True)

    def create(self, key: str, name: str, mode: str, keep: bool) -> StoredJob:
        job = StoredJob(self._jobs / f"{_owner(key)}-{secrets.token_hex(16)}")
        record = Record(name, self.server, mode, keep)
        write_whole(job.folder / _RECORD, json.dumps(asdict(record)).encode())
        return job

    def find(self, key: str, job_id: str) -> StoredJob | None:
        job = StoredJob(self._jobs / f"{_owner(key)}-{job_id}")
        return job if _ID.fullmatch(job_id) and job.folder.is_dir() else None

    def jobs(self, key: str | None = None) -> Iterator[tuple[StoredJob, Record]]:
        """One client's, or everybody's. One that is damaged or was just deleted is left out."""
        for folder in self._jobs.glob("*-*" if key is None else f"{_owner(key)}-*"):
            job = StoredJob(folder)
            try:
                record = job.record
            except (OSError, ValueError, TypeError):
                continue
            yield job, record

    def delete(self, job: StoredJob) -> None:
        """It is gone at once. `empty_trash` removes its files, which takes longer."""
        with suppress(FileNotFoundError):
            job.folder.rename(self._trash / job.id)

    def empty_trash(self) -> None:
        for folder in self._trash.iterdir():
            # The store may be a folder that had a `trash` of its own.
            if _ID.fullmatch(folder.name):
                shutil.rmtree(folder, ignore_errors=True)

    def adopt(self) -> list[StoredJob]:
        """Take over the jobs of servers that have stopped, and delete their transient ones."""
        adopted = []
        with FileLock(self._locks / "adoption"):
            for job, record in self.jobs():
                if (record.ended and not record.is_transient) or self._is_running(record.server):
                    continue
                if record.is_transient:
                    self.delete(job)
                else:
                    job.update(server=self.server)
                    adopted.append((record.created, job.id, job))
        return [job for *_, job in sorted(adopted)]

    def _is_running(self, server: str) -> bool:
        if server == self.server:
            return True
        try:
            FileLock(self._locks / server).acquire(blocking=False).lock.release()
        except Timeout:
            return True
        (self._locks / server).unlink(missing_ok=True)
        return False


def _owner(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()[:32]
