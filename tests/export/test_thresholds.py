import json
import shutil

import cv2
import numpy as np
import onnx
import pytest

from dafnet import OCR
from dafnet.cli import main
from dafnet.errors import ModelError
from dafnet.export.thresholds import regress
from dafnet.recognition.thresholds import Thresholds
from dafnet.runtime.models import SHIPPED, ModelStore


def reader_with(folder, stored):
    model = onnx.load(SHIPPED / "reader.onnx")
    metadata = {entry.key: entry.value for entry in model.metadata_props}
    onnx.helper.set_model_props(model, metadata | {"thresholds": stored})
    onnx.save(model, folder / "reader.onnx")
    return folder


def test_the_fit_finds_a_planted_rule():
    rng = np.random.default_rng(0)
    cues = rng.random((20000, 4)) * (1, 1, 4, 1)
    evidence = cues @ (1, 0.4, 0.05, -0.5) - 0.6
    fitted = regress(cues, (evidence + rng.logistic(0, 0.03, len(cues)) > 0) * 1.0, Thresholds())
    found = fitted.reading, fitted.letter, fitted.not_text, fitted.least_evidence
    assert found == pytest.approx((0.4, 0.05, -0.5, 0.6), abs=0.02)


@pytest.mark.slow
def test_the_thresholds_in_a_file_decide(tmp_path, render, ocr):
    picture = render("না", margin=150)
    assert ocr.read(picture, "scene").text == "না"
    strict = OCR(models=reader_with(tmp_path, '{"least_evidence": 5, "newer": 1}'), threads=1)
    assert strict.read(picture, "scene").text == ""


def test_damaged_thresholds_name_their_file(tmp_path):
    with pytest.raises(ModelError, match=r"reader\.onnx: its thresholds are damaged"):
        OCR(models=reader_with(tmp_path, "[1]"))


@pytest.mark.slow
def test_few_regions_leave_the_shipped_thresholds(tmp_path, render):
    cv2.imwrite(str(tmp_path / "a.png"), render("নদী", margin=100))
    (tmp_path / "labels.jsonl").write_text(json.dumps({"image": "a.png", "words": []}))
    reader_with(tmp_path, '{"least_evidence": 5}')
    assert main(["fit", str(tmp_path), "--models", str(tmp_path)]) == 0
    own, shipped = (ModelStore(each).load("reader").thresholds for each in (tmp_path, None))
    assert Thresholds.from_dict(own) == Thresholds.from_dict(shipped)


def test_a_folder_without_a_reader_is_refused(tmp_path, render, capsys):
    cv2.imwrite(str(tmp_path / "a.png"), render("নদী"))
    (tmp_path / "labels.jsonl").write_text(json.dumps({"image": "a.png", "words": []}))
    shutil.copy(SHIPPED / "script.onnx", tmp_path)
    assert main(["fit", str(tmp_path), "--models", str(tmp_path)]) != 0
    assert "reader.onnx: no such file" in capsys.readouterr().err
