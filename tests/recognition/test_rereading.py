import numpy as np
import pytest

from dafnet import OCR
from dafnet.imaging.geometry import frame_of
from dafnet.recognition import lines
from dafnet.recognition.assembly import PlacedWord
from dafnet.recognition.models import RecognitionModel
from dafnet.recognition.rereading import agreed, reread
from dafnet.runtime.models import ModelStore


@pytest.fixture(scope="module")
def reader():
    return RecognitionModel(ModelStore().load("reader"))


def misread(picture, text, confidence=0.3):
    return PlacedWord(frame_of(picture), "bangla", 1.0, text, confidence, {text: confidence})


def test_a_doubtful_word_is_corrected_and_keeps_its_punctuation(reader, render):
    picture = render("বাংলাদেশ", margin=4)
    (empty, (word,)) = reread(reader, picture, [[], [misread(picture, "(বাংলাদেল)।")]])
    assert (empty, word.text) == ([], "(বাংলাদেশ)।")


@pytest.mark.parametrize(("text", "confidence"), [("বাংলাদেল", 0.8), ("৫০০", 0.3), ("।", 0.3)])
def test_sure_words_numbers_and_marks_stay(reader, render, text, confidence):
    picture = render("বাংলাদেশ", margin=4)
    word = misread(picture, text, confidence)
    assert reread(reader, picture, [[word]])[0][0] is word


def test_two_words_that_were_read_as_one_are_parted_in_their_gap(reader, render):
    picture = render("ও  বাংলাদেশ", margin=4)
    ((first, second),) = reread(reader, picture, [[misread(picture, "ওবাংলাদেশ")]])
    assert (first.text, second.text) == ("ও", "বাংলাদেশ")
    assert first.quad[1, 0] == second.quad[0, 0]
    assert second.quad[0, 0] == pytest.approx(render("ও ", margin=4).shape[1], abs=len(picture) / 3)


def test_the_confidence_is_the_mean_over_all_readings():
    word = PlacedWord(np.zeros((4, 2)), "latin", 1.0, "cot,", 0.5, {"cot,": 0.5, "cat": 0.3})
    result = agreed(word, [{"cat.": 0.6, "-": 0.4}, {"cat": 0.6, "": 0.4}])
    assert (result.text, result.confidence) == ("cat,", pytest.approx(0.5))


@pytest.mark.parametrize(("mode", "again"), [("page", True), ("line", False)])
def test_only_a_page_has_boxes_to_read_again(render, monkeypatch, mode, again):
    calls = []
    monkeypatch.setattr(lines, "reread", lambda _, __, rows: calls.append(rows) or rows)
    assert OCR().read(render("আমার সোনার বাংলা", margin=40), mode=mode).text == "আমার সোনার বাংলা"
    assert bool(calls) == again
