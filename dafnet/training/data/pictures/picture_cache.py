"""The pictures of labelled sets, decoded with their targets and kept while there is room."""

import numpy as np

from dafnet.datasets import Sample, WordLabel
from dafnet.datasets.masks import MASK_TEXT, MASK_UNSCORED
from dafnet.errors import DataError
from dafnet.imaging.geometry import fill_polygon
from dafnet.training.data.pictures.labelled_picture import LabelledPicture

# For all the processes of a run on one machine.
CACHE_BYTES = 3 << 30


class PictureCache:
    """Fills up and never evicts: pictures are sampled uniformly, so eviction gains nothing."""

    def __init__(self, target: str, free_bytes: int = CACHE_BYTES) -> None:
        self.target, self.free_bytes = target, free_bytes
        self._pictures: dict[Sample, LabelledPicture] = {}

    def load(self, sample: Sample) -> LabelledPicture:
        if sample in self._pictures:
            return self._pictures[sample]
        picture = decode(sample, self.target)
        size = picture.image.nbytes + picture.ink.nbytes + picture.known.nbytes
        if size <= self.free_bytes:
            self._pictures[sample] = picture
            self.free_bytes -= size
        return picture


def decode(sample: Sample, target: str) -> LabelledPicture:
    """Without a mask, the strokes in and around each word are not known."""
    image = sample.load_image()
    ink = np.zeros(image.shape[:2], np.uint8)
    known = np.full_like(ink, 255)
    mask = sample.load_mask() if target == "strokes" else None
    if mask is None:
        for word in sample.words or ():
            if target == "polygons" and not word.ignore:
                fill_polygon(ink, word.polygon, 255)
            else:
                fill_polygon(known, _expanded(word), 0)
    elif mask.shape != ink.shape:
        raise DataError(
            f"{sample.mask}: is {mask.shape[::-1]}, but its picture is {ink.shape[::-1]}"
        )
    else:
        ink[mask == MASK_TEXT] = 255
        known[mask == MASK_UNSCORED] = 0
    return LabelledPicture(image, ink, known, sample.words)


def _expanded(word: WordLabel) -> np.ndarray:
    """A word's polygon with room for the strokes that a labeller cut off."""
    centre = word.polygon.mean(0)
    return centre + (word.polygon - centre) * 1.15
