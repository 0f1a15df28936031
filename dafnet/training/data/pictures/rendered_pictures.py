"""Rendered pictures with the binarizer's labels. Sizes are width and height."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import cv2
import numpy as np

from dafnet.datasets import WordLabel
from dafnet.imaging.geometry import fill_polygon
from dafnet.synthesis.effects.painting import Size
from dafnet.synthesis.fonts.typesetting import TextBlock
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.render.block_pool import BlockPool
from dafnet.synthesis.render.documents import on_paper
from dafnet.synthesis.render.scenes import render_print, render_signs
from dafnet.synthesis.render.words import render_crop
from dafnet.synthesis.rng import Rng
from dafnet.training.data.pictures.document_pool import DocumentPool
from dafnet.training.data.pictures.framing import CAMERA
from dafnet.training.data.pictures.labelled_picture import LabelledPicture

# How often a block of typeset text is reused, with another pose, paint and background.
TEXT_USES = 4
_SHOW_THROUGH_SHARE = 0.35
# Share of rendered words that are cropped to their ink, as the boxes of public sets are.
_TIGHT_SHARE = 0.5


@dataclass
class Pools:
    """What is made once and serves several pictures."""

    signs: BlockPool[TextBlock] = field(default_factory=lambda: BlockPool(TEXT_USES))
    prints: BlockPool[tuple[TextBlock, float]] = field(default_factory=lambda: BlockPool(TEXT_USES))
    documents: DocumentPool = field(default_factory=lambda: DocumentPool(TEXT_USES))


def rendered_scene(
    materials: Materials, size: Size, printed: bool, target: str, pools: Pools, rng: Rng
) -> LabelledPicture:
    """Signs, or a part of a page."""
    if printed:
        scene = render_print(materials, size, rng, pool=pools.prints)
    else:
        scene = render_signs(materials, size, rng, pool=pools.signs)
    if target == "polygons":
        scene.ink[:] = 0
        for word in scene.words:
            fill_polygon(scene.ink, word.polygon, 255)
    image = CAMERA(scene.image, rng, 0.7)
    return _all_known(image, scene.ink, scene.words)


def rendered_document(
    materials: Materials, size: Size, pool: DocumentPool, rng: Rng
) -> LabelledPicture:
    """A crop of a document, at times with bleed-through, at times with only that."""
    front = pool.crop(materials, size, rng)
    back = None
    if rng.happens(_SHOW_THROUGH_SHARE):
        back = pool.ink(materials, size, rng)
        if rng.happens(0.5):
            front = front.cleared_below(rng.choice((0, rng.randrange(size[1]))))
    image = CAMERA(on_paper(front.image, back, rng), rng, 0.4)
    return _all_known(image, front.ink, front.words)


def rendered_word(materials: Materials, printed: bool, rng: Rng) -> LabelledPicture:
    script = rng.choice(("bangla", "latin", "latin"))
    crop = render_crop(materials, script, 1, printed, rng)
    word = _all_known(crop.image, crop.ink, None)
    x, y, width, height = cv2.boundingRect((crop.ink > 127).view(np.uint8))
    tight = width and rng.happens(_TIGHT_SHARE)
    return word.cut((x, y, x + width, y + height)) if tight else word


def _all_known(
    image: np.ndarray, ink: np.ndarray, words: Sequence[WordLabel] | None
) -> LabelledPicture:
    return LabelledPicture(image, ink, np.full_like(ink, 255), words)
