import math

import numpy as np
import pytest

from dafnet import OCR, ModelError
from dafnet.cli import main
from dafnet.recognition.language_model import (
    MAX_COST,
    MODEL_WEIGHT,
    NEUTRAL_COST,
    LanguageModelScorer,
)
from dafnet.text import letters
from dafnet.text.letter_counts import estimate
from dafnet.text.letters import EDGE, CharNgramModel, codes_for

MODEL = estimate({"Shoe": 30, "shop": 9, "hose,": 4, "কিছু": 5, "ক্ষ-১২": 1})
CODES = codes_for(MODEL.letters)


def coded(text):
    return "".join(CODES.get(letter, EDGE) for letter in text)


def test_it_counts_drawn_letters_without_case_digits_or_signs():
    assert set(MODEL.letters) == {*"shoep", "ক", "ি", "ছ", "ু", "্ষ"}
    assert MODEL.cost(coded(" ি")) < MODEL.cost(coded(" ছ"))


@pytest.mark.parametrize("before", [" ", " s", " sho", "pp", "eeহ", " িক"])
def test_what_may_follow_adds_up_to_one(before):
    costs = [MODEL.cost(coded(before) + code) for code in (EDGE, *CODES.values())]
    assert sum(math.exp(-cost) for cost in costs) == pytest.approx(1)


def test_a_saved_model_gives_the_same_costs(tmp_path):
    MODEL.save(tmp_path / "letters.npz")
    loaded = CharNgramModel.load(tmp_path / "letters.npz")
    for run in map(coded, [" shoe", " shop", "oe ", "ppp", " িকছ", "ুু"]):
        assert loaded.cost(run) == pytest.approx(MODEL.cost(run), abs=0.2)


@pytest.mark.parametrize("damage", ["empty", "cut", "text", "one array", "newer"])
def test_a_bad_file_is_named(tmp_path, monkeypatch, damage):
    path = tmp_path / "letters.npz"
    with monkeypatch.context() as patch:
        patch.setattr(letters, "LETTERS_FORMAT", letters.LETTERS_FORMAT + 1)
        MODEL.save(path)
    if damage == "one array":
        with path.open("wb") as file:
            np.save(file, np.zeros(3))
    elif damage != "newer":
        path.write_bytes({"empty": b"", "cut": path.read_bytes()[:300], "text": b"a b"}[damage])
    with pytest.raises(ModelError, match=f"letters.npz: .*{'newer' * (damage == 'newer')}"):
        OCR(models=tmp_path)


@pytest.mark.slow
def test_the_command_counts_the_users_text(tmp_path):
    (tmp_path / "codes.txt").write_text("zqxj " * 500)
    assert main(["letters", str(tmp_path / "codes.txt"), "--out", str(tmp_path / "m")]) == 0
    model = CharNgramModel.load(tmp_path / "m/letters.npz")
    assert model.cost(EDGE + "".join(map(codes_for(model.letters).get, "zqxj"))) < 0.5


@pytest.mark.parametrize("before", ["", "জ", "িছ", "কলকাতায", "জল, ক"])
def test_a_search_gets_each_letters_own_cost(before):
    symbols = [*MODEL.letters, ",", " ", *(set(before) - {*MODEL.letters, ",", " "})]
    factors = LanguageModelScorer(MODEL, symbols)(tuple(1 + symbols.index(c) for c in before))
    run = EDGE + "".join(CODES.get(each, EDGE) for each in before)
    for label, letter in enumerate(MODEL.letters, 1):
        cost = min(MODEL.cost(run[run.rindex(EDGE) :] + CODES[letter]), MAX_COST)
        assert factors[label] == pytest.approx(math.exp(MODEL_WEIGHT * (NEUTRAL_COST - cost)), 0.05)
