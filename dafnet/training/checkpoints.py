"""Reading and writing checkpoints. All of them load with `weights_only=True`."""

import io
import logging
import unicodedata
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import torch
from jsonargparse import ArgumentParser
from lightning.pytorch.plugins.io import TorchCheckpointIO
from torch import Tensor

from dafnet.errors import ModelError
from dafnet.system import shipped
from dafnet.system.atomic import write_whole
from dafnet.training.kinds import KINDS
from dafnet.training.tasks.base import CHECKPOINT_FORMAT, Task

log = logging.getLogger(__name__)


def save_atomically(content: Mapping[str, Any], path: Path) -> None:
    """If the process is killed, the earlier file stays as it was."""
    # Serialized in memory: writing to a file, torch turns a full disk into an opaque RuntimeError.
    buffer = io.BytesIO()
    torch.save(content, buffer)
    write_whole(path, buffer.getvalue())


class AtomicCheckpointIO(TorchCheckpointIO):
    """Lightning's saves, through `save_atomically`."""

    def save_checkpoint(
        self, checkpoint: dict[str, Any], path: Any, storage_options: Any = None
    ) -> None:
        save_atomically(checkpoint, Path(path))


def read_checkpoint(path: Path, kind: str | None = None) -> dict[str, Any]:
    """`path` may be the name of a shipped checkpoint, such as `reader`."""
    try:
        checkpoint = torch.load(shipped.checkpoint(path), map_location="cpu", weights_only=True)
    except OSError as error:
        raise ModelError(f"{path}: {error.strerror or 'damaged'}") from error
    except Exception as error:
        # A damaged file fails in the zip reader or anywhere in the unpickler.
        raise ModelError(f"{path}: damaged, or not a checkpoint") from error
    metadata = checkpoint.get("dafnet") if isinstance(checkpoint, dict) else None
    if metadata is None:
        raise ModelError(f"{path}: not a dafnet checkpoint")
    if metadata["format"] > CHECKPOINT_FORMAT or metadata["kind"] not in KINDS:
        raise ModelError(f"{path}: was written by a newer dafnet")
    if kind not in (None, metadata["kind"]):
        raise ModelError(f"{path}: holds a {metadata['kind']} model, not a {kind}")
    return checkpoint


def build_task(kind: str, settings: Mapping[str, Any]) -> Task:
    """A model with fresh weights, from plain values such as a checkpoint's settings."""
    parser = ArgumentParser(exit_on_error=False)
    parser.add_class_arguments(KINDS[kind].task, "model")
    return parser.instantiate(parser.parse_object({"model": dict(settings)})).model


def load_task(path: Path, kind: str | None = None) -> Task:
    """The model of a checkpoint, ready for inference."""
    checkpoint = read_checkpoint(path, kind)
    task = build_task(checkpoint["dafnet"]["kind"], checkpoint["dafnet"]["settings"])
    task.load_state_dict(checkpoint["state_dict"])
    return task.eval()


def load_mean(paths: Sequence[Path]) -> Task:
    """A model with the mean of the checkpoints' weights. They must descend from one run."""
    task, *others = map(load_task, paths)
    for path, other in zip(paths[1:], others, strict=True):
        if (other.kind, other.settings) != (task.kind, task.settings):
            raise ModelError(f"{path}: its kind, shape or classes differ from those of {paths[0]}")
    states = [each.state_dict() for each in (task, *others)]
    for name, value in states[0].items():
        if value.is_floating_point():
            value.copy_(torch.stack([state[name] for state in states]).mean(0))
    return task


def save_weights(task: Task, path: Path) -> None:
    """A small checkpoint to fine-tune from: the weights alone, kernels in half precision."""
    state = {
        name: value.half() if value.ndim == 4 else value
        for name, value in task.state_dict().items()
    }
    checkpoint: dict[str, Any] = {"state_dict": state}
    task.on_save_checkpoint(checkpoint)
    save_atomically(checkpoint, path)


def start_from(task: Task, path: Path) -> None:
    """Take a checkpoint's weights where they match; output rows are matched by their labels."""
    checkpoint = read_checkpoint(path, task.kind)
    saved, own = checkpoint["state_dict"], task.state_dict()
    old_labels = task.row_labels(checkpoint["dafnet"]["settings"])
    new_labels = task.row_labels(task.settings)
    fresh = []
    for name, value in own.items():
        if name in saved and name.startswith("network.classify.") and new_labels:
            kept = _copy_rows(saved[name], old_labels, value, new_labels)
        elif kept := name in saved and saved[name].shape == value.shape:
            value.copy_(saved[name])
        if not kept:
            fresh.append(name)
    if 2 * len(fresh) > len(own):
        raise ModelError(f"{path}: its network has another shape than the config's")
    added = [label for label in new_labels if label not in old_labels]
    log.info(
        "starting from %s; new classes: %s; new tensors: %s", path, added or "none", fresh or "none"
    )


def _copy_rows(
    old: Tensor, old_labels: Sequence[str], new: Tensor, new_labels: Sequence[str]
) -> bool:
    if old.shape[1:] != new.shape[1:]:
        return False
    for row, label in enumerate(new_labels):
        if label in old_labels:
            new[row] = old[old_labels.index(label)]
        elif (plain := unicodedata.normalize("NFKC", label).replace("−", "-")) in old_labels:
            # A new symbol such as ² starts from the scaled-down row of 2, to learn faster.
            new[row] = 0.75 * old[old_labels.index(plain)]
    return True
