"""Training the recognizer with CTC."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from dafnet.networks.reader import ReaderNetwork, ReaderShape
from dafnet.text.alphabet import DEFAULT_SYMBOLS, Alphabet
from dafnet.text.drawn_order import from_drawn
from dafnet.text.normalization import normalize
from dafnet.training.data.base import Batch
from dafnet.training.optimizer import Optimization
from dafnet.training.sheets import captioned, contact_sheet
from dafnet.training.tasks.base import Task, random_pictures


class ReaderTask(Task):
    """The recognizer.

    Args:
        shape: The network's sizes.
        symbols: The whole alphabet, as drawn symbols.
        extra_characters: Characters to add to it.
        optimization: The optimizer and its schedule.
        tempering: A crop that costs c nats a symbol weighs 1 / (1 + tempering × c), so that
            illegible and mislabelled ones do not drown the others.
    """

    kind = "reader"
    measures = ("exact",)
    outputs = ("symbols",)

    def __init__(
        self,
        shape: ReaderShape | None = None,
        symbols: Sequence[str] | None = None,
        extra_characters: str = "",
        optimization: Optimization | None = None,
        tempering: float = 0,
    ) -> None:
        if tempering < 0:
            raise ValueError(f"tempering must be 0 or more, not {tempering}")
        shape = shape or ReaderShape()
        known = Alphabet(symbols or DEFAULT_SYMBOLS)
        alphabet = Alphabet([*known.symbols, *known.missing(normalize(extra_characters, False))])
        super().__init__(
            ReaderNetwork(shape, len(alphabet)),
            optimization,
            shape=shape,
            symbols=list(alphabet.symbols),
        )
        self.alphabet, self.symbols, self.height = alphabet, alphabet.symbols, shape.height
        self.line_stretch, self.tempering = shape.line_stretch, tempering

    def export_inputs(self) -> list[Tensor]:
        return random_pictures((2, self.height, 96), (1, self.height, 24), (5, self.height, 704))

    def row_labels(self, settings: dict[str, Any]) -> list[str]:
        return ["", *settings["symbols"]]

    def losses(self, output: Tensor, batch: Batch) -> dict[str, Tensor]:
        log_probabilities = output.float().log_softmax(2).transpose(0, 1)
        frames = torch.full_like(batch["lengths"], len(log_probabilities))
        losses = functional.ctc_loss(
            log_probabilities,
            batch["classes"],
            frames,
            batch["lengths"],
            reduction="none",
            zero_infinity=True,
        )
        lengths = batch["lengths"] + 1
        if self.tempering:
            knee = lengths / self.tempering
            losses = knee * torch.log1p(losses / knee)
        weights = batch.get("weights", 1)
        return {"ctc": (weights * losses).sum() / (weights * lengths).sum()}

    def _truth(self, batch: Batch) -> list[str]:
        rows = batch["classes"].split(batch["lengths"].tolist())
        return [from_drawn(self.alphabet.decode(row.tolist())) for row in rows]

    def _greedy_decode(self, output: Tensor) -> list[str]:
        paths = output.argmax(2).tolist()
        return [
            from_drawn(self.alphabet.decode(class_id for class_id, _ in groupby(path)))
            for path in paths
        ]

    def metric_counts(self, output: Tensor, batch: Batch) -> Tensor:
        pairs = zip(self._truth(batch), self._greedy_decode(output), strict=True)
        return torch.tensor([[sum(truth == read for truth, read in pairs), len(output)]])

    def visualize(self, batch: Batch, output: Tensor | None = None) -> np.ndarray:
        texts = [self._truth(batch)] + ([] if output is None else [self._greedy_decode(output)])
        rows = zip(batch["images"].cpu().numpy(), *texts, strict=True)
        return contact_sheet([captioned(image, captions) for image, *captions in rows])
