"""The CNN for one character (the edge paper's §5.6.1)."""

from dataclasses import dataclass

from torch import Tensor, nn

from dafnet.networks.blocks import conv_unit
from dafnet.recognition.glyph import GLYPH_SIDE


@dataclass
class GlyphShape:
    """The network's sizes. The defaults are the paper's: one convolution of 16 filters.

    Attributes:
        widths: Filters in each stage. A stage ends in 2×2 max pooling.
        depths: Convolutions in each stage, each with batch normalization and ReLU.
    """

    widths: tuple[int, ...] = (16,)
    depths: tuple[int, ...] = (1,)


class GlyphClassifier(nn.Module):
    """uint8 grey (N, 32, 32) to logits (N, classes)."""

    def __init__(self, shape: GlyphShape, classes: int) -> None:
        super().__init__()
        self.stages = nn.Sequential()
        inputs = 1
        for width, depth in zip(shape.widths, shape.depths, strict=True):
            for _ in range(depth):
                self.stages.append(conv_unit(inputs, width))
                inputs = width
            self.stages.append(nn.MaxPool2d(2))
        self.classify = nn.Linear(inputs * (GLYPH_SIDE >> len(shape.widths)) ** 2, classes)

    def forward(self, images: Tensor) -> Tensor:
        levels = (images[:, None].float() - 128) / 64
        return self.classify(self.stages(levels).flatten(1))
