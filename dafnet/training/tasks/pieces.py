"""Training the SVM of `edge-roi` and the MLPs of `headline` and `projection`."""

from collections.abc import Sequence
from typing import ClassVar

import torch
from torch import Tensor

from dafnet.classical import features
from dafnet.classical.reading import class_list
from dafnet.networks.pieces import Perceptrons
from dafnet.training.data.base import Batch
from dafnet.training.optimizer import Optimization
from dafnet.training.tasks.glyph import LabelTask

_OTHER_ZONE = -1e4


class PieceTask(LabelTask):
    """Labels the pieces that a classical method cuts.

    Args:
        classes: For each zone, its labels with spaces between them. See docs/classical.md.
        hidden: Widths of the hidden layers.
        dropout: Share of hidden units that a training step leaves out.
        penalty: Weight of the weights' sum of squares in the loss; for the SVM, 1 / (2 C n).
        optimization: The optimizer and its schedule.
    """

    length: ClassVar[int]
    one_for_each_zone: ClassVar[bool] = False

    def __init__(
        self,
        classes: dict[str, str],
        hidden: Sequence[int] = (),
        dropout: float = 0.0,
        penalty: float = 0.0,
        optimization: Optimization | None = None,
    ) -> None:
        zones, labels = zip(*class_list(classes), strict=True)
        counts = [zones.count(zone) for zone in sorted(classes)]
        outputs = counts if self.one_for_each_zone else [len(labels)]
        network = Perceptrons(self.length, hidden, outputs, dropout)
        super().__init__(network, optimization, classes=dict(classes), hidden=list(hidden))
        self.classes, self.labels, self.penalty = classes, list(labels), penalty
        self._zones = torch.arange(len(counts)).repeat_interleave(torch.tensor(counts))

    def scores(self, output: Tensor, batch: Batch) -> Tensor:
        """A piece's zone is known, so only that zone's classes compete."""
        zones = self._zones.to(output.device)
        return output.float().masked_fill(zones[batch["classes"], None] != zones, _OTHER_ZONE)

    def losses(self, output: Tensor, batch: Batch) -> dict[str, Tensor]:
        losses = self.label_losses(output, batch)
        if self.penalty:
            squares = [each.square().sum() for each in self.network.parameters() if each.ndim == 2]
            losses["penalty"] = self.penalty * torch.stack(squares).sum()
        return losses

    def label_losses(self, output: Tensor, batch: Batch) -> dict[str, Tensor]:
        return super().losses(output, batch)

    def export_inputs(self) -> list[Tensor]:
        generator = torch.Generator().manual_seed(0)
        return [torch.rand(count, self.length, generator=generator) for count in (2, 1, 7)]


class EdgeRoiTask(PieceTask):
    kind = "edge-roi"
    length = features.HOG_LENGTH
    # With this margin in place of 1, the softmax of the scores is a usable confidence.
    margin = 4

    def label_losses(self, output: Tensor, batch: Batch) -> dict[str, Tensor]:
        """The hinge loss of Crammer and Singer's multi-class SVM."""
        scores, truth = self.scores(output, batch), batch["classes"][:, None]
        rival = scores.scatter(1, truth, _OTHER_ZONE).amax(1, keepdim=True)
        return {"hinge": (self.margin + rival - scores.gather(1, truth)).relu().mean()}


class HeadlineTask(PieceTask):
    kind = "headline"
    length = features.CHAIN_LENGTH
    one_for_each_zone = True


class ProjectionTask(PieceTask):
    kind = "projection"
    length = features.GRID_LENGTH
