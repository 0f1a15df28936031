"""The first layer of the binarizer and of the script classifier: pixels to features."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from dafnet.binning import CHANNELS, LEVELS, Binning
from dafnet.networks.blocks import conv_unit

StemKind = Literal["folded", "planes", "rgb"]
RIDGE = 1.0


def scaled_rgb(images: Tensor) -> Tensor:
    """uint8 (N, H, W, 3) to about unit variance, (N, 3, H, W)."""
    return (images.permute(0, 3, 1, 2).float() - 128) / 64


def _colour_axes(width: int) -> np.ndarray:
    """(3, width): grey, the two opponent colours, then seeded mixtures."""
    opponents = np.array([[1, 1, 1], [1.5, -1.5, 0], [0.75, 0.75, -1.5]]).T / 2
    mixtures = np.random.default_rng(0).normal(0, 0.6, (CHANNELS, width))
    return np.hstack([opponents, mixtures])[:, :width]


class FoldedBins(nn.Module):
    """A 1×1 convolution over the bin planes, computed as one table look-up for each colour.

    Its features start as linear functions of R, G and B: from a random start it learns slowly.
    """

    membership: Tensor

    def __init__(self, binning: Binning, width: int) -> None:
        super().__init__()
        member = binning.membership().astype(np.float32)
        self.register_buffer("membership", torch.tensor(member), persistent=False)
        rows = member.reshape(CHANNELS * LEVELS, -1)
        ramps = _colour_axes(width)[:, None] * (np.arange(LEVELS)[:, None] - 128) / 64
        gram = rows.T @ rows + RIDGE * np.eye(rows.shape[1])
        weight = np.linalg.solve(gram, rows.T @ ramps.reshape(len(rows), width))
        self.bin_weight = nn.Parameter(torch.tensor(weight, dtype=torch.float32))

    def forward(self, images: Tensor) -> Tensor:
        # A product and a sum, not a matrix product, which mixed precision would round.
        table = (self.membership[..., None] * self.bin_weight).sum(2)
        return _look_up(images, table).permute(0, 3, 1, 2)


def _sum_rows(images: Tensor, table: Tensor) -> Tensor:
    red, green, blue = (
        functional.embedding(images[..., channel].int(), table[channel])
        for channel in range(CHANNELS)
    )
    return red + green + blue


class _LookUp(torch.autograd.Function):
    """`_sum_rows` with a gradient by histogram, many times faster on a CPU than embedding's."""

    @staticmethod
    def forward(
        context: torch.autograd.function.FunctionCtx, images: Tensor, table: Tensor
    ) -> Tensor:
        context.save_for_backward(images)
        return _sum_rows(images, table)

    @staticmethod
    def backward(
        context: torch.autograd.function.FunctionCtx, *gradients: Tensor
    ) -> tuple[None, Tensor]:
        (images,) = context.saved_tensors  # type: ignore[attr-defined]
        values = images.reshape(-1, CHANNELS).T.contiguous()
        features = gradients[0].flatten(0, 2).T.contiguous()
        sums = [[torch.bincount(v, f, minlength=LEVELS) for f in features] for v in values]
        return None, torch.stack([torch.stack(colour, 1) for colour in sums])


def _look_up(images: Tensor, table: Tensor) -> Tensor:
    if table.requires_grad and table.device.type == "cpu" and not torch.compiler.is_exporting():
        return _LookUp.apply(images, table)
    return _sum_rows(images, table)


class BinPlanes(nn.Module):
    """The explicit planes, (N, planes, H, W), made on the device that holds the pictures."""

    membership: Tensor

    def __init__(self, binning: Binning) -> None:
        super().__init__()
        member = torch.tensor(binning.membership(), dtype=torch.float32)
        self.register_buffer("membership", member, persistent=False)

    def forward(self, images: Tensor) -> Tensor:
        return _sum_rows(images, self.membership).permute(0, 3, 1, 2)


class PlainRgb(nn.Module):
    """A 1×1 convolution over R, G and B: the baseline that BOB is measured against."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.colour_weight = nn.Parameter(torch.tensor(_colour_axes(width), dtype=torch.float32))

    def forward(self, images: Tensor) -> Tensor:
        return functional.conv2d(scaled_rgb(images), self.colour_weight.T[..., None, None])


def build_stem(kind: StemKind, bins: Sequence[int], width: int) -> nn.Module:
    """A stem with `width` features at full resolution. `bins` is lower, upper and step.

    `planes` is the paper's: two 7×7 convolutions over the explicit planes (§3.2).
    """
    binning = Binning(*bins)
    if kind == "folded":
        return FoldedBins(binning, width)
    if kind == "rgb":
        return PlainRgb(width)
    first = conv_unit(len(binning.bins()), 2 * width, 7)
    return nn.Sequential(BinPlanes(binning), first, conv_unit(2 * width, width, 7))
