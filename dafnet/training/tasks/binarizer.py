"""Training the binarizer."""

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from dafnet.detection.word_plane import encode_size
from dafnet.networks.binarizer import BinarizerNetwork, BinarizerShape
from dafnet.training import losses
from dafnet.training.data.base import Batch
from dafnet.training.data.pictures.targets import UNIT_WEIGHT
from dafnet.training.optimizer import Optimization
from dafnet.training.sheets import contact_sheet, plane_picture
from dafnet.training.tasks.base import Task, random_pictures

Planes = tuple[Tensor, ...]
_SIZE_WEIGHT = 0.3


class BinarizerTask(Task):
    """The text detector, an hourglass network.

    Args:
        shape: The network's sizes.
        cross_entropy_weight: Weight of cross-entropy beside the soft-IoU loss; 0 is the paper's.
        fixed_size: Height and width that every picture is resized to, in training and when the
            exported model runs. Without it, pictures keep their shape.
        optimization: The optimizer and its schedule.
    """

    kind = "binarizer"

    def __init__(
        self,
        shape: BinarizerShape | None = None,
        cross_entropy_weight: float = 3.0,
        fixed_size: tuple[int, int] | None = None,
        optimization: Optimization | None = None,
    ) -> None:
        shape = shape or BinarizerShape()
        network = BinarizerNetwork(shape)
        super().__init__(
            network, optimization, shape=shape, fixed_size=fixed_size and list(fixed_size)
        )
        self.cross_entropy_weight = cross_entropy_weight
        self.measures = tuple(f"{plane}_f" for plane in network.planes[:2])
        self.outputs, self._multiple = network.planes, network.multiple

    def export_inputs(self) -> list[Tensor]:
        unit = self._multiple
        return random_pictures((2, 3 * unit, 4 * unit), (1, unit, unit), (3, 5 * unit, 7 * unit))

    def _truths(self, batch: Batch) -> list[tuple[Tensor, Tensor]]:
        """Truth and weight for the stroke plane, then for the word plane."""
        strokes = batch["ink"] / 255, batch["known"] / 255
        return [strokes, ((batch["word_sizes"] > 0).float(), batch["word_weights"] / UNIT_WEIGHT)]

    def losses(self, output: Planes, batch: Batch) -> dict[str, Tensor]:
        truths = self._truths(batch)
        terms = {}
        for name, plane, (truth, weight) in zip(("strokes", "words"), output, truths, strict=False):
            logits = plane.float()
            terms[f"{name}_iou"] = losses.soft_iou_loss(logits.sigmoid(), truth, weight)
            if self.cross_entropy_weight:
                entropy = functional.binary_cross_entropy_with_logits(logits, truth, weight)
                terms[f"{name}_entropy"] = self.cross_entropy_weight * entropy
        if len(output) > 1:
            cores, weight = truths[1]
            sizes = batch["word_sizes"].float().clamp(min=1).log2() + encode_size(1)
            terms["sizes"] = _SIZE_WEIGHT * losses.size_loss(
                output[2].float(), sizes, cores * weight
            )
        return terms

    def metric_counts(self, output: Planes, batch: Batch) -> Tensor:
        rows = []
        for logits, (truth, weight) in zip(output, self._truths(batch), strict=False):
            marked, wanted = (logits > 0) & (weight > 0), (truth > 0.5) & (weight > 0)
            rows.append(torch.stack([2 * (marked & wanted).sum(), marked.sum() + wanted.sum()]))
        return torch.stack(rows)

    def visualize(self, batch: Batch, output: Planes | None = None) -> np.ndarray:
        truths = [torch.where(weight > 0, truth, 0.3) for truth, weight in self._truths(batch)]
        views = [truths[: len(self.measures)]]
        if output is not None:
            views.append([plane.float().sigmoid() for plane in output[:2]])
        tiles = []
        for index, image in enumerate(batch["images"].cpu().numpy()):
            planes = ([plane[index].cpu().numpy() for plane in view] for view in views)
            tiles.append(np.hstack([image, *(plane_picture(*view) for view in planes)]))
        return contact_sheet(tiles)
