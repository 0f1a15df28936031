"""Fine-tuning on a few labels for a given time, with little catastrophic forgetting.

Each step takes a labelled batch and a rendered one. The rendered one distils the old network
(rehearsal); training on its true labels would overfit to the few packaged fonts. The result
interpolates between the old weights and the new.
"""

import copy
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import torch
from torch import Tensor, nn
from torch.nn import functional

from dafnet.datasets import Sample
from dafnet.training.data.base import Batch, MixedData
from dafnet.training.devices import choose_accelerator, choose_workers
from dafnet.training.kinds import KINDS
from dafnet.training.optimizer import Optimization, fast_dtype
from dafnet.training.tasks.base import Task


@dataclass(frozen=True)
class Recipe:
    """How one kind of network is tuned.

    Attributes:
        batch_size: Of the labelled batch, and of the rendered one. For `order` it counts nodes.
        learning_rate: The highest, for a run of up to `_FULL_RATE_STEPS` steps.
        new_share: How far the result lies from the old weights towards the trained ones.
    """

    batch_size: int
    learning_rate: float
    new_share: float


RECIPES = {
    "reader": Recipe(16, 5e-4, 0.7),
    "script": Recipe(32, 3e-4, 0.6),
    "binarizer": Recipe(4, 3e-4, 0.7),
    "layout": Recipe(4, 4e-4, 0.7),
    "order": Recipe(300, 3e-4, 0.7),
}
_WARMUP_STEPS = 15
# Weights drift with the square root of the steps, so longer runs lower the rate to match.
_FULL_RATE_STEPS = 500
_NEW_CLASS_RATE_FACTOR = 30
_CLASSIFY = "network.classify."


def choose_device(name: str) -> torch.device:
    return torch.device("cuda" if choose_accelerator(name) == "cuda" else "cpu")


class FineTuning:
    """One network with its labels. `task` may have more classes than `old`, after the old ones."""

    def __init__(
        self, old: Task, task: Task, samples: Sequence[Sample], set_name: str, **sources: Any
    ) -> None:
        self.task, self._old, self._recipe = task, old, RECIPES[task.kind]
        self.steps = 0
        _copy_weights(task, old)
        kind = KINDS[task.kind]
        sources["batch_size"] = self._recipe.batch_size
        # Rendered data uses the old classes only, since the teacher cannot predict new ones.
        self._labelled, self._rendered = (
            kind.data(**sources, **{name: getattr(each, name) for name in kind.shared})
            for each in (task, old)
        )
        self._labelled.use_only(set_name, samples)
        _ = self._rendered.materials  # Report a bad font before training starts.

    def run(self, seconds: float, device: torch.device, on_step: Callable[[float], bool]) -> None:
        """`on_step` is given the share of the time that is over, and says whether to go on."""
        task, teacher = self.task.to(device).train(), copy.deepcopy(self._old).to(device).eval()
        for layer in task.modules():
            if isinstance(layer, nn.BatchNorm2d):
                # The old statistics hold for far more kinds of text than a small set shows.
                layer.eval()
        optimizer = Optimization(weight_decay=0).build(task.network)
        dtype = fast_dtype(device)
        pairs = zip(*(_batches(d, device) for d in (self._labelled, self._rendered)), strict=True)
        started, done = None, 0.0
        for labelled, rendered in pairs:
            started = started or time.monotonic()
            for group in optimizer.param_groups:
                group["lr"] = self._rate(done)
            with torch.autocast(device.type, dtype, enabled=dtype != torch.float32):
                loss = loss_of(task, labelled)
                loss += _rehearsal_loss(task, teacher, rendered)
            optimizer.zero_grad()
            loss.backward()
            self._step(optimizer)
            self.steps += 1
            done = (time.monotonic() - started) / seconds
            if not on_step(min(done, 1)) or done >= 1:
                break
        _interpolate_weights(task.cpu().eval(), self._old, self._recipe.new_share)

    def _step(self, optimizer: torch.optim.Optimizer) -> None:
        """The output rows of new classes start untrained, so their updates are scaled up."""
        pairs = zip(self.task.parameters(), self._old.parameters(), strict=True)
        rows = [new.detach()[len(old) :] for new, old in pairs if len(new) > len(old)]
        before = [each.clone() for each in rows]
        optimizer.step()
        for each, start in zip(rows, before, strict=True):
            each.lerp_(start, 1 - _NEW_CLASS_RATE_FACTOR)

    def _rate(self, done: float) -> float:
        expected_steps = self.steps / done if done else 1
        damping = min(1, _FULL_RATE_STEPS / expected_steps) ** 0.5
        warmup = min(1, (self.steps + 1) / _WARMUP_STEPS)
        return self._recipe.learning_rate * damping * warmup * min(1, 2 * (1 - done))


def _batches(data: MixedData, device: torch.device) -> Iterator[Batch]:
    # Two loaders share the workers.
    workers = (choose_workers(device) + 1) // 2
    for batch in data.loader(workers, pin_memory=device.type == "cuda"):
        yield {name: value.to(device, non_blocking=True) for name, value in batch.items()}


def loss_of(task: Task, batch: Batch) -> Tensor:
    output = task(*(batch[name] for name in task.inputs))
    return torch.stack(list(task.losses(output, batch).values())).sum()


def _rehearsal_loss(task: Task, teacher: Task, batch: Batch) -> Tensor:
    if task.kind not in ("reader", "script"):
        # Fonts matter little to the others, so they rehearse on the true labels.
        return loss_of(task, batch)
    output = task(batch["images"])
    with torch.no_grad():
        before = teacher(batch["images"])
    if task.kind == "reader":
        # Normalized per symbol, like the CTC loss.
        return _divergence(output, before) / (batch["lengths"].sum() + len(output))
    turned = functional.binary_cross_entropy_with_logits(output[1], before[1].sigmoid())
    return _divergence(output[0], before[0]) / len(before[0]) + turned


def _divergence(logits: Tensor, before: Tensor) -> Tensor:
    now = logits.float().log_softmax(-1)[..., : before.shape[-1]]
    return functional.kl_div(now, before.float().log_softmax(-1), reduction="sum", log_target=True)


def _copy_weights(task: Task, old: Task) -> None:
    """A new class starts as the mean of the old ones, which is unlikely everywhere."""
    own = task.state_dict()
    for name, value in old.state_dict().items():
        if name.startswith(_CLASSIFY) and len(own[name]) > len(value):
            value = torch.cat([value, value.mean(0).expand_as(own[name][len(value) :])])
        own[name].copy_(value)


def _interpolate_weights(task: Task, old: Task, new_share: float) -> None:
    """New classes have no old weights, and keep all that they learnt."""
    with torch.no_grad():
        for new, before in zip(task.parameters(), old.parameters(), strict=True):
            new[: len(before)].lerp_(before, 1 - new_share)
