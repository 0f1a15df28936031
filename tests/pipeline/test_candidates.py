"""The shipped reader on detections that the test lays over rendered words."""

import numpy as np
import pytest

from dafnet.detection.binarizer import View
from dafnet.detection.multiscale import Detection
from dafnet.pipeline.scene_words import read_regions
from dafnet.recognition.models import RecognitionModel, ScriptClassifier
from dafnet.recognition.words import Recognizer
from dafnet.runtime.models import ModelStore

FINE, COARSE = (View(scale, np.empty((0, 0), np.uint8), []) for scale in (1, 0.4))


@pytest.fixture(scope="module")
def read():
    store = ModelStore()
    recognize = Recognizer(
        RecognitionModel(store.load("reader")), ScriptClassifier(store.load("script"))
    )
    return lambda *given: [each.word.reading.text for each in read_regions(recognize, *given)]


def detection(left, top, right, bottom, view=FINE):
    quad = np.float32([[left, top], [right, top], [right, bottom], [left, bottom]])
    return Detection(quad, 0.92, bottom - top, view)


def ink_runs(picture, axis):
    """Where each run of inked columns (axis 0) or rows (axis 1) starts and stops."""
    inked = (picture[..., 0] < 128).any(axis)
    return np.flatnonzero(np.diff(inked)).reshape(-1, 2) + 1


@pytest.mark.parametrize(
    ("text", "wanted"), [("HOSPITAL", ["HOSPITAL"]), ("MAIN ROAD", ["MAIN", "ROAD"])]
)
def test_detections_that_touch_are_joined_if_they_read_as_one_word(read, render, text, wanted):
    picture = render(text)
    letters, ((top, bottom),) = ink_runs(picture, 0), ink_runs(picture, 1)
    middle = (letters[3, 1] + letters[4, 0]) / 2
    ends = (letters[0, 0] - 3, middle + 1), (middle - 1, letters[-1, 1] + 3)
    assert read(picture, [detection(a, top - 3, b, bottom + 3) for a, b in ends]) == wanted


@pytest.mark.parametrize(
    ("pieces", "wanted"),
    [
        pytest.param(
            "উ প ন্যা স",
            ["উপন্যাস"],
            marks=pytest.mark.xfail(strict=True, reason="one of the gaps is read as a space"),
        ),
        ("কা লা ন্ত র", ["কালান্তর"]),
        ("মা ও বাবা", ["মা", "ও", "বাবা"]),
    ],
)
def test_letter_spaced_syllables_are_one_word(read, render, pieces, wanted):
    gap = 8 if len(wanted) == 1 else 16
    picture = render(pieces)
    (top, bottom), spans = ink_runs(picture, 1).ravel()[[0, -1]], ink_runs(picture, 0)
    picture = np.hstack(
        [picture[:, :gap], *(np.hstack([picture[:, a:b], picture[:, :gap]]) for a, b in spans)]
    )
    boxes = [detection(a - 2, top - 3, b + 2, bottom + 3) for a, b in ink_runs(picture, 0)]
    assert len(boxes) == len(pieces.split())
    assert " ".join(read(picture, boxes)).split() == wanted


@pytest.mark.parametrize("text", ["FRESH\nBREAD\nDAILY", "HOTEL\nROYAL"])
def test_words_that_a_blob_displaced_come_back(read, render, text):
    picture = render(text, pitch=1.1)
    left, right = ink_runs(picture, 0).ravel()[[0, -1]] + (-3, 3)
    rows = ink_runs(picture, 1) + np.array([-3, 3])
    blob = detection(left, rows[0, 0], right, rows[-1, 1], COARSE)
    words = [detection(left, top, right, bottom) for top, bottom in rows]
    assert sorted(read(picture, [blob], words)) == sorted(text.split())


def test_a_word_that_reads_well_wins_against_its_part(read, render):
    picture = render("HOSPITAL")
    letters, ((top, bottom),) = ink_runs(picture, 0), ink_runs(picture, 1)
    whole = detection(letters[0, 0] - 3, top - 3, letters[-1, 1] + 3, bottom + 3, COARSE)
    part = detection(letters[0, 0] - 3, top - 3, letters[3, 1] + 1, bottom + 3)
    assert read(picture, [whole], [part]) == ["HOSPITAL"]
    assert read(picture, [part], [whole]) == ["HOSPITAL"]
