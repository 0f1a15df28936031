"""A training run from a config and Lightning's command-line options."""

import argparse
import ctypes
import logging
import sys
import warnings
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import torch
from lightning import Trainer
from lightning.pytorch.cli import LightningArgumentParser, LightningCLI
from lightning.pytorch.loggers import TensorBoardLogger

from dafnet.errors import ModelError, UsageError
from dafnet.synthesis.chance import Chance
from dafnet.training.callbacks import PlainProgress, checkpointing
from dafnet.training.checkpoints import WholeCheckpointIO, load_task, read_checkpoint, start_from
from dafnet.training.configs import inherited_settings, kind_of, with_shipped_configs
from dafnet.training.data.base import Progress
from dafnet.training.kinds import KINDS
from dafnet.training.optimizer import fast_dtype
from dafnet.training.sheets import stacked

# Lightning's advice that does not hold for endless streams and for runs that resume in place.
_IDLE_WARNINGS = (
    ".*does not have many workers",
    ".*exists and is not empty",
    ".*LeafSpec",
    ".*resuming from a checkpoint that ended",
    ".*module\\(s\\) in eval mode",
)


class Run(LightningCLI):
    """The model, data module and trainer that the arguments describe."""

    def __init__(self, arguments: Sequence[str]) -> None:
        arguments = with_shipped_configs(arguments)
        self._kind = kind_of(arguments)
        self._defaults = inherited_settings(arguments, self._kind)
        _set_up_messages()
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "LightningCLI's args parameter")
                super().__init__(
                    self._kind.task,
                    self._kind.data,
                    args=list(arguments),
                    run=False,
                    seed_everything_default=0,
                    auto_configure_optimizers=False,
                    load_from_checkpoint_support=False,
                    parser_kwargs={"exit_on_error": False, "prog": "dafnet train"},
                    save_config_kwargs={"overwrite": True},
                    trainer_defaults={
                        "max_epochs": -1,
                        "check_val_every_n_epoch": None,
                        "num_sanity_val_steps": 0,
                        "enable_model_summary": False,
                    },
                )
        except (argparse.ArgumentError, ValueError) as error:
            raise UsageError(" ".join(str(error).split())) from error

    def add_arguments_to_parser(self, parser: LightningArgumentParser) -> None:
        parser.add_argument(
            "--kind", choices=list(KINDS), help="the kind of model; set by the config"
        )
        parser.add_argument("--resume", type=str | None, help="go on from this checkpoint of a run")
        parser.add_argument(
            "--init",
            type=str | None,
            help="start a new run from these weights, or from shipped ones by name",
        )
        parser.add_argument(
            "--save_every", type=int, default=250, help="steps between saves of last.ckpt"
        )
        parser.set_defaults(self._defaults)
        for name in self._kind.shared:
            parser.link_arguments(f"model.{name}", f"data.{name}", apply_on="instantiate")

    def instantiate_trainer(self, **kwargs: Any) -> Trainer:
        given = self.config.trainer
        if given.max_steps < 1:
            raise UsageError("trainer.max_steps must be set: the stream of samples has no end")
        folder = given.default_root_dir or f"checkpoints/runs/{self._kind.task.kind}"
        show_bar = (
            sys.stderr.isatty() if given.enable_progress_bar is None else given.enable_progress_bar
        )
        progress = [] if show_bar else [PlainProgress()]
        self.trainer_defaults["callbacks"] = [
            *checkpointing(folder, self.config.save_every),
            *progress,
        ]
        chosen = {
            "default_root_dir": folder,
            "enable_progress_bar": show_bar,
            "precision": given.precision or _precision(given.accelerator),
            "val_check_interval": min(given.val_check_interval or 1000, given.max_steps),
        }
        if given.logger is None:
            chosen["logger"] = TensorBoardLogger(folder, name="", version="")
        if given.plugins is None:
            chosen["plugins"] = [WholeCheckpointIO()]
        return super().instantiate_trainer(**chosen)


def train(arguments: Sequence[str]) -> None:
    keep_freed_memory()
    run = Run(arguments)
    resume, init = run.config.resume, run.config.init
    if resume:
        _check_resumable(Path(resume), run)
    elif init:
        start_from(run.model, Path(init))
    run.datamodule.setup()
    run.trainer.fit(run.model, run.datamodule, ckpt_path=resume, weights_only=True)


def preview(arguments: Sequence[str], count: int) -> np.ndarray:
    """An RGB contact sheet of `count` training batches."""
    run = Run(arguments)
    run.datamodule.setup()
    batches = islice(run.datamodule.batches(Chance(run.datamodule.seed), Progress()), count)
    return stacked([run.model.sheet(torch.utils.data.default_convert(batch)) for batch in batches])


def _check_resumable(path: Path, run: Run) -> None:
    checkpoint = read_checkpoint(path, run.model.kind)
    if "optimizer_states" not in checkpoint:
        raise ModelError(f"{path}: holds weights alone; start from it with --init")
    if load_task(path).settings != run.model.settings:
        raise ModelError(f"{path}: its model differs from the config's; start from it with --init")


def _precision(accelerator: object) -> str:
    on_gpu = accelerator != "cpu" and torch.cuda.is_available()
    if fast_dtype(torch.device("cuda" if on_gpu else "cpu")) == torch.bfloat16:
        return "bf16-mixed"
    return "16-mixed" if on_gpu else "32-true"


def _set_up_messages() -> None:
    logging.basicConfig(format="%(message)s")
    logging.getLogger("dafnet").setLevel(logging.INFO)
    for name in ("lightning.pytorch", "lightning.fabric"):
        logging.getLogger(name).setLevel(logging.WARNING)
    for message in _IDLE_WARNINGS:
        warnings.filterwarnings("ignore", message)


def keep_freed_memory() -> None:
    """Stop glibc from handing each large tensor back to the kernel, only to fault it in again."""
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "mallopt"):
        trim_threshold, mmap_threshold = -1, -3
        libc.mallopt(trim_threshold, 2**31 - 1)
        libc.mallopt(mmap_threshold, 2**25)
