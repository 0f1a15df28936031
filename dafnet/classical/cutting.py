"""A classical system's segmentation of a picture into lines, words and pieces to classify."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from dafnet.classical.components import Blob, painted
from dafnet.classical.matra import hangs_from_matra
from dafnet.imaging.pictures import as_mask, crop_at_working_size, show, stretch_between
from dafnet.imaging.thresholds import otsu
from dafnet.method import Request

UPPER, MIDDLE, LOWER, WHOLE = "upper", "middle", "lower", "whole"
_ZONE_COLOURS = {
    UPPER: (0, 130, 255),
    MIDDLE: (230, 30, 30),
    LOWER: (0, 160, 60),
    WHOLE: (230, 30, 30),
}


@dataclass(frozen=True, eq=False)
class Piece:
    """What is classified at once: a letter, a part of one, or several that were not split.

    Attributes:
        view: The ink that the classifier sees.
    """

    zone: str
    blob: Blob
    view: np.ndarray


@dataclass(frozen=True, eq=False)
class CutWord:
    blob: Blob
    pieces: Sequence[Piece] = ()


Lines = list[list[CutWord]]


@dataclass(frozen=True, eq=False)
class Cutting:
    """Words in a working picture of `shape`, and the homography from there to the input."""

    lines: Lines
    shape: tuple[int, ...]
    to_input: np.ndarray

    @property
    def words(self) -> list[CutWord]:
        return [word for line in self.lines for word in line]

    @property
    def ink(self) -> np.ndarray:
        return painted([word.blob for word in self.words], self.shape)


def cut_crop(grey: np.ndarray, request: Request, segment: Callable[[np.ndarray], Lines]) -> Cutting:
    """A picture that is already one glyph, word or line: all its ink is text."""
    ink = otsu(crop_at_working_size(grey))
    show(request, "binary", ink)
    return Cutting(segment(ink), ink.shape, stretch_between(ink, grey))


def text_evidence(blobs: Sequence[Blob]) -> int:
    """How much of a polarity's ink looks like Bangla words: the length of their matras."""
    return sum(blob.width for blob in blobs if hangs_from_matra(blob))


def show_cutting(request: Request, cutting: Cutting) -> None:
    """The stage pictures `words` and, where there are pieces, `characters`."""
    if request.on_stage is None:
        return
    plain = cv2.cvtColor(as_mask(cutting.ink), cv2.COLOR_GRAY2RGB)
    words = [(WHOLE, word.blob) for word in cutting.words]
    pieces = [(piece.zone, piece.blob) for word in cutting.words for piece in word.pieces]
    for name, blobs in [("words", words), ("characters", pieces)][: 1 + bool(pieces)]:
        picture = plain.copy()
        for zone, blob in blobs:
            corner = blob.right - 1, blob.bottom - 1
            cv2.rectangle(picture, (blob.left, blob.top), corner, _ZONE_COLOURS[zone])
        show(request, name, picture)
