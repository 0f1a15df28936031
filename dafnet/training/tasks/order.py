"""Training the order network."""

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from dafnet.layout.learnt.graph import EDGE_FEATURES, NEIGHBOURS, NODE_FEATURES
from dafnet.networks.order import OrderNetwork, OrderShape
from dafnet.training.data.base import Batch
from dafnet.training.data.pages.page_graph import UNKNOWN
from dafnet.training.optimizer import Optimization
from dafnet.training.sheets import KIND_COLOURS, contact_sheet
from dafnet.training.tasks.base import Example, Task

Logits = tuple[Tensor, Tensor, Tensor, Tensor]
_DRAWN_SIZE = np.array([300, 420])


class OrderTask(Task):
    """The order network.

    Args:
        shape: The network's sizes.
        optimization: The optimizer and its schedule.
    """

    kind = "order"
    inputs = ("nodes", "edges", "neighbours")
    outputs = ("kinds", "items", "pointers", "pairs")
    measures = ("kinds", "links", "order", "blocks", "stories")

    def __init__(
        self, shape: OrderShape | None = None, optimization: Optimization | None = None
    ) -> None:
        shape = shape or OrderShape()
        super().__init__(OrderNetwork(shape), optimization, shape=shape)

    def export_inputs(self) -> list[Example]:
        generator = torch.Generator().manual_seed(0)
        return [
            (
                torch.randn(count, NODE_FEATURES, generator=generator),
                torch.randn(count, NEIGHBOURS, EDGE_FEATURES, generator=generator),
                torch.randint(count, (count, NEIGHBOURS), generator=generator),
            )
            for count in (30, 1, 211)
        ]

    def losses(self, output: Logits, batch: Batch) -> dict[str, Tensor]:
        kinds, items, pointers, pairs = (each.float() for each in output)
        entropy, count = functional.cross_entropy, len(kinds)
        links = entropy(
            pointers.transpose(1, 2), batch["pointers"], ignore_index=UNKNOWN, reduction="none"
        )
        blocks, stories = (_binary(pairs[:, n], batch["pairs"][:, n]) for n in (0, 1))
        # In a table every neighbour is scored, and elsewhere only the next.
        scored = (batch["pairs"][:, 0] != UNKNOWN).sum(1, keepdim=True).clamp(1)
        return {
            "kinds": entropy(kinds, batch["kinds"], ignore_index=UNKNOWN, reduction="sum") / count,
            "items": 0.2 * _binary(items, batch["items"]).sum() / count,
            "links": links.sum() / count,
            "blocks": (blocks / scored).sum() / count,
            "stories": stories.sum() / (count * NEIGHBOURS),
        }

    def metric_counts(self, output: Logits, batch: Batch) -> Tensor:
        """Accuracies: `links` among phrases, and `order` among runs."""
        kinds, _, pointers, pairs = output
        runs = _are_runs(batch)
        compared = [
            (kinds.argmax(1), batch["kinds"]),
            *((pointers.argmax(2)[own], batch["pointers"][own]) for own in (~runs, runs)),
            *(((pairs[:, n] > 0).long(), batch["pairs"][:, n]) for n in (0, 1)),
        ]
        return torch.tensor(
            [(int((found == true).sum()), int((true != UNKNOWN).sum())) for found, true in compared]
        )

    def visualize(self, batch: Batch, output: Logits | None = None) -> np.ndarray:
        """Each graph's boxes in the colours of their kinds, with an arrow to each successor."""
        kinds = batch["kinds"] if output is None else output[0].argmax(1)
        pointers = (batch["pointers"] if output is None else output[2].argmax(2))[:, 0].tolist()
        shares = (batch["nodes"][:, :4].cpu().numpy().reshape(-1, 2, 2) + 2) / 4
        boxes, neighbours = (shares * _DRAWN_SIZE).astype(int), batch["neighbours"].tolist()
        pages, last = [], None
        for index, whole in enumerate(batch["nodes"][:, -3:].tolist()):
            if whole != last:
                pages.append(np.full((*_DRAWN_SIZE[::-1], 3), 245, np.uint8))
            last, (low, high) = whole, boxes[index].tolist()
            cv2.rectangle(pages[-1], low, high, KIND_COLOURS[int(kinds[index])])
            if 0 <= pointers[index] < NEIGHBOURS:
                ends = (
                    boxes[[index, neighbours[index][pointers[index]]]].mean(1).astype(int).tolist()
                )
                cv2.arrowedLine(pages[-1], ends[0], ends[1], (0, 0, 0))
        return contact_sheet(pages)


def _are_runs(batch: Batch) -> Tensor:
    return batch["nodes"][:, -1] > 0


def _binary(logits: Tensor, targets: Tensor) -> Tensor:
    scored = targets != UNKNOWN
    return functional.binary_cross_entropy_with_logits(
        logits * scored, targets.clamp(0).float(), scored.float(), reduction="none"
    )
