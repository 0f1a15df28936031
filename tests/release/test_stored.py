"""Files that release 0.1.0 wrote. Its models in `files/` are tiny, and trained for two steps."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import torch

from dafnet import OCR, Page
from dafnet.cli import main
from dafnet.runtime.models import Model
from dafnet.text.letters import EDGE, CharNgramModel, codes_for
from dafnet.training.checkpoints import load_task, read_checkpoint

FILES = Path(__file__).with_name("files")
KINDS = "binarizer", "script", "reader"
RESULT = """{"schema": 1, "source": "signs/a.jpg", "page": 1, "width": 1280, "height": 960,
 "text": "জল",
 "lines": [{"polygon": [[90, 40], [380, 42], [379, 148], [89, 146]], "text": "জল",
            "words": [{"polygon": [[90, 40], [380, 42], [379, 148], [89, 146]],
                       "script": "bangla", "script_confidence": 0.99,
                       "text": "জল", "confidence": 0.97}]}]}"""


def test_a_result_loads_and_loses_nothing():
    stored = json.loads(RESULT)
    again = Page.from_dict(stored).to_dict()
    assert {key: again[key] for key in stored} == stored


@pytest.mark.parametrize("kind", KINDS)
def test_a_checkpoint_computes_what_its_onnx_file_does(kind):
    task = load_task(FILES / f"{kind}.ckpt")
    images = task.export_inputs()[1]
    with torch.no_grad():
        output = task.network(images)
    expected = output if isinstance(output, tuple) else (output,)
    stored = Model(FILES / f"{kind}.onnx", kind)(images.numpy())
    for got, wanted in zip(expected, stored, strict=True):
        np.testing.assert_allclose(got, wanted, atol=0.01 * np.abs(wanted).max())


@pytest.mark.slow
@pytest.mark.parametrize("name", [*(f"{kind}.onnx" for kind in KINDS), "binarizer-int8.onnx"])
def test_an_onnx_file_serves_beside_the_shipped_ones(name, tmp_path, render, ocr):
    shutil.copy(FILES / name, tmp_path / name.replace("-int8", ""))
    picture = render("পানীয় জল\nDrinking water")
    page = OCR(models=tmp_path, threads=1).read(picture, "scene")
    assert page.mask.shape == picture.shape[:2]
    assert page != ocr.read(picture, "scene")


def test_a_letter_model_prefers_what_it_counted():
    model = CharNgramModel.load(FILES / "letters.npz")
    codes = codes_for(model.letters)
    assert model.cost(EDGE + codes["জ"] + codes["ল"]) < model.cost(EDGE + codes["জ"] + codes["w"])


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_a_config_trains_on_from_its_checkpoint(kind, tmp_path):
    call = ["train", "--config", FILES / f"{kind}.yaml", "--init", FILES / f"{kind}.ckpt"]
    call += ["--trainer.default_root_dir", tmp_path, "--trainer.limit_val_batches", 1]
    assert main(list(map(str, call))) == 0
    assert read_checkpoint(tmp_path / "last.ckpt", kind)["global_step"] == 2


@pytest.mark.slow
def test_a_run_resumes(tmp_path):
    run = FILES / "reader-run.ckpt"
    symbols = read_checkpoint(run)["dafnet"]["settings"]["symbols"]
    call = ["train", "--config", FILES / "reader.yaml", "--resume", run, "--trainer.max_steps", 3]
    call += ["--trainer.default_root_dir", tmp_path, "--model.symbols", json.dumps(symbols)]
    assert main(list(map(str, call))) == 0
    assert read_checkpoint(tmp_path / "last.ckpt")["global_step"] == 3
