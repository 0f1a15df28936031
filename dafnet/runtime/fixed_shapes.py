"""Running a network on CUDA in a few fixed shapes, with a session for each.

ONNX Runtime plans every convolution anew whenever a session's input changes its shape.
"""

import math
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from dafnet.imaging.crops import RECOGNIZER_WIDTHS

# Crop widths in one batch, added up. Larger batches leave a processor's cache and gain nothing.
_BATCH_COLUMNS = 2048
# A picture is padded to one of these heights and widths, or to a multiple of the last.
_SIDES = (256, 768, 1536)
# A line is stretched by at most this factor, as the recognizer's words are.
_WIDTH_RATIO = 1.25


def batch_size(width: int) -> int:
    """How many crops of this width share a batch."""
    return max(1, _BATCH_COLUMNS // width)


def fixed_width(width: int) -> int:
    """For a crop of the recognizer, which is stretched: padding would change its reading."""
    widest = RECOGNIZER_WIDTHS[-1]
    if width <= widest:
        return width
    steps = math.ceil(math.log(width / widest, _WIDTH_RATIO))
    return round(widest * _WIDTH_RATIO**steps / 32) * 32


class FixedShapes:
    """Takes (n, height, width, channels) batches. Several threads may run it at once.

    Args:
        first: A session that has not run yet; `open_session` gives the others.
        any_size: Whether it takes pictures of any size, and gives (n, height, width) planes at
            some stride. Otherwise it takes crops, and only the batch is filled up.
    """

    def __init__(self, first: Any, open_session: Callable[[], Any], any_size: bool) -> None:
        self._unused, self._open, self._any_size = [first], open_session, any_size
        self._input = first.get_inputs()[0].name
        self._sessions: dict[tuple[int, ...], Any] = {}
        self._lock = threading.Lock()

    def __call__(self, batch: np.ndarray) -> list[np.ndarray]:
        count, height, width = batch.shape[:3]
        if not self._any_size:
            size = batch_size(width)
            parts = (batch[start : start + size] for start in range(0, count, size))
            outputs = [self._run(part, (size, height, width)) for part in parts]
            return [np.concatenate(each)[:count] for each in zip(*outputs, strict=True)]
        rows, columns = _fixed_side(height), _fixed_side(width)
        return [
            plane[:, : height * plane.shape[1] // rows, : width * plane.shape[2] // columns]
            for plane in self._run(batch, (count, rows, columns))
        ]

    def _run(self, batch: np.ndarray, shape: tuple[int, int, int]) -> list[np.ndarray]:
        with self._lock:
            if shape not in self._sessions:
                self._sessions[shape] = self._unused.pop() if self._unused else self._open()
        padding = [(0, side - own) for side, own in zip(shape, batch.shape, strict=False)]
        padded = np.pad(batch, [*padding, (0, 0)], "edge")
        return self._sessions[shape].run(None, {self._input: padded})


def _fixed_side(side: int) -> int:
    return next((each for each in _SIDES if side <= each), side + -side % _SIDES[-1])
