"""Layout on rendered documents with their exact words, so that only its own networks take part.

No test names a page of the generator. Each searches for pages of the kind that it is about, and
fails if there are too few, so that a changed generator cannot leave it with nothing to check.
"""

from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache
from itertools import islice, pairwise, product

import cv2
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from rapidfuzz.distance import Levenshtein

from benchmarks.documents import layout_models
from dafnet.layout.analysis import analyse
from dafnet.layout.blocks import lay_out, measure_lines
from dafnet.layout.boxes import corners
from dafnet.layout.dewarping import fit_dewarping
from dafnet.layout.ink.initials import are_drop_caps
from dafnet.layout.ink.marks import find_marks
from dafnet.layout.ink.planes import Ink
from dafnet.layout.ink.rules import find_rules
from dafnet.region import Region
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.render.documents import GENRES, render_document
from dafnet.synthesis.rng import Rng

materials = cache(Materials)


@cache
def document(seed):
    return render_document(materials(), (1240, 1400), Rng(seed), seed)


def laid_out(image, quads, texts):
    """The blocks, and the indices of each phrase's words."""
    # Each region carries its index as its text. Marks that the analysis adds have none.
    (layout, order), quads = layout_models(), np.float32(quads)
    regions = [Region(quad, text=str(n)) for n, quad in enumerate(quads)]
    page = analyse(image, regions, layout(image, quads))
    debris = {page.regions[n] for grid in page.grids for n in grid.debris}
    on_lines = {region for line in page.lines for region in line.regions}
    assert on_lines | set(page.tall) | debris == set(page.regions)
    lines, words = [], []
    for line in page.lines:
        if regions := tuple(region for region in line.regions if region.text):
            words.append([int(region.text) for region in regions])
            read = tuple(replace(region, text=texts[int(region.text)]) for region in regions)
            lines.append(replace(line, regions=regions, words=read))
    return lay_out(order, page, measure_lines(lines)), words


def moved(page, degrees=0, scale=1, shift=(0, 0)):
    height, width = page.ink.shape
    affine = cv2.getRotationMatrix2D((width / 2, height / 2), degrees, scale)
    frame = cv2.transform(corners(np.float32([[0, 0, width, height]])), affine)[0]
    affine[:, 2] += shift - frame.min(0)
    size = (np.ptp(frame, axis=0) + shift).astype(int).tolist()
    image = cv2.warpAffine(page.image, affine, size, borderValue=(255, 255, 255))
    quads = cv2.transform(np.array([word.quad for word in page.words]), affine)
    return laid_out(image, quads, [word.text for word in page.words])


@cache
def unmoved(seed):
    return moved(document(seed))


def grids_of(blocks):
    return [[span for span, _ in block.cells] for block in blocks if block.cells]


def filled_cells(blocks):
    """Where each starts. In a dark head, the rule before an empty cell may not show."""
    return [[span[:2] for span, lines in block.cells if lines] for block in blocks if block.cells]


def has_columns(blocks):
    """Whether the reading order goes far back up the page, to the right."""
    boxes = [block.box for block in blocks]
    return any(b[1] < a[3] - 10 and b[0] > a[2] for a, b in pairwise(boxes))


KINDS = {
    "columns": has_columns,
    "table": lambda blocks: any(len(grid) >= 8 for grid in grids_of(blocks)),
    "merged cells": lambda blocks: any(s[2:] != (1, 1) for grid in grids_of(blocks) for s in grid),
    "list": lambda blocks: sum(block.kind == "list_item" for block in blocks) >= 3,
}
FLOATS = "figure", "caption"
PAGES_OF_A_KIND, MAX_SEED = 3, 240


def has_dashed_rules(seed):
    """Resampling closes some gaps of a dashed hairline and fades others, so cells can change."""
    page = document(seed)
    quads = np.float32([word.quad for word in page.words])
    dewarping = fit_dewarping(quads)
    boxes = dewarping.boxes(quads)[0]
    ink = Ink(page.image, dewarping, boxes)
    return len(find_marks(ink, boxes, find_rules(ink, boxes)).borders.horizontal) > 0


def seeds_with(kind, but=lambda seed: False):
    matching = (n for n in range(MAX_SEED) if KINDS[kind](unmoved(n)[0]) and not but(n))
    seeds = list(islice(matching, PAGES_OF_A_KIND))
    assert len(seeds) == PAGES_OF_A_KIND, f"of {MAX_SEED} pages, only {seeds} have {kind}"
    return seeds


def order_of(blocks, words):
    return [n for block in blocks for phrase in block.phrases for n in words[phrase.number]]


def misplaced(seed, order):
    """Edits that restore the order within each story, and the words of those. The rest is free."""
    page, stories = document(seed), defaultdict(list)
    for word in order:
        if (region := page.regions[page.owners[word]]).story and region.kind not in FLOATS:
            stories[region.story].append(word)
    counts = [(Levenshtein.distance(each, sorted(each)), len(each)) for each in stories.values()]
    return np.reshape(counts, (-1, 2)).sum(0)


def line_numbers(seed):
    page = document(seed)
    return {n for n, owner in enumerate(page.owners) if page.regions[owner].kind == "line_number"}


