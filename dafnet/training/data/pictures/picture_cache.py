"""The pictures of labelled sets, decoded with their targets and kept while there is room."""

import numpy as np

from dafnet.datasets import Sample, WordLabel
from dafnet.datasets.masks import MASK_TEXT, MASK_UNSCORED
from dafnet.errors import DataError
from dafnet.training.data.pictures.labelled_picture import Labelled
from dafnet.training.data.pictures.targets import fill

# For all the processes of a run on one machine.
CACHE_BYTES = 3 << 30


class PictureCache:
    """Keeps the first `room` bytes. Pictures are drawn at random, so none is better to keep."""

    def __init__(self, target: str, room: int = CACHE_BYTES) -> None:
        self.target, self.room = target, room
        self._kept: dict[Sample, Labelled] = {}

    def load(self, sample: Sample) -> Labelled:
        if sample in self._kept:
            return self._kept[sample]
        picture = decode(sample, self.target)
        size = picture.image.nbytes + picture.ink.nbytes + picture.known.nbytes
        if size <= self.room:
            self._kept[sample] = picture
            self.room -= size
        return picture


def decode(sample: Sample, target: str) -> Labelled:
    """Without a mask, the strokes in and around each word are not known."""
    image = sample.load_image()
    ink = np.zeros(image.shape[:2], np.uint8)
    known = np.full_like(ink, 255)
    mask = sample.load_mask() if target == "strokes" else None
    if mask is None:
        for word in sample.words or ():
            learnt = target == "polygons" and not word.ignore
            fill(
                ink if learnt else known,
                word.polygon if learnt else _around(word),
                255 * learnt,
            )
    elif mask.shape != ink.shape:
        raise DataError(
            f"{sample.mask}: is {mask.shape[::-1]}, but its picture is {ink.shape[::-1]}"
        )
    else:
        ink[mask == MASK_TEXT] = 255
        known[mask == MASK_UNSCORED] = 0
    return Labelled(image, ink, known, sample.words)


def _around(word: WordLabel) -> np.ndarray:
    """A word's polygon with room for the strokes that a labeller cut off."""
    centre = word.polygon.mean(0)
    return centre + (word.polygon - centre) * 1.15
