"""Processes that run the server's tasks. One that dies or hangs takes only its own task with it.

A `ProcessPoolExecutor` fails every task when one process dies, and cannot end a single one. The
processes are spawned: a fork of a running server would hold its clients' sockets open.
"""

import asyncio
import multiprocessing
import signal
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from queue import LifoQueue
from typing import Any, TypeVar

from dafnet.errors import DafnetError

Result = TypeVar("Result")
_START_SECONDS = 600
# The system's timer counts milliseconds in 32 bits.
_MAX_SECONDS = 2**21


class TaskFailed(DafnetError):
    """A task's process died, ran out of time or met a bug. The message is the cause."""


class Workers:
    """Tasks are taken in the order of their calls. A process runs `setup` before its first."""

    def __init__(self, count: int, setup: Callable[[], None]) -> None:
        self.count = count
        self._all = [_Worker(setup) for _ in range(count)]
        # The one used last comes first, so that no more are started than are needed.
        self._idle: LifoQueue[_Worker] = LifoQueue()
        for worker in self._all:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(count)

    def call_each(self, task: Callable[[], Result]) -> list[Result]:
        """Run a task in every process, which starts them all. Only before any `call`."""
        return list(self._threads.map(lambda w: w.run(task, (), _START_SECONDS), self._all))

    async def call(self, seconds: float, task: Callable[..., Result], *arguments: Any) -> Result:
        """Raises the task's `DafnetError`, or `TaskFailed`. Cancelling drops one that waits."""
        return await asyncio.wrap_future(self._threads.submit(self._run, task, arguments, seconds))

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._all:
            worker.close()
        self._threads.shutdown()

    def _run(self, task: Callable[..., Result], arguments: tuple, seconds: float) -> Result:
        worker = self._idle.get()
        try:
            return worker.run(task, arguments, seconds)
        finally:
            self._idle.put(worker)


class _Worker:
    def __init__(self, setup: Callable[[], None]) -> None:
        self._setup = setup
        self._process: BaseProcess | None = None
        self._lock, self._is_closed = threading.Lock(), False

    def run(self, task: Callable[..., Result], arguments: tuple, seconds: float) -> Result:
        if self._process is None or not self._process.is_alive():
            self._start()
            try:
                self._ask(self._setup, (), _START_SECONDS)
            except DafnetError:
                self._kill()
                raise
        return self._ask(task, arguments, seconds)

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
        self._kill()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        with self._lock:
            if self._is_closed:
                raise TaskFailed("the server is stopping")
            self._pipe, theirs = context.Pipe()
            with theirs:
                process = context.Process(target=_serve, args=(theirs,), daemon=True)
                process.start()
            self._process = process

    def _ask(self, task: Callable[..., Result], arguments: tuple, seconds: float) -> Result:
        try:
            self._pipe.send((task, arguments))
            if not self._pipe.poll(min(seconds, _MAX_SECONDS)):
                self._kill()
                raise TaskFailed(f"it took more than {seconds:g} seconds")
            result, error = self._pipe.recv()
        except (EOFError, OSError):
            self._kill()
            raise TaskFailed("the process that read it died, perhaps for want of memory") from None
        if error:
            raise error
        return result

    def _kill(self) -> None:
        with self._lock:
            if self._process is not None:
                self._process.kill()
                self._process.join()
                self._process = None


def _serve(pipe: Connection) -> None:
    # These reach every process of a terminal or service. A page must not fail of them.
    for name in {"SIGINT", "SIGTERM", "SIGHUP"}.intersection(vars(signal)):
        signal.signal(getattr(signal, name), signal.SIG_IGN)
    try:
        while True:
            pipe.send(_outcome(*pipe.recv()))
    except (EOFError, OSError):
        return  # The server is gone.


def _outcome(task: Callable[..., Any], arguments: tuple) -> tuple[Any, DafnetError | None]:
    try:
        return task(*arguments), None
    except DafnetError as error:
        return None, error
    except Exception as error:  # Its message may quote the document, so only the client gets it.
        return None, TaskFailed(f"failed ({type(error).__name__}: {' '.join(str(error).split())})")
