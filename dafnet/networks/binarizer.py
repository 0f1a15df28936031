"""The hourglass ResNet for text detection and binarization (DAFNet §3.2, Fig. 5)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from torch import Tensor, nn

from dafnet.networks.blocks import Residual, conv_unit
from dafnet.networks.stem import StemKind, build_stem

PLANES = ("strokes", "words", "sizes")
_BACKGROUND_BIAS = -2.5


@dataclass
class BinarizerShape:
    """The sizes of a binarizer.

    Attributes:
        widths: Channels of the stem, then of each level. Each level halves the resolution.
        blocks: Residual blocks on the way down, for each level.
        stem: `folded` BOB table, explicit BOB `planes`, or plain `rgb`.
        bins: The lowest and highest bin size, and the step.
        decoder: `skips` adds each level's encoder features and gives all of `PLANES`;
            `transposed` is the paper's, and gives the stroke plane alone.
    """

    widths: tuple[int, ...] = (4, 16, 32, 64, 96, 96)
    blocks: tuple[int, ...] = (0, 1, 1, 1, 1)
    stem: StemKind = "folded"
    bins: tuple[int, int, int] = (24, 92, 4)
    decoder: Literal["skips", "transposed"] = "skips"

    def __post_init__(self) -> None:
        if len(self.blocks) != len(self.widths) - 1:
            raise ValueError("blocks needs one entry for each width after the first")


class SkipDecoder(nn.Module):
    """Strokes come from half resolution and words from a quarter, each as 2×2 blocks of pixels."""

    planes = PLANES

    def __init__(self, widths: Sequence[int]) -> None:
        super().__init__()
        steps = list(pairwise(widths[:0:-1]))
        self.narrow = nn.ModuleList(nn.Conv2d(deep, wide, 1, bias=False) for deep, wide in steps)
        self.merge = nn.ModuleList(conv_unit(width, width) for _, width in steps)
        self.enlarge = nn.Upsample(scale_factor=2)
        self.strokes = nn.Sequential(nn.Conv2d(widths[1], 4, 1), nn.PixelShuffle(2))
        self.words = nn.Sequential(nn.Conv2d(widths[2], 8, 1), nn.PixelShuffle(2))

    def forward(self, levels: list[Tensor]) -> tuple[Tensor, ...]:
        features = levels[-1]
        for narrow, merge, skip in zip(self.narrow, self.merge, levels[-2::-1], strict=True):
            quarter = features
            features = merge(self.enlarge(narrow(features)) + skip)
        words = self.words(quarter)
        return self.strokes(features)[:, 0], words[:, 0], words[:, 1]


class TransposedDecoder(nn.Module):
    """The mirror of the encoder, then 7×7 layers that halve the channels down to one."""

    planes = PLANES[:1]

    def __init__(self, widths: Sequence[int]) -> None:
        super().__init__()
        self.up = nn.Sequential()
        for deep, width in pairwise(widths[::-1]):
            double = nn.ConvTranspose2d(deep, width, 3, 2, 1, output_padding=1, bias=False)
            self.up.append(nn.Sequential(double, nn.BatchNorm2d(width), nn.ReLU(), Residual(width)))
        self.decrement = nn.Sequential()
        width = widths[0]
        # Random 7×7 kernels in a row blur the strokes away, so each starts mostly at its centre.
        while width > 3:
            unit = conv_unit(width, width // 2, 7)
            nn.init.normal_(unit.get_parameter("0.weight")[..., 3, 3])
            self.decrement.append(unit)
            width //= 2
        last = nn.Conv2d(width, 1, 7, padding=3)
        # Where the preceding ReLUs are off, the output is this bias, which Adam moves slowly.
        # So it starts at "background", and the weights so that active features mean ink.
        nn.init.constant_(last.get_parameter("bias"), _BACKGROUND_BIAS)
        nn.init.zeros_(last.weight)
        nn.init.ones_(last.weight[..., 3, 3])
        self.decrement.append(last)

    def forward(self, levels: list[Tensor]) -> tuple[Tensor, ...]:
        # The paper's (tanh(x) + 1) / 2 is sigmoid(2x), so this is its logit.
        return (2 * self.decrement(self.up(levels[-1]))[:, 0],)


class BinarizerNetwork(nn.Module):
    """Pictures to one tensor for each of `planes`. H and W must be multiples of `multiple`.

    `strokes` (N, H, W) is the logit of ink. `words` (N, H/2, W/2) is the logit of a word's core,
    and `sizes` the word's short side there, as `dafnet.detection.word_plane` encodes them.
    """

    def __init__(self, shape: BinarizerShape) -> None:
        super().__init__()
        self.multiple = 2 ** len(shape.blocks)
        self.stem = build_stem(shape.stem, shape.bins, shape.widths[0])
        self.encoder = nn.ModuleList(
            nn.Sequential(conv_unit(before, width, 3, 2), *(Residual(width) for _ in range(blocks)))
            for (before, width), blocks in zip(pairwise(shape.widths), shape.blocks, strict=True)
        )
        decoder = SkipDecoder if shape.decoder == "skips" else TransposedDecoder
        self.decoder = decoder(shape.widths)
        self.planes = decoder.planes

    def forward(self, images: Tensor) -> tuple[Tensor, ...]:
        height, width = images.shape[1:3]
        if isinstance(height, int) and (height % self.multiple or width % self.multiple):
            raise ValueError(f"pad the {width}×{height} picture to multiples of {self.multiple}")
        levels = []
        features = self.stem(images)
        for level in self.encoder:
            features = level(features)
            levels.append(features)
        return self.decoder(levels)
