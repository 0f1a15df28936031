"""Training the script classifier (DAFNet, Eqs. 2 and 3)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from dafnet.networks.script import ScriptNetwork, ScriptShape
from dafnet.text.alphabet import NOT_TEXT, SCRIPTS
from dafnet.training.data.base import Batch
from dafnet.training.optimizer import Optimization
from dafnet.training.sheets import captioned, contact_sheet
from dafnet.training.tasks.base import Task, random_pictures


class ScriptTask(Task):
    """The script classifier.

    Args:
        shape: The network's sizes.
        classes: Script names; `none` stands for a crop without text. In a config, `[]` stands for
            the scripts that the sets name.
        size: Height and width of the input.
        optimization: The optimizer and its schedule.
    """

    kind = "script"
    outputs = ("scripts", "upside_down")

    def __init__(
        self,
        shape: ScriptShape | None = None,
        classes: Sequence[str] = (*SCRIPTS, NOT_TEXT),
        size: tuple[int, int] = (32, 96),
        optimization: Optimization | None = None,
    ) -> None:
        shape = shape or ScriptShape()
        network = ScriptNetwork(shape, len(classes))
        super().__init__(network, optimization, shape=shape, classes=list(classes), size=list(size))
        self.classes = self.measures = tuple(classes)
        self.size = size[0], size[1]

    def export_inputs(self) -> list[Tensor]:
        return random_pictures((2, *self.size), (1, *self.size), (7, *self.size))

    def row_labels(self, settings: dict[str, Any]) -> list[str]:
        return settings["classes"]

    def losses(self, output: tuple[Tensor, Tensor], batch: Batch) -> dict[str, Tensor]:
        logits, upside_down = (part.float() for part in output)
        not_text = self.classes.index(NOT_TEXT) if NOT_TEXT in self.classes else -1
        is_text = (batch["classes"] != not_text).float()
        turned = batch["upside_down"].float()
        return {
            "script": functional.cross_entropy(logits, batch["classes"]),
            "upside_down": functional.binary_cross_entropy_with_logits(
                upside_down, turned, is_text
            ),
        }

    def metric_counts(self, output: tuple[Tensor, Tensor], batch: Batch) -> Tensor:
        truth = functional.one_hot(batch["classes"], len(self.classes))
        right = (output[0].argmax(1) == batch["classes"])[:, None]
        return torch.stack([(truth * right).sum(0), truth.sum(0)], 1)

    def visualize(self, batch: Batch, output: tuple[Tensor, Tensor] | None = None) -> np.ndarray:
        columns = [batch["classes"]] + ([] if output is None else [output[0].argmax(1)])
        rows = zip(batch["images"].cpu().numpy(), *columns, strict=True)
        return contact_sheet(
            [captioned(image, [self.classes[n] for n in class_ids]) for image, *class_ids in rows]
        )
