"""The layout network: an hourglass on the reduced page and its words."""

from dataclasses import dataclass
from itertools import pairwise

from torch import Tensor, nn
from torch.nn import functional

from dafnet.layout.learnt.view import KINDS, MODES, PLANES
from dafnet.networks.blocks import Residual, conv_unit


@dataclass
class LayoutShape:
    """The network's sizes. Its input's sides are multiples of 2 ** (len(widths) + 1).

    Attributes:
        widths: Channels at a quarter of the input's size, which the outputs have, and at each half
            of that.
        blocks: Residual blocks at each of these.
        dilations: Of further convolutions at the coarsest size, which take in the whole page.
    """

    widths: tuple[int, ...] = (24, 40, 64, 96)
    blocks: tuple[int, ...] = (0, 1, 1, 1)
    dilations: tuple[int, ...] = (1, 2, 3)


class LayoutNetwork(nn.Module):
    """(B, H, W, `PLANES`) uint8 to (B, n, H/4, W/4) logits: kinds, modes, figures, gutters."""

    def __init__(self, shape: LayoutShape) -> None:
        super().__init__()
        first, last = shape.widths[0], shape.widths[-1]
        # Its kernels are centred on the output's cells, so that values can be interpolated.
        self.stem = nn.Sequential(
            nn.Conv2d(PLANES, first, 6, 4, 1, bias=False), nn.BatchNorm2d(first), nn.ReLU(True)
        )
        self.down = nn.ModuleList(
            nn.Sequential(
                conv_unit(inputs, width, 3, 2 if level else 1),
                *(Residual(width) for _ in range(count)),
            )
            for level, ((inputs, width), count) in enumerate(
                zip(pairwise((first, *shape.widths)), shape.blocks, strict=True)
            )
        )
        self.context = nn.ModuleList(
            nn.Sequential(
                nn.Conv2d(last, last, 3, 1, step, step, bias=False),
                nn.BatchNorm2d(last),
                nn.ReLU(),
            )
            for step in shape.dilations
        )
        self.narrow = nn.ModuleList(nn.Conv2d(b, a, 1) for a, b in pairwise(shape.widths))
        self.up = nn.ModuleList(conv_unit(width, width) for width in shape.widths[:-1])
        self.heads = [len(KINDS), len(MODES), 1, 1]
        self.classify = nn.Conv2d(first, sum(self.heads), 1)

    def forward(self, planes: Tensor) -> tuple[Tensor, ...]:
        features, skips = self.stem(planes.permute(0, 3, 1, 2).float() / 128), []
        for stage in self.down:
            features = stage(features)
            skips.append(features)
        for layer in self.context:
            features = features + layer(features)
        for level in reversed(range(len(self.up))):
            coarse = functional.interpolate(self.narrow[level](features), scale_factor=2.0)
            features = self.up[level](coarse + skips[level])
        return tuple(self.classify(features).split(self.heads, 1))
