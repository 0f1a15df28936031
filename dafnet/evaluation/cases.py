"""The inputs of an evaluation: a labelled picture, or each of its words."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from dafnet.datasets.block_labels import BlockLabel
from dafnet.datasets.masks import MASK_BACKGROUND, MASK_TEXT, MASK_UNSCORED
from dafnet.datasets.region_labels import RegionLabel
from dafnet.datasets.samples import Sample, WordLabel
from dafnet.errors import DataError
from dafnet.imaging.crops import straighten
from dafnet.imaging.geometry import fill_polygon

_MIN_CROP_SIDE = 2


@dataclass(frozen=True)
class Case:
    """A uint8 RGB (H, W, 3) image with its ground truth. `mask` is uint8 (H, W).

    `filled`: the mask is filled polygons, not strokes. `line`: the crop is a whole line.
    """

    image: np.ndarray
    mask: np.ndarray | None = None
    words: tuple[WordLabel, ...] | None = None
    script: str | None = None
    text: str | None = None
    filled: bool = False
    line: bool = False
    blocks: tuple[BlockLabel, ...] | None = None
    regions: tuple[RegionLabel, ...] | None = None
    contains: str | None = None

    @property
    def needs_words(self) -> bool:
        labels = self.words, self.script, self.text, self.blocks, self.regions, self.contains
        return any(label is not None for label in labels)


def load_cases(sample: Sample, by_word: bool = False, filled: bool = False) -> list[Case]:
    """The picture as one case or, with `by_word`, one for each word that has something to score."""
    image = sample.load_image()
    if not filled:
        mask = sample.load_mask()
    else:
        mask = None if sample.words is None else filled_truth(sample.words, image.shape[:2])
    if mask is not None and mask.shape != image.shape[:2]:
        sizes = [f"{plane.shape[1]}×{plane.shape[0]}" for plane in (mask, image)]
        raise DataError(f"{sample.mask}: is {sizes[0]}, but its picture is {sizes[1]}")
    if by_word and sample.words is not None:
        cut = (_crop(image, mask, word, filled) for word in sample.words if not word.ignore)
        cases = [case for case in cut if case is not None]
    else:
        labels = sample.words, sample.script, sample.text
        case = Case(image, mask, *labels, filled, blocks=sample.blocks)
        # A page that is read as one word has no layout to score.
        whole = replace(case, regions=sample.regions, contains=sample.contains)
        cases = [case if by_word else whole]
    return [case for case in cases if case.needs_words or case.mask is not None]


def filled_truth(words: Sequence[WordLabel], shape: tuple[int, ...]) -> np.ndarray:
    """A mask in which each word's whole polygon is text. Ignored words are not scored."""
    mask = np.full(shape, MASK_BACKGROUND, np.uint8)
    for word in sorted(words, key=lambda word: not word.ignore):
        fill_polygon(mask, word.polygon, MASK_UNSCORED if word.ignore else MASK_TEXT)
    return mask


def _crop(image: np.ndarray, mask: np.ndarray | None, word: WordLabel, filled: bool) -> Case | None:
    """With a mask, the bounding box, so that no truth is resampled; else the rectified word."""
    x, y, width, height = cv2.boundingRect(word.polygon)
    window = np.s_[max(y, 0) : max(y + height, 0), max(x, 0) : max(x + width, 0)]
    if min(image[window].shape[:2]) < _MIN_CROP_SIDE:
        return None
    if mask is not None:
        return Case(
            image[window].copy(), mask[window], None, word.script, word.text, filled, word.line
        )
    pixels = straighten(image, word.quad, most_height=len(image))
    return Case(pixels, script=word.script, text=word.text, line=word.line)
