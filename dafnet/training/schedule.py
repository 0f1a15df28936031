"""A run's length in samples, and the batch size and learning rate that follow from the device."""

import math
from dataclasses import dataclass

from jsonargparse import Namespace

from dafnet.training.data.base import DEFAULT_BATCH_SIZE


@dataclass
class Schedule:
    """The same training on any device.

    Attributes:
        samples: The run's length, where `trainer.max_steps` is not set.
        batch_size: Of a CPU process, where `data.batch_size` is not set. The learning rate is
            meant for it, and grows with the square root of a larger step.
        gpu_batch_size: Of all GPUs together. None of them gets less than `batch_size`.
    """

    samples: int | None = None
    batch_size: int | None = None
    gpu_batch_size: int | None = None

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is not None and value < 1:
                raise ValueError(f"schedule.{name} must be 1 or more, not {value}")

    def process_batch(self, batches: int, on_gpu: bool) -> int:
        """The size of each of a step's `batches`."""
        shared = (self.gpu_batch_size or 0) // batches if on_gpu else 0
        return max(self.batch_size or DEFAULT_BATCH_SIZE, shared)


def resolve(config: Namespace, on_gpu: bool, processes: int, resumed_step: int | None) -> None:
    """Fill in a run's batch size, learning rate and steps, where only its `schedule` gives them.

    A resumed run keeps the samples in a step, `resumed_step`, so that it goes on at the same
    share of its length on another device.
    """
    schedule, trainer, data = Schedule(**config.schedule.as_dict()), config.trainer, config.data
    batches = processes * trainer.accumulate_grad_batches
    if data.batch_size is None and schedule.batch_size:
        usual = schedule.process_batch(batches, on_gpu)
        data.batch_size = max(1, resumed_step // batches) if resumed_step else usual
        if optimization := config.model.optimization:
            optimization.learning_rate *= math.sqrt(data.batch_size * batches / schedule.batch_size)
    data.batch_size = data.batch_size or DEFAULT_BATCH_SIZE
    if trainer.max_steps < 1 and schedule.samples:
        trainer.max_steps = math.ceil(schedule.samples / (data.batch_size * batches))
