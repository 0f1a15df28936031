import json

import cv2
import numpy as np
import pytest

from dafnet.cli import main
from dafnet.datasets import read_set, split


@pytest.fixture
def labelled(tmp_path, render):
    picture = render("পানীয় জল")
    for number in range(5):
        for kind, pixels in (("images", picture), ("masks", np.uint8(255 * (picture > 137)))):
            (tmp_path / "set" / kind).mkdir(parents=True, exist_ok=True)
            cv2.imwrite(str(tmp_path / "set" / kind / f"{number}.png"), pixels)
    return tmp_path / "set"


def run(folder, *options):
    return main(["evaluate", str(folder), "--method", "otsu", *map(str, options)])


def test_prints_and_writes_the_scores(labelled, tmp_path, capsys):
    assert run(labelled, "--out", tmp_path / "out") == 0
    scores = json.loads((tmp_path / "out/scores.json").read_text())
    assert scores["images"] == 5 and scores["mask_f"] > 0.9
    assert ["mask_f", f"{scores['mask_f']:.4f}"] in map(
        str.split, capsys.readouterr().out.split("\n")
    )
    assert "otsu on" in (tmp_path / "out/worst.html").read_text("utf-8")


def test_holdout_reads_no_training_picture(labelled, capsys):
    for sample in split(read_set(labelled), 0.2, 7)[0]:
        sample.image.write_bytes(b"damaged")
    assert run(labelled, "--holdout", 0.2, "--seed", 7, "--json") == 0
    assert json.loads(capsys.readouterr().out)["images"] == 1
    assert run(labelled) == 1
    assert capsys.readouterr().err.count("error: ") == 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--by-word"], "has no word polygons"),
        (["--holdout", "20"], "between 0 and 1"),
        (["--holdout", "0.01"], "leaves none of the 5"),
        (["--formats", "pdf"], "writes json and html"),
        (["--out", __file__], "cannot be written"),
    ],
)
def test_a_wrong_call(labelled, capsys, options, message):
    assert run(labelled, *options) == 2
    assert message in capsys.readouterr().err