def assert_sound(blocks, words, spare=frozenset()):
    """Only the `spare` words may be left out."""
    numbers = [phrase.number for block in blocks for phrase in block.phrases]
    wanted = [n for n, own in enumerate(words) if n in numbers or not set(own) <= spare]
    assert sorted(numbers) == wanted
    for block in blocks:
        assert block.phrases or block.kind == "figure"
        slots = [
            slot
            for (row, column, rows, columns), _ in block.cells
            for slot in product(range(row, row + rows), range(column, column + columns))
        ]
        if slots:
            assert sorted(slots) == list(np.ndindex(*np.add(max(slots), 1)))
            assert [span[:2] for span, _ in block.cells] == sorted(s[:2] for s, _ in block.cells)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["any", *KINDS])
def test_every_word_is_placed_once_in_the_order_it_was_set(kind):
    counts = []
    for seed in range(2 * len(GENRES)) if kind == "any" else seeds_with(kind):
        blocks, words = unmoved(seed)
        assert_sound(blocks, words, line_numbers(seed))
        order = order_of(blocks, words)
        # Rotated words are laid out after they are recognized, which is not done here.
        sides = [word.polygon[1] - word.polygon[0] for word in document(seed).words]
        horizontal = sum(along > abs(down) for along, down in sides)
        assert len(set(order)) > 0.98 * horizontal - len(line_numbers(seed)), seed
        # A diagram's stroke may cut a label in two, and each piece has the word's index.
        page, twice = document(seed), (n for n, count in Counter(order).items() if count > 1)
        assert {page.regions[page.owners[n]].kind for n in twice} <= {"figure"}, seed
        counts.append(misplaced(seed, order))
    wrong, checked = np.transpose(counts)
    # The order is a network's, so a page may be wrong in places.
    assert checked.sum() >= 200 and np.median(wrong) == 0, counts
    assert wrong.sum() < (0.02 if kind == "any" else 0.05) * checked.sum(), counts


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_layout_survives_skew_scale_and_shift(kind):
    seeds, met = seeds_with(kind, but=has_dashed_rules), Counter()

    @settings(max_examples=6)
    @given(
        st.sampled_from(seeds),
        st.floats(-12, 12),
        st.floats(0.75, 1.8),
        st.tuples(st.integers(0, 60), st.integers(0, 60)),
    )
    @example(seeds[0], 0, 1.53125, (0, 0))
    @example(seeds[1], -7, 0.8, (13, 40))
    @example(seeds[2], 9, 1.4, (55, 3))
    def check(seed, degrees, scale, shift):
        before, after = unmoved(seed), moved(document(seed), degrees, scale, shift)
        assert_sound(*after, line_numbers(seed))
        (wrong, checked), (wrong_before, _) = (
            misplaced(seed, order_of(*e)) for e in (after, before)
        )
        # Where the order network is in doubt, a line or two may change places.
        assert wrong <= wrong_before + 0.05 * checked
        assert filled_cells(after[0]) == filled_cells(before[0])
        met.update(skewed=abs(degrees) > 3, reduced=scale < 0.9, enlarged=scale > 1.3)

    check()
    assert met["skewed"] >= 2 and met["reduced"] >= 1 and met["enlarged"] >= 2, met


SIDES = st.tuples(st.integers(0, 400), st.integers(0, 300), st.integers(0, 120), st.integers(0, 60))
TEXTS = st.sampled_from(["১.", "(ক)", "(খ)", ":", "৳", "১২", "তারিখ:", "শব্দ", "শেষ।", "a word"])


@pytest.mark.slow
def test_any_heap_of_words_and_boxes_gives_sound_blocks():
    met = Counter()

    @settings(max_examples=150)
    @given(st.lists(st.tuples(SIDES, TEXTS), min_size=1, max_size=60), st.lists(SIDES, max_size=10))
    def check(words, frames):
        image = np.full((330, 460, 3), 255, np.uint8)
        for (x, y, _, height), _ in words:
            cv2.putText(image, "wo", (x, y + height), 0, 0.6, (0, 0, 0))
        for x, y, width, height in frames:
            cv2.rectangle(image, (x // 2, y // 2, 3 * width + 1, 3 * height + 1), (0, 0, 0))
        boxes = np.float32([(x, y, x + width, y + height) for (x, y, width, height), _ in words])
        blocks, indices = laid_out(image, corners(boxes), [text for _, text in words])
        assert_sound(blocks, indices)
        met.update(several_blocks=len(blocks) > 2, framed=bool(blocks and frames))

    check()
    assert met["several_blocks"] >= 20 and met["framed"] >= 20, met


def test_a_tall_shape_that_words_touch_at_its_left_is_no_drop_cap():
    shape = np.array([[5.0, 0, 6.5, 3]])
    at_right = np.array([[6.8, y, 10, y + 1] for y in range(3)])
    assert are_drop_caps(shape, at_right).tolist() == [True]
    assert are_drop_caps(shape, np.r_[at_right, at_right - (5, 0, 5, 0)]).tolist() == [False]


def test_a_grey_hairline_between_two_rows_of_pixels_is_a_rule():
    image, boxes = np.full((300, 600, 3), 255, np.uint8), []
    for y, left in product(range(60, 180, 40), (60, 260)):
        boxes.append((left, y + 8, left + 76, y + 30))
        cv2.putText(image, "words", (left + 2, y + 26), 0, 0.7, (0, 0, 0), 2)
    for y in range(60, 181, 40):
        image[y : y + 2, 50:452] = 230
    for x in (50, 250, 450):
        image[60:182, x : x + 2] = 230
    quads = corners(np.float32(boxes))
    (grid,) = analyse(image, list(map(Region, quads)), layout_models()[0](image, quads)).grids
    assert [span[:2] for span in grid.spans] == list(np.ndindex(3, 2))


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
