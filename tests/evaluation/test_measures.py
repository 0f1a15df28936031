import numpy as np
import pytest

from dafnet.datasets.samples import WordLabel, box
from dafnet.evaluation.cases import Case
from dafnet.evaluation.measures import measure
from dafnet.results import Line, Page, Word, as_polygon

IMAGE = np.zeros((20, 100, 3), np.uint8)


def label(left, right, text="ab", script="latin", ignore=False):
    return WordLabel(box(left, 0, right, 10), script, text, ignore)


def word(left, right, text="ab", script="latin"):
    return Word(as_polygon(box(left, 0, right, 10)), script, 1.0, text, 0.9)


def page(*words, mask=None):
    return Page(100, 20, (Line(words[0].polygon, words),) if words else (), mask)


def test_pixels_leave_out_what_is_not_scored():
    truth = np.uint8([[0, 0, 0, 0, 128, 255, 255]])
    result = np.uint8([[0, 255, 255, 255, 0, 0, 255]])
    scores = measure(Case(IMAGE, truth), page(mask=result))[0].scores()
    assert (scores["mask_precision"], scores["mask_recall"], scores["mask_f"]) == (
        0.5,
        0.25,
        0.3333,
    )


def test_boxes_match_one_to_one_and_not_in_ignored_words():
    labels = label(0, 20), label(30, 50), label(60, 90, None, ignore=True)
    found = page(word(0, 20), word(1, 20), word(2, 20), word(62, 70))
    scores = measure(Case(IMAGE, words=labels), found)[0].scores()
    assert (scores["box_precision"], scores["box_recall"], scores["read"]) == (0.3333, 0.5, 0.5)


def test_accuracy_forgives_case_and_punctuation_but_the_error_rate_does_not():
    scores = measure(Case(IMAGE, text="It’s"), page(word(0, 9, "it's.")))[0].scores()
    assert (scores["word_accuracy"], scores["character_error_rate"]) == (1, 0.5)


@pytest.mark.parametrize(
    ("labels", "found", "causes"),
    [
        ([label(0, 20)], [word(0, 20, "AB!")], []),
        ([label(0, 20, "한", "korean")], [word(0, 20, None, "korean")], []),
        ([label(0, 20)], [], ["missed"]),
        ([label(0, 30)], [word(0, 20), word(22, 30)], ["split"]),
        ([label(0, 30), label(32, 40)], [word(0, 40)], ["merged"]),
        ([label(0, 20)], [word(12, 40)], ["misplaced"]),
        ([label(0, 20)], [word(50, 60)], ["missed", "false word"]),
        ([], [word(50, 60)], ["false word"]),
        ([label(0, 20)], [word(0, 20, "জল", "bangla")], ["wrong script"]),
        ([label(0, 20)], [word(0, 20, "ah")], ["misread"]),
    ],
)
def test_causes(labels, found, causes):
    faults = measure(Case(IMAGE, words=tuple(labels)), page(*found))[1]
    assert [fault.cause for fault in faults] == causes
