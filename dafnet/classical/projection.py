"""`projection`: printed pages, cut along their blank rows and columns."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import cv2
import numpy as np

from dafnet.classical.components import Blob, runs
from dafnet.classical.cutting import LOWER, MIDDLE, UPPER, Cutting, CutWord, Lines, Piece
from dafnet.classical.lines import sheared, split_band, stem_height, tilt_of, word_height
from dafnet.classical.matra import band_around, baseline_row
from dafnet.classical.skew import skew_by_profile
from dafnet.imaging import pictures
from dafnet.imaging.pictures import show
from dafnet.imaging.thresholds import otsu
from dafnet.method import Request

# A letter-size page at the paper's 300 dpi.
PAGE_PIXELS = 8_500_000
# The MLP's answer is rejected under this confidence (§VI-B; the paper gives no figure).
REJECT_BELOW = 0.3
_MIN_LINE_HEIGHT = 6
_MAX_ENLARGEMENT = 3
# In heights of a stem.
_LINE_HEIGHT = 1.8


@dataclass(frozen=True)
class Projection:
    """The paper's stages. Lengths without a unit are in heights of the middle zone.

    Attributes:
        skew: Measures the angle; `skew_by_corners` is the paper's rule.
        word_heights: Pixels. A page whose words lie outside this range is scaled into it.
        smoothing: Side of the averaging filter, in pixels.
        matra_share: Rows with this share of the fullest row's ink are the matra.
        word_gap: Narrower gaps lie inside a word, as those after এ and before ং do.
        least_part: Side of the smallest square of ink that is not noise.
    """

    skew: Callable[[np.ndarray], float] = skew_by_profile
    word_heights: tuple[int, int] = (36, 64)
    smoothing: int = 3
    matra_share: float = 0.9
    word_gap: float = 0.3
    least_part: float = 0.1

    def cut(self, image: np.ndarray, request: Request) -> Cutting:
        grey = pictures.with_dark_text(pictures.at_most(pictures.to_grey(image), PAGE_PIXELS))
        ink = otsu(grey)
        show(request, "binary", ink)
        deskewed, rotation = self.rotate(grey, ink)
        show(request, "rotated", deskewed)
        sized = self.scale(deskewed)
        show(request, "scaled", sized)
        clean = self.remove_noise(sized)
        show(request, "denoised", clean)
        to_input = (
            pictures.stretch_between(grey, image)
            @ np.linalg.inv(rotation)
            @ pictures.stretch_between(sized, deskewed)
        )
        lines = self.segment(clean, request.mode in pictures.CROP_MODES)
        return Cutting(lines, clean.shape, to_input)

    def rotate(self, grey: np.ndarray, ink: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """§IV-B: the deskewed page, and the homography onto it."""
        rotation = np.vstack([cv2.getRotationMatrix2D((0, 0), self.skew(ink), 1), [0, 0, 1]])
        return pictures.warp_whole(grey, rotation, cv2.mean(grey, 1 - ink)[0])

    def scale(self, grey: np.ndarray) -> np.ndarray:
        """§IV-C: to a size of letter that the smoothing does not harm."""
        height = word_height(otsu(grey))
        if not height:
            return grey
        factor = float(np.clip(height, *self.word_heights) / height)
        max_factor = min(_MAX_ENLARGEMENT, math.sqrt(PAGE_PIXELS / grey.size))
        return pictures.scaled(grey, min(factor, max_factor))

    def remove_noise(self, grey: np.ndarray) -> np.ndarray:
        """§IV-D: an averaging filter, and the threshold again."""
        ink = otsu(grey)
        # Otsu's threshold on the smoothed page would thicken the strokes until letters touch.
        threshold = (cv2.mean(grey, ink)[0] + cv2.mean(grey, 1 - ink)[0]) / 2
        return (cv2.blur(grey, (self.smoothing, self.smoothing)) < threshold).view(np.uint8)

    def segment(self, ink: np.ndarray, one_line: bool = False) -> Lines:
        """§V."""
        page = Blob(ink, 0, 0)
        if one_line:
            lines = [page.trimmed()]
        else:
            height = max(stem_height(ink), _MIN_LINE_HEIGHT)
            bands = (page.rows(*rows).trimmed() for rows in find_lines(ink, height))
            lines = [line for band in bands for line in split_band(band, height)]
        cut = (self._cut_tilted(line) for line in lines if line.height >= _MIN_LINE_HEIGHT)
        return [words for words in cut if words]

    def _cut_tilted(self, line: Blob) -> list[CutWord]:
        """A line cut after deskewing, with its words and pieces mapped back to the page."""
        slope = tilt_of(line)
        return [
            CutWord(
                sheared(word.blob, slope),
                [replace(piece, blob=sheared(piece.blob, slope)) for piece in word.pieces],
            )
            for word in self.cut_line(sheared(line, -slope))
        ]

    def cut_line(self, line: Blob) -> list[CutWord]:
        """§V-B: the line's zones, and its words between blank columns."""
        profile = line.ink[: line.height * 2 // 3].sum(1, dtype=np.int32)
        peak = int(profile.argmax())
        start, stop = band_around(profile, peak, self.matra_share * profile[peak])
        # In a line of digits or of bold type, the letters' rows are as full as a matra.
        stop = min(stop, start + max(1, (line.height - start) // 5))
        base = baseline_row(line.ink, stop)
        zones = line.top + start, line.top + stop, line.top + base
        spans = runs(line.ink.max(0), max(1, self.word_gap * (base - start)))
        blobs = (line.columns(line.left + left, line.left + right) for left, right in spans)
        words = (CutWord(blob.trimmed(), self.cut_word(blob, *zones)) for blob in blobs)
        return [word for word in words if word.pieces]

    def cut_word(self, word: Blob, top: int, foot: int, base: int) -> list[Piece]:
        """§V-C, for a matra from row `top` to row `foot` and a baseline at `base`."""
        height = base - top
        min_area, margin = (self.least_part * height) ** 2, max(1, round(height / 12))
        # The edges of a scanned matra are ragged, and would still join the letters.
        body = word.rows(foot + margin, base)
        pieces = []
        for left, right in runs(body.ink.sum(0)):
            left, right = word.left + left, word.left + right
            blob = body.columns(left, right).trimmed()
            if blob.area >= min_area:
                view = _with_matra(word.rows(top - margin, base + margin), left, right, foot)
                pieces.append(Piece(MIDDLE, blob, view))
        outer = {
            UPPER: word.rows(word.top, top - margin),
            LOWER: word.rows(base + margin, word.bottom),
        }
        for zone, strip in outer.items():
            # BOUNDARY_FILL gathers a pixel's eight neighbours, which is what a component is.
            parts = strip.components(min_area)
            pieces += [Piece(zone, blob, blob.framed(height / 2)) for blob in parts]
        return pieces


def find_lines(ink: np.ndarray, stem: float = math.inf) -> list[tuple[int, int]]:
    """§V-A: the bands between blank rows. A thin band of dots or signs joins the line it is by."""
    counts = ink.sum(1, dtype=np.int32)
    bands = runs(counts)
    if not bands:
        return []
    heights = [stop - start for start, stop in bands]
    # A band may hold many lines, and one line beside it is not thin.
    usual = min(np.median(np.repeat(heights, heights)), _LINE_HEIGHT * stem)
    lines = [list(band) for band, height in zip(bands, heights, strict=True) if height > usual / 3]
    for start, stop in (band for band in bands if band[1] - band[0] <= usual / 3):
        gaps = [max(top - stop, start - bottom) for top, bottom in lines]
        if min(gaps) < usual / 5:
            line = lines[gaps.index(min(gaps))]
            line[:] = min(line[0], start), max(line[1], stop)
    return [(top, bottom) for top, bottom in lines]


def _with_matra(band: Blob, left: int, right: int, foot: int) -> np.ndarray:
    """A letter under its stretch of matra, which tells ত from ৩ and া from the danda."""
    reach = max(1, band.height // 8)
    view = np.zeros((band.height, right - left + 2 * reach), np.uint8)
    for part in (
        band.columns(left, right),
        band.rows(band.top, foot).columns(left - reach, right + reach),
    ):
        x = part.left - left + reach
        view[: part.height, x : x + part.width] = part.ink
    return view
