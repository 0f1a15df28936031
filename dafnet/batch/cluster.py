"""`--cluster`: the same work as a local run, on Dask workers that share our storage."""

import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache, partial
from itertools import chain, count
from pathlib import Path
from typing import Any
from uuid import uuid4

import cv2

from dafnet.batch.job import Job
from dafnet.batch.pages import PageOutcome, failed_page, process_page
from dafnet.batch.reading import Event, InputEnded, join_pages
from dafnet.batch.tasks import PageTask, page_tasks
from dafnet.errors import DafnetError, UsageError
from dafnet.inputs.discovery import Input
from dafnet.ocr import OCR
from dafnet.system.pool import AHEAD_PER_WORKER
from dafnet.writers.run import PageRead

_CONNECT_SECONDS, _FIRST_WORKER_SECONDS = 10, 120
# A worker reads and writes an input of up to this many pages, so that the client is no
# bottleneck. A longer one's pages are spread over the workers, and the client joins them.
_MAX_PAGES_PER_TASK = 3
_ALL_DIED = "every worker that tried to read it died"
_LOADING = threading.Lock()
# The key of a worker's cached `OCR`: a run id, so that each run reloads, and the arguments.
Recipe = tuple[str, tuple[tuple[str, Any], ...]]


class Cluster:
    """A connection to a Dask scheduler whose workers have loaded the models."""

    def __init__(self, client: Any, recipe: Recipe) -> None:
        self._client, self._recipe = client, recipe
        self._submitted = count()

    def read_inputs(self, inputs: Sequence[Input], job: Job) -> Generator[Event, None, None]:
        """The events of a local run, in the same order."""
        job = replace(job, out=_absolute(job.out), debug_dir=_absolute(job.debug_dir))
        absolute = (replace(item, path=str(Path(item.path).absolute())) for item in inputs)
        started = self._in_order(_begin_input, absolute, job, _failed_input)
        tasks = chain.from_iterable(started)
        # A page's task has its own corrections.
        page_job = replace(job, corrections=None)
        done = self._in_order(_read_page, tasks, page_job, partial(failed_page, cause=_ALL_DIED))
        events = (
            event
            for each in done
            for event in (join_pages(each, done, job) if isinstance(each, PageOutcome) else each)
        )
        # The workers know an input by its absolute path.
        for item in inputs:
            for event in events:
                if isinstance(event, InputEnded):
                    yield replace(event, input=item)
                    break
                if isinstance(event, PageRead):
                    event = replace(event, path=event.path and item.path)
                yield event

    def _in_order(
        self,
        work: Callable[..., Any],
        items: Iterable[Any],
        job: Job,
        on_worker_death: Callable[[Any], Any],
    ) -> Iterator[Any]:
        """Like `map`, with a bounded amount in flight. A list of events is passed on as it is."""
        pending: deque[tuple[Any, Any]] = deque()
        threads = 1
        for index, item in enumerate(items):
            with _connected():
                if index % (AHEAD_PER_WORKER * threads) == 0:  # Workers come and go.
                    threads = max(1, sum(self._client.nthreads().values()))
                future = None if isinstance(item, list) else self._submit(work, item, job)
            pending.append((item, future))
            while len(pending) >= AHEAD_PER_WORKER * threads:
                yield _result(*pending.popleft(), on_worker_death)
        while pending:
            yield _result(*pending.popleft(), on_worker_death)

    def _submit(self, work: Callable[..., Any], item: Input | PageTask, job: Job) -> Any:
        priority = -next(self._submitted)
        return self._client.submit(work, item, job, self._recipe, pure=False, priority=priority)


@contextmanager
def connect(address: str, ocr_arguments: dict[str, Any], shared: Path) -> Iterator[Cluster]:
    """Raises `UsageError` unless the workers can load the models and see the path `shared`."""
    try:
        from distributed import Client
    except ImportError as error:
        raise UsageError('--cluster needs its extra: pip install ".[cluster]"') from error
    arguments = ocr_arguments | {"models": _absolute(ocr_arguments["models"])}
    recipe = uuid4().hex, tuple(arguments.items())
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise UsageError(f"{address}: no Dask scheduler answers there ({error})") from error
    with client:
        try:
            client.wait_for_workers(1, timeout=_FIRST_WORKER_SECONDS)
            client.run(_check_worker, recipe, shared.absolute())
        except UsageError:
            raise
        except Exception as error:  # Whatever a worker raises arrives here.
            raise UsageError(f"{address}: the workers cannot run dafnet ({error})") from error
        yield Cluster(client, recipe)


def _absolute(path: Path | None) -> Path | None:
    return path and path.absolute()


@contextmanager
def _connected() -> Iterator[None]:
    from distributed.client import ClosedClientError

    try:
        yield
    except (CancelledError, ClosedClientError, OSError) as error:
        raise DafnetError("the cluster is gone; go on with --skip-existing") from error


def _result(item: Any, future: Any, on_worker_death: Callable[[Any], Any]) -> Any:
    from distributed import KilledWorker

    if future is None:
        return item
    try:
        with _connected():
            return future.result()
    except KilledWorker:
        return on_worker_death(item)
    finally:
        future.release()


def _failed_input(item: Input) -> list[list[Event]]:
    return [[InputEnded(item, "failed", (_ALL_DIED,))]]


def _check_worker(recipe: Recipe, shared: Path) -> None:
    if not shared.exists():
        raise UsageError(f"{shared}: a worker does not see it; the cluster needs shared storage")
    _ocr(recipe)


def _begin_input(item: Input, job: Job, recipe: Recipe) -> list[list[Event]] | list[PageTask]:
    """Reads a short input and returns its events; of a long one, returns a task for each page."""
    tasks = list(page_tasks(item, job))
    if len(tasks) > _MAX_PAGES_PER_TASK:
        return tasks
    outcomes = (_read_page(task, job, recipe) for task in tasks)
    return [list(join_pages(next(outcomes), outcomes, job))]


def _read_page(task: PageTask, job: Job, recipe: Recipe) -> PageOutcome:
    return process_page(task, _ocr(recipe), job)


def _ocr(recipe: Recipe) -> OCR:
    with _LOADING:
        return _load(recipe)


@lru_cache(maxsize=2)
def _load(recipe: Recipe) -> OCR:
    cv2.setNumThreads(1)
    return OCR(**dict(recipe[1]), threads=1)
