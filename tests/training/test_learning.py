"""Losses, targets and the optimizer."""

import numpy as np
import pytest
import torch
from PIL import Image
from torch.utils.data import default_convert

from dafnet.datasets import Sample, WordLabel
from dafnet.detection.word_plane import encode_size, find_words
from dafnet.errors import ModelError
from dafnet.export import onnx_file
from dafnet.networks.reader import ReaderShape
from dafnet.synthesis.rng import Rng
from dafnet.training.data.base import Progress
from dafnet.training.data.pictures.targets import word_targets
from dafnet.training.data.reader import ReaderData
from dafnet.training.data.script import ScriptData
from dafnet.training.losses import soft_iou_loss
from dafnet.training.optimizer import Optimization
from dafnet.training.tasks.reader import ReaderTask

SMALL = ReaderShape(widths=(16, 16, 32), blocks=(0, 0, 0), sequence_width=64, sequence_blocks=1)


def test_soft_iou_is_equation_1():
    output, truth = torch.rand(5, 7), torch.rand(5, 7) > 0.5
    wanted = 1 - output[truth].sum() / torch.where(truth, 1, output).sum()
    torch.testing.assert_close(soft_iou_loss(output, truth.float(), torch.ones(5, 7)), wanted)


def test_unlabelled_pixels_do_not_count():
    output, truth, weight = torch.tensor([[1.0, 1, 0], [1, 0, 1], [1, 0, 0]])
    assert soft_iou_loss(output, truth, weight) == 0


def test_the_papers_schedule():
    schedule = Optimization(warmup_steps=0, hold=0, power=0.9)
    factors = [schedule.rate_factor(step, 100) for step in (0, 30, 100)]
    assert factors == pytest.approx([1, 0.7**0.9, 0])


@pytest.mark.parametrize("tilt", [0, 20])
def test_word_targets_decode_to_the_words(tilt):
    quads = [
        np.float32(
            [[x, 30], [x + 80, 30 + tilt], [x + 80 - 0.4 * tilt, 62 + tilt], [x - 0.4 * tilt, 62]]
        )
        for x in (20, 104)
    ]
    ignored = WordLabel(np.float32([[0, 100], [60, 100], [60, 124], [0, 124]]), ignore=True)
    targets = word_targets([*map(WordLabel, quads), ignored], 128, 192)
    sizes = targets["word_sizes"]
    found = find_words(
        np.where(sizes > 0, 9.0, -9.0), np.log2(np.maximum(sizes, 1.0)) + encode_size(1)
    )
    found = sorted((word.quad for word in found), key=lambda quad: quad[0, 0])
    np.testing.assert_allclose(found, quads, atol=3)
    assert targets["word_weights"][55, 15] == 0 < targets["word_weights"][55, 60]


@pytest.mark.slow
def test_the_reader_learns_one_batch_by_heart():
    torch.manual_seed(0)
    batch = default_convert(next(ReaderData(batch_size=4).batches(Rng(), Progress())))
    task = ReaderTask(SMALL, optimization=Optimization(learning_rate=0.01))
    optimizer = task.configure_optimizers()
    for _ in range(100):
        optimizer.zero_grad()
        task.losses(task(batch["images"]), batch)["ctc"].backward()
        optimizer.step()
    ((right, count),) = task.metric_counts(task(batch["images"]), batch)
    assert right == count


@pytest.mark.slow
def test_an_export_that_differs_from_pytorch_is_not_written(tmp_path, monkeypatch):
    other = onnx_file._trace(ReaderTask(SMALL).eval())
    monkeypatch.setattr(onnx_file, "_trace", lambda task: other)
    with pytest.raises(ModelError, match="differs from PyTorch"):
        onnx_file.export(ReaderTask(SMALL), tmp_path)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(("data", "said"), [(ReaderData, "'ж' ×2"), (ScriptData, "russian ×2")])
def test_labels_that_a_network_has_no_class_for_are_counted(data, said, tmp_path, caplog):
    path = tmp_path / "a.png"
    Image.new("RGB", (40, 20)).save(path)
    labels = [("russian", "ж"), ("latin", "a"), ("russian", "ж")]
    samples = [Sample(path, script=script, text=text) for script, text in labels]
    assert len(data().items(samples)) == 1
    assert said in caplog.text
