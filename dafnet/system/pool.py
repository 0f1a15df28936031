"""Work on several threads or processes, with results in order and a bounded amount in flight."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing, suppress
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
# Enough that one slow page leaves no worker idle. Waiting items and results hold no pixels.
AHEAD_PER_WORKER = 8
MAX_IN_BUNDLE = 8
# Elsewhere a new process would have to import the libraries and load the models again.
CAN_FORK = sys.platform == "linux"
# In a worker process, the work that it inherited.
_inherited: list[Callable[[Any], Any]] = []


def ordered_map(
    work: Callable[[Item], Result], items: Iterable[Item], workers: int
) -> Generator[Result, None, None]:
    """Like `map`, on threads. Closing it drops the waiting items and lets the others finish."""
    if workers == 1:
        yield from map(work, items)
    else:
        yield from _in_order(ThreadPoolExecutor(workers), work, items, workers, deque())


def forked_map(
    work: Callable[[Item], Result],
    items: Iterable[Item],
    workers: int,
    on_crash: Callable[[Item], Result],
) -> Generator[Result, None, None]:
    """Like `ordered_map`, on forked processes, which do not share the GIL.

    When a worker dies, the items in flight are done again, one at a time. An item that kills its
    worker again gives `on_crash(item)`.
    """
    items = iter(items)
    pending: deque[tuple[Item, Future[Result] | None]] = deque()
    while True:
        with suppress(BrokenProcessPool):
            yield from _in_order(
                _process_pool(work, workers), _run_inherited, items, workers, pending
            )
            return
        while pending:
            item, future = pending.popleft()
            done = future and future.done() and not future.cancelled() and not future.exception()
            yield future.result() if future and done else _run_isolated(work, item, on_crash)


def bundled_map(
    work: Callable[[Item], Result],
    items: Iterable[Item],
    workers: int,
    on_crash: Callable[[Item], Result],
    is_small: Callable[[Item], bool],
) -> Generator[Result, None, None]:
    """Like `forked_map`, but small items are sent in bundles, as each transfer costs CPU time."""

    def retry_each(bundle: list[Item]) -> list[Result]:
        return [
            _run_isolated(work, item, on_crash) if len(bundle) > 1 else on_crash(item)
            for item in bundle
        ]

    bundles = _bundles(items, is_small, workers)
    with closing(forked_map(lambda b: list(map(work, b)), bundles, workers, retry_each)) as done:
        for results in done:
            yield from results


def _bundles(
    items: Iterable[Item], is_small: Callable[[Item], bool], workers: int
) -> Generator[list[Item], None, None]:
    """Bundles grow with the number of items so far, so that a short run still uses every worker."""
    bundle: list[Item] = []
    for index, item in enumerate(items):
        bundle.append(item)
        size = min(MAX_IN_BUNDLE, 1 + index // (AHEAD_PER_WORKER * workers))
        if len(bundle) >= size or not is_small(item):
            yield bundle
            bundle = []
    if bundle:
        yield bundle


def _in_order(
    pool: Executor,
    work: Callable[[Item], Result],
    items: Iterable[Item],
    workers: int,
    pending: deque[tuple[Item, Future[Result] | None]],
) -> Generator[Result, None, None]:
    """Whatever is raised, `pending` holds each item that was taken and has given no result."""

    def oldest() -> Result:
        future = pending[0][1]
        assert future is not None
        result = future.result()
        pending.popleft()
        return result

    try:
        for item in items:
            pending.append((item, None))
            pending[-1] = item, pool.submit(work, item)
            if len(pending) >= AHEAD_PER_WORKER * workers:
                yield oldest()
        while pending:
            yield oldest()
    finally:
        pool.shutdown(cancel_futures=True)


def _run_isolated(
    work: Callable[[Item], Result], item: Item, on_crash: Callable[[Item], Result]
) -> Result:
    try:
        with _process_pool(work, 1) as pool:
            return pool.submit(_run_inherited, item).result()
    except BrokenProcessPool:
        return on_crash(item)


def _process_pool(work: Callable[[Any], Any], count: int) -> ProcessPoolExecutor:
    return ProcessPoolExecutor(count, multiprocessing.get_context("fork"), _start_worker, (work,))


def _start_worker(work: Callable[[Any], Any]) -> None:
    _inherited.append(work)
    # Ctrl-C reaches every process of the terminal; the parent lets running items finish.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The pool ends its workers with SIGTERM, which the parent's handler would make an exception.
    for signum in (signal.SIGTERM, signal.SIGHUP):
        if callable(signal.getsignal(signum)):
            signal.signal(signum, signal.SIG_DFL)
    # The progress bar wraps this in a lock that another thread of the parent may have held.
    sys.stderr = sys.__stderr__
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)


def _run_inherited(item: Any) -> Any:
    return _inherited[-1](item)
