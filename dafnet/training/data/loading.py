"""Batches from the training process or from workers, and the time spent waiting for them."""

import atexit
import multiprocessing
import os
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, TypeVar

import cv2
from torch.utils.data import DataLoader, IterableDataset, default_convert, get_worker_info

from dafnet.errors import DafnetError
from dafnet.system.memory import keep_freed_memory

Batch = dict[str, Any]
Item = TypeVar("Item")
# Shards differ by up to one item, so smaller ones would favour some items noticeably.
_MIN_SHARD = 8


@dataclass(frozen=True)
class WorkerRank:
    """One of `count` processes that make batches in parallel."""

    index: int = 0
    count: int = 1

    def shard(self, items: Sequence[Item]) -> Sequence[Item]:
        """This worker's own slice of the items, or all of them where they are few."""
        if len(items) < _MIN_SHARD * self.count:
            return items
        start, end = (len(items) * n // self.count for n in (self.index, self.index + 1))
        return items[start:end]


class Loader(DataLoader[Batch]):
    """The batches of `make` as tensors. Each worker calls it with its `WorkerRank`.

    Under `spawn`, `make` is pickled for each worker, with all that it refers to.

    Attributes:
        waited: Seconds that the consumer has spent waiting for batches.
    """

    def __init__(
        self, make: Callable[[WorkerRank], Iterator[Batch]], workers: int, pin_memory: bool
    ) -> None:
        super().__init__(
            _Stream(make),
            batch_size=None,
            num_workers=workers,
            pin_memory=pin_memory,
            collate_fn=_Piped if workers else None,
            worker_init_fn=partial(_prepare_worker, _exit_flag()) if workers else None,
        )
        self.waited = 0.0

    def __iter__(self) -> Iterator[Batch]:  # type: ignore[override]
        asked = time.perf_counter()
        for batch in super().__iter__():
            if isinstance(batch, DafnetError):
                raise batch
            self.waited += time.perf_counter() - asked
            yield batch
            asked = time.perf_counter()


class _Stream(IterableDataset[Any]):
    def __init__(self, make: Callable[[WorkerRank], Iterator[Batch]]) -> None:
        self._make = make

    def __iter__(self) -> Iterator[Batch | DafnetError]:
        worker = get_worker_info()
        try:
            yield from self._make(
                WorkerRank(worker.id, worker.num_workers) if worker else WorkerRank()
            )
        except DafnetError as error:
            # Raised in a worker, it would arrive with a traceback in its message.
            yield error


@dataclass(frozen=True)
class _Piped:
    """A batch that leaves its worker as arrays, and becomes tensors as it is unpickled.

    Tensors would wait in shared memory, of which a container has only 64 MiB.
    """

    batch: Any

    def __reduce__(self) -> tuple[Any, ...]:
        return default_convert, (self.batch,)


@cache
def _exit_flag() -> Any:
    """True, also for the workers, once this process exits and ends them with SIGTERM."""
    flag = multiprocessing.RawValue("b", False)
    atexit.register(setattr, flag, "value", True)
    return flag


def _prepare_worker(exiting: Any, index: int) -> None:
    # Ctrl-C and a launcher's SIGTERM reach every process, and training still has a step to finish.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: exiting.value and os._exit(0))
    cv2.setNumThreads(0)
    keep_freed_memory()
