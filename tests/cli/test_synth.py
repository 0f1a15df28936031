import cv2
import numpy as np
import pytest

from dafnet.cli import main
from dafnet.datasets import read_set
from dafnet.datasets.masks import MASK_TEXT
from dafnet.evaluation.cases import filled_truth
from dafnet.synthesis.fonts.library import FontLibrary


def synth(out, *options):
    return main(["synth", "--out", str(out), *map(str, options)])


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*")}


@pytest.mark.slow
def test_a_seed_decides_every_byte(tmp_path):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        assert synth(tmp_path / name, "--count", 6, "--seed", seed) == 0
    assert contents(tmp_path / "a") == contents(tmp_path / "b") != contents(tmp_path / "c")
    assert all(sample.text and sample.script for sample in read_set(tmp_path / "a"))


def test_lines_use_the_users_font_and_text(tmp_path, capsys):
    (tmp_path / "text.txt").write_text("ঝিলমিল " * 50 + "Ж", "utf-8")
    font = FontLibrary().families["bangla"][0][0].path
    options = "--kind", "lines", "--count", 8, "--fonts", font, "--texts", tmp_path / "text.txt"
    assert synth(tmp_path / "set", *options) == 0
    assert sum("ঝিলমিল" in sample.text for sample in read_set(tmp_path / "set")) >= 2
    assert "'Ж' 1" in capsys.readouterr().err


@pytest.mark.parametrize("kind", ["signs", "pages"])
def test_strokes_lie_in_the_labelled_words(tmp_path, kind):
    assert synth(tmp_path, "--kind", kind, "--count", 2, "--size", "320x200") == 0
    for sample in read_set(tmp_path):
        strokes = sample.load_mask() == MASK_TEXT
        near = cv2.erode(filled_truth(sample.words, (200, 320)), np.ones((3, 3))) < 255
        assert sample.load_image().shape == (200, 320, 3)
        assert near[strokes].mean() > 0.97


def test_a_folder_in_use_is_left_alone(tmp_path, capsys):
    (tmp_path / "labels.jsonl").write_text("mine")
    assert synth(tmp_path) == 2
    assert "new or empty folder" in capsys.readouterr().err
    assert (tmp_path / "labels.jsonl").read_text() == "mine"


def test_a_script_without_a_font(tmp_path, capsys):
    assert synth(tmp_path, "--scripts", "tamil") == 2
    assert "no font for the script 'tamil'" in capsys.readouterr().err
