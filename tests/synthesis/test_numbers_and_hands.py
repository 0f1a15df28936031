import re
from dataclasses import replace

import cv2
import numpy as np
import pytest

from dafnet.errors import DataError
from dafnet.synthesis.effects import distortion
from dafnet.synthesis.fonts.handwriting import CELL, HandLetters
from dafnet.synthesis.render.words import render_handwriting
from dafnet.synthesis.rng import Rng
from dafnet.synthesis.text import dictionary, numbers
from dafnet.synthesis.text.corpus import Corpus


@pytest.mark.parametrize(
    ("script", "digit"), [("bangla", "[০-৯]"), ("latin", "[0-9]"), ("devanagari", "[०-९]")]
)
def test_numbers_keep_to_their_digits_and_are_often_round(script, digit):
    rng = Rng()
    made = [numbers.number(script, rng) for _ in range(1000)]
    assert all(re.findall(r"\d", each) == re.findall(digit, each) != [] for each in made)
    assert sum(bool(re.search(r"[0০०]{3}", each)) for each in made) > 80


def test_each_text_file_serves_its_own_script(tmp_path):
    (tmp_path / "a.txt").write_text("এক দুই তিন", "utf-8")
    (tmp_path / "b.txt").write_text("एक एक एक", "utf-8")
    corpus = Corpus([tmp_path])
    assert corpus.prose == ["এক", "দুই", "তিন"]
    assert corpus.phrase("devanagari", 1, Rng(), prose=1) == ["एक"]


@pytest.fixture
def letters(tmp_path):
    """Two writers of ক: one draws a ring, and the other left the cell empty."""
    sheet = np.full((CELL, 2 * CELL), 255, np.uint8)
    cv2.circle(sheet, (24, 24), 16, 0, 3)
    cv2.imwrite(str(tmp_path / "0.png"), sheet)
    (tmp_path / "letters.tsv").write_text("0.png\tক\n", "utf-8")
    return tmp_path


def test_a_writer_stands_in_for_the_letters_that_they_wrote(letters, materials):
    own, font = HandLetters(letters), materials.fonts.pick("bangla", Rng())
    ka, kha = (next(font.shape(letter))[0] for letter in "কখ")
    ring = own.path(font, ka, 0)
    assert 80 < np.count_nonzero(ring) < 120
    assert own.path(font, ka, 1) is None
    assert own.path(font, kha, 0) is None


def test_a_bad_sheet_is_named(letters):
    cv2.imwrite(str(letters / "0.png"), np.zeros((50, 50), np.uint8))
    with pytest.raises(DataError, match=r"0\.png: not a named sheet"):
        HandLetters(letters)


def test_handwriting_fills_its_crop(letters, materials):
    materials = replace(materials, hand_letters=HandLetters(letters))
    crops = [render_handwriting(materials, "bangla", 2, Rng(seed)) for seed in range(20)]
    assert all(0.01 < (crop.ink > 127).mean() < 0.5 for crop in crops)
    assert all(crop.text and crop.image.shape[:2] == crop.ink.shape for crop in crops)


@pytest.mark.parametrize("angle", [1.5, -1.5])
def test_a_bent_bar_keeps_its_ink_and_its_direction(angle):
    bar = np.zeros((80, 300), np.uint8)
    bar[30:50, 30:270], bar[30:50, 30:60] = 255, 200
    bent = distortion.bend(bar, (30, 30, 270, 50), angle)
    ys, xs = np.nonzero(bent > 100)
    assert len(xs) == pytest.approx(20 * 240, rel=0.06)
    middle = ys[np.abs(xs - xs.mean()) < 10].mean()
    assert (middle < ys.mean()) == (angle > 0)
    assert np.median(np.nonzero(bent == 200)[1]) < xs.mean()


def test_lone_digits_of_both_kinds_stand_among_bangla_words():
    corpus, rng = Corpus(), Rng()
    words = [word for _ in range(1500) for word in corpus.phrase("bangla", 3, rng)]
    assert words.count("8") >= 10 and words.count("৪") >= 10


def test_rare_words_show_the_small_marks():
    rng = Rng()
    text = " ".join(dictionary.rare_word("bangla", rng) for _ in range(1000))
    assert all(text.count(mark) >= 25 for mark in "ঁূৃৌ")
