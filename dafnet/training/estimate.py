"""How long a config's run will take here, from a few of its steps on rendered pictures."""

import time
from typing import Any

import torch
from torch.utils.data import default_convert

from dafnet.synthesis.rng import Rng
from dafnet.training.checkpoints import build_task
from dafnet.training.data.base import Progress
from dafnet.training.devices import choose_workers
from dafnet.training.fine_tuning import loss_of
from dafnet.training.kinds import KINDS
from dafnet.training.optimizer import fast_dtype
from dafnet.training.schedule import Schedule

# The first steps fill caches, so only the later half of these counts.
_STEPS = 12


def training_seconds(config: dict[str, Any], device: torch.device) -> float:
    """Without the time to load the sets. A run of fewer steps than the trial counts as none."""
    schedule, kind = Schedule(**config["schedule"]), KINDS[config["kind"]]
    gpus = torch.cuda.device_count() if device.type == "cuda" else 0
    batch_size = schedule.process_batch(max(1, gpus), bool(gpus))
    steps = (schedule.samples or 0) / (batch_size * max(1, gpus))
    if steps < _STEPS:
        return 0
    task = build_task(config["kind"], config["model"]).to(device)
    data = kind.data(batch_size=batch_size, **{name: getattr(task, name) for name in kind.shared})
    batches, optimizer = data.batches(Rng(), Progress()), task.configure_optimizers()
    dtype, times = fast_dtype(device), []
    for _ in range(_STEPS):
        started = time.perf_counter()
        batch = {name: each.to(device) for name, each in default_convert(next(batches)).items()}
        rendered = time.perf_counter()
        with torch.autocast(device.type, dtype, enabled=dtype != torch.float32):
            loss = loss_of(task, batch)
        loss.backward()
        optimizer.step()
        loss.item()  # Waits for a GPU.
        times.append((rendered - started, time.perf_counter() - rendered))
    rendering, learning = torch.tensor(times[_STEPS // 2 :]).mean(0).tolist()
    workers = choose_workers(device, max(1, gpus))
    return steps * (max(learning, rendering / workers) if workers else learning + rendering)


def in_words(seconds: float) -> str:
    for unit, length in (("days", 86400), ("hours", 3600)):
        if seconds >= 2 * length:
            return f"{seconds / length:.1f} {unit}"
    return f"{max(1, round(seconds / 60))} min"
