"""Distilling the first pass, and fitting it to a recognizer."""

import pickle
import shutil

import onnx
import pytest
import torch
from PIL import Image
from torch.utils.data import default_convert

from dafnet import OCR
from dafnet.cli import main
from dafnet.datasets import Sample
from dafnet.errors import ModelError
from dafnet.export.rewriting import update_metadata
from dafnet.networks.reader import ReaderShape
from dafnet.runtime.models import SHIPPED, ModelStore
from dafnet.training.data.first_pass import FirstPassData
from dafnet.training.optimizer import Optimization
from dafnet.training.tasks.first_pass import FirstPassTask

LINE = "আমাদের ছোট নদী চলে বাঁকে বাঁকে বৈশাখ মাসে তার জল থাকে"


@pytest.mark.slow
def test_it_learns_what_its_teacher_reads_on_a_page_without_labels(tmp_path, render):
    Image.fromarray(render("আমাদের ছোট নদী\nবৈশাখ মাসে তার", margin=60)).save(tmp_path / "a.png")
    data = FirstPassData()
    items = data.items([Sample(tmp_path / "a.png")])
    batches = default_convert(data.validation_batches(items))
    torch.manual_seed(0)
    shape = ReaderShape(32, (16, 16, 32), (0, 0, 0), 48, 1)
    task = FirstPassTask(shape, optimization=Optimization(learning_rate=0.01))
    optimizer = task.configure_optimizers()
    for batch in batches * 120:
        optimizer.zero_grad()
        sum(task.losses(task(batch["images"]), batch).values()).backward()
        optimizer.step()
    read = [text for batch in batches for text in task._greedy_decode(task(batch["images"]))]
    assert sorted(read) == ["আমাদের ছোট নদী", "বৈশাখ মাসে তার"]
    assert pickle.loads(pickle.dumps(data)).validation_batches(items)


def test_a_teacher_with_another_alphabet_is_refused():
    with pytest.raises(ModelError, match="its alphabet or height differs"):
        FirstPassData(symbols=["a", "b"]).setup()


@pytest.mark.slow
@pytest.mark.parametrize(("copies", "runs"), [(7, True), (1, False)])
def test_it_runs_before_ones_own_recognizer_once_enough_words_agree(tmp_path, render, copies, runs):
    shutil.copy(SHIPPED / "first-pass.onnx", tmp_path)
    own = onnx.load(SHIPPED / "reader.onnx")
    update_metadata(own, {"owner": "a user"})
    onnx.save(own, tmp_path / "reader.onnx")
    (pages := tmp_path / "pages").mkdir()
    text = "\n".join([LINE] * 20)
    for number in range(copies):
        Image.fromarray(render(text, em=26 + number)).save(pages / f"{number}.png")
    assert main(["fit", "--pages", str(pages), "--models", str(tmp_path)]) == 0
    assert (ModelStore(tmp_path).first_pass() is not None) == runs
    assert OCR(models=tmp_path).read(pages / "0.png").text == text


def test_overlooking_a_rare_symbol_costs_more_than_a_common_one():
    said = torch.tensor([0] * 700 + [1] * 299 + [2])
    teacher = 20 * torch.eye(3)[said][None]

    def cost(frame):
        own = teacher.clone()
        own[0, frame] = teacher[0, 0]
        task = FirstPassTask(ReaderShape(32, (16, 16, 32), (0, 0, 0), 48, 1))
        return task.losses(own, {"teacher": teacher})["plain"].item()

    assert cost(0) == pytest.approx(0, abs=1e-6)
    assert cost(999) == pytest.approx(10**0.5 * cost(998), rel=1e-3)
