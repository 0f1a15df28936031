"""Set text that serves in several pictures, for a network that does not read it."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

from dafnet.synthesis.rng import Rng

Kept = TypeVar("Kept")
# For each key. Until there are so many, every one is new.
_KEPT = 48


class BlockPool(Generic[Kept]):
    """Gives each block `uses` times on average. With one use, it keeps none."""

    def __init__(self, uses: int = 1) -> None:
        self._uses = uses
        self._kept: dict[Hashable, list[Kept]] = defaultdict(list)

    def take(self, make: Callable[[], Kept], rng: Rng, key: Hashable = None) -> Kept:
        """A new block from `make`, or a recent one that was made under the same key."""
        if self._uses == 1:
            return make()
        kept = self._kept[key]
        if len(kept) == _KEPT and not rng.happens(1 / self._uses):
            return rng.choice(kept)
        kept[:] = [*kept[1 - _KEPT :], make()]
        return kept[-1]
