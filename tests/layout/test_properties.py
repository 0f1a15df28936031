"""Layout on rendered documents with their exact words, so that no network takes part."""

from functools import cache
from itertools import product

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rapidfuzz.distance import Levenshtein

from dafnet.layout.analysis import analyse
from dafnet.layout.blocks import lay_out, phrases_of
from dafnet.layout.boxes import corners
from dafnet.layout.ink.initials import are_initials
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.render.documents import GENRES, render_document
from dafnet.synthesis.rng import Rng

materials = cache(Materials)


@cache
def document(number):
    return render_document(materials(), (1240, 1400), Rng(number), number)


def laid_out(image, quads, texts):
    """The blocks, and the numbers of each phrase's words."""
    page = analyse(image, np.float32(quads))
    found = ([n for n in places if page.sources[n] >= 0] for places in page.phrases)
    places = list(filter(None, found))
    words = [page.sources[each].tolist() for each in places]
    lines = (" ".join(texts[n] for n in each) for each in words)
    phrases = phrases_of(page, zip(places, lines, strict=True))
    placed = {n for each in page.phrases for n in each} | set(page.tall)
    assert placed | {n for grid in page.grids for n in grid.debris} == set(range(len(page.boxes)))
    return lay_out(page, {each[0]: p for each, p in zip(places, phrases, strict=True)}, {}), words


def moved(page, degrees=0, scale=1, shift=(0, 0)):
    height, width = page.ink.shape
    affine = cv2.getRotationMatrix2D((width / 2, height / 2), degrees, scale)
    frame = cv2.transform(corners(np.float32([[0, 0, width, height]])), affine)[0]
    affine[:, 2] += shift - frame.min(0)
    size = (np.ptp(frame, axis=0) + shift).astype(int).tolist()
    image = cv2.warpAffine(page.image, affine, size, borderValue=(255, 255, 255))
    quads = cv2.transform(np.array([word.quad for word in page.words]), affine)
    return laid_out(image, quads, [word.text for word in page.words])


def order_of(blocks, words):
    return [n for block in blocks for phrase in block.phrases for n in words[phrase.number]]


def assert_sound(blocks, words):
    numbers = [phrase.number for block in blocks for phrase in block.phrases]
    assert sorted(numbers) == list(range(len(words)))
    for block in blocks:
        assert block.phrases
        places = [
            place
            for (row, column, rows, columns), _ in block.cells
            for place in product(range(row, row + rows), range(column, column + columns))
        ]
        if places:
            assert sorted(places) == list(np.ndindex(*np.add(max(places), 1)))
            assert [span[:2] for span, _ in block.cells] == sorted(s[:2] for s, _ in block.cells)


@pytest.mark.parametrize("number", range(2 * len(GENRES)))
def test_every_word_is_placed_once_in_the_order_it_was_set(number):
    blocks, words = moved(document(number))
    assert_sound(blocks, words)
    order = order_of(blocks, words)
    # Sideways words are laid out after they are read, which is not done here.
    sides = [word.polygon[1] - word.polygon[0] for word in document(number).words]
    assert len(set(order)) == len(order) > 0.98 * sum(along > abs(down) for along, down in sides)
    assert Levenshtein.normalized_distance(order, sorted(order)) < 0.02


def test_two_numbers_make_no_table_in_a_narrow_newspaper_column():
    blocks, _ = moved(document(5))
    assert not any(block.cells for block in blocks)


@settings(max_examples=24)
@given(
    st.integers(0, len(GENRES) - 1),
    st.floats(-12, 12),
    st.floats(0.75, 1.8),
    st.tuples(st.integers(0, 60), st.integers(0, 60)),
)
def test_layout_survives_skew_scale_and_shift(number, degrees, scale, shift):
    before, after = moved(document(number)), moved(document(number), degrees, scale, shift)
    assert_sound(*after)
    assert order_of(*after) == order_of(*before)
    grids = (
        [[span for span, _ in b.cells] for b in each[0] if b.cells] for each in (before, after)
    )
    assert next(grids) == next(grids)


def test_merged_cells_survive_enlarging():
    pages = moved(document(6))[0], moved(document(6), 0, 1.53125)[0]
    before, after = ([[span for span, _ in b.cells] for b in page if b.cells] for page in pages)
    assert before == after


SIDES = st.tuples(st.integers(0, 400), st.integers(0, 300), st.integers(0, 120), st.integers(0, 60))
TEXTS = st.sampled_from(["১.", "(ক)", "(খ)", ":", "৳", "১২", "তারিখ:", "শব্দ", "শেষ।", "a word"])


@settings(max_examples=150)
@given(st.lists(st.tuples(SIDES, TEXTS), min_size=1, max_size=60), st.lists(SIDES, max_size=10))
def test_any_heap_of_words_and_boxes_gives_sound_blocks(words, frames):
    image = np.full((330, 460, 3), 255, np.uint8)
    for (x, y, _, height), _ in words:
        cv2.putText(image, "wo", (x, y + height), 0, 0.6, (0, 0, 0))
    for x, y, width, height in frames:
        cv2.rectangle(image, (x // 2, y // 2, 3 * width + 1, 3 * height + 1), (0, 0, 0))
    boxes = np.float32([(x, y, x + width, y + height) for (x, y, width, height), _ in words])
    assert_sound(*laid_out(image, corners(boxes), [text for _, text in words]))


def test_a_tall_shape_that_words_touch_at_its_left_is_no_drop_cap():
    shape = np.array([[5.0, 0, 6.5, 3]])
    at_right = np.array([[6.8, y, 10, y + 1] for y in range(3)])
    assert are_initials(shape, at_right).tolist() == [True]
    assert are_initials(shape, np.r_[at_right, at_right - (5, 0, 5, 0)]).tolist() == [False]


def test_tight_ruled_cells_make_a_table():
    image, boxes = np.full((300, 600, 3), 255, np.uint8), []
    for y in range(60, 180, 24):
        for left, right in ((54, 130), (156, 226), (232, 302)):
            boxes.append((left, y + 1, right, y + 23))
            cv2.putText(image, "words", (left + 2, y + 18), 0, 0.7, (0, 0, 0), 2)
        for x, width in ((50, 100), (150, 260)):
            cv2.rectangle(image, (x, y, width + 1, 25), (0, 0, 0))
    (table,), _ = laid_out(image, corners(np.float32(boxes)), ["some words"] * len(boxes))
    assert [span[:2] for span, _ in table.cells] == list(np.ndindex(5, 2))
