"""A training run from a config and Lightning's command-line options."""

import ctypes
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import torch
import yaml
from lightning.pytorch.callbacks import ModelCheckpoint
from lightning.pytorch.cli import LightningArgumentParser, LightningCLI
from lightning.pytorch.loggers import TensorBoardLogger

from dafnet.training.kinds import KINDS, Kind
from dafnet.training.optimizer import fast_dtype


def _keep_freed_memory() -> None:
    """Stop glibc from handing each large tensor back to the kernel, only to fault it in again."""
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "mallopt"):
        trim_threshold, mmap_threshold = -1, -3
        libc.mallopt(trim_threshold, 2**31 - 1)
        libc.mallopt(mmap_threshold, 2**25)


def kind_of(config: Path) -> Kind:
    name = yaml.safe_load(config.read_text("utf-8")).get("kind")
    return KINDS[name]


class Run(LightningCLI):
    def __init__(self, kind: Kind, arguments: Sequence[str]) -> None:
        self._kind = kind
        bf16 = (
            fast_dtype(torch.device("cuda" if torch.cuda.is_available() else "cpu"))
            == torch.bfloat16
        )
        super().__init__(
            kind.task,
            kind.data,
            args=list(arguments),
            run=False,
            auto_configure_optimizers=False,
            save_config_kwargs={"overwrite": True},
            trainer_defaults={
                "precision": "bf16-mixed" if bf16 else "32-true",
                "max_epochs": -1,
                "check_val_every_n_epoch": None,
                "num_sanity_val_steps": 0,
                "enable_model_summary": False,
                "enable_progress_bar": sys.stderr.isatty(),
            },
        )

    def add_arguments_to_parser(self, parser: LightningArgumentParser) -> None:
        parser.add_argument("--kind", choices=list(KINDS))
        parser.add_argument("--resume", type=str | None, default=None)
        for name in self._kind.shared:
            parser.link_arguments(f"model.{name}", f"data.{name}", apply_on="instantiate")

    def instantiate_trainer(self, **kwargs: Any) -> Any:
        folder = self.config.trainer.default_root_dir
        best = ModelCheckpoint(
            folder, "best", "val/score", mode="max", enable_version_counter=False
        )
        last = ModelCheckpoint(
            folder, "last", every_n_train_steps=250, enable_version_counter=False
        )
        self.trainer_defaults["callbacks"] = [best, last]
        return super().instantiate_trainer(logger=TensorBoardLogger(folder, name="", version=""))


def train(arguments: Sequence[str]) -> None:
    _keep_freed_memory()
    run = Run(kind_of(Path(arguments[arguments.index("--config") + 1])), arguments)
    run.trainer.fit(run.model, run.datamodule, ckpt_path=run.config.resume, weights_only=True)
