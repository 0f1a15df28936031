"""Rendered pictures with the binarizer's labels. Sizes are width and height."""

from collections.abc import Sequence

import cv2
import numpy as np

from dafnet.datasets import WordLabel
from dafnet.synthesis.chance import Chance
from dafnet.synthesis.documents import on_paper
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.painting import Size
from dafnet.synthesis.scenes import render_print, render_signs
from dafnet.synthesis.words import render_crop
from dafnet.training.data.document_pool import DocumentPool
from dafnet.training.data.framing import CAMERA
from dafnet.training.data.labelled_picture import Labelled
from dafnet.training.data.targets import fill

_SHOW_THROUGH_SHARE = 0.35
# Rendered words that are cut to their ink, as the boxes of public sets are.
_TIGHT_SHARE = 0.5


def rendered_scene(
    materials: Materials, size: Size, printed: bool, target: str, chance: Chance
) -> Labelled:
    """Signs, or a piece of a page."""
    scene = (render_print if printed else render_signs)(materials, size, chance)
    if target == "polygons":
        scene.ink[:] = 0
        for word in scene.words:
            fill(scene.ink, word.polygon, 255)
    return _all_known(CAMERA(scene.image, chance, 0.7), scene.ink, scene.words)


def rendered_document(
    materials: Materials, size: Size, pool: DocumentPool, chance: Chance
) -> Labelled:
    """A piece of a document, at times with its back showing through, or with nothing else."""
    front = pool.piece(materials, size, chance)
    back = None
    if chance.happens(_SHOW_THROUGH_SHARE):
        back = pool.piece(materials, size, chance).ink
        if chance.happens(0.5):
            front = front.cleared_below(chance.choice((0, chance.randrange(size[1]))))
    image = CAMERA(on_paper(front.image, back, chance), chance, 0.4)
    return _all_known(image, front.ink, front.words)


def rendered_word(materials: Materials, printed: bool, chance: Chance) -> Labelled:
    script = chance.choice(("bangla", "latin", "latin"))
    crop = render_crop(materials, script, 1, printed, chance)
    word = _all_known(crop.image, crop.ink, None)
    x, y, width, height = cv2.boundingRect((crop.ink > 127).view(np.uint8))
    tight = width and chance.happens(_TIGHT_SHARE)
    return word.cut((x, y, x + width, y + height)) if tight else word


def _all_known(image: np.ndarray, ink: np.ndarray, words: Sequence[WordLabel] | None) -> Labelled:
    return Labelled(image, ink, np.full_like(ink, 255), words)
