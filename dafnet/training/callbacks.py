"""What a run saves and says as it goes."""

import logging
from pathlib import Path
from typing import Any

from lightning import Callback, LightningModule, Trainer
from lightning.pytorch.callbacks import ModelCheckpoint

log = logging.getLogger(__name__)


class LastCheckpoint(Callback):
    """Writes `last.ckpt` every so many steps, and at the end."""

    def __init__(self, folder: str, every: int) -> None:
        self._path, self._every = Path(folder) / "last.ckpt", max(1, every)

    def on_train_batch_end(self, trainer: Trainer, *_: Any, **__: Any) -> None:
        if trainer.global_step % self._every == 0:
            trainer.save_checkpoint(self._path, weights_only=False)

    def on_train_end(self, trainer: Trainer, pl_module: LightningModule) -> None:
        trainer.save_checkpoint(self._path, weights_only=False)


def checkpointing(folder: str, every: int) -> list[Callback]:
    best = ModelCheckpoint(folder, "best", "val/score", mode="max", enable_version_counter=False)
    return [best, LastCheckpoint(folder, every)]


class PlainProgress(Callback):
    """One line for each validation, where there is no terminal for a progress bar."""

    def on_train_start(self, trainer: Trainer, pl_module: LightningModule) -> None:
        if trainer.is_global_zero:
            device = trainer.strategy.root_device.type
            log.info(
                "training on %s in %s from step %d", device, trainer.precision, trainer.global_step
            )

    def on_validation_end(self, trainer: Trainer, pl_module: LightningModule) -> None:
        if trainer.is_global_zero:
            measures = trainer.callback_metrics.items()
            shown = (
                f"{name} {float(value):.3f}"
                for name, value in measures
                if name.startswith(("val/", "train/loss"))
            )
            log.info("step %d of %d: %s", trainer.global_step, trainer.max_steps, ", ".join(shown))
