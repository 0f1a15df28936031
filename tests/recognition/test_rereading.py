import numpy as np
import pytest

from dafnet.imaging.geometry import frame_of
from dafnet.recognition import lines
from dafnet.recognition.rereading import by_vote, reread
from dafnet.region import Region
from tests.conftest import render_text
from tests.fakes import FakeReader, barcode


@pytest.fixture
def reader():
    return FakeReader()


@pytest.fixture
def render():
    return barcode


def misread(picture, text, confidence=0.3):
    return Region(
        frame_of(picture),
        script="bangla",
        text=text,
        confidence=confidence,
        choices={text: confidence},
    )


def test_a_doubtful_word_is_corrected_and_keeps_its_punctuation(reader, render):
    picture = render("বাংলাদেশ", margin=4)
    (empty, (word,)) = reread(reader, picture, [[], [misread(picture, "(বাংলাদেল)।")]])
    assert (empty, word.text) == ([], "(বাংলাদেশ)।")


@pytest.mark.parametrize(
    ("text", "confidence"), [("বাংলাদেল", 0.8), ("৫০০", 0.3), ("।", 0.3), ("SSC'র", 0.3)]
)
def test_sure_words_numbers_and_marks_stay(reader, render, text, confidence):
    picture = render("বাংলাদেশ", margin=4)
    word = misread(picture, text, confidence)
    assert reread(reader, picture, [[word]])[0][0] is word


def test_two_words_that_were_read_as_one_are_parted_in_their_gap(reader, render):
    picture = render("ও  বাংলাদেশ", margin=4)
    ((first, second),) = reread(reader, picture, [[misread(picture, "ওবাংলাদেশ")]])
    assert (first.text, second.text) == ("ও", "বাংলাদেশ")
    assert first.quad[1, 0] == second.quad[0, 0]
    assert second.quad[0, 0] == pytest.approx(
        render("ও", margin=4).shape[1] + 8, abs=len(picture) / 3
    )


def test_the_confidence_is_the_mean_over_all_readings():
    word = Region(np.zeros((4, 2)), text="cot,", confidence=0.5, choices={"cot,": 0.5, "cat": 0.3})
    result = by_vote(word, [{"cat.": 0.6, "-": 0.4}, {"cat": 0.6, "": 0.4}])
    assert (result.text, result.confidence) == ("cat,", pytest.approx(0.5))


@pytest.mark.parametrize(("mode", "again"), [("page", True), ("line", False)])
def test_only_a_page_has_boxes_to_read_again(ocr, monkeypatch, mode, again):
    calls = []
    monkeypatch.setattr(lines, "reread", lambda _, __, rows: calls.append(rows) or rows)
    assert ocr.read(render_text("আমার সোনার বাংলা", margin=40), mode=mode).words
    assert bool(calls) == again
