"""A training run from a config and Lightning's command-line options."""

import argparse
import io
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
from lightning.pytorch.callbacks import ModelCheckpoint
from lightning.pytorch.cli import LightningArgumentParser, LightningCLI
from lightning.pytorch.loggers import TensorBoardLogger
from lightning.pytorch.utilities.exceptions import MisconfigurationException

from dafnet.errors import ModelError, UsageError
from dafnet.synthesis.rng import Rng
from dafnet.system.atomic import check_writable
from dafnet.system.memory import keep_freed_memory
from dafnet.training.callbacks import (
    DataWaitMonitor,
    FinalValidation,
    LastCheckpoint,
    PlainProgress,
)
from dafnet.training.checkpoints import AtomicCheckpointIO, load_task, read_checkpoint, start_from
from dafnet.training.configs import (
    ConfigParser,
    inherited_settings,
    kind_of,
    misspelling,
    with_shipped_configs,
    without_stage,
)
from dafnet.training.data.base import STEP_SAMPLES, Progress
from dafnet.training.devices import choose_accelerator, choose_precision
from dafnet.training.kinds import KINDS
from dafnet.training.named_scripts import named_scripts
from dafnet.training.run_folder import RunFolder
from dafnet.training.schedule import Schedule, resolve
from dafnet.training.sheets import stacked
from dafnet.training.stopping import SaveOnSignal

# Lightning's advice that does not hold for endless streams and for runs that resume in place.
_IGNORED_WARNINGS = (
    ".*does not have many workers",
    ".*Consider setting `persistent_workers",
    ".*exists and is not empty",
    ".*LeafSpec",
    ".*resuming from a checkpoint that ended",
    ".*module\\(s\\) in eval mode",
)


class Run(LightningCLI):
    """The model, data module and trainer that the arguments describe."""

    def __init__(self, arguments: Sequence[str]) -> None:
        self._arguments = list(arguments)
        arguments = with_shipped_configs(arguments)
        self._kind = kind_of(arguments)
        self._defaults = inherited_settings(arguments, self._kind)
        parsed, stage = without_stage(arguments)
        _set_up_messages()
        if "--print_config" in arguments and isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "LightningCLI's args parameter")
                super().__init__(
                    self._kind.task,
                    self._kind.data,
                    args=parsed,
                    run=False,
                    seed_everything_default=0,
                    auto_configure_optimizers=False,
                    load_from_checkpoint_support=False,
                    parser_kwargs={
                        "exit_on_error": False,
                        "prog": "dafnet train",
                        "epilog": "--stage NAME runs that one of a config's `stages`.",
                        "stage": stage,
                    },
                    parser_class=ConfigParser,
                    save_config_callback=None,
                    trainer_defaults={
                        "max_epochs": -1,
                        "check_val_every_n_epoch": None,
                        "num_sanity_val_steps": 0,
                        "enable_model_summary": False,
                    },
                )
        except (argparse.ArgumentError, MisconfigurationException, ValueError) as error:
            advice = misspelling(arguments, self._kind, list(self.parser.get_defaults().keys()))
            raise UsageError(advice or " ".join(str(error).split())) from error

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
        parser.add_class_arguments(Schedule, "schedule", instantiate=False)
        parser.set_defaults(self._defaults)
        for name in self._kind.shared:
            parser.link_arguments(f"model.{name}", f"data.{name}", apply_on="instantiate")

    def before_instantiate_classes(self) -> None:
        model, data = self.config.model, self.config.data
        if self._kind is KINDS["reader"] and self.config.resume and model.symbols is None:
            # A run goes on with its own alphabet, though the default one may have grown since.
            model.symbols = self._defaults.get("model.symbols")
        if self._kind is KINDS["script"] and not model.classes:
            kept = self._defaults.get("model.classes") if self.config.resume else None
            model.classes = kept or named_scripts(self._kind.data(**data.as_dict()).sets)
        given = self.config.trainer
        self._accelerator = given.accelerator
        if isinstance(given.accelerator, str):
            self._accelerator = choose_accelerator(given.accelerator, self._kind is KINDS["reader"])
        devices = Trainer(
            accelerator=self._accelerator, devices=given.devices, barebones=True
        ).num_devices
        state = read_checkpoint(Path(self.config.resume)) if self.config.resume else {}
        resumed_step = state.get(self._kind.data.__qualname__, {}).get(STEP_SAMPLES)
        resolve(self.config, self._accelerator != "cpu", devices * given.num_nodes, resumed_step)

    def instantiate_trainer(self, **kwargs: Any) -> Trainer:
        given = self.config.trainer
        if given.max_steps < 1:
            cause = "the stream of samples has no end"
            raise UsageError(f"schedule.samples or trainer.max_steps must be set: {cause}")
        folder = given.default_root_dir or f"checkpoints/runs/{self._kind.task.kind}"
        show_bar = (
            sys.stderr.isatty() if given.enable_progress_bar is None else given.enable_progress_bar
        )
        progress = [] if show_bar else [PlainProgress()]
        resolved = self.parser.dump(self.config, skip_unset=False)
        self.folder = Path(folder)
        self.stopping = SaveOnSignal(folder, self._arguments)
        self.trainer_defaults["callbacks"] = [
            RunFolder(folder, resolved, self.config.resume),
            DataWaitMonitor(),
            FinalValidation(),
            ModelCheckpoint(folder, "best", "val/score", mode="max", enable_version_counter=False),
            LastCheckpoint(folder, self.config.save_every),
            *progress,
            self.stopping,
        ]
        chosen = {
            "accelerator": self._accelerator,
            "default_root_dir": folder,
            "enable_progress_bar": show_bar,
            "precision": given.precision or choose_precision(self._accelerator),
            "val_check_interval": min(given.val_check_interval or 1000, given.max_steps),
        }
        if given.logger is None:
            chosen["logger"] = TensorBoardLogger(folder, name="", version="")
        if given.plugins is None:
            chosen["plugins"] = [AtomicCheckpointIO()]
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
    run.datamodule.check_targets(run.model.outputs)
    check_writable(run.folder)
    with run.stopping.around_fit():
        run.trainer.fit(run.model, run.datamodule, ckpt_path=resume, weights_only=True)


def preview(arguments: Sequence[str], count: int) -> np.ndarray:
    """An RGB contact sheet of `count` training batches."""
    run = Run(arguments)
    run.datamodule.setup()
    batches = islice(run.datamodule.batches(Rng(run.datamodule.seed), Progress()), count)
    return stacked(
        [run.model.visualize(torch.utils.data.default_convert(batch)) for batch in batches]
    )


def _check_resumable(path: Path, run: Run) -> None:
    checkpoint = read_checkpoint(path, run.model.kind)
    if "optimizer_states" not in checkpoint:
        raise ModelError(f"{path}: holds weights alone; start from it with --init")
    if load_task(path).settings != run.model.settings:
        raise ModelError(f"{path}: its model differs from the config's; start from it with --init")


def _set_up_messages() -> None:
    logging.basicConfig(format="%(message)s")
    logging.getLogger("dafnet").setLevel(logging.INFO)
    for name in ("lightning.pytorch", "lightning.fabric"):
        logging.getLogger(name).setLevel(logging.WARNING)
    for message in _IGNORED_WARNINGS:
        warnings.filterwarnings("ignore", message)
