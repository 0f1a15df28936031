"""`headline`: signs seen in perspective, whose words are found by their headlines."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dafnet.classical.components import (
    Blob,
    components,
    outlines,
    painted,
    run_lengths,
    stacks,
    thin,
    united,
)
from dafnet.classical.cutting import (
    LOWER,
    MIDDLE,
    UPPER,
    Cutting,
    CutWord,
    Lines,
    Piece,
    cut_crop,
    text_evidence,
)
from dafnet.classical.grouping import MARK_HEIGHT, group_words
from dafnet.classical.matra import band_around, letter_depth
from dafnet.classical.perspective import correct_perspective
from dafnet.imaging import pictures
from dafnet.imaging.pictures import show
from dafnet.imaging.thresholds import otsu
from dafnet.method import Request

_MIN_AREA, _MIN_HEIGHT = 4, 10
_MAX_SHARE_OF_PICTURE = 0.5


@dataclass(frozen=True)
class Headline:
    """The paper's stages. Pixels are those of a picture of 0.25 MP.

    Attributes:
        line_length: Pixels of the structuring element that finds headlines.
        least_elongation: Of `elongation`. The paper's figure is missing, so this one is fitted.
        most_holes: In a component of text.
        aspect: Range of a component's height over its width.
        ink_ratio: Range of its pixels of ink over the other pixels of its box.
        reach: How far above and below a word its loose parts lie, in heights of the word.
        least_thickness: Of a symbol, in thicknesses of its headline.
        least_descent: How far a lower symbol goes under the baseline, in heights of the letters.
    """

    line_length: int = 21
    least_elongation: float = 6.0
    most_holes: int = 8
    aspect: tuple[float, float] = (0.3, 2.0)
    ink_ratio: tuple[float, float] = (0.3, 3.0)
    reach: float = 0.3
    least_thickness: float = 0.5
    least_descent: float = 0.22

    def cut(self, image: np.ndarray, request: Request) -> Cutting:
        grey = pictures.to_grey(image)
        if request.mode in pictures.CROP_MODES:
            return cut_crop(grey, request, lambda ink: self.segment(ink, True))
        small = pictures.scaled(
            grey, 1 / max(1, round(math.sqrt(grey.size / pictures.PAPER_PIXELS)))
        )
        corrected, dewarping = correct_perspective(small, request)
        show(request, "corrected", corrected)
        dark = otsu(corrected)
        sides = [_sized_like_text(ink) for ink in (dark, 1 - dark)]
        text = self.find_text(max(sides, key=text_evidence), corrected.shape, request)
        lines = [self.cut_line(line) for line in group_words(text)]
        if request.on_stage:
            symbols = [piece.blob for line in lines for word in line for piece in word.pieces]
            show(request, "symbols", painted(symbols, corrected.shape))
        to_input = pictures.stretch_between(small, grey) @ np.linalg.inv(dewarping)
        return Cutting(lines, corrected.shape, to_input)

    def segment(self, ink: np.ndarray, one_line: bool = False) -> Lines:
        """§III-C, for ink that is known to be text."""
        return [self.cut_line(line) for line in group_words(components(ink, _MIN_AREA), one_line)]

    def find_text(self, blobs: list[Blob], shape: tuple[int, ...], request: Request) -> list[Blob]:
        """§III-A and B."""
        found = {blob: self.find_headline(blob) for blob in blobs if blob.height >= _MIN_HEIGHT}
        headlines = {blob: line for blob, line in found.items() if line}
        attached = [blob for blob in headlines if self.looks_like_text(blob)]
        text = attached + self.unattached(attached, [b for b in blobs if b not in set(attached)])
        if request.on_stage:
            stages = {"binary": blobs, "headlines": headlines.values(), "attached": headlines}
            for name, shown in (stages | {"filtered": attached, "text": text}).items():
                show(request, name, painted(list(shown), shape))
        return text

    def find_headline(self, blob: Blob) -> Blob | None:
        """§III: the longest line in the upper half that an opening leaves of the skeleton."""
        if blob.width < self.line_length:
            return None
        upper_half = (blob.height + 1) // 2
        for shape in (thin(blob.ink), blob.ink):
            # An opening by a horizontal line keeps exactly the runs that are as long as the line.
            lengths = run_lengths(shape[:upper_half])
            row, left = np.unravel_index(lengths.argmax(), lengths.shape)
            if (length := lengths[row, left]) >= self.line_length:
                return Blob(
                    np.ones((1, length), np.uint8), blob.left + int(left), blob.top + int(row)
                )
        return None

    def looks_like_text(self, blob: Blob) -> bool:
        """§III-A: the four filters."""
        ratio = blob.area / max(1, blob.ink.size - blob.area)
        return (
            elongation(blob) > self.least_elongation
            and len(outlines(blob.ink)) - 1 <= self.most_holes
            and self.aspect[0] <= blob.height / blob.width <= self.aspect[1]
            and self.ink_ratio[0] <= ratio <= self.ink_ratio[1]
        )

    def unattached(self, words: Sequence[Blob], others: Sequence[Blob]) -> list[Blob]:
        """§III-B: components in a word's widened box. Dots are spared the filters."""
        if not words:
            return []
        left, top, right, bottom = np.array([word.box for word in words]).T
        height = bottom - top
        kept = []
        for blob in others:
            inside = (blob.left >= left - height) & (blob.right <= right + height)
            inside &= blob.top >= top - self.reach * height
            inside &= blob.bottom <= bottom + self.reach * height
            is_dot = (inside & (blob.height < MARK_HEIGHT * height)).any()
            if is_dot or (inside.any() and self.looks_like_text(blob)):
                kept.append(blob)
        return kept

    def cut_line(self, line: Sequence[Sequence[Blob]]) -> list[CutWord]:
        """§III-C and §IV: each word's symbols in their zones."""
        words = [united(parts) for parts in line]
        bare = [self.remove_headline(word) for word in words]
        depth = letter_depth([blob.bottom - top for top, _, hanging in bare for blob in hanging])
        cut = []
        for word, (top, upper, hanging) in zip(words, bare, strict=True):
            zones = [(UPPER, blob) for blob in upper]
            for blob in hanging:
                deep = blob.bottom - top > (1 + self.least_descent) * depth
                base = top + round(1.08 * depth) if deep else blob.bottom
                zones += [(MIDDLE, blob.rows(0, base)), (LOWER, blob.rows(base, blob.bottom))]
            trimmed = [(zone, blob.trimmed()) for zone, blob in zones]
            pieces = [Piece(z, blob, blob.framed(depth / 2)) for z, blob in trimmed if blob.area]
            cut.append(CutWord(word, pieces))
        return cut

    def remove_headline(self, word: Blob) -> tuple[int, list[Blob], list[Blob]]:
        """§III-C: the headline's first row, the symbols above it, and those that hung from it."""
        if word.width < self.line_length / 2:
            return word.top, [], [word]
        profile = word.ink.sum(1, dtype=np.int32)
        row = int(profile[: (word.height + 1) // 2].argmax())
        heights = run_lengths(word.ink.T).T
        thickness = min(float(np.percentile(heights[row][word.ink[row] > 0], 30)), word.height / 5)
        start, stop = band_around(profile, row, 0.6 * profile[row])
        start, stop = max(start, row - round(thickness)), min(stop, row + round(thickness) + 1)
        margin = max(1, round(thickness / 3))
        band = slice(max(0, start - margin), stop + margin)
        ink = word.ink.copy()
        ink[band][heights[band] <= thickness + margin] = 0
        bare, top = Blob(ink, word.left, word.top), word.top + start
        least_thickness = self.least_thickness * thickness
        upper = bare.rows(0, top - margin).components(_MIN_AREA)
        hanging = bare.rows(top, bare.bottom).components(_MIN_AREA)
        hanging = [b for b in hanging if b.bottom > word.top + stop + margin]
        upper, hanging = (
            [b for b in part if thickness_of(b) >= least_thickness] for part in (upper, hanging)
        )
        return top, upper, stacks(hanging)


def elongation(blob: Blob) -> float:
    """Pixels on the boundary over the root of the area: 3.2 for a disc, and more for strokes."""
    return sum(map(len, outlines(blob.ink))) / math.sqrt(blob.area)


def thickness_of(blob: Blob) -> int:
    """§III-C: the greatest, over its pixels, of the shorter of a pixel's two runs."""
    return int(np.minimum(run_lengths(blob.ink), run_lengths(blob.ink.T).T).max())


def _sized_like_text(ink: np.ndarray) -> list[Blob]:
    """Figure 4(c): the components that are neither very small nor very large."""
    blobs = components(ink, _MIN_AREA)
    return [blob for blob in blobs if blob.ink.size <= _MAX_SHARE_OF_PICTURE * ink.size]
