"""Taking documents in, sharing the workers among them, and letting them expire."""

import asyncio
import secrets
import shutil
import time
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import AsyncExitStack, asynccontextmanager, contextmanager, nullcontext, suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO
from weakref import WeakValueDictionary

from dafnet.errors import DafnetError, InputError
from dafnet.inputs import Contents
from dafnet.ocr import OCR
from dafnet.server import tasks
from dafnet.server.settings import Limits, Refusal
from dafnet.server.store import PageResult, Record, Store, StoredJob
from dafnet.server.workers import TaskFailed, Workers
from dafnet.system.atomic import DiskFull, WriteError, writing

_SWEEP_SECONDS = 60
_RETRY_SECONDS = 10
_READERS_PER_FILE_WORKER = 4
# Longer documents leave one process free to examine and write the short ones.
_SHORT_PAGES = 10


class Service:
    """Use it within `running`, and `close` it afterwards.

    Each reading process calls `build_ocr` once. A few more, without models, count the pages of
    uploads and write the results, so that neither waits for a page.

    Raises:
        UsageError: The folder cannot be written, or a model cannot be loaded.
    """

    def __init__(
        self, folder: Path, build_ocr: Callable[[], OCR], workers: int, limits: Limits
    ) -> None:
        self.store, self.limits = Store(folder), limits
        self._readers = Workers(workers, partial(tasks.set_up, build_ocr))
        self._file_workers = Workers(max(2, workers // _READERS_PER_FILE_WORKER), tasks.set_up)
        self._page_turns = asyncio.Semaphore(workers)
        self._owner_turns: WeakValueDictionary[str, asyncio.Semaphore] = WeakValueDictionary()
        self._long_results = asyncio.Semaphore(self._file_workers.count - 1)
        self._reading: dict[StoredJob, asyncio.Task[None]] = {}
        self._requests = 0
        try:
            self._text_layer = self._readers.call_each(tasks.text_layer)[0]
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._readers.close()
        self._file_workers.close()
        self.store.close()

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        """Jobs that are unfinished at the end stay on disk, and go on at the next start."""
        await self.sweep()
        sweeping = asyncio.create_task(self._keep_sweeping())
        try:
            yield
        finally:
            stopped = [sweeping, *self._reading.values()]
            for task in stopped:
                task.cancel()
            await asyncio.wait(stopped)

    @contextmanager
    def admitted(self) -> Iterator[None]:
        """Holds a place in the queue for a request that brings a document."""
        if self._requests + len(self._reading) >= self.limits.queue:
            cause = f"the queue is full, with {self.limits.queue} documents; try again later"
            raise Refusal(503, cause, {"Retry-After": str(_RETRY_SECONDS)})
        self._requests += 1
        try:
            yield
        finally:
            self._requests -= 1

    async def receive(self, job: StoredJob, upload: BinaryIO) -> Record:
        """Store a new job's file, and find its pages."""
        name = job.record.name
        await asyncio.to_thread(_copy, upload, job.input)
        try:
            contents, sha256 = await self._file_workers.call(
                self.limits.page_seconds, tasks.examine, job.input
            )
        except (InputError, TaskFailed) as error:
            raise Refusal(422, f"{name}: {_cause(error)}") from None
        pages, limit = len(contents.numbers), self.limits.pages
        if pages > limit:
            raise Refusal(413, f"{name}: its {pages} pages are over the limit of {limit}; split it")
        return job.update(pages=pages, paged=contents.paged, fault=contents.fault, sha256=sha256)

    def start(self, job: StoredJob) -> None:
        """Read it in the background."""
        self._reading[job] = asyncio.create_task(self._read_to_end(job))
        self._reading[job].add_done_callback(lambda _: self._reading.pop(job))

    async def read(self, job: StoredJob) -> None:
        """Read the pages that are missing.

        Pages wait for their turn among the client's, and then among all clients'. No more than a
        page for each worker is let through, so a request of one page, which skips both turns, gets
        the next worker that is free.
        """
        record, done, count = job.record, job.done_pages(), self._readers.count
        missing = (number for number in range(1, record.pages + 1) if number not in done)
        own_turns = self._owner_turns.setdefault(job.owner, asyncio.Semaphore(count))
        turns = () if record.is_transient and record.pages == 1 else (own_turns, self._page_turns)

        async def read_pages() -> None:
            for number in missing:
                async with AsyncExitStack() as stack:
                    for turn in turns:
                        await stack.enter_async_context(turn)
                    result = await self._read_page(job, record, number)
                # Another server of this store may have cancelled it.
                if job.record.ended:
                    return
                job.put_page(number, result)

        lanes = [asyncio.create_task(read_pages()) for _ in range(min(count, record.pages))]
        try:
            await asyncio.gather(*lanes)
        finally:
            for lane in lanes:
                lane.cancel()

    def cancel(self, job: StoredJob) -> None:
        if not job.record.ended:
            job.update(ended=time.time(), is_cancelled=True)
        if task := self._reading.get(job):
            task.cancel()

    async def delete(self, job: StoredJob) -> None:
        if task := self._reading.get(job):
            task.cancel()
        self.store.delete(job)
        await asyncio.to_thread(self.store.empty_trash)

    async def write_result(self, job: StoredJob, format_name: str) -> tuple[Path, list[str]]:
        """A file in the job's folder, for the caller to remove, and what it had to drop."""
        record, done = job.record, job.done_pages()
        if not any(not failed or job.page(number, True).page for number, failed in done.items()):
            causes = "; ".join(job.faults()) or "no page of it was read"
            raise Refusal(422, f"{record.name}: {causes}")
        path, seconds = job.folder / f"result-{secrets.token_hex(8)}", self.limits.page_seconds
        arguments = job, format_name, path, self._text_layer
        try:
            async with self._long_results if len(done) > _SHORT_PAGES else nullcontext():
                allowed = seconds * (1 + len(done) // _SHORT_PAGES)
                return path, await self._file_workers.call(allowed, tasks.write_result, *arguments)
        except BaseException as error:
            path.unlink(missing_ok=True)
            if isinstance(error, InputError | TaskFailed):
                raise Refusal(422, f"{record.name}: {_cause(error)}") from None
            raise

    def expiry(self, record: Record) -> float | None:
        """When a job is deleted, in seconds since 1970; None if that is not known or never."""
        if record.keep or record.ended is None:
            return None
        return record.ended + 3600 * self.limits.job_hours

    def is_live(self, record: Record) -> bool:
        """Whether clients can see it."""
        expiry = self.expiry(record)
        return not record.is_transient and (expiry is None or time.time() < expiry)

    async def sweep(self) -> None:
        """Delete what has expired, and go on with what a stopped server left."""
        for job in await asyncio.to_thread(self.store.adopt):
            self.start(job)
        for job, record in await asyncio.to_thread(lambda: list(self.store.jobs())):
            if record.ended and not self.is_live(record):
                self.store.delete(job)
        await asyncio.to_thread(self.store.empty_trash)

    async def _keep_sweeping(self) -> None:
        while True:
            await asyncio.sleep(_SWEEP_SECONDS)
            with suppress(OSError, DafnetError):
                await self.sweep()

    async def _read_to_end(self, job: StoredJob) -> None:
        # A full disk holds the job up until there is room.
        with suppress(FileNotFoundError):
            while not job.record.ended:
                try:
                    await self.read(job)
                    job.update(ended=job.record.ended or time.time())
                except (DiskFull, WriteError):
                    await asyncio.sleep(_RETRY_SECONDS)

    async def _read_page(self, job: StoredJob, record: Record, number: int) -> PageResult:
        seconds = self.limits.page_seconds
        try:
            return await self._readers.call(seconds, tasks.read_page, job.input, record, number)
        except DafnetError as error:
            return PageResult(fault=Contents(paged=record.paged).locate(number, _cause(error)))


def _copy(upload: BinaryIO, path: Path) -> None:
    with writing(path), path.open("wb") as file:
        shutil.copyfileobj(upload, file)


def _cause(error: DafnetError) -> str:
    """Without the path that the server keeps the file under."""
    return error.cause if isinstance(error, InputError) else str(error)
