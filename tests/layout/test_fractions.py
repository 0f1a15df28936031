"""Stacked fractions, among the boxes of connected components."""

import numpy as np

from dafnet.layout.ink.fractions import find_fractions


def stack(x):
    """A letter, a bar and another letter."""
    return [(x, 0, x + 0.5, 0.7), (x - 0.05, 0.9, x + 0.55, 0.98), (x, 1.05, x + 0.5, 1.7)]


def bars(*components):
    return sorted(round(each.bar[0], 2) for each in find_fractions(np.array(components)))


def test_a_product_of_fractions_is_two():
    dot = (5.72, 0.9, 5.8, 0.98)
    assert bars((3, 0.6, 4.5, 1.3), *stack(5), dot, *stack(6)) == [4.95, 5.95]


def test_a_piece_of_a_broken_matra_between_two_words_is_no_bar():
    upper_word, lower_word = (3, 0, 4.9, 0.7), (5.6, 0.9, 7, 1.7)
    nearby = (3, 0.75, 4.2, 1.3)
    assert bars(nearby, *stack(5)) == [4.95]
    assert bars(nearby, upper_word, lower_word, *stack(5)) == []
