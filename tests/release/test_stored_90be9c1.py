"""Files that release 0.2.0 (commit 90be9c1) wrote, with the values that it gave for them.

The models are tiny and trained for two steps. The recognizer's run is `stages.yaml` at its last
stage. `outputs.npz` has what that release computed with each model for `ramp`.
"""

import json
import shutil
from dataclasses import astuple
from pathlib import Path

import numpy as np
import pytest
import torch
import yaml
from PIL import Image

from dafnet import OCR, Page
from dafnet.cli import main
from dafnet.datasets import read_set
from dafnet.recognition.thresholds import Thresholds
from dafnet.runtime.models import Model
from dafnet.text.letters import EDGE, CharNgramModel, codes_for
from dafnet.training.checkpoints import load_task, read_checkpoint

FILES = Path(__file__).with_name("files") / "90be9c1"
KINDS = "binarizer", "script", "reader"


def ramp(kind):
    """uint8 (1, 32, width, 3)."""
    width = 96 if kind == "script" else 32
    return (np.arange(32 * width * 3).reshape(1, 32, width, 3) * 7 % 251).astype(np.uint8)


def assert_as_released(name, outputs, tolerance):
    with np.load(FILES / "outputs.npz") as released:
        wanted = released[name].astype(np.float32)
    got = np.concatenate([np.ravel(each) for each in outputs])
    np.testing.assert_allclose(got, wanted, atol=tolerance * np.abs(wanted).max())


def train(*options):
    return main(["train", *map(str, options)])


@pytest.mark.parametrize("name", [*(f"{kind}.ckpt" for kind in KINDS), "run/last.ckpt"])
def test_a_checkpoint_computes_what_it_did(name):
    task = load_task(FILES / name)
    with torch.no_grad():
        output = task.network(torch.from_numpy(ramp(task.kind)))
    assert_as_released(name, output if isinstance(output, tuple) else (output,), 0.002)


@pytest.mark.parametrize("name", ["float/reader.onnx", *(f"int8/{kind}.onnx" for kind in KINDS)])
def test_an_onnx_file_computes_what_it_did(name):
    """The int8 binarizer and script classifier have format 2, and the recognizers format 1."""
    kind = Path(name).stem
    # Processors round int8 sums differently.
    tolerance = 0.05 if name.startswith("int8") else 0.002
    assert_as_released(name, Model(FILES / name, kind)(ramp(kind)), tolerance)


@pytest.mark.parametrize(
    ("folder", "fitted"),
    [("float", (0.2106, 0.0179, -0.1906, 0.9613)), ("int8", (0.1991, 0.0332, -0.1936, 0.7208))],
)
def test_a_recognizer_keeps_its_thresholds(folder, fitted):
    stored = Model(FILES / folder / "reader.onnx", "reader").thresholds
    assert astuple(Thresholds.from_dict(stored))[:4] == fitted


def test_the_n_gram_model_gives_the_costs_that_it_did():
    model = CharNgramModel.load(FILES / "letters.npz")
    codes = codes_for(model.letters) | {" ": EDGE}
    costs = [model.cost("".join(map(codes.get, run))) for run in (" জলপথ", "water", "watew", " प")]
    assert model.order == 5 and costs == pytest.approx([0.1, 0.1, 5.7, 2.2])


@pytest.mark.slow
@pytest.mark.parametrize("mode", ["scene", "page", "word"])
@pytest.mark.parametrize(
    "name", ["float/reader.onnx", *(f"int8/{kind}.onnx" for kind in KINDS), "letters.npz", "int8"]
)
def test_its_models_serve_beside_the_shipped_ones(name, mode, tmp_path, render):
    for path in (FILES / name).iterdir() if name == "int8" else [FILES / name]:
        shutil.copy(path, tmp_path)
    picture = render("পানীয় জল\nDrinking water")
    assert OCR(models=tmp_path, threads=1).read(picture, mode).mask.shape == picture.shape[:2]


@pytest.mark.slow
def test_a_run_resumes_with_its_saved_config(tmp_path):
    run = shutil.copytree(FILES / "run", tmp_path / "run")
    options = "--trainer.default_root_dir", run, "--trainer.max_steps", 3
    assert train("--config", run / "config.yaml", "--resume", run / "last.ckpt", *options) == 0
    before, after = (read_checkpoint(each / "last.ckpt") for each in (FILES / "run", run))
    assert (before["global_step"], after["global_step"]) == (2, 3)
    assert after["dafnet"]["settings"]["symbols"] == before["dafnet"]["settings"]["symbols"]
    # One step of the warm-up moves the weights little, so fresh ones would show.
    name = "network.classify.weight"
    assert 0 < (after["state_dict"][name] - before["state_dict"][name]).abs().max() < 0.01


@pytest.mark.slow
def test_a_config_s_stages_resolve_to_the_config_that_the_run_saved(tmp_path, monkeypatch):
    def leaves(config, prefix=""):
        for key, value in config.items():
            if isinstance(value, dict) and key != "sets":
                yield from leaves(value, f"{prefix}{key}.")
            else:
                yield prefix + key, value

    monkeypatch.chdir(tmp_path)
    assert train("--config", FILES / "stages.yaml", "--stage", "longer") == 0
    then, now = (
        dict(leaves(yaml.safe_load((folder / "config.yaml").read_text("utf-8"))))
        for folder in (FILES / "run", tmp_path / "runs/reader")
    )
    # Lightning's own keys change with its version.
    own = {key: value for key, value in then.items() if not key.startswith("trainer.")}
    assert {key: now[key] for key in own} == own and now["trainer.max_steps"] == 2


def test_a_result_keeps_its_blocks_and_its_table():
    stored = json.loads((FILES / "document/result.json").read_bytes())
    page = Page.from_dict(stored)
    again = page.to_dict()
    assert {key: again[key] for key in stored} == stored
    heading, table = page.blocks
    assert (heading.kind, table.kind, table.rows, table.columns) == ("heading", "table", 11, 4)
    assert [(c.row, c.column, c.text) for c in table.cells if c.column_span > 1] == [(10, 0, "১০")]


def test_a_label_set_keeps_its_words_and_blocks(tmp_path):
    row = json.loads(Path(shutil.copy(FILES / "document/labels.jsonl", tmp_path)).read_bytes())
    for name in (row["image"], row["mask"]):
        (tmp_path / name).parent.mkdir()
        Image.new("L", (600, 600), 255).save(tmp_path / name)
    (sample,) = read_set(str(tmp_path))
    heading, table = sample.blocks
    assert (heading.kind, heading.text) == ("heading", row["blocks"][0]["text"])
    assert (table.kind, list(map(list, table.rows))) == ("table", row["blocks"][1]["rows"])
    assert len(sample.words) == 57 and sample.mask == tmp_path / row["mask"]
    for word, stored in zip(sample.words, row["words"], strict=True):
        assert (word.text, word.script) == (stored["text"], stored.get("script"))
        np.testing.assert_allclose(word.polygon, stored["polygon"], atol=1e-3)
