import pytest
import torch
import yaml

from dafnet.cli import main
from dafnet.system import shipped
from dafnet.training.run import Run

RECIPE = """
kind: reader
trainer: {max_steps: 10}
model: {extra_characters: λ}
data: {batch_size: 4, seed: 1, sets: {a: 1, b: 1}}
stages:
  longer: {trainer: {max_steps: 20}, data: {seed: 2}}
  3: {data: {sets: {c: 1}}}
"""


@pytest.fixture
def recipe(tmp_path):
    (tmp_path / "a.yaml").write_text(RECIPE, "utf-8")
    return tmp_path / "a.yaml"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ([], (10, 1, "ab")),
        (["--stage", "longer"], (20, 2, "ab")),
        (["--stage=3"], (20, 2, "c")),
        (["--data.seed", "7", "--stage", "3"], (20, 7, "c")),
    ],
)
def test_each_stage_changes_the_one_before(recipe, options, expected):
    run = Run(["--config", str(recipe), *options])
    data = run.config.data
    assert (run.config.trainer.max_steps, data.seed, "".join(data.sets)) == expected
    assert data.batch_size == 4 and "λ" in run.model.symbols


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (RECIPE, ["--stage", "long"], "unknown stage long; the stages are longer, 3"),
        (RECIPE, ["--stag", "longer"], "unknown option --stag; did you mean --stage?"),
        ("kind: reader", ["--stage", "x"], "unknown stage x; its configs have no stages"),
        ("kind: reader\nstages: [a]", [], "a.yaml: `stages` must give each stage's name"),
        (RECIPE.replace("seed: 2", "sead: 2"), ["--stage", "3"], "a.yaml: unknown key data.sead"),
    ],
)
def test_faults_are_named(recipe, capsys, text, options, message):
    recipe.write_text(text, "utf-8")
    assert main(["train", "--config", str(recipe), *options]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["binarizer", "script", "reader", "layout", "order"])
def test_a_shipped_config_is_a_whole_training_in_samples(kind):
    config = yaml.safe_load(shipped.config(kind).read_bytes())
    assert set(config.get("stages", ())) <= {"self-training"} and "init" not in config
    run = Run(["--config", kind, "--trainer.accelerator=cpu"])
    seen = run.trainer.max_steps * run.datamodule.batch_size
    assert seen == pytest.approx(config["schedule"]["samples"], rel=1e-3)


@pytest.mark.slow
def test_self_training_adds_its_set_and_the_large_reader_keeps_the_recipe():
    base = Run(["--config", "reader"])
    large = Run(["--config", "reader", "--config", "large-reader", "--stage", "self-training"])
    assert set(large.config.data.sets) == {*base.config.data.sets, "pseudo-labels"}
    sizes = [sum(map(torch.numel, run.model.parameters())) for run in (base, large)]
    assert sizes[1] > 2.5 * sizes[0]
