import numpy as np
import pytest

from dafnet import OCR
from dafnet.imaging.geometry import frame_of
from dafnet.recognition.decoding import Decoder, Reading
from dafnet.recognition.models import RecognitionModel, ScriptClassifier, ScriptPrediction
from dafnet.recognition.text_filter import is_text
from dafnet.recognition.words import Recognizer
from dafnet.runtime.models import ModelStore
from dafnet.text.alphabet import foreign_symbol
from tests.fakes import FakeReader, barcode


def test_a_word_that_the_classifier_doubts_but_the_reader_is_sure_of_is_read():
    doubt = ScriptPrediction(
        {"bangla": 0.01, "devanagari": 0.49, "latin": 0.0, "none": 0.5}, upside_down=3.0
    )
    recognize = Recognizer(FakeReader(), lambda crops: [doubt] * len(crops))
    picture = barcode("বাংলাদেশ", margin=4)
    (word,) = recognize(picture, [frame_of(picture)])
    assert (word.script, word.reading.text) == ("bangla", "বাংলাদেশ")
    assert is_text(word, score=0.6)


@pytest.mark.parametrize(("confidence", "script"), [(0.2, "korean"), (0.95, "latin")])
def test_only_a_sure_reader_overrules_the_classifier(render, monkeypatch, confidence, script):
    reader = RecognitionModel(ModelStore().load("reader"))
    reading = Reading("Eli", confidence, {"latin": 1.0}, choices={"Eli": confidence})
    monkeypatch.setattr(reader.decoder, "decode", lambda frames: reading)
    guess = ScriptPrediction({"korean": 0.9, "latin": 0.1}, upside_down=-3.0)
    picture = render("Eli", margin=4)
    (word,) = Recognizer(reader, lambda crops: [guess] * len(crops))(picture, [frame_of(picture)])
    assert word.script == script


@pytest.mark.parametrize(
    ("text", "more", "asked"),
    [("Hello", [], 0), ("বাংলাদেশ", [], 0), ("2024", [], 1), ("Hello", ["tamil"], 1)],
)
def test_the_classifier_is_asked_only_where_it_could_matter(render, monkeypatch, text, more, asked):
    store, seen = ModelStore(), []
    classifier = ScriptClassifier(store.load("script"))
    classifier.classes = [*classifier.classes, *more]
    guess = ScriptPrediction({"latin": 1.0}, upside_down=-3.0)
    monkeypatch.setattr(
        ScriptClassifier, "__call__", lambda _, crops: seen.extend(crops) or [guess] * len(crops)
    )
    picture = render(text, margin=4)
    (word,) = Recognizer(RecognitionModel(store.load("reader")), classifier)(
        picture, [frame_of(picture)]
    )
    assert (word.reading.text, word.script, len(seen)) == (text, word.reading.script, asked)
    assert word.script_confidence > 0.95


def scripts_found(monkeypatch, picture, mode, classes, reading):
    """The scripts of the picture's words, if the classifier and the reader say this of each."""
    guess = ScriptPrediction(classes, upside_down=-3.0)
    monkeypatch.setattr(ScriptClassifier, "__call__", lambda _, crops: [guess] * len(crops))
    monkeypatch.setattr(Decoder, "decode", lambda *_, **__: reading)
    return [word.script for word in OCR().read(picture, mode=mode).words]


@pytest.mark.parametrize(("korean", "found"), [(0.95, ["korean"]), (0.55, [])])
def test_a_place_that_is_not_read_needs_a_clear_script(render, monkeypatch, korean, found):
    classes = {"korean": korean, "chinese": 1 - korean}
    reading = Reading("", 0.95, {"korean": 0.5, "chinese": 0.5})
    picture = render("Hello", margin=60)
    assert scripts_found(monkeypatch, picture, "scene", classes, reading) == found


@pytest.mark.parametrize(
    ("classes", "found"),
    [({"chinese": 1.0}, ["chinese"]), ({"chinese": 0.6, "none": 0.4}, []), ({"latin": 1.0}, [])],
)
def test_auto_names_a_crop_in_which_the_reader_sees_nothing(render, monkeypatch, classes, found):
    picture = render("Hello", margin=4)
    assert scripts_found(monkeypatch, picture, "auto", classes, Reading("", 0.9, {})) == found


def test_a_hard_word_of_a_read_script_is_not_left_unread(render, monkeypatch):
    reader = RecognitionModel(ModelStore().load("reader"))
    symbols = ["", *ModelStore().load("reader").settings["symbols"]]
    frames = np.zeros((3, len(symbols)), np.float32)
    frames[[0, 2], 0] = 1
    shares = {foreign_symbol("korean"): 0.4, "B": 0.25, "R": 0.2, "H": 0.15}
    frames[1, list(map(symbols.index, shares))] = list(shares.values())
    assert not reader.decoder.decode(frames).text
    monkeypatch.setattr(RecognitionModel, "__call__", lambda _, crops: [frames] * len(crops))
    guess, picture = ScriptPrediction({"latin": 0.9, "korean": 0.1}, -3.0), render("Bar", margin=4)
    (word,) = Recognizer(reader, lambda crops: [guess] * len(crops))(picture, [frame_of(picture)])
    assert (word.script, word.reading.text) == ("latin", "B")
