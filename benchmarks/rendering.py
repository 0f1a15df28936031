"""Training samples that one core makes in a second of processor time.

python -m benchmarks.rendering --config reader [any option of dafnet train]
"""

import sys
import time
from collections.abc import Iterator

import cv2

from dafnet.synthesis.rng import Rng
from dafnet.system.memory import keep_freed_memory
from dafnet.training.data.base import Batch, Progress
from dafnet.training.run import Run

# The first round fills the caches of glyphs and pages, and is not counted.
ROUNDS, SECONDS = 4, 7


def rate(batches: Iterator[Batch]) -> float:
    start, samples = time.process_time(), 0
    while (seconds := time.process_time() - start) < SECONDS:
        samples += len(next(batches)["images"])
    return samples / seconds


def main() -> None:
    cv2.setNumThreads(0)
    keep_freed_memory()
    data = Run(sys.argv[1:]).datamodule
    data.setup()
    batches = data.batches(Rng(1), Progress())
    _, *rates = (rate(batches) for _ in range(ROUNDS))
    print("samples a second:", ", ".join(f"{each:.0f}" for each in rates))


if __name__ == "__main__":
    main()
