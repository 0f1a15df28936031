"""`entropy`: finds Bangla words by the rows of their matra, and does not read them."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from dafnet.classical.components import Blob, components, outlines, painted, runs, united
from dafnet.classical.cutting import Cutting, CutWord
from dafnet.classical.grouping import group_words
from dafnet.classical.lines import sheared
from dafnet.classical.matra import LETTER_DENSITY, MATRA_DENSITY, band_around
from dafnet.imaging import pictures
from dafnet.imaging.pictures import show
from dafnet.imaging.thresholds import otsu
from dafnet.method import Request

_MIN_AREA, _MIN_HEIGHT = 4, 10
# Degrees, and width over height.
_TILT_STEP, _MIN_TILTED_ASPECT = 1.5, 0.8
# Pixels of background around a blob.
_RIM = 2
# The least height of a loose letter, in heights of its word.
_LOOSE_HEIGHT = 0.4


@dataclass(frozen=True)
class Measures:
    """A component's values for the limits of `Entropy`. Those that it lacks pass no limit."""

    matra: float
    upper: float = math.inf
    lower: float = math.inf
    joint: float = math.inf
    gap: float = math.inf
    letter: float = math.inf
    curves: float = 0


@dataclass(frozen=True)
class Entropy:
    """The paper's two stages, with its constants. Densities are shares of a component's width.

    The last four attributes are not the paper's, and by default do nothing.

    Attributes:
        window: Side of the entropy filter, in pixels of a picture of 0.25 MP.
        least_entropy: In bits; where the filtered picture becomes true.
        matra_density: The least density of the fullest row (step 4).
        upper_density: The greatest density of a peak above it (step 5).
        lower_density: The greatest density of a peak below it (step 6).
        joint_width: The greatest width of the usual stroke that leaves the matra (step 7 i).
        most_gap: Between two letters, in heights of the letters (step 7 ii).
        letter_widths: Range of the widest letter, in the same unit (step 7 iii).
        least_curves: Share of the letters' outline that is diagonal (step 7 iv).
        matra_share: A row of the matra also holds this share of the fullest row's ink. Without it,
            a low `matra_density` takes bold letters for the matra.
        most_tilt: Degrees by which a component may be sheared to deskew its matra.
        least_separation: See `separation`. Bark and foliage have every shape, but no clean outline.
        loose_letters: Whether a word takes in the letters that hang free under its matra, as ত
            does in many fonts. A small window makes them regions of their own.
    """

    window: int = 9
    least_entropy: float = 0.5
    matra_density: float = MATRA_DENSITY
    upper_density: float = 0.2
    lower_density: float = LETTER_DENSITY
    joint_width: float = 0.05
    most_gap: float = 0.8
    letter_widths: tuple[float, float] = (0.5, 4.0)
    least_curves: float = 0.15
    matra_share: float = 0
    most_tilt: float = 0
    least_separation: float = 0
    loose_letters: bool = False

    def cut(self, image: np.ndarray, request: Request) -> Cutting:
        grey = pictures.to_grey(image)
        if request.mode in pictures.CROP_MODES:
            small = pictures.crop_at_working_size(grey)
        else:
            small = pictures.at_most(grey, pictures.PAPER_PIXELS)
        words = [
            blob
            for blob in self.extract(small, request)
            if self.failed_step(blob) is None and separation(blob, small) >= self.least_separation
        ]
        lines = [[CutWord(united(parts)) for parts in line] for line in group_words(words)]
        return Cutting(lines, small.shape, pictures.stretch_between(small, grey))

    def entropy_filter(self, ink: np.ndarray) -> np.ndarray:
        """Eq. 1: bits, from 0 to 1."""
        share = cv2.blur(ink.astype(np.float32), (self.window, self.window)).clip(1e-6, 1 - 1e-6)
        return -(share * np.log2(share) + (1 - share) * np.log2(1 - share))

    def extract(self, grey: np.ndarray, request: Request) -> list[Blob]:
        """The first stage: the ink of either polarity that each textured region outlines."""
        dark = otsu(grey)
        show(request, "binary", dark)
        entropy = self.entropy_filter(dark)
        show(request, "entropy", entropy)
        textured = (entropy > self.least_entropy).view(np.uint8)
        show(request, "textured", textured)
        regions = cv2.connectedComponents(textured)[1]
        found = []
        for ink in (dark, 1 - dark):
            outlined: dict[int, list[Blob]] = {}
            for blob in components(ink, _MIN_AREA):
                # Background extends beyond the textured region, while text lies inside it.
                region = int(regions[blob.top, blob.left + int(blob.ink[0].argmax())])
                if region and blob.ink.size < ink.size:
                    outlined.setdefault(region, []).append(blob)
            blobs = [b for b in map(united, outlined.values()) if b.height >= _MIN_HEIGHT]
            found += _with_loose_letters(blobs) if self.loose_letters else blobs
        show(request, "components", painted(found, grey.shape))
        return found

    def failed_step(self, blob: Blob) -> str | None:
        """The second stage: the step that shows a component not to be Bangla text, if any does."""
        return self.judge(self.measure(deskewed(blob, self.most_tilt)))

    def measure(self, blob: Blob) -> Measures:
        """What steps 4 to 7 test. Of the limits, only those that bound the matra bear on it."""
        density = blob.ink.mean(1)
        peak = int(density.argmax())
        if density[peak] < self.matra_density:
            return Measures(float(density[peak]))
        edge = max(self.matra_density, self.matra_share * density[peak])
        start, stop = band_around(density, peak, edge)
        rows = density[peak], _highest_peak(density[:start][::-1]), _highest_peak(density[stop:])
        letters = blob.ink[stop + max(1, (stop - start) // 3) :]
        height, width = letters.shape
        joints = [right - left for left, right in runs(letters[0])] if height else []
        if height < 2 * (stop - start) or len(joints) < 2:
            return Measures(*rows)
        spans = np.array(runs(letters[: max(1, height * 2 // 3)].sum(0)))
        steps = np.concatenate([np.diff(contour[:, 0], axis=0) for contour in outlines(letters)])
        return Measures(
            *rows,
            joint=float(np.median(joints)) / width,
            gap=(spans[1:, 0] - spans[:-1, 1]).max(initial=0) / height,
            letter=(spans[:, 1] - spans[:, 0]).max() / height,
            curves=steps.all(1).sum() / max(len(steps), 1),
        )

    def judge(self, measures: Measures) -> str | None:
        """The first step whose limit the measures break."""
        if measures.matra < self.matra_density:
            return "4"
        if measures.upper > self.upper_density:
            return "5"
        if measures.lower > self.lower_density:
            return "6"
        if measures.joint > self.joint_width:
            return "7 i"
        if measures.gap > self.most_gap:
            return "7 ii"
        if not self.letter_widths[0] <= measures.letter <= self.letter_widths[1]:
            return "7 iii"
        return "7 iv" if measures.curves <= self.least_curves else None


# What `--method entropy` uses, as `python -m benchmarks.classical_fit` prints it.
FITTED = Entropy(
    window=5,
    least_entropy=0.5,
    matra_density=0.55,
    upper_density=0.5,
    lower_density=0.9,
    joint_width=0.2,
    most_gap=0.8,
    letter_widths=(0.5, 6.0),
    least_curves=0.1,
    matra_share=0.7,
    most_tilt=15,
    least_separation=1.6,
    loose_letters=True,
)


def deskewed(blob: Blob, most_tilt: float) -> Blob:
    """The blob sheared by up to `most_tilt` degrees, to make its fullest row fuller."""
    steps = int(most_tilt / _TILT_STEP)
    # A blob that is higher than wide has too short a matra to tell its tilt.
    if not steps or blob.width < _MIN_TILTED_ASPECT * blob.height:
        return blob
    ys, xs = np.nonzero(blob.ink)

    def fullest(slope: float) -> int:
        rows = ys + np.rint(slope * np.arange(blob.left, blob.right)).astype(int)[xs]
        return int(np.bincount(rows - rows.min()).max())

    angles = _TILT_STEP * np.array(sorted(range(-steps, steps + 1), key=abs))
    return sheared(blob, max(np.tan(np.radians(angles)), key=fullest))


def separation(blob: Blob, grey: np.ndarray) -> float:
    """The step in grey from a blob to its background, over the sum of their standard deviations."""
    top, left = max(0, blob.top - _RIM), max(0, blob.left - _RIM)
    near = grey[top : blob.bottom + _RIM, left : blob.right + _RIM]
    ink = painted([Blob(blob.ink, blob.left - left, blob.top - top)], near.shape)
    rim = cv2.dilate(ink, np.ones((2 * _RIM + 1,) * 2, np.uint8)) - ink
    inside, outside = (np.ravel(cv2.meanStdDev(near, mask=mask)) for mask in (ink, rim))
    return float(abs(inside[0] - outside[0]) / (inside[1] + outside[1] + 1))


def _with_loose_letters(blobs: list[Blob]) -> list[Blob]:
    """Each blob with those in its box that are about as high as a letter of it would be."""
    blobs = sorted(blobs, key=lambda blob: -blob.width)
    left, top, right, bottom = np.array([blob.box for blob in blobs]).reshape(-1, 4).T
    free, words = np.ones(len(blobs), bool), []
    for index, blob in enumerate(blobs):
        if not free[index]:
            continue
        inside = (left >= blob.left) & (right <= blob.right) & (top > blob.top)
        high = (bottom - top >= _LOOSE_HEIGHT * blob.height) & (top + bottom < 2 * blob.bottom)
        # What spans most of the blob is a word in its frame.
        own = free & inside & high & (right - left < blob.width / 2)
        free[index] = free[own] = False
        words.append(united([blob, *(blobs[other] for other in np.flatnonzero(own))]))
    return words


def _highest_peak(density: np.ndarray) -> float:
    """The highest density beyond the slope that leads down from the matra."""
    rising = np.flatnonzero(np.diff(density) > 0)
    return float(density[rising[0] + 1 :].max()) if rising.size else 0.0
