"""Fitting the doubt that a first pass may keep, which also ties it to one large recognizer."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import onnx

from dafnet.errors import ModelError
from dafnet.export.recording import recorded_batches
from dafnet.export.rewriting import update_metadata
from dafnet.recognition.decoding import Decoder
from dafnet.recognition.first_pass import MAX_DOUBT_KEY, doubts_with_marks, is_clean, mark_classes
from dafnet.recognition.models import softmax
from dafnet.runtime.models import (
    FIRST_PASS,
    FITTED_TO_KEY,
    THRESHOLDS_KEY,
    Model,
    ModelStore,
    digest,
)
from dafnet.system.atomic import write_whole

# Of the words that the first pass keeps, at most this share may differ from the large one's.
# That one is sure and wrong on about 0.6% of printed words, and this must add little to them.
MAX_DIFFERING = 0.0015
# Below this confidence the large one is wrong about as often as the small one, and does not count.
MIN_CONFIDENCE = 0.7
_LIMITS = (0.3, 0.25, 0.2, 0.15, 0.1, 0.07, 0.05, 0.03, 0.02, 0.01)


@dataclass(frozen=True)
class Fit:
    """Of so many `words`, `kept` are within `max_doubt`, and `differing` of those differ."""

    max_doubt: float
    words: int
    kept: int
    differing: int

    def __str__(self) -> str:
        if not self.max_doubt:
            return (
                f"the first pass will not run: {self.words:,} words do not show it to be reliable"
            )
        return (
            f"the first pass keeps {self.kept:,} of {self.words:,} words, with a doubt of up to "
            f"{self.max_doubt:g}; the large recognizer reads {self.differing} of them otherwise"
        )


def fit_first_pass(models: Path, pages: Iterable[np.ndarray]) -> Fit:
    """Fit on RGB `pages`, and store the result in `models/first-pass.onnx`.

    If no limit holds, or too few words show it, `max_doubt` is 0 and the first pass never runs.
    """
    path, store = models / f"{FIRST_PASS}.onnx", ModelStore(models, "cpu")
    small, large = Model(path, FIRST_PASS), store.load("reader")
    if _input_and_output(small) != _input_and_output(large):
        raise ModelError(f"{path}: was not distilled from {large.path}")
    decoder = Decoder(large.settings["symbols"], store.letters())
    recorded = (recorded_batches(models, FIRST_PASS, [page], "page") for page in pages)
    words = [word for page in recorded for word in _compared_words(small, large, decoder, page)]
    rows = np.reshape(words, (-1, 2))
    fit = largest_limit(rows[:, 0], rows[:, 1] > 0)
    reader = digest(large.path.read_bytes()) if fit.max_doubt else ""
    thresholds = json.dumps({MAX_DOUBT_KEY: fit.max_doubt})
    model = onnx.load_model_from_string(path.read_bytes())
    update_metadata(model, {THRESHOLDS_KEY: thresholds, FITTED_TO_KEY: reader})
    write_whole(path, model.SerializeToString())
    return fit


def largest_limit(doubts: np.ndarray, differs: np.ndarray) -> Fit:
    """One more differing word is counted, so that a few right ones prove nothing."""
    for limit in _LIMITS:
        kept = differs[doubts <= limit]
        if kept.sum() + 1 <= MAX_DIFFERING * len(kept):
            return Fit(limit, len(doubts), len(kept), int(kept.sum()))
    return Fit(0, len(doubts), 0, 0)


def _input_and_output(model: Model) -> tuple[object, ...]:
    shape = model.settings["shape"]
    return model.settings["symbols"], shape["height"], shape.get("line_stretch")


def _compared_words(
    small: Model, large: Model, decoder: Decoder, batches: Sequence[np.ndarray]
) -> Iterator[tuple[float, bool]]:
    """For each word of a page: the small model's doubt, and whether the large one disagrees.

    A page that is no clean print has none, as the first pass leaves it alone.
    """
    lines = [frames for batch in batches for frames in softmax(small(batch)[0])]
    if not (lines and is_clean(lines)):
        return
    others = (frames for batch in batches for frames in softmax(large(batch)[0]))
    marks = mark_classes(small.settings["symbols"])
    for own, other in zip(lines, others, strict=True):
        doubts = doubts_with_marks(own, marks)
        for word in decoder.split(own):
            doubt, differs = float(doubts[word].max()), False
            if doubt <= _LIMITS[0]:
                read, wanted = (decoder.decode(frames, word) for frames in (own, other))
                differs = read.text != wanted.text and wanted.confidence >= MIN_CONFIDENCE
            yield doubt, differs
