"""What the Lightning modules share: the schedule, validation counts, pictures and checkpoints."""

from collections.abc import Sequence
from dataclasses import asdict, is_dataclass
from typing import Any, ClassVar

import lightning
import numpy as np
import torch
from lightning.pytorch.loggers import TensorBoardLogger
from torch import Tensor, nn

from dafnet.training.data.base import Batch
from dafnet.training.optimizer import Optimization

CHECKPOINT_FORMAT = 1
# A network's input, or its inputs if it has several.
Example = Tensor | tuple[Tensor, ...]
# Batches differ much (short words, long lines, pages, signs), so statistics average over many.
_NORM_MOMENTUM = 0.03
# Statistics of fewer batches are too rough to be frozen.
_NORM_BATCHES = 150


def random_pictures(*shapes: tuple[int, int, int]) -> list[Tensor]:
    """Seeded uint8 RGB batches, each of (count, height, width), made of blocks of colour."""
    generator = torch.Generator().manual_seed(0)
    pictures = []
    for count, height, width in shapes:
        blocks = torch.randint(
            256, (count, height, width, 3), generator=generator, dtype=torch.uint8
        )
        pictures.append(blocks[:, torch.arange(height) // 4][:, :, torch.arange(width) // 4])
    return pictures


class Task(lightning.LightningModule):
    """Trains one network. Validation logs `val/score`, which is higher for a better model."""

    kind: ClassVar[str]
    # Names of the ratios that `metric_counts` counts; their mean is the score.
    measures: tuple[str, ...]
    # Names of the network's inputs and outputs in its ONNX file. A batch has the inputs too.
    inputs: tuple[str, ...] = ("images",)
    outputs: tuple[str, ...]

    def __init__(
        self, network: nn.Module, optimization: Optimization | None, **settings: Any
    ) -> None:
        super().__init__()
        self.network = network.to(memory_format=torch.channels_last)
        self.optimization = optimization or Optimization()
        # Plain values that build this network again; checkpoints and ONNX files carry them.
        self.settings: dict[str, Any] = {
            name: asdict(value) if is_dataclass(value) and not isinstance(value, type) else value
            for name, value in settings.items()
        }
        self._norms = [layer for layer in network.modules() if isinstance(layer, nn.BatchNorm2d)]
        for norm in self._norms:
            norm.momentum = _NORM_MOMENTUM
        self._counts: list[Tensor] = []

    def losses(self, output: Any, batch: Batch) -> dict[str, Tensor]:
        """Named terms, whose sum is minimized."""
        raise NotImplementedError

    def metric_counts(self, output: Any, batch: Batch) -> Tensor:
        """Numerator and denominator of each of `measures`: `(measures, 2)`."""
        raise NotImplementedError

    def visualize(self, batch: Batch, output: Any = None) -> np.ndarray:
        """An RGB contact sheet of inputs with their truth, and with the prediction if given."""
        raise NotImplementedError

    def export_inputs(self) -> Sequence[Example]:
        """Inputs to export with (the first) and to check with. Axes that differ become dynamic."""
        raise NotImplementedError

    def row_labels(self, settings: dict[str, Any]) -> list[str]:
        """What each row of the network's `classify` layer stands for, under these settings."""
        return []

    def forward(self, *inputs: Tensor) -> Any:
        return self.network(*inputs)

    def _output(self, batch: Batch) -> Any:
        return self(*(batch[name] for name in self.inputs))

    def training_step(self, batch: Batch, index: int) -> Tensor:
        losses = self.losses(self._output(batch), batch)
        total = torch.stack(list(losses.values())).sum()
        self.log_dict({f"train/{name}": loss for name, loss in losses.items()})
        self.log("train/loss", total, prog_bar=True)
        return total

    def on_train_batch_start(self, batch: Batch, index: int) -> None:
        # The schedule is a function of the step, so a resumed run may be given a new length.
        step, total = self.global_step, self.trainer.max_steps
        rate = self.optimization.learning_rate * self.optimization.rate_factor(step, total)
        for group in self.trainer.optimizers[0].param_groups:
            group["lr"] = rate * group.get("pace", 1)
        self.log("train/learning_rate", rate)
        if step < _NORM_BATCHES:
            # Use a cumulative mean at first; otherwise a short run keeps the initial statistics.
            for norm in self._norms:
                seen = int(norm.get_buffer("num_batches_tracked"))
                norm.momentum = max(_NORM_MOMENTUM, 1 / (seen + 1))
        if step >= self.optimization.freeze_norms_after * total:
            for norm in self._norms:
                if norm.training and int(norm.get_buffer("num_batches_tracked")) >= _NORM_BATCHES:
                    norm.eval()

    def validation_step(self, batch: Batch, index: int) -> None:
        output = self._output(batch)
        self._counts.append(self.metric_counts(output, batch).float().to(self.device))
        if (
            index == 0
            and isinstance(self.logger, TensorBoardLogger)
            and self.trainer.is_global_zero
        ):
            picture = self.visualize(batch, output)
            self.logger.experiment.add_image(
                "val/pictures", picture, self.global_step, dataformats="HWC"
            )

    def on_validation_epoch_end(self) -> None:
        counts = self.trainer.strategy.reduce(torch.stack(self._counts).sum(0), reduce_op="sum")
        self._counts.clear()
        ratios = {
            f"val/{name}": part / whole
            for name, (part, whole) in zip(self.measures, counts.tolist(), strict=True)
            if whole
        }
        ratios["val/score"] = sum(ratios.values()) / max(len(ratios), 1)
        self.log_dict(ratios, sync_dist=True)

    def configure_optimizers(self) -> torch.optim.Optimizer:
        return self.optimization.build(self.network)

    def on_save_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        checkpoint["dafnet"] = {
            "format": CHECKPOINT_FORMAT,
            "kind": self.kind,
            "settings": self.settings,
        }
