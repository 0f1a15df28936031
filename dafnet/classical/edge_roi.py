"""`edge-roi`: text found by its edges, and cut into characters that keep their matra."""

import math
from dataclasses import dataclass, field

import cv2
import numpy as np

from dafnet.classical.components import Blob, components, painted, stacks, united
from dafnet.classical.cutting import WHOLE, Cutting, CutWord, Lines, Piece, cut_crop, text_evidence
from dafnet.classical.grouping import group_words
from dafnet.classical.matra import MATRA_DENSITY, band_around
from dafnet.classical.roi import RegionFinder
from dafnet.imaging import pictures
from dafnet.imaging.pictures import show
from dafnet.imaging.thresholds import otsu
from dafnet.method import Request

_MIN_AREA, _MIN_HEIGHT = 4, 10
# MATLAB's clip limit of 0.01 in OpenCV's unit, the mean count of a bin.
_CLIP_LIMIT = 1 + 0.01 * 255


@dataclass(frozen=True)
class EdgeRoi:
    """The paper's stages. Pixels are those of a picture of 0.25 MP.

    Attributes:
        regions: Algorithm 1.
        least_cover: A component is kept, whole, if the regions cover this share of it.
        slack: Columns with at most this many pixels more than the emptiest one split characters.
        matra_only: Such a column splits them only if it has no ink under the matra.
        least_character: Side of the smallest square of ink that is read, in heights of the word.
    """

    regions: RegionFinder = field(default_factory=RegionFinder)
    least_cover: float = 0.5
    slack: int = 5
    matra_only: bool = True
    least_character: float = 0.1

    def cut(self, image: np.ndarray, request: Request) -> Cutting:
        grey = pictures.to_grey(image)
        if request.mode == "glyph":
            return cut_crop(grey, request, lone_glyph)
        if request.mode in pictures.CROP_MODES:
            return cut_crop(grey, request, lambda ink: self.segment(ink, True))
        small = pictures.scaled(grey, min(2, math.sqrt(pictures.PAPER_PIXELS / grey.size)))
        lines = self._cut_words(self.find_text(small, request))
        return Cutting(lines, small.shape, pictures.stretch_between(small, grey))

    def find_text(self, grey: np.ndarray, request: Request) -> list[Blob]:
        """§4.1.2 to §4.1.4: the components of the binary picture that lie in the regions."""
        enhanced = cv2.createCLAHE(_CLIP_LIMIT, (8, 8)).apply(grey)
        show(request, "enhanced", enhanced)
        dark = otsu(enhanced)
        show(request, "binary", dark)
        regions = self.regions(grey, request)
        sides = [
            [
                blob
                for blob in components(ink, _MIN_AREA, connectivity=4)
                if np.count_nonzero(regions[blob.window] & blob.ink) >= self.least_cover * blob.area
            ]
            for ink in (dark, 1 - dark)
        ]
        text = max(sides, key=text_evidence)
        show(request, "roi", painted(text, grey.shape))
        return text

    def segment(self, ink: np.ndarray, one_line: bool = False) -> Lines:
        """§4.1.4 and §4.1.5, for ink that is known to be text."""
        return self._cut_words(components(ink, _MIN_AREA, connectivity=4), one_line)

    def _cut_words(self, blobs: list[Blob], one_line: bool = False) -> Lines:
        lines = (
            [CutWord(w, self.cut_word(w)) for w in map(united, line) if w.height >= _MIN_HEIGHT]
            for line in group_words(blobs, one_line)
        )
        return [line for line in lines if line]

    def cut_word(self, word: Blob) -> list[Piece]:
        """Algorithm 2: clear the columns that hold little more than the matra."""
        counts = word.ink.sum(0, dtype=np.int32)
        slack = self.slack * max(1, word.height / 40)
        separators = counts <= counts[counts > 0].min() + slack
        profile = word.ink.sum(1, dtype=np.int32)
        row = int(profile[: (word.height + 1) // 2].argmax())
        _, stop = band_around(profile, row, MATRA_DENSITY * profile[row])
        foot = min(stop, row + word.height // 6) + max(1, word.height // 16)
        if self.matra_only:
            separators &= ~word.ink[foot:].any(0)
        split = Blob(word.ink & ~separators, word.left, word.top)
        min_area = (self.least_character * word.height) ** 2
        # The cut takes the hook off ি and ী. What is left of it beside the stem tells them from া.
        head, reach = word.rows(0, word.top + foot), word.height // 8
        pieces = []
        for blob in stacks(split.components(_MIN_AREA)):
            beside = head.columns(blob.left - reach, blob.right + reach)
            if blob.area >= min_area:
                pieces.append(Piece(WHOLE, blob, united([blob, beside]).trimmed().ink))
        return pieces


def lone_glyph(ink: np.ndarray) -> Lines:
    """A picture of one character, without what reaches into it from its edges."""
    height, width = ink.shape
    blobs = components(ink, _MIN_AREA)
    inner = [
        blob
        for blob in blobs
        if (blob.left > 0 or blob.right > 0.3 * width)
        and (blob.right < width or blob.left < 0.7 * width)
        and (blob.top > 0 or blob.bottom > 0.2 * height)
        and (blob.bottom < height or blob.top < 0.8 * height or blob.width < 0.3 * width)
    ]
    if not inner:
        return []
    glyph = united(inner)
    return [[CutWord(glyph, [Piece(WHOLE, glyph, glyph.ink)])]]
