"""Batches from the training process or from workers, and the time spent waiting for them."""

import signal
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import cv2
from torch.utils.data import DataLoader, IterableDataset, get_worker_info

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
            worker_init_fn=_prepare_worker,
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


def _prepare_worker(index: int) -> None:
    # Ctrl-C reaches every process of a terminal, and the training one still has a step to finish.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    cv2.setNumThreads(0)
    keep_freed_memory()
