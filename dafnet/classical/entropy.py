"""`entropy`: finds Bangla words by the rows of their matra, and does not read them."""

from dataclasses import dataclass

import cv2
import numpy as np

from dafnet.classical.components import Blob, components, outlines, painted, runs, united
from dafnet.classical.cutting import Cutting, CutWord
from dafnet.classical.grouping import group_words
from dafnet.classical.matra import LETTER_DENSITY, MATRA_DENSITY, band_around
from dafnet.imaging import pictures
from dafnet.imaging.pictures import show
from dafnet.imaging.thresholds import otsu
from dafnet.method import Request

_LEAST_AREA, _LEAST_HEIGHT = 4, 10


@dataclass(frozen=True)
class Entropy:
    """The paper's two stages. Densities are shares of a component's width.

    Attributes:
        window: Side of the entropy filter, in pixels of a picture of 0.25 MP.
        least_entropy: In bits; where the filtered picture becomes true.
        matra_density: The least density of the fullest row (step 4).
        upper_density: The greatest density of a peak above it (step 5).
        lower_density: The greatest density of a peak below it (step 6).
        joint_width: The greatest width of the usual stroke that leaves the matra (step 7 i).
        most_gap: Between two letters, in heights of the letters (step 7 ii).
        letter_widths: Range of the widest letter, in the same unit (step 7 iii).
        least_curves: Share of the letters' outline that runs neither level nor upright (step 7 iv).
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

    def cut(self, image: np.ndarray, request: Request) -> Cutting:
        grey = pictures.to_grey(image)
        if request.mode in pictures.CROP_MODES:
            small = pictures.crop_at_working_size(grey)
        else:
            small = pictures.at_most(grey, pictures.PAPER_PIXELS)
        candidates = self.extract(small, request)
        words = [blob for blob in candidates if self.failed_step(blob) is None]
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
            for blob in components(ink, _LEAST_AREA):
                # Ground runs out of the region, and the ink inside it does not.
                region = int(regions[blob.top, blob.left + int(blob.ink[0].argmax())])
                if region and blob.ink.size < ink.size:
                    outlined.setdefault(region, []).append(blob)
            found += [
                blob for blob in map(united, outlined.values()) if blob.height >= _LEAST_HEIGHT
            ]
        show(request, "components", painted(found, grey.shape))
        return found

    def failed_step(self, blob: Blob) -> str | None:
        """The second stage: the step that shows a component not to be Bangla text, if any does."""
        density = blob.ink.mean(1)
        peak = int(density.argmax())
        if density[peak] < self.matra_density:
            return "4"
        start, stop = band_around(density, peak, self.matra_density)
        if _highest_peak(density[:start][::-1]) > self.upper_density:
            return "5"
        if _highest_peak(density[stop:]) > self.lower_density:
            return "6"
        return self._failed_letters(blob.ink[stop + max(1, (stop - start) // 3) :], stop - start)

    def _failed_letters(self, letters: np.ndarray, matra_thickness: int) -> str | None:
        height, width = letters.shape
        joints = [stop - start for start, stop in runs(letters[0])] if height else []
        if height < 2 * matra_thickness or len(joints) < 2:
            return "7 i"
        if np.median(joints) > self.joint_width * width:
            return "7 i"
        spans = np.array(runs(letters[: max(1, height * 2 // 3)].sum(0)))
        if (spans[1:, 0] - spans[:-1, 1]).max(initial=0) > self.most_gap * height:
            return "7 ii"
        widest = (spans[:, 1] - spans[:, 0]).max() / height
        if not self.letter_widths[0] <= widest <= self.letter_widths[1]:
            return "7 iii"
        steps = np.concatenate([np.diff(contour[:, 0], axis=0) for contour in outlines(letters)])
        return "7 iv" if steps.all(1).sum() <= self.least_curves * len(steps) else None


def _highest_peak(density: np.ndarray) -> float:
    """The highest density beyond the slope that leads down from the matra."""
    rising = np.flatnonzero(np.diff(density) > 0)
    return float(density[rising[0] + 1 :].max()) if rising.size else 0.0
