"""The ResNet-18 that identifies a word's script (DAFNet §3.2, Fig. 6)."""

from dataclasses import dataclass

from torch import Tensor, nn
from torchvision.models.resnet import BasicBlock

from dafnet.binning import Binning
from dafnet.networks.blocks import conv_norm, conv_unit
from dafnet.networks.stem import BinPlanes, StemKind, build_stem

_VECTOR_WIDTH = 16


@dataclass
class ScriptShape:
    """The sizes of a script classifier.

    Attributes:
        width: Channels of the first of ResNet's four stages; 64 is full width.
        stem: `folded` BOB table, explicit BOB `planes` under ResNet's own 7×7 stem, or `rgb`.
        stem_width: Features of a `folded` or `rgb` stem.
        bins: The lowest and highest bin size, and the step.
    """

    width: int = 16
    stem: StemKind = "folded"
    stem_width: int = 4
    bins: tuple[int, int, int] = (24, 92, 4)


class _NarrowShortcut(nn.Conv2d):
    """1×1 with a stride of 2. On AVX2, oneDNN crashes in the gradient of one with few channels."""

    def forward(self, features: Tensor) -> Tensor:
        return nn.functional.conv2d(features[:, :, ::2, ::2], self.weight)


def _stage(inputs: int, outputs: int) -> nn.Sequential:
    halve = inputs != outputs
    shortcut = conv_norm(inputs, outputs, 1, 2) if halve else None
    if shortcut and inputs < _VECTOR_WIDTH:
        shortcut[0] = _NarrowShortcut(inputs, outputs, 1, 2, bias=False)
    return nn.Sequential(
        BasicBlock(inputs, outputs, 1 + halve, shortcut), BasicBlock(outputs, outputs)
    )


class ScriptNetwork(nn.Module):
    """Word crops to class logits (N, classes) and the logit of being upside down (N,)."""

    def __init__(self, shape: ScriptShape, classes: int) -> None:
        super().__init__()
        width = shape.width
        if shape.stem == "planes":
            binning = Binning(*shape.bins)
            first = conv_unit(len(binning.bins()), width, 7, 2)
            self.stem = nn.Sequential(BinPlanes(binning), first, nn.MaxPool2d(3, 2, 1))
        else:
            # No pooling here: a crop 32 pixels high cannot spare the resolution.
            features = build_stem(shape.stem, shape.bins, shape.stem_width)
            self.stem = nn.Sequential(features, conv_unit(shape.stem_width, width, 3, 2))
        widths = [width, width, 2 * width, 4 * width, 8 * width]
        self.stages = nn.Sequential(*map(_stage, widths, widths[1:]))
        self.classify = nn.Linear(widths[-1], classes)
        self.upside_down = nn.Linear(widths[-1], 1)

    def forward(self, crops: Tensor) -> tuple[Tensor, Tensor]:
        features = self.stages(self.stem(crops)).mean((2, 3))
        return self.classify(features), self.upside_down(features)[:, 0]
