"""A small recognizer reads a page first, and the large one reads what it doubts."""

from functools import partial
from itertools import product

import numpy as np
import onnx
import pytest

from dafnet.export.first_pass import MAX_DIFFERING, largest_limit
from dafnet.export.rewriting import update_metadata
from dafnet.recognition.ctc import best_path, frame_doubts
from dafnet.recognition.first_pass import SAMPLE_WIDTH, FirstPass
from dafnet.runtime.models import SHIPPED, ModelStore

SYMBOLS = " abcdঁ"
BLANK, SPACE, MARK, CLASSES, STRIDE = 0, 1, 6, 7, 4
WORD = [0, 2, 0, 3, 0, 4, 0, 0, 0, 0, 0, SPACE]


def picture(labels):
    """Each frame's columns hold its class."""
    return np.tile(np.repeat(np.uint8(labels), STRIDE)[None, :, None], (32, 1, 3))


def exact(images):
    return [np.eye(CLASSES, dtype=np.float32)[image[0, ::STRIDE, 0]] for image in images]


def read(labels, changes, symbols=SYMBOLS):
    """The labels that both passes give, and the frames that the large one saw."""
    seen = []

    def small(images):
        lines = exact(images)
        for frames, (frame, row) in product(lines, changes.items()):
            frames[frame] = [row.get(label, 0) for label in range(CLASSES)]
        return lines

    def large(images):
        seen.extend(image.shape[1] // STRIDE for image in images)
        return exact(images)

    (frames,) = FirstPass(small, large, symbols, 0.05)([picture(labels)])
    return frames.argmax(1).tolist(), seen


def test_a_sure_line_never_reaches_the_large_recognizer():
    assert read(WORD * 9, {}) == (WORD * 9, [])


@pytest.mark.parametrize("word", [0, 4, 8])
@pytest.mark.parametrize(
    ("frame", "row"),
    [
        (3, {5: 0.8, 3: 0.2}),
        (3, {BLANK: 0.8, 3: 0.2}),
        (7, {5: 0.8, BLANK: 0.2}),
        (2, {SPACE: 0.8, BLANK: 0.2}),
        (11, {BLANK: 0.8, SPACE: 0.2}),
    ],
    ids=["other letter", "lost letter", "added letter", "added space", "lost space"],
)
def test_a_doubtful_word_is_read_again_with_its_context_alone(word, frame, row):
    labels, seen = read(WORD * 9, {word * len(WORD) + frame: row})
    assert labels == WORD * 9
    assert len(seen) == 1
    assert len(WORD) < seen[0] <= 4 * len(WORD)


def test_a_line_that_is_mostly_in_doubt_is_read_whole():
    changes = {start + 3: {5: 0.08, 3: 0.92} for start in range(0, 9 * len(WORD), 2 * len(WORD))}
    assert read(WORD * 9, changes) == (WORD * 9, [9 * len(WORD)])


def test_a_line_with_a_doubtful_digit_is_read_whole():
    assert read(WORD * 9, {51: {3: 0.8, 5: 0.2}}, " abc৪ঁ") == (WORD * 9, [9 * len(WORD)])


def test_a_slight_chance_of_a_small_mark_is_a_doubt_and_that_of_a_letter_is_not():
    assert read(WORD * 9, {7: {BLANK: 0.99, MARK: 0.01}})[1]
    assert not read(WORD * 9, {7: {BLANK: 0.99, 5: 0.01}})[1]


def test_a_mark_that_is_read_for_sure_is_no_doubt():
    word = [*WORD[:7], MARK, *WORD[8:]]
    assert read(word * 9, {8: {BLANK: 0.8, MARK: 0.2}}) == (word * 9, [])


@pytest.mark.parametrize("is_clean", [True, False])
def test_a_page_whose_sample_is_unsure_goes_to_the_large_recognizer_whole(is_clean):
    page = [picture(WORD * count) for count in range(2, 42)]
    widths = {"small": 0, "large": 0}

    def network(name, images):
        widths[name] += sum(image.shape[1] for image in images)
        lines = exact(images)
        for frames in lines * (name == "small" and not is_clean):
            # Sure of a wrong letter in the first word, and unsure of each other word.
            frames[3], frames[15::12] = np.eye(CLASSES)[5], 1 / CLASSES
        return lines

    lines = FirstPass(partial(network, "small"), partial(network, "large"), SYMBOLS, 0.05)(page)
    assert [each.argmax(1).tolist() for each in lines] == [WORD * n for n in range(2, 42)]
    whole = sum(image.shape[1] for image in page)
    assert widths["large"] == (0 if is_clean else whole)
    assert widths["small"] == whole if is_clean else widths["small"] < 2 * SAMPLE_WIDTH


def test_a_symbol_that_is_shared_between_two_frames_is_no_doubt():
    frames = np.float32([[1, 0, 0], [0.6, 0, 0.4], [0.02, 0, 0.98], [1, 0, 0]])
    assert frame_doubts(frames).max() == pytest.approx(0.02)


@pytest.mark.parametrize(
    "rows",
    [
        [[0, 1], [1, 0], [0.7, 0.3], [1, 0]],
        [[0, 1], [0.3, 0.7], [0, 1]],
        [[0, 1], [0.7, 0.3], [0, 1]],
    ],
    ids=["a second one after a gap", "a gap within one", "no gap between two"],
)
def test_a_letter_that_may_be_double_is_in_doubt(rows):
    frames = np.float32(rows)
    assert frame_doubts(frames).max() == pytest.approx(0.3)
    assert best_path(frames)[1] == pytest.approx(0.7)


def test_the_limit_is_the_largest_at_which_the_two_agree():
    doubts = np.linspace(0, 0.5, 20_000)
    fit = largest_limit(doubts, doubts > 0.11)
    assert (fit.max_doubt, fit.kept, fit.differing) == (0.1, 4000, 0)


def test_a_few_right_words_do_not_let_a_first_pass_run():
    count = round(0.5 / MAX_DIFFERING)
    assert largest_limit(np.zeros(count), np.zeros(count, bool)).max_doubt == 0


def test_a_first_pass_runs_only_before_the_recognizer_that_it_was_fitted_to(tmp_path):
    assert ModelStore().first_pass() is not None
    own = onnx.load(SHIPPED / "reader.onnx")
    update_metadata(own, {"owner": "a user"})
    onnx.save(own, tmp_path / "reader.onnx")
    assert ModelStore(tmp_path).first_pass() is None
