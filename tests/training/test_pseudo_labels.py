import cv2
import pytest

from dafnet.cli import main
from dafnet.datasets import read_set
from dafnet.training.pseudo_labels import agreed_text


@pytest.mark.parametrize(
    ("choices", "wanted"),
    [
        ({"rivcr": 0.6, "River,": 0.3}, "River,"),
        ({"rivcr": 0.98, "river": 0.02}, None),
        ({"river": 0.5, "rider": 0.4}, None),
        ({"af": 0.6, "of": 0.3}, None),
        ({"xqzt": 1.0}, None),
    ],
)
def test_a_word_is_kept_if_the_reader_and_the_list_agree(choices, wanted):
    assert agreed_text(choices, {"river", "rider", "of"}) == wanted


@pytest.mark.slow
def test_a_page_becomes_a_set_of_its_known_words(tmp_path, render, capsys):
    cv2.imwrite(str(tmp_path / "page.png"), render("আমাদের\n\nXQZTK\n\nনদী", margin=80))
    command = ["pseudolabel", str(tmp_path / "page.png"), "--out", str(tmp_path / "set")]
    assert main(command) == 0
    assert sorted(sample.text for sample in read_set(tmp_path / "set")) == ["আমাদের", "নদী"]
    assert main(command) == 2
    assert "is not empty" in capsys.readouterr().err
