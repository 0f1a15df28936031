"""Hard-example mining by importance sampling, for the recognizer.

Half of all crops give a trained recognizer almost no gradient, and an int8 model finds them at a
tenth of the cost of training on them. A kept crop is weighted by the inverse of its probability;
without that, unlikely readings of ambiguous shapes would seem commoner than they are.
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

# A crop with this loss in nats is always kept, and an easier one in proportion to its loss...
HARD_LOSS = 0.4
# ...but at least this often, as the model in training drifts away from the scoring model.
MIN_KEPT = 0.2
_SCORING_BATCH_SIZE = 16


class TrainingCrop(NamedTuple):
    """A `(height, width, 3)` uint8 input, its symbols in drawn order, and its loss weight."""

    image: np.ndarray
    symbols: list[str]
    weight: float = 1.0


class Miner:
    """Chooses crops by their loss under the exported recognizer in `folder`, or the shipped one."""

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
            if len(group) == _SCORING_BATCH_SIZE:
                for each, loss in zip(group, self._losses(group), strict=True):
                    probability = min(1.0, max(MIN_KEPT, loss / HARD_LOSS))
                    if rng.happens(probability):
                        yield each._replace(weight=1 / probability)
                group.clear()

    def _losses(self, group: Sequence[TrainingCrop]) -> list[float]:
        """The CTC loss of each of some crops of one width, in nats."""
        classes = [self._alphabet.encode(each.symbols) for each in group]
        logits = torch.from_numpy(self._model(np.stack([each.image for each in group]))[0])
        return functional.ctc_loss(
            logits.log_softmax(2).transpose(0, 1),
            torch.tensor([class_id for each in classes for class_id in each], dtype=torch.int64),
            torch.full((len(group),), logits.shape[1]),
            torch.tensor(list(map(len, classes))),
            reduction="none",
        ).tolist()
