import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dafnet.imaging.geometry import axes
from dafnet.layout.order import order_lines

HEIGHT = 30


def box(x, y, width, height=HEIGHT):
    return np.float32([[x, y], [x + width, y], [x + width, y + height], [x, y + height]])


def row(rng, left, right, y, height=HEIGHT):
    """Words of random widths that fill a stretch."""
    words, x = [], left
    while right - x > height:
        width = min(rng.uniform(1.2, 4.5) * height, right - x)
        words.append(box(x, y + rng.uniform(-0.08, 0.08) * height, width, height))
        x += width + rng.uniform(0.2, 0.5) * height
    return words


def assert_order(lines, rng, degrees=0):
    quads = [quad @ axes(math.radians(degrees)).T for line in lines for quad in line]
    shuffled = rng.permutation(len(quads))
    found = [[int(shuffled[n]) for n in line] for line in order_lines([quads[n] for n in shuffled])]
    numbers = iter(range(len(quads)))
    assert found == [[next(numbers) for _ in line] for line in lines]


@pytest.mark.slow
@settings(max_examples=40)
@given(st.integers(0, 2**32), st.integers(1, 3), st.floats(-30, 30), st.booleans())
def test_columns_under_a_headline_at_any_skew(seed, columns, degrees, staggered):
    rng = np.random.default_rng(seed)
    width, gutter = 480, 45
    whole = columns * (width + gutter) - gutter
    lines = [row(rng, 0, whole, 0, 2 * HEIGHT)]
    for column in range(columns):
        left, top = column * (width + gutter), 100 + 20 * (column % 2) * staggered
        lines += [row(rng, left, left + width, top + 42 * n) for n in range(rng.integers(5, 12))]
    assert_order([*lines, row(rng, 0, whole, 700)], rng, degrees)


def test_a_short_last_line_and_a_page_number_make_no_column():
    rng = np.random.default_rng(0)
    lines = [[box(0, 0, 200)], [box(850, 0, 40)]]
    lines += [row(rng, 0, 900 if n % 3 else 200, 50 + 42 * n) for n in range(9)]
    assert_order(lines, rng)


def test_two_signs_side_by_side_are_read_one_after_the_other():
    lines = [[box(x, y, 150), box(x + 160, y, 90)] for x in (0, 500) for y in (0, 45)]
    assert_order(lines, np.random.default_rng(0))


def test_a_sideways_word_is_a_line_of_its_own():
    sideways = np.roll(box(215, -40, HEIGHT, 120), -1, axis=0)
    assert sorted(order_lines([box(0, 0, 100), box(110, 0, 100), sideways])) == [[0, 1], [2]]


@pytest.mark.slow
@given(st.lists(st.tuples(*[st.integers(0, 300)] * 2, *[st.integers(0, 90)] * 2), max_size=25))
def test_every_word_is_placed_once(boxes):
    lines = order_lines([box(*each) for each in boxes])
    assert sorted(n for line in lines for n in line) == list(range(len(boxes)))


@pytest.mark.parametrize("count", [0, 1])
def test_nothing_to_order(count):
    assert order_lines([box(0, 0, 9)] * count) == [[0]] * count
