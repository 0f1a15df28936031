"""Training the layout network. Its planes are scored where inference reads them."""

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from dafnet.layout.learnt.planes import STRIDE
from dafnet.layout.learnt.view import KINDS, PLANES
from dafnet.networks.layout import LayoutNetwork, LayoutShape
from dafnet.training.data.base import Batch
from dafnet.training.data.pages.tiles import SEAM, UNSCORED
from dafnet.training.optimizer import Optimization
from dafnet.training.sheets import KIND_COLOURS, contact_sheet
from dafnet.training.tasks.base import Task

Planes = tuple[Tensor, Tensor, Tensor, Tensor]
# Gutters and the words outside running text are few, and each matters more.
_GUTTER_WEIGHT, _RARE_WEIGHT = 3.0, 2.0
# One wrong cell in the seam between two figures joins them.
_SEAM_WEIGHT = 8.0


class LayoutTask(Task):
    """The layout network.

    Args:
        shape: The network's sizes.
        optimization: The optimizer and its schedule.
    """

    kind = "layout"
    outputs = ("kinds", "modes", "figures", "gutters")
    measures = (*KINDS, "figure_area", "gutters", "modes")

    def __init__(
        self, shape: LayoutShape | None = None, optimization: Optimization | None = None
    ) -> None:
        shape = shape or LayoutShape()
        super().__init__(LayoutNetwork(shape), optimization, shape=shape)
        self._multiple = 2 ** (len(shape.widths) + 1)

    def export_inputs(self) -> list[Tensor]:
        generator = torch.Generator().manual_seed(0)
        shapes = (
            (n, self._multiple * h, self._multiple * w)
            for n, h, w in ((2, 4, 3), (1, 1, 1), (1, 9, 7))
        )
        return [
            torch.randint(256, (*shape, PLANES), generator=generator, dtype=torch.uint8)
            for shape in shapes
        ]

    def losses(self, output: Planes, batch: Batch) -> dict[str, Tensor]:
        kinds, modes, figures, gutters = _at_points(output, batch)
        kind, mode = batch["words"][..., 2:].long().unbind(2)
        area, gutter = batch["figures"].float(), batch["gaps"][..., 2]
        binary, multiple = functional.binary_cross_entropy_with_logits, functional.cross_entropy
        rare = torch.where((kind == 0) | (kind == KINDS.index("table")), 1, _RARE_WEIGHT)
        seams = torch.where(area == SEAM, _SEAM_WEIGHT, 1)
        return {
            "kinds": _mean(multiple(kinds, kind.clamp(0), reduction="none") * rare, kind),
            "modes": 0.5 * _mean(multiple(modes, mode.clamp(0), reduction="none"), mode, 0),
            "figures": 2
            * _mean(binary(figures, (area == 1).float(), seams, reduction="none"), area),
            "gutters": _mean(
                binary(gutters, gutter.clamp(0), reduction="none") * (2 + _GUTTER_WEIGHT * gutter),
                gutter,
            ),
        }

    def metric_counts(self, output: Planes, batch: Batch) -> Tensor:
        """F-measures, and the share of words whose mode is right."""
        kinds, modes, figures, gutters = _at_points(output, batch)
        kind, mode = batch["words"][..., 2:].long().unbind(2)
        counts = [_f_counts(kinds.argmax(1) == n, kind, n) for n in range(len(KINDS))]
        counts += [
            _f_counts(figures > 0, batch["figures"]),
            _f_counts(gutters > 0, batch["gaps"][..., 2]),
        ]
        return torch.tensor(
            [*counts, (int((modes.argmax(1) == mode).sum()), int((mode >= 0).sum()))]
        )

    def visualize(self, batch: Batch, output: Planes | None = None) -> np.ndarray:
        """Each tile, and beside it its figures in green, its words' kinds and its gutters."""
        kinds, gutters = batch["words"][..., 2], batch["gaps"][..., 2]
        figures = batch["figures"] == 1
        if output is not None:
            logits = _at_points(output, batch)
            kinds, figures, gutters = logits[0].argmax(1), logits[2], logits[3]
        tiles = []
        for index, planes in enumerate(batch["images"].cpu().numpy()):
            drawn = cv2.cvtColor(255 - planes[..., 3] // 4, cv2.COLOR_GRAY2RGB)
            core = (figures[index] > 0).cpu().numpy().repeat(STRIDE, 0).repeat(STRIDE, 1)
            drawn[core] = 170, 230, 170
            for (x, y), kind in zip(
                batch["words"][index, :, :2].tolist(), kinds[index].tolist(), strict=True
            ):
                cv2.circle(drawn, (int(x), int(y)), 2, KIND_COLOURS[int(kind)], -1)
            for x, y in batch["gaps"][index, gutters[index] > 0, :2].int().tolist():
                cv2.line(drawn, (x, y - 3), (x, y + 3), (0, 0, 0))
            tiles.append(np.hstack([planes[..., :3], drawn]))
        return contact_sheet(tiles)


def _at_points(output: Planes, batch: Batch) -> Planes:
    """Kinds and modes at the words (B, classes, n), the figure plane, and gutters at the gaps."""
    kinds, modes, figures, gutters = (each.float() for each in output)
    size = torch.tensor(batch["images"].shape[2:0:-1], device=kinds.device)

    def sampled(planes: Tensor, points: Tensor) -> Tensor:
        grid = 2 * points[:, None, :, :2] / size - 1
        return functional.grid_sample(planes, grid, "bilinear", "border", False)[:, :, 0]

    words, gaps = batch["words"], batch["gaps"]
    return sampled(kinds, words), sampled(modes, words), figures[:, 0], sampled(gutters, gaps)[:, 0]


def _mean(losses: Tensor, targets: Tensor, power: float = 0.5) -> Tensor:
    """Over the scored targets. A tile weighs as this power of their number."""
    scored = (targets != UNSCORED).flatten(1).float()
    weights = scored * scored.sum(1, keepdim=True).clamp(1) ** (power - 1)
    return (losses.flatten(1) * weights).sum() / weights.sum().clamp(1)


def _f_counts(found: Tensor, targets: Tensor, value: int = 1) -> tuple[int, int]:
    found, true = found & (targets != UNSCORED), targets == value
    return 2 * int((found & true).sum()), int(found.sum() + true.sum())
