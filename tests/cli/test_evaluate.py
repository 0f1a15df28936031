import json
import shutil

import cv2
import numpy as np
import pytest

from dafnet.cli import main
from dafnet.datasets import read_set, split
from dafnet.recognition.models import RecognitionModel
from dafnet.runtime.models import SHIPPED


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
        (["--formats", "pdf"], "writes json, html and png"),
        (["--classifier-only"], "neither --method nor --scripts"),
        (["--method", "dafnet", "--classifier-only"], "names no scripts"),
        (["--method", "dafnet", "--models", "shipped,gone"], "gone: no such folder"),
        (["--out", __file__], "cannot be written"),
    ],
)
def test_a_wrong_call(labelled, capsys, options, message):
    assert run(labelled, *options) == 2
    assert message in capsys.readouterr().err


@pytest.mark.slow
def test_methods_and_folders_share_a_table_and_a_sheet(
    labelled, tmp_path, monkeypatch, pytestconfig, capsys
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tiny").mkdir()
    shutil.copy(pytestconfig.rootpath / "tests/release/files/binarizer.onnx", "tiny")
    (labelled / "images/0.png").write_bytes(b"damaged")
    call = ["evaluate", "set", "--mode", "word", "--worst", "3", "--out", "out"]
    assert main([*call, "--method", "otsu,dafnet", "--models", "shipped,tiny"]) == 1
    printed, said = capsys.readouterr()
    names = ["otsu", "dafnet:shipped", "dafnet:tiny"]
    runs = json.loads((tmp_path / "out/scores.json").read_text())
    otsu, shipped, tiny = (runs[name]["mask_f"] for name in names)
    assert min(otsu, shipped) > 0.9 > tiny and said.count("error: ") == 1
    rows = [line.split() for line in printed.splitlines()]
    assert rows[0] == names and ["mask_f", *(f"{f:.4f}" for f in (otsu, shipped, tiny))] in rows
    assert "dafnet:tiny on set" in (tmp_path / "out/worst-3.html").read_text("utf-8")
    sheet = cv2.imread("out/masks.png", cv2.IMREAD_GRAYSCALE)[28:, 8:]
    picture, truth, *masks = (sheet[:, at : at + 240] < 128 for at in range(0, 5 * 248, 248))
    wrong = [(each != truth).sum() / truth.sum() for each in (picture, *masks)]
    assert max(wrong[:3]) < 0.25 < wrong[3]


def test_a_repeated_flag_and_a_comma_in_a_folder_mean_what_they_did(labelled, tmp_path, capsys):
    (tmp_path / "a,b").mkdir()
    shutil.copy(SHIPPED / "letters.npz", tmp_path / "a,b")
    assert run(labelled, "--method", "wolf", "--models", tmp_path / "a,b", "--json") == 0
    printed, said = capsys.readouterr()
    settings = json.loads(printed)["settings"]
    assert (settings["method"], settings["models"]) == ("wolf", str(tmp_path / "a,b"))
    assert "only the last --method counts" in said


def test_the_classifier_alone_is_scored_on_every_script(tmp_path, render, monkeypatch, capsys):
    monkeypatch.delattr(RecognitionModel, "__init__")
    rows = []
    for text, script in (("বাংলাদেশ", "bangla"), ("Market", "latin"), ("Station", "japanese")):
        picture = render(text, margin=6)
        cv2.imwrite(str(tmp_path / f"{script}.png"), picture)
        height, width = picture.shape[:2]
        frame = [[0, 0], [width, 0], [width, height], [0, height]]
        words = [{"polygon": frame, "script": script, "text": text}, {"polygon": frame}]
        rows.append(json.dumps({"image": f"{script}.png", "words": words}))
    (tmp_path / "labels.jsonl").write_text("\n".join(rows))
    assert main(["evaluate", str(tmp_path), "--classifier-only", "--json"]) == 0
    scores = json.loads(capsys.readouterr().out)
    assert (scores["images"], scores["script_accuracy"]) == (3, 0.6667)
    assert scores["confusion"]["japanese"]["latin"] == 1 and "word_accuracy" not in scores
