"""Glossaries, exam papers, tables of prose and magazine pages, read with the shipped weights."""

import cv2
import numpy as np
import pytest

from dafnet.synthesis.rng import Rng
from tests.pipeline.documents import GOODS, PROSE, assert_reads, grid_of, squeezed

pytestmark = pytest.mark.slow
SENTENCES = [f"{each.strip()}।" for each in " ".join(PROSE).split("।")[:-1]]


def texts_of(page):
    return [squeezed(block.text) for block in page.blocks]


@pytest.mark.parametrize("questions", [1, 2])
def test_an_exams_marks_stay_with_their_questions(ocr, new_leaf, questions):
    leaf, wanted = new_leaf(1200, 700), []
    for number in "১২"[:questions]:
        stem = f"{number}. {SENTENCES[0]} {SENTENCES[6]}"
        leaf.put(stem, 60, 80 + 50 * len(wanted))
        wanted.append(stem)
        for letter, sentence, mark in zip("কখগঘ", SENTENCES[1:], "১২৩৪", strict=False):
            leaf.put(f"({letter}) {sentence}", 100, 80 + 50 * len(wanted))
            leaf.put(mark, 1130, 80 + 50 * len(wanted), align=1)
            wanted.append(f"({letter}) {sentence} {mark}")
    assert_reads(ocr.read(leaf.image), wanted)


def test_a_glossary_keeps_each_word_with_its_meaning(ocr, new_leaf):
    leaf, wanted, y = new_leaf(1000, 620), [], 60
    for term, sentences in zip(GOODS, ([0], [1, 2], [3], [4, 5], [6]), strict=True):
        leaf.put(term, 60, y + 16)
        leaf.put(":", 250, y + 16)
        for number, each in enumerate(sentences):
            leaf.put(SENTENCES[each], 290, y + 16 + 46 * number)
        wanted += [term, ":", *(SENTENCES[each] for each in sentences)]
        y += 46 * len(sentences) + 12
    assert_reads(ocr.read(leaf.image), wanted)


def test_a_ruled_table_of_prose_is_a_table(ocr, new_leaf):
    leaf, ys = new_leaf(1100, 600), [60, 120, 330, 490]
    rows = [("বিষয়", ["বিবরণ"]), ("নদী", PROSE[:36]), ("রাত", PROSE[44:])]
    for (name, words), y in zip(rows, ys, strict=False):
        leaf.put(name, 80, y + 30)
        leaf.column(words, 240, 780, y + 14)
    for y in ys:
        leaf.rule((60, y), (1040, y))
    for x in (60, 220, 1040):
        leaf.rule((x, ys[0]), (x, ys[-1]))
    grid = grid_of(ocr.read(leaf.image))
    assert [(name, text[:5]) for name, text in grid] == [
        (squeezed(name), squeezed("".join(words))[:5]) for name, words in rows
    ]


def test_stars_between_scenes_are_no_list_and_a_writers_name_no_header(ocr, new_leaf):
    leaf = new_leaf(900, 1500)
    first = leaf.column(PROSE, 60, 780, 60, 3)
    leaf.put("* * *", 450, 240, align=0.5)
    leaf.column(PROSE[len(first) :], 60, 780, 280)
    leaf.put("- সম্পাদক", 840, 520, align=1)
    page = ocr.read(leaf.image)
    assert (page.blocks[1].kind, texts_of(page)[1]) == ("paragraph", "***")
    assert texts_of(page)[-1].endswith("সম্পাদক")


@pytest.mark.parametrize("reversed_out", [False, True])
def test_photos_side_by_side_are_figures_of_their_own(ocr, new_leaf, materials, reversed_out):
    leaf, lefts = new_leaf(1100, 1000), (60, 397, 734)
    leaf.put("নদীর ধারে আমাদের ছোট গ্রাম", 60, 80, 52)
    leaf.column(PROSE, 60, 980, 140, 4)
    for left, name in zip(lefts, GOODS, strict=False):
        leaf.put(name, left + 153, 630, 24, 0.5)
    leaf.column(PROSE, 60, 980, 690)
    image = cv2.subtract((255,) * 3, leaf.image) if reversed_out else leaf.image
    for left in lefts:
        image[350:600, left : left + 306] = materials.backgrounds.scenery((306, 250), Rng(left))
    blocks = ocr.read(image).blocks
    assert [block.kind for block in blocks] == [
        *("heading", "paragraph", *("figure", "caption") * 3, "paragraph")
    ]
    assert np.allclose([block.polygon[0][0] for block in blocks[2:8:2]], lefts, atol=30)
