"""Training the glyph CNN, and what it shares with the classical methods' classifiers."""

from typing import Any

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from dafnet.networks.glyph import GlyphClassifier, GlyphShape
from dafnet.recognition.glyph import GLYPH_SIDE
from dafnet.synthesis.render.glyphs import PAPER_CLASSES
from dafnet.training.data.base import Batch
from dafnet.training.optimizer import Optimization
from dafnet.training.sheets import captioned, contact_sheet
from dafnet.training.tasks.base import Task, random_pictures

_SHEET_TILES = 96


class LabelTask(Task):
    """Gives each input one of `labels`."""

    measures = ("accuracy",)
    outputs = ("scores",)
    labels: list[str]

    def scores(self, output: Tensor, batch: Batch) -> Tensor:
        return output.float()

    def losses(self, output: Tensor, batch: Batch) -> dict[str, Tensor]:
        return {"label": functional.cross_entropy(self.scores(output, batch), batch["classes"])}

    def metric_counts(self, output: Tensor, batch: Batch) -> Tensor:
        right = self.scores(output, batch).argmax(1) == batch["classes"]
        return torch.tensor([[int(right.sum()), len(right)]])

    def visualize(self, batch: Batch, output: Tensor | None = None) -> np.ndarray:
        pictures = (
            batch["pictures" if "pictures" in batch else "images"][:_SHEET_TILES].cpu().numpy()
        )
        predicted = [] if output is None else [self.scores(output, batch).argmax(1)]
        tiles = [
            captioned(
                cv2.cvtColor(picture, cv2.COLOR_GRAY2RGB), [self.labels[n] for n in class_ids]
            )
            for picture, *class_ids in zip(pictures, batch["classes"], *predicted, strict=False)
        ]
        return contact_sheet(tiles)


class GlyphTask(LabelTask):
    """The glyph CNN.

    Args:
        shape: The network's sizes.
        classes: The characters and conjuncts that it tells apart, with spaces between them.
        optimization: The optimizer and its schedule.
    """

    kind = "glyph"

    def __init__(
        self,
        shape: GlyphShape | None = None,
        classes: str = PAPER_CLASSES,
        optimization: Optimization | None = None,
    ) -> None:
        shape = shape or GlyphShape()
        network = GlyphClassifier(shape, len(classes.split()))
        super().__init__(network, optimization, shape=shape, classes=classes)
        self.classes, self.labels = classes, classes.split()

    def export_inputs(self) -> list[Tensor]:
        batches = random_pictures(*((count, GLYPH_SIDE, GLYPH_SIDE) for count in (2, 1, 7)))
        return [batch[..., 0].contiguous() for batch in batches]

    def row_labels(self, settings: dict[str, Any]) -> list[str]:
        return settings["classes"].split()
