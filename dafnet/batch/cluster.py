"""`--cluster`: the same work for each file, on Dask workers that share our storage."""

import threading
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any
from uuid import uuid4

import cv2

from dafnet.batch.job import Job
from dafnet.batch.reading import Event, InputEnded, read_inputs
from dafnet.errors import DafnetError, UsageError
from dafnet.inputs.finding import Input
from dafnet.ocr import OCR
from dafnet.pool import AHEAD_PER_WORKER

_CONNECT_SECONDS, _FIRST_WORKER_SECONDS = 10, 120
_LOADING = threading.Lock()
# A name for the run, so that the next one loads its models anew, and the arguments of `OCR`.
Recipe = tuple[str, tuple[tuple[str, Any], ...]]


class Cluster:
    """A connection to a Dask scheduler whose workers have loaded the models."""

    def __init__(self, client: Any, recipe: Recipe) -> None:
        self._client, self._recipe = client, recipe

    def read_inputs(self, inputs: Sequence[Input], job: Job) -> Generator[Event, None, None]:
        """The events of a local run, in the same order."""
        job = replace(job, out=_absolute(job.out), debug_dir=_absolute(job.debug_dir))
        pending: deque[tuple[Input, Any]] = deque()
        threads = 1
        for number, item in enumerate(inputs):
            if number % (AHEAD_PER_WORKER * threads) == 0:  # Workers come and go.
                with _connected():
                    threads = max(1, sum(self._client.nthreads().values()))
            far = replace(item, path=str(Path(item.path).absolute()))
            with _connected():
                future = self._client.submit(
                    _read_input, far, job, self._recipe, pure=False, priority=-number
                )
            pending.append((item, future))
            while len(pending) >= AHEAD_PER_WORKER * threads:
                yield from _events(*pending.popleft())
        while pending:
            yield from _events(*pending.popleft())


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


def _events(item: Input, future: Any) -> list[Event]:
    from distributed import KilledWorker

    try:
        with _connected():
            *pages, end = future.result()
    except KilledWorker:
        return [InputEnded(item, "failed", ("every worker that tried to read it died",))]
    finally:
        future.release()
    # The worker knew the input by its absolute path.
    return [*(replace(page, path=item.path) for page in pages), replace(end, input=item)]


def _check_worker(recipe: Recipe, shared: Path) -> None:
    if not shared.exists():
        raise UsageError(f"{shared}: a worker does not see it; the cluster needs shared storage")
    _ocr(recipe)


def _read_input(item: Input, job: Job, recipe: Recipe) -> list[Event]:
    return list(read_inputs([item], _ocr(recipe), job, workers=1))


def _ocr(recipe: Recipe) -> OCR:
    with _LOADING:
        return _load(recipe)


@lru_cache(maxsize=2)
def _load(recipe: Recipe) -> OCR:
    cv2.setNumThreads(1)
    return OCR(**dict(recipe[1]), threads=1)
