"""The batches that the pipeline gives a network while it reads some pictures."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from dafnet.method import Request
from dafnet.pipeline.neural import Dafnet
from dafnet.recognition.first_pass import MAX_DOUBT_KEY
from dafnet.runtime.models import FIRST_PASS, Model, ModelStore


def recorded_batches(
    models: Path, kind: str, pictures: Iterable[np.ndarray], mode: str = "auto"
) -> list[np.ndarray]:
    """A first pass runs only if it is the `kind`, so the recognizer gets every line whole."""
    store = _RecordingStore(models, "cpu", kind=kind)
    read = Dafnet(store)
    for picture in pictures:
        read(picture, Request(mode, mask=False))
    return store.batches


class _RecordingModel(Model):
    batches: list[np.ndarray]

    def __call__(self, batch: np.ndarray, strokes: bool = True) -> list[np.ndarray]:
        self.batches.append(batch)
        return super().__call__(batch, strokes)


@dataclass(frozen=True)
class _RecordingStore(ModelStore):
    kind: str = ""
    batches: list[np.ndarray] = field(default_factory=list)

    def load(self, kind: str) -> Model:
        if kind != self.kind:
            return super().load(kind)
        model = _RecordingModel(self.find(f"{kind}.onnx"), kind)
        model.batches = self.batches
        return model

    def first_pass(self) -> Model | None:
        """It keeps every word, whether it was fitted or not."""
        if self.kind != FIRST_PASS:
            return None
        model = self.load(FIRST_PASS)
        model.thresholds = {MAX_DOUBT_KEY: math.inf}
        return model
