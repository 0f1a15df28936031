"""Bi-level overlapped binning (BOB): DAFNet §3.1, Algorithms 1 and 2."""

from dataclasses import dataclass

import numpy as np

LEVELS = 256
CHANNELS = 3


def overlapped_bins(size: int) -> list[range]:
    """Intensity ranges 1.5 × size wide, one every half size (Algorithm 1)."""
    step = size // 2
    return [range(low, low + size + step) for low in range(0, LEVELS - 1, step)]


@dataclass(frozen=True)
class Binning:
    """Bin sizes from `lower` to `upper` inclusive. The defaults make 194 planes."""

    lower: int = 24
    upper: int = 92
    step: int = 4

    def __post_init__(self) -> None:
        if not (2 <= self.lower <= self.upper and self.step >= 1):
            raise ValueError(f"bin sizes need 2 <= lower <= upper and step >= 1, not {self}")

    def bins(self) -> list[tuple[int, range]]:
        """Each plane's colour channel and intensities. Sizes take R, G, B in turn (Algorithm 2)."""
        sizes = range(self.lower, self.upper + 1, self.step)
        return [
            (turn % CHANNELS, intensities)
            for turn, size in enumerate(sizes)
            for intensities in overlapped_bins(size)
        ]

    def membership(self) -> np.ndarray:
        """Bool (3, 256, planes): whether a value of a channel falls in a plane's bin."""
        bins = self.bins()
        member = np.zeros((CHANNELS, LEVELS, len(bins)), bool)
        for plane, (channel, intensities) in enumerate(bins):
            member[channel, intensities.start : intensities.stop, plane] = True
        return member


DEFAULT_BINNING = Binning()


def bin_planes(image: np.ndarray, binning: Binning = DEFAULT_BINNING) -> np.ndarray:
    """The explicit bin tensor: uint8 RGB (H, W, 3) to bool (H, W, planes)."""
    return look_up(image, binning.membership())


def fold(weight: np.ndarray, binning: Binning = DEFAULT_BINNING) -> np.ndarray:
    """A 1×1 convolution over the planes, (planes, features), as a table (3, 256, features)."""
    return binning.membership().astype(weight.dtype) @ weight


def look_up(image: np.ndarray, table: np.ndarray) -> np.ndarray:
    """Sum each pixel's three rows of a table: (H, W, 3) to (H, W, features).

    With `table = fold(weight)` this equals `bin_planes(image) @ weight`, without the planes.
    """
    if image.dtype != np.uint8 or image.ndim != 3 or image.shape[2] != CHANNELS:
        raise ValueError(f"expected uint8 RGB of shape (H, W, 3), got {image.dtype} {image.shape}")
    return table[0][image[..., 0]] + table[1][image[..., 1]] + table[2][image[..., 2]]
