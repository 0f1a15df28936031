from itertools import islice, repeat

import pytest
import torch

from dafnet.cli import main
from dafnet.errors import ModelError
from dafnet.imaging.crops import prepare_crop
from dafnet.synthesis.rng import Rng
from dafnet.training.data.base import Progress
from dafnet.training.data.mining import MIN_KEPT, Miner, TrainingCrop
from dafnet.training.data.reader import ReaderData
from dafnet.training.tasks.reader import ReaderTask


def kept(render, label, count=320):
    example = TrainingCrop(prepare_crop(render("River", margin=4), 96, 32), list(label))
    return [each.weight for each in Miner(None, 32)(repeat(example, count), Rng(0))]


@pytest.mark.slow
def test_few_easy_crops_are_kept_and_they_weigh_as_much_as_all(render):
    weights = kept(render, "River")
    assert set(weights) == {1 / MIN_KEPT}
    assert sum(weights) == pytest.approx(320, rel=0.25)


@pytest.mark.parametrize("label", ["Rover", "Riveж", "O" * 40], ids=["hard", "new", "too long"])
def test_every_crop_that_the_reader_fails_on_is_kept(render, label):
    assert kept(render, label, 32) == [1] * 32


def test_a_weight_counts_as_so_many_copies():
    task = ReaderTask(tempering=2)
    logits = torch.randn(2, 4, len(task.alphabet), generator=torch.Generator().manual_seed(0))
    weighted = {"classes": [1, 2, 3], "lengths": [1, 2], "weights": [1.0, 2.0]}
    copied = {"classes": [1, 2, 3, 2, 3], "lengths": [1, 2, 2]}
    one, other = (
        task.losses(output, {name: torch.tensor(value) for name, value in batch.items()})["ctc"]
        for output, batch in ((logits, weighted), (logits[[0, 1, 1]], copied))
    )
    assert one.item() == pytest.approx(other.item())


@pytest.mark.slow
@pytest.mark.parametrize(("mining", "most"), [(None, 1), ("shipped", 1 / MIN_KEPT)])
def test_batches_carry_the_weights(mining, most):
    batches = ReaderData(mining=mining, batch_size=8).batches(Rng(0), Progress())
    weights = [weight for batch in islice(batches, 8) for weight in batch["weights"]]
    assert (min(weights), max(weights)) == (1, most)


def test_a_reader_of_another_height_is_refused():
    with pytest.raises(ModelError, match=r"reader\.onnx: reads crops 32 pixels high, not 48"):
        Miner(None, 48)


@pytest.mark.slow
def test_a_missing_folder_is_named_before_the_run(tmp_path, capsys):
    call = ["train", "--config", "reader", "--trainer.default_root_dir", str(tmp_path / "run")]
    assert main([*call, "--data.mining", str(tmp_path / "none")]) == 2
    assert "none: no such folder of models" in capsys.readouterr().err
