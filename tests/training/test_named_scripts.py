"""`model.classes: []`, with which the paper's classifier covers every script of its set."""

import json

import pytest
import yaml

from dafnet.cli import main
from dafnet.errors import DataError
from dafnet.synthesis.rng import Rng
from dafnet.training.checkpoints import load_task
from dafnet.training.data.base import Progress
from dafnet.training.data.script import ScriptData
from dafnet.training.named_scripts import named_scripts

BOX = [[0, 0], [9, 0], [9, 9], [0, 9]]


def relabel(root, change):
    path = root / "labels.jsonl"
    rows = map(json.loads, path.read_text().splitlines())
    path.write_text("\n".join(json.dumps(change(row)) for row in rows))
    return root


@pytest.mark.slow
def test_a_script_that_dafnet_does_not_know_is_trained_exported_and_scored(
    labelled, call, tmp_path, capsys
):
    root = relabel(
        labelled("script", "text"),
        lambda row: row | {"script": "kannada"} if row["text"] == "exit" else row,
    )
    small = "--model.shape.stem=rgb", "--model.size=[32, 32]", "--data.batch_size=8"
    run, models = tmp_path / "run", tmp_path / "models"
    fast = "--model.optimization.learning_rate=0.01"
    assert main(call("paper/script", root, 150, *small, fast)) == 0
    classes = ["bangla", "kannada", "latin"]
    assert yaml.safe_load((run / "config.yaml").read_bytes())["model"]["classes"] == classes
    assert main(["export", str(run / "last.ckpt"), "--out", str(models)]) == 0
    capsys.readouterr()
    assert (
        main(["evaluate", str(root), "--models", str(models), "--classifier-only", "--json"]) == 0
    )
    confusion = json.loads(capsys.readouterr().out)["confusion"]
    assert {script: max(row, key=row.get) for script, row in confusion.items()} == {
        script: script for script in classes
    }


@pytest.mark.slow
def test_a_resumed_run_keeps_its_classes(labelled, call, tmp_path):
    root, last = labelled("script", count=8), tmp_path / "run" / "last.ckpt"
    assert main(call("paper/script", root, 1, "--model.classes=[latin, none, bangla]")) == 0
    assert main(call("paper/script", root, 2, "--resume", last)) == 0
    assert load_task(last).classes == ("latin", "none", "bangla")


def test_the_words_of_all_sets_count_unless_they_are_ignored(labelled):
    words = [{"polygon": BOX, "script": "thai"}, {"polygon": BOX}]
    words += [{"polygon": BOX, "script": "korean", "ignore": True}]
    scenes = relabel(labelled(count=1), lambda row: row | {"words": words})
    assert named_scripts([scenes, labelled("script", count=1)]) == ["bangla", "thai"]


@pytest.mark.slow
@pytest.mark.parametrize(("label", "said"), [("script", "only bangla"), ("mask", "no script")])
def test_fewer_than_two_scripts_are_refused(labelled, call, capsys, label, said):
    root = labelled(label, count=4)
    assert main(call("paper/script", root, 1)) == 2
    assert f"error: {root}: names {said}" in capsys.readouterr().err


def test_only_the_classes_are_rendered():
    batches = ScriptData(["thai", "bangla"], batch_size=80).batches(Rng(), Progress())
    assert set(next(batches)["classes"]) == {1}
    with pytest.raises(DataError, match="none of thai, kannada can be rendered"):
        next(ScriptData(["thai", "kannada"]).batches(Rng(), Progress()))
