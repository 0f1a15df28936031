"""Rendered documents and signs as labelled pages, with word boxes that err as detected ones do."""

from dataclasses import replace

import cv2
import numpy as np

from dafnet.datasets.samples import WordLabel
from dafnet.imaging.crops import resize
from dafnet.layout.boxes import centres
from dafnet.layout.dewarping import usual_height
from dafnet.layout.learnt.view import SCALE
from dafnet.pipeline.modes import MIN_PAGE_WORDS
from dafnet.synthesis.effects.painting import size_of
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.render.documents import GENRES, RenderedDocument, on_paper, render_document
from dafnet.synthesis.render.documents.genres import is_in_columns
from dafnet.synthesis.render.documents.page import render_title_page
from dafnet.synthesis.render.documents.scanning import aged, watermarked
from dafnet.synthesis.render.facades import render_facade
from dafnet.synthesis.render.scenes import render_signs
from dafnet.synthesis.rng import Rng
from dafnet.training.data.pages.labelled_page import LabelledPage

# The view has half as many pixels, so smaller type would lose nothing but its thin rules.
_EM = 13
_WORD_USES = 12
_CLIPPING_SHARE, _PHOTO_SHARE = 0.2, 0.12


def rendered_page(materials: Materials, rng: Rng) -> LabelledPage:
    while True:
        genre = rng.randrange(len(GENRES))
        width = rng.uniform(42, 115) if is_in_columns(genre) else rng.uniform(30, 68)
        height = width * rng.uniform(1.25, 1.5)
        if rng.happens(_CLIPPING_SHARE):
            width, height = rng.uniform(24, 55), rng.uniform(8, 28)
        elif rng.happens(0.08):
            width, height = height, width
        size = round(width * _EM), round(height * _EM)
        document = render_document(materials, size, rng, genre, _WORD_USES, _EM)
        if len(document.words) >= 8:
            return _scanned(document, materials, rng)


def rendered_title_page(materials: Materials, rng: Rng) -> LabelledPage:
    while True:
        size = round(rng.uniform(16, 36) * _EM), round(rng.uniform(11, 30) * _EM)
        document = render_title_page(materials, size, rng, _EM)
        if len(document.words) >= MIN_PAGE_WORDS:
            page = _scanned(document, materials, rng)
            return replace(page, picture=aged(page.picture, rng)) if rng.happens(0.6) else page


def _scanned(document: RenderedDocument, materials: Materials, rng: Rng) -> LabelledPage:
    # Upside down, the page's own ink shows through where the page is blank too.
    back = document.ink[::-1].copy() if rng.happens(0.15) else None
    image = watermarked(document.image, materials, rng) if rng.happens(0.15) else document.image
    page, unit = _reduced(on_paper(image, back, rng), document.words, rng)
    regions = [replace(each, polygon=each.polygon / unit) for each in document.regions]
    page = replace(page, owners=np.array(document.owners), regions=regions, in_order=True)
    return _on_a_desk(page, materials, rng) if rng.happens(_PHOTO_SHARE) else page


def rendered_scene(materials: Materials, rng: Rng) -> LabelledPage:
    while True:
        scene = render_signs(materials, (rng.randint(256, 480), rng.randint(200, 400)), rng, False)
        if scene.words:
            return replace(_reduced(scene.image, scene.words, rng)[0], mode="scene")


def rendered_facade(materials: Materials, rng: Rng) -> LabelledPage:
    return replace(_reduced(*render_facade(materials.backgrounds, rng), rng)[0], mode="scene")


def _reduced(image: np.ndarray, labels: list[WordLabel], rng: Rng) -> tuple[LabelledPage, float]:
    """The page without regions, and the pixels of the image in a word height."""
    words = np.array([(*word.polygon.min(0), *word.polygon.max(0)) for word in labels])
    sizes = words[:, 2:] - words[:, :2]
    # The detector's boxes are looser or tighter with the font, and each is a little off.
    sizes += sizes.min(1, keepdims=True) * (rng.uniform(-0.08, 0.15), rng.uniform(-0.05, 0.15))
    unit = usual_height(sizes)
    words = np.c_[centres(words) - sizes / 2, centres(words) + sizes / 2] / unit
    words += rng.field(len(words), 4) * rng.uniform(0.01, 0.06)
    words[:, 2:] = np.maximum(words[:, 2:], words[:, :2] + 0.2)
    size = (max(1, round(side * SCALE / unit)) for side in size_of(image))
    texts = [word.text or "" for word in labels]
    return LabelledPage(resize(image, *size), words, texts, np.full(len(words), -1), ()), unit


def _on_a_desk(page: LabelledPage, materials: Materials, rng: Rng) -> LabelledPage:
    """With what a camera or a scanner sees around the paper, which is no figure."""
    width, height = size_of(page.picture)
    left, top, right, bottom = (int(rng.uniform(-0.08, 0.16) * width) for _ in range(4))
    left, top, right, bottom = (max(0, side) for side in (left, top, right, bottom))
    size = left + width + right, top + height + bottom
    desk = rng.choice((materials.backgrounds.surface, materials.backgrounds.scenery))(size, rng)
    desk = cv2.convertScaleAbs(desk, alpha=rng.choice((0.15, 0.7, 1)))
    desk[top : top + height, left : left + width] = page.picture
    return page.moved(desk, lambda points: np.tile((left / SCALE, top / SCALE), (len(points), 1)))
