"""The recognizer: a fully convolutional CTC network for a word or a line of any width."""

from dataclasses import dataclass

from torch import Tensor, nn

from dafnet.imaging.crops import RECOGNIZER_STRETCH
from dafnet.networks.blocks import Context, Residual, conv_unit
from dafnet.networks.stem import scaled_rgb

# The height is halved three times and the width twice.
_STRIDES = ((2, 2), (2, 2), (2, 1))


@dataclass
class ReaderShape:
    """The sizes of a recognizer.

    Attributes:
        height: Height of a crop in pixels, a multiple of 8.
        widths: Channels at a half, a quarter and an eighth of the height.
        blocks: Residual blocks at each of those.
        sequence_width: Channels once a column has become one vector.
        sequence_blocks: Residual blocks along the line, which give a letter its context.
        context: Further blocks along the line, each by its first dilation. One of d lets a letter
            see 3d more frames, of 4 pixels, to each side.
        line_stretch: Horizontal scale applied to line crops. A page's time grows with it.
    """

    height: int = 32
    widths: tuple[int, int, int] = (32, 64, 128)
    blocks: tuple[int, int, int] = (0, 1, 1)
    sequence_width: int = 256
    sequence_blocks: int = 3
    context: tuple[int, ...] = ()
    line_stretch: float = RECOGNIZER_STRETCH

    def __post_init__(self) -> None:
        if self.height % 8:
            raise ValueError(f"height must be a multiple of 8, not {self.height}")
        if not 0.5 <= self.line_stretch <= 2:
            raise ValueError(f"line_stretch must be from 0.5 to 2, not {self.line_stretch}")


class ReaderNetwork(nn.Module):
    """Crops (N, height, W, 3) to CTC logits (N, W / 4, classes)."""

    def __init__(self, shape: ReaderShape, classes: int) -> None:
        super().__init__()
        self.strokes = nn.Sequential()
        before = 3
        for width, blocks, stride in zip(shape.widths, shape.blocks, _STRIDES, strict=True):
            self.strokes.append(conv_unit(before, width, 3, stride))
            self.strokes.extend(Residual(width) for _ in range(blocks))
            before = width
        width = shape.sequence_width
        self.columns = nn.Sequential(
            nn.Conv2d(before, width, (shape.height // 8, 1), bias=False),
            nn.BatchNorm2d(width),
            nn.ReLU(inplace=True),
        )
        self.sequence = nn.Sequential(
            *(Residual(width, (1, 3)) for _ in range(shape.sequence_blocks))
        )
        self.sequence.extend(Context(width, dilation) for dilation in shape.context)
        self.classify = nn.Linear(width, classes)

    def forward(self, crops: Tensor) -> Tensor:
        features = self.sequence(self.columns(self.strokes(scaled_rgb(crops))))
        return self.classify(features[:, :, 0].transpose(1, 2))
