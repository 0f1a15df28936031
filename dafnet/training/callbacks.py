"""Lightning callbacks for checkpoints and progress."""

import logging
import time
from pathlib import Path
from typing import Any

from lightning import Callback, LightningModule, Trainer

from dafnet.runtime.cores import usable_cores
from dafnet.training.data.loading import Loader
from dafnet.training.devices import device_name

WAITING = "train/waiting"
# A GPU that waits for more than this share of the time is worth a warning, after so many seconds.
_MAX_WAIT_SHARE, _WARN_AFTER_SECONDS = 0.3, 30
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


class FinalValidation(Callback):
    """Lightning validates a run that is asked to stop, but not one that reaches `max_steps`."""

    def on_train_batch_end(self, trainer: Trainer, *_: Any, **__: Any) -> None:
        trainer.should_stop |= trainer.global_step >= trainer.max_steps


class DataWaitMonitor(Callback):
    """Says where the run trains, and logs the share of its time that it waits for batches.

    The share is of the time since the last validation.
    """

    def __init__(self) -> None:
        self._since = self._waited = 0.0
        self._has_warned = False

    def on_train_start(self, trainer: Trainer, pl_module: LightningModule) -> None:
        if trainer.is_global_zero:
            log.info(
                "training on %s%s in %s from step %d, with %d loader workers",
                f"{trainer.world_size} × " * (trainer.world_size > 1),
                device_name(trainer.strategy.root_device),
                trainer.precision,
                trainer.global_step,
                _loader(trainer).num_workers,
            )
        self._begin(trainer)

    def on_validation_end(self, trainer: Trainer, pl_module: LightningModule) -> None:
        if not trainer.sanity_checking:
            self._begin(trainer)

    def on_train_batch_end(
        self, trainer: Trainer, pl_module: LightningModule, *_: Any, **__: Any
    ) -> None:
        seconds = time.perf_counter() - self._since
        share = (_loader(trainer).waited - self._waited) / seconds
        pl_module.log(WAITING, share, prog_bar=True)
        starved = share > _MAX_WAIT_SHARE and seconds > _WARN_AFTER_SECONDS
        if starved and not self._has_warned and trainer.strategy.root_device.type != "cpu":
            self._has_warned = True
            log.warning(
                "warning: the GPU waits for data %.0f%% of the time, with %d loader workers and "
                "%d usable cores; it needs more cores, or a higher --data.workers",
                100 * share,
                _loader(trainer).num_workers,
                usable_cores(),
            )

    def _begin(self, trainer: Trainer) -> None:
        self._since, self._waited = time.perf_counter(), _loader(trainer).waited


def _loader(trainer: Trainer) -> Loader:
    assert isinstance(trainer.train_dataloader, Loader)
    return trainer.train_dataloader


class PlainProgress(Callback):
    """One line for each validation, where there is no terminal for a progress bar."""

    def on_validation_end(self, trainer: Trainer, pl_module: LightningModule) -> None:
        if trainer.is_global_zero:
            measures = trainer.callback_metrics.items()
            shown = [
                f"{name} {float(value):.3f}"
                for name, value in measures
                if name.startswith(("val/", "train/loss"))
            ]
            if (waiting := trainer.callback_metrics.get(WAITING)) is not None:
                shown.append(f"waiting for data {float(waiting):.0%}")
            log.info("step %d of %d: %s", trainer.global_step, trainer.max_steps, ", ".join(shown))
