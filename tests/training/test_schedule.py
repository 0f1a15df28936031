"""A run's length in samples, its last validation, and the optimizer's batched steps."""

import copy
import math

import pytest
import torch
from jsonargparse import Namespace
from torch import nn
from torch.utils._python_dispatch import TorchDispatchMode

from dafnet.cli import main
from dafnet.training.checkpoints import build_task
from dafnet.training.optimizer import Optimization
from dafnet.training.run import Run
from dafnet.training.schedule import resolve


def resolved(on_gpu, processes, resumed=None, batch_size=None, max_steps=-1):
    config = Namespace(
        schedule=Namespace(samples=64_000, batch_size=80, gpu_batch_size=320),
        trainer=Namespace(max_steps=max_steps, accumulate_grad_batches=1),
        data=Namespace(batch_size=batch_size),
        model=Namespace(optimization=Namespace(learning_rate=1.0)),
    )
    resolve(config, on_gpu, processes, resumed)
    return config.data.batch_size, config.trainer.max_steps, config.model.optimization.learning_rate


@pytest.mark.parametrize(
    ("on_gpu", "processes", "expected"),
    [
        (False, 1, (80, 800, 1)),
        (True, 1, (320, 200, 2)),
        (True, 2, (160, 200, 2)),
        (True, 8, (80, 100, math.sqrt(8))),
    ],
)
def test_every_device_sees_the_same_samples(on_gpu, processes, expected):
    assert resolved(on_gpu, processes) == expected


def test_what_is_given_stands_and_a_resumed_run_keeps_its_step():
    assert resolved(True, 2, batch_size=8) == (8, 4000, 1)
    assert resolved(False, 1, max_steps=5) == (80, 5, 1)
    assert resolved(False, 1, resumed=320) == resolved(True, 1)


@pytest.mark.slow
def test_the_saved_config_is_not_scaled_again_and_a_checkpoint_knows_its_step(
    labelled, call, tmp_path
):
    given = call("script", labelled("script", count=8), 0, "--trainer.val_check_interval=3")
    given = [each for each in given if not ("max_steps" in each or "batch_size" in each)]
    given += ["--schedule.samples=16", "--schedule.batch_size=2"]
    assert main([*given, "--trainer.accumulate_grad_batches=2"]) == 0
    saved = Run(["--config", str(tmp_path / "run/config.yaml")])
    assert saved.model.optimization.learning_rate == pytest.approx(0.0015 * math.sqrt(2))
    resumed = Run([*given[1:], "--resume", str(tmp_path / "run/last.ckpt")])
    assert (resumed.datamodule.batch_size, resumed.trainer.max_steps) == (4, 4)


@pytest.mark.slow
def test_the_last_step_is_validated(labelled, call, caplog):
    assert (
        main(call("script", labelled("script", count=8), 4, "--trainer.val_check_interval=3")) == 0
    )
    steps = [each.partition(":")[0] for each in caplog.messages if each.startswith("step ")]
    assert steps == ["step 3 of 4", "step 4 of 4"]


def stepped(layers):
    torch.manual_seed(0)
    optimizer = Optimization().build(layers)
    for _ in range(3):
        for weight in layers.parameters():
            weight.grad = (weight.detach() * 50).sin()
        optimizer.step()
    return layers


def test_weights_that_share_a_step_move_as_they_do_alone():
    layers = nn.Sequential(*(nn.Conv2d(n, 16, size) for n, size in ((8, 3), (8, 3), (4, 1))))
    alone = [stepped(copy.deepcopy(layer)) for layer in layers]
    before = layers[0].weight.detach().clone()
    for together, own in zip(stepped(layers), alone, strict=True):
        torch.testing.assert_close(together.state_dict(), own.state_dict(), atol=1e-4, rtol=0)
    assert (layers[0].weight - before).abs().mean() > 3e-4


def test_the_operations_of_a_step_do_not_grow_with_the_layers():
    def operations(blocks):
        network = build_task("reader", {"shape": {"sequence_blocks": blocks}}).network
        optimizer, seen = Optimization().build(stepped(network)), []
        optimizer.step()

        class Counting(TorchDispatchMode):
            def __torch_dispatch__(self, function, types, args=(), kwargs=None):
                seen.extend([function] * (not function.is_view))
                return function(*args, **kwargs or {})

        with Counting():
            optimizer.step()
        return len(seen)

    assert operations(1) == operations(4) < 250
