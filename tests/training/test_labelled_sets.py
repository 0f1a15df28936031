"""The shipped configs on a user's own set: what is learnt, and what is refused."""

import pytest
import torch
from torch.utils.data import default_convert

from dafnet.cli import main
from dafnet.datasets import read_set, split
from dafnet.training.checkpoints import build_task, load_task
from dafnet.training.data.reader import ReaderData
from dafnet.training.run import Run


def first_measure(task, data, samples):
    """Exact words, right scripts, or the F of strokes."""
    counts = 0
    with torch.no_grad():
        for batch in map(default_convert, data.validation_batches(data.items(samples))):
            tally = task.metric_counts(task(batch["images"]), batch)
            counts += tally.sum(0) if task.kind == "script" else tally[0]
    return float(counts[0] / counts[1])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "label", "steps", "least"),
    [
        ("reader", "text", 200, 0.85),
        ("script", "script", 150, 0.85),
        ("binarizer", "mask", 200, 0.8),
    ],
)
def test_a_network_learns_both_polarities_from_a_set(
    kind, label, steps, least, labelled, call, tmp_path, caplog
):
    root = labelled(label)
    fast = ["--model.optimization.learning_rate=0.01", "--model.optimization.warmup_steps=10"]
    arguments = call(kind, root, steps, *fast, "--data.batch_size=8")
    assert main(arguments) == 0
    task, data = load_task(tmp_path / "run" / "last.ckpt"), Run(arguments[1:]).datamodule
    untrained = build_task(kind, task.settings).eval()
    held_out = split(read_set(root), 0.2)[1]
    for polarity in (0, 1):
        samples = [sample for sample in held_out if int(sample.image.stem) % 2 == polarity]
        assert first_measure(task, data, samples) > least
    assert first_measure(untrained, data, held_out) < 0.65
    if kind == "reader":
        assert f"val/exact {first_measure(task, data, held_out):.3f}" in caplog.text


@pytest.mark.slow
def test_held_out_pictures_are_never_trained_on(labelled, call):
    root = labelled("mask", count=10)
    data = Run(call("binarizer", root, 1)[1:]).datamodule
    data.setup()
    for sample in split(read_set(root), 0.2)[1]:
        sample.image.unlink()
    batches = iter(data.loader(0, False))
    assert all(next(batches)["ink"].any() for _ in range(20))


def test_root_is_a_set_unless_it_holds_the_configs_sets(tmp_path):
    named = {"sets": {"{root}/train/a": 2, "{root}/train/b": 1, "more": 1}}
    named |= {"validation": ["{root}/dev"], "fonts": ["{root}/fonts"]}

    def found(**more):
        data = ReaderData(**{"root": str(tmp_path)} | named | more)
        sets = {path.name: weight for path, weight in data.sets.items()}
        return sets, len(data.validation), len(data.fonts), data.holdout

    assert found() == ({"more": 1, tmp_path.name: 3}, 0, 0, 0.2)
    assert found(holdout=0)[3] == 0
    assert found(sets=None)[0] == {tmp_path.name: 1}
    assert found(root="list:gt.txt@train")[0] == {"more": 1, "list:gt.txt@train": 3}
    (tmp_path / "fonts").mkdir()
    assert found(validation=["own"]) == ({"more": 1, tmp_path.name: 3}, 1, 1, 0)
    assert found(sets=None)[0] == {}
    (tmp_path / "train" / "a").mkdir(parents=True)
    assert found() == ({"a": 2, "b": 1, "more": 1}, 1, 1, 0)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("config", "label", "more", "pointer"),
    [
        ("paper/image-binarizer", "words", [], "polygons"),
        ("paper/word-binarizer", "words", ["--data.real_share=[0.5, 0.5]"], "polygons"),
        ("binarizer", "words", [], "polygons"),
        ("paper/image-binarizer", "mask", ["--data.target=polygons"], "strokes"),
    ],
)
def test_a_set_without_the_target_is_refused(
    config, label, more, pointer, labelled, call, tmp_path, capsys
):
    root = labelled(label, count=5)
    assert main(call(config, root, 1, *more)) == 2
    error = capsys.readouterr().err.splitlines()[-1]
    assert error.startswith(f"error: {root}: has no") and f"--data.target {pointer}" in error
    assert not (tmp_path / "run").exists()
    assert main(call(config, root, 1, f"--data.target={pointer}")) == 0


@pytest.mark.slow
def test_validation_without_the_target_is_refused(labelled, call, capsys):
    masks, boxes = labelled("mask", count=2), labelled("words", count=2)
    more = f"--data.validation+={boxes}", "--data.holdout=0"
    assert main(call("paper/image-binarizer", masks, 1, *more)) == 2
    assert f"error: {boxes}: has no masks" in capsys.readouterr().err


@pytest.mark.slow
def test_word_boxes_serve_beside_rendered_strokes(labelled, call, caplog):
    root = labelled("words", count=5)
    assert main(call("binarizer", root, 1, "--data.real_share=[0.5, 0.5]")) == 0
    assert "strokes are learnt from rendered pictures alone" in caplog.text
