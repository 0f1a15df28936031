"""Hard-example mining: spending a reader's steps on the crops that it can still learn from.

Half of all crops give a trained reader next to no gradient, and an int8 reader finds them at a
tenth of the cost of training on them. A crop that is kept weighs as much as those that it stands
for. Unweighted, the unlikely readings of doubtful shapes would seem commoner than they are.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch.nn import functional

from dafnet.errors import ModelError
from dafnet.runtime.models import ModelStore
from dafnet.synthesis.rng import Rng
from dafnet.text.alphabet import Alphabet

# A crop that costs this many nats is always kept, and an easier one in proportion to its cost...
HARD = 0.4
# ...but at least this often, as the reader in training drifts away from the one that judges.
MIN_KEPT = 0.2
_JUDGED_AT_ONCE = 16


class TrainingCrop(NamedTuple):
    """A crop at the reader's size, its drawn symbols, and how many crops it stands for."""

    image: np.ndarray
    symbols: list[str]
    weight: float = 1.0


class Miner:
    """Chooses crops by what they cost the exported reader in `folder`, or the shipped one."""

    def __init__(self, folder: Path | None, height: int) -> None:
        self._model = ModelStore(folder, "cpu").load("reader")
        if (own := self._model.settings["shape"]["height"]) != height:
            raise ModelError(f"{self._model.path}: reads crops {own} pixels high, not {height}")
        self._alphabet = Alphabet(self._model.settings["symbols"])

    def __call__(self, examples: Iterator[TrainingCrop], rng: Rng) -> Iterator[TrainingCrop]:
        waiting: dict[int, list[TrainingCrop]] = defaultdict(list)
        for example in examples:
            if not all(symbol in self._alphabet for symbol in example.symbols):
                yield example
                continue
            group = waiting[example.image.shape[1]]
            group.append(example)
            if len(group) == _JUDGED_AT_ONCE:
                for each, cost in zip(group, self._costs(group), strict=True):
                    share = min(1.0, max(MIN_KEPT, cost / HARD))
                    if rng.happens(share):
                        yield each._replace(weight=1 / share)
                group.clear()

    def _costs(self, group: Sequence[TrainingCrop]) -> list[float]:
        """The CTC loss of each of some crops of one width, in nats."""
        classes = [self._alphabet.encode(each.symbols) for each in group]
        logits = torch.from_numpy(self._model(np.stack([each.image for each in group]))[0])
        return functional.ctc_loss(
            logits.log_softmax(2).transpose(0, 1),
            torch.tensor([number for each in classes for number in each], dtype=torch.int64),
            torch.full((len(group),), logits.shape[1]),
            torch.tensor(list(map(len, classes))),
            reduction="none",
        ).tolist()
