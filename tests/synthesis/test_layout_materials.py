"""Rendered pictures that teach the layout models and the first pass their rarer cases."""

import unicodedata

import cv2
import numpy as np
import pytest

from dafnet.synthesis.render.documents.page import render_document, render_title_page
from dafnet.synthesis.render.documents.sheet import Canvas
from dafnet.synthesis.render.facades import render_facade
from dafnet.synthesis.rng import Rng
from dafnet.text.alphabet import SMALL_MARKS

EXAM = 11


@pytest.mark.slow
def test_a_worked_solution_is_a_formula_whose_fractions_touch_no_other_line(materials):
    pages = [render_document(materials, (900, 1200), Rng(seed), EXAM) for seed in range(12)]
    assert any(b["kind"] == "formula" and "বা," in b["text"] for p in pages for b in p.blocks)
    stacked = 0
    for page in pages:
        middles = np.array([word.polygon.mean(0) for word in page.words])
        for word in (word for word in page.words if ")/(" in word.text):
            inside = (middles > word.polygon.min(0)) & (middles < word.polygon.max(0))
            assert inside.all(1).sum() == 1
            stacked += 1
    assert stacked


def test_a_reversed_area_has_light_type_and_keeps_its_figure(materials):
    canvas = Canvas((60, 40), materials, Rng(0))
    canvas.fill(5, 5, 8, 8, (0, 0, 0))
    canvas.fill(20, 10, 30, 20, (200, 30, 40))
    canvas.label("figure", area=(20, 10, 30, 20))
    canvas.reverse((0, 0, 40, 40), (10, 20, 60))
    assert canvas.image[[6, 30, 15, 30], [6, 6, 25, 50]].tolist() == [
        *([255, 255, 255], [10, 20, 60], [200, 30, 40], [255, 255, 255])
    ]


def test_a_title_page_is_centred_under_a_larger_title(materials):
    page = render_title_page(materials, (900, 1200), Rng(1), 20)
    middles = [region.polygon[:, 0].mean() for region in page.regions]
    heights = [np.ptp(word.polygon[:, 1]) for word in page.words]
    assert middles == pytest.approx([450] * len(middles), abs=8)
    assert page.regions[page.owners[np.argmax(heights)]].kind == "heading"


@pytest.mark.parametrize("seed", range(5))
def test_a_facades_false_words_lie_on_its_windows(materials, seed):
    image, words = render_facade(materials.backgrounds, Rng(seed))
    covered = np.zeros(image.shape[:2], np.uint8)
    cv2.fillPoly(covered, [word.polygon.round().astype(np.int32) for word in words], 1)
    assert image[covered > 0].std(0).max() > 10


@pytest.mark.parametrize("script", ["bangla", "latin", "devanagari"])
def test_a_corpus_can_give_far_more_small_marks(materials, script):
    def marked(corpus):
        phrases = (" ".join(corpus.phrase(script, 1, Rng(seed))) for seed in range(100))
        return sum(not SMALL_MARKS.isdisjoint(unicodedata.normalize("NFD", p)) for p in phrases)

    assert marked(materials.corpus.with_small_marks()) > 50 > marked(materials.corpus)
