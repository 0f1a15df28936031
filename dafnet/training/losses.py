"""Losses on planes. Each takes a weight for every pixel, which is zero where there is no label."""

from torch import Tensor
from torch.nn import functional


def soft_iou_loss(probability: Tensor, truth: Tensor, weight: Tensor) -> Tensor:
    """One minus the soft intersection over union, over the whole batch (DAFNet, Eq. 1)."""
    shared = (probability * truth * weight).sum()
    either = ((probability + truth) * weight).sum() - shared
    return 1 - shared / either.clamp(min=1e-6)


def size_loss(predicted: Tensor, truth: Tensor, weight: Tensor) -> Tensor:
    errors = functional.smooth_l1_loss(predicted, truth, reduction="none", beta=0.1)
    return (errors * weight).sum() / weight.sum().clamp(min=1)
