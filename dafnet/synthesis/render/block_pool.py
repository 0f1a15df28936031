"""Reuse of typeset text across pictures. Text detection does not depend on what it says."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

from dafnet.synthesis.rng import Rng

Block = TypeVar("Block")
# Blocks kept for each key. None is reused until the pool is full.
_POOL_SIZE = 48


class BlockPool(Generic[Block]):
    """Gives each block `uses` times on average. With one use, it keeps none."""

    def __init__(self, uses: int = 1) -> None:
        self._uses = uses
        self._blocks: dict[Hashable, list[Block]] = defaultdict(list)

    def take(self, make: Callable[[], Block], rng: Rng, key: Hashable = None) -> Block:
        """A new block from `make`, or a recent one that was made under the same key."""
        if self._uses == 1:
            return make()
        blocks = self._blocks[key]
        if len(blocks) == _POOL_SIZE and not rng.happens(1 / self._uses):
            return rng.choice(blocks)
        blocks[:] = [*blocks[1 - _POOL_SIZE :], make()]
        return blocks[-1]
