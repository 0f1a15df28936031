"""A run's folder: its config, and what an earlier run left there."""

import logging
from itertools import count
from pathlib import Path

from lightning import Callback, LightningModule, Trainer
from lightning.pytorch.callbacks import ModelCheckpoint

from dafnet.system.atomic import write_whole, writing

_RUN_FILES = ("last.ckpt", "best.ckpt", "config.yaml", "hparams.yaml", "events.out.tfevents.*")
log = logging.getLogger(__name__)


class RunFolder(Callback):
    """Moves another run's files into `earlier-N`, and writes `config.yaml`.

    The folder itself stays, as it may hold other things, or be where a disk is mounted.
    """

    def __init__(self, folder: str, config: str, resume: str | None) -> None:
        self._folder, self._config = Path(folder), config
        resumes_here = (
            resume is not None and Path(resume).parent.resolve() == self._folder.resolve()
        )
        # Listed now: by the time of `setup`, this run's logger has begun a file of its own.
        self._earlier = (
            [] if resumes_here else [f for n in _RUN_FILES for f in self._folder.glob(n)]
        )

    def setup(self, trainer: Trainer, pl_module: LightningModule, stage: str) -> None:
        # By now every process has read `--init`, which may be among the files that move.
        if trainer.is_global_zero and not trainer.fast_dev_run:  # type: ignore[attr-defined]
            if self._earlier:
                self._move_aside()
            write_whole(self._folder / "config.yaml", self._config.encode())

    def on_train_start(self, trainer: Trainer, pl_module: LightningModule) -> None:
        """A resumed run remembers its best score, which must not bar a new `best.ckpt`."""
        best = trainer.checkpoint_callback
        lost = trainer.strategy.broadcast(not (self._folder / "best.ckpt").exists())
        if lost and isinstance(best, ModelCheckpoint):
            best.best_k_models.clear()

    def _move_aside(self) -> None:
        names = (self._folder / f"earlier-{index}" for index in count(1))
        aside = next(name for name in names if not name.exists())
        with writing(aside):
            aside.mkdir()
            for path in self._earlier:
                path.rename(aside / path.name)
        self._earlier = []
        log.warning("%s held an earlier run, which is now in %s", self._folder, aside)
