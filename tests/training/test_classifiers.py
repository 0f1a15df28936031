"""The glyph CNN and the classical classifiers, from their configs to a page."""

import pytest
import torch

from dafnet import OCR
from dafnet.cli import main
from dafnet.method import Request
from dafnet.training.tasks.pieces import EdgeRoiTask, HeadlineTask


def train(root, name, folder, *more):
    config = ["--config", str(root / "configs" / f"{name}.yaml")]
    return main(["train", *config, "--trainer.default_root_dir", str(folder), *more])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "method", "classes"),
    [
        ("paper/glyph", "dafnet", "ক ল"),
        ("edge-roi", "edge-roi", "{whole: ক ল}"),
        ("headline", "headline", "{upper: ি, middle: ক ল, lower: _}"),
        ("projection", "projection", "{upper: ি, middle: ক ল, lower: _}"),
    ],
)
def test_a_short_run_learns_two_letters(name, method, classes, pytestconfig, tmp_path, render):
    options = ["--model.classes", classes, "--model.optimization.warmup_steps", "0"]
    options += ["--trainer.max_steps", "120", "--data.batch_size", "16", "--data.stock", "400"]
    assert train(pytestconfig.rootpath, name, tmp_path, *options) == 0
    assert main(["export", str(tmp_path / "last.ckpt"), "--out", str(tmp_path / "models")]) == 0
    ocr = OCR(method, tmp_path / "models")
    read = [ocr.read_pixels(render(text, margin=6), Request("glyph")).text for text in "কলম"]
    assert read[:2] == ["ক", "ল"]
    assert read[2] != "ম"


def test_a_class_that_no_font_draws_is_named(pytestconfig, tmp_path, capsys):
    assert train(pytestconfig.rootpath, "glyph", tmp_path, "--model.classes", "ক 한") == 2
    assert "한" in capsys.readouterr().err


def test_only_the_classes_of_a_zone_compete():
    task = HeadlineTask({"middle": "ক ল", "upper": "ি ী"})
    scores = torch.tensor([[9.0, 0, 0, 5]])
    assert task.metric_counts(scores, {"classes": torch.tensor([3])}).tolist() == [[1, 1]]


def test_the_hinge_is_the_shortfall_against_the_best_rival():
    task = EdgeRoiTask({"whole": "ক ল ম"})
    scores = torch.tensor([[9.0, 0, 1], [3, 2, 1]])
    losses = task.losses(scores, {"classes": torch.tensor([0, 0])})
    assert losses["hinge"] == (0 + task.margin - 1) / 2


@pytest.mark.slow
def test_normalization_forgets_its_starting_statistics_at_once(pytestconfig, tmp_path):
    variances = []

    def note(layer, inputs):
        if isinstance(layer, torch.nn.BatchNorm2d) and layer.training:
            variances.append(inputs[0].detach().float().var((0, 2, 3)))

    options = ["--model.classes", "ক ল", "--trainer.max_steps", "2", "--data.stock", "40"]
    with torch.nn.modules.module.register_module_forward_pre_hook(note):
        assert train(pytestconfig.rootpath, "paper/glyph", tmp_path, *options) == 0
    weights = torch.load(tmp_path / "last.ckpt")["state_dict"]
    (kept,) = (value for name, value in weights.items() if name.endswith("running_var"))
    torch.testing.assert_close(kept, torch.stack(variances).mean(0), rtol=0.02, atol=0)
