"""Running the recognizer and the script classifier on lists of uint8 RGB crops, (H, W, 3)."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from dafnet.imaging.crops import RECOGNIZER_STRETCH, prepare_crop, recognizer_width, script_windows
from dafnet.recognition.decoding import Decoder
from dafnet.recognition.first_pass import MAX_DOUBT_KEY, FirstPass, is_worth_trying
from dafnet.recognition.thresholds import Thresholds
from dafnet.runtime.fixed_shapes import batch_size, fixed_width
from dafnet.runtime.models import Model
from dafnet.text.alphabet import NOT_TEXT, script_of
from dafnet.text.letters import CharNgramModel

_LONGEST_LINE = 16384
_MAX_WINDOWS = 4
# Odds of one in ten million, which no search or prior makes up for.
_NEGLIGIBLE_NATS = 16


def softmax(logits: np.ndarray) -> np.ndarray:
    """Over the last axis. It may overwrite `logits`.

    Nearly all of a frame's classes are negligible, and get 0 without being computed.
    """
    rows = np.ascontiguousarray(logits).reshape(-1, logits.shape[-1])
    best = rows.max(1)
    kept = (rows > best[:, None] - _NEGLIGIBLE_NATS).ravel().nonzero()[0]
    owners = kept // rows.shape[1]
    odds = np.exp(rows.take(kept) - best[owners])
    rows.fill(0)
    rows.put(kept, odds / np.bincount(owners, odds)[owners])
    return rows.reshape(logits.shape)


class RecognitionModel:
    """The CTC recognizer. Crops of one width share a batch, so no crop is padded.

    With `scripts`, the symbols of all others are never put out. `first_pass` loads the small
    recognizer for `lines`, if there is one.
    """

    def __init__(
        self,
        model: Model,
        letters: CharNgramModel | None = None,
        scripts: Collection[str] = (),
        first_pass: Callable[[], Model | None] = lambda: None,
    ) -> None:
        self._model, self._load_first_pass = model, first_pass
        self._height = model.settings["shape"]["height"]
        self._line_stretch = model.settings["shape"].get("line_stretch", RECOGNIZER_STRETCH)
        self.decoder = Decoder(model.settings["symbols"], letters, scripts)
        self.thresholds = Thresholds.from_dict(model.thresholds)
        owners = [None, *map(script_of, model.settings["symbols"])]
        self._excluded = [
            n for n, own in enumerate(owners) if scripts and own not in (None, *scripts)
        ]

    def __call__(self, crops: Sequence[np.ndarray]) -> list[np.ndarray]:
        """Each crop's probabilities, (frames, classes)."""
        return self._run(self._model, list(map(self._prepared, crops)))

    def lines(self, crops: Sequence[np.ndarray]) -> list[np.ndarray]:
        """The same for a page's lines, most of which a first pass can read."""
        images = list(map(self._prepared, crops))
        if is_worth_trying(images) and self._first_pass:
            return self._first_pass(images)
        return self._run(self._model, images)

    @cached_property
    def _first_pass(self) -> FirstPass | None:
        if (model := self._load_first_pass()) is None:
            return None
        small, large = (partial(self._run, each) for each in (model, self._model))
        return FirstPass(small, large, model.settings["symbols"], model.thresholds[MAX_DOUBT_KEY])

    def _prepared(self, crop: np.ndarray) -> np.ndarray:
        width = recognizer_width(crop, self._height, self._line_stretch)
        width = fixed_width(width) if self._model.on_gpu else width
        return prepare_crop(crop, min(width, _LONGEST_LINE), self._height)

    def _run(self, model: Model, images: Sequence[np.ndarray]) -> list[np.ndarray]:
        by_width = defaultdict(list)
        for index, image in enumerate(images):
            by_width[image.shape[1]].append(index)
        frames: dict[int, np.ndarray] = {}
        for width, indices in by_width.items():
            count = batch_size(width)
            for start in range(0, len(indices), count):
                group = indices[start : start + count]
                logits = model(np.stack([images[index] for index in group]))[0]
                if self._excluded:
                    logits[..., self._excluded] = -np.inf
                frames.update(zip(group, softmax(logits), strict=True))
        return [frames[index] for index in range(len(images))]


@dataclass(frozen=True)
class ScriptPrediction:
    """Each class's probability, and the logit of the crop being upside down."""

    classes: dict[str, float]
    upside_down: float


class ScriptClassifier:
    """With `scripts`, those share the probability that a crop is text."""

    def __init__(self, model: Model, scripts: Collection[str] = ()) -> None:
        self._scripts = scripts
        self._model = model
        self.classes: list[str] = model.settings["classes"]
        self._height, self._width = model.settings["size"]

    @property
    def scripts(self) -> Collection[str]:
        """Those that it may name."""
        return self._scripts or [name for name in self.classes if name != NOT_TEXT]

    def __call__(self, crops: Sequence[np.ndarray]) -> list[ScriptPrediction]:
        if not crops:
            return []
        views = [script_windows(crop, self._width, self._height) for crop in crops]
        views = [each[:: -(-len(each) // _MAX_WINDOWS)] for each in views]
        windows = np.stack(
            [prepare_crop(view, self._width, self._height) for each in views for view in each]
        )
        count = batch_size(self._width)
        batches = [
            self._model(windows[start : start + count]) for start in range(0, len(windows), count)
        ]
        logits = np.concatenate([np.column_stack(outputs) for outputs in batches])
        lengths = np.array([len(each) for each in views])
        means = np.add.reduceat(logits, np.cumsum(lengths) - lengths) / lengths[:, None]
        rows = zip(softmax(means[:, :-1]).tolist(), means[:, -1].tolist(), strict=True)
        return [ScriptPrediction(self._narrowed(row), turned) for row, turned in rows]

    def _narrowed(self, row: list[float]) -> dict[str, float]:
        classes = dict(zip(self.classes, row, strict=True))
        if not self._scripts:
            return classes
        not_text = classes.get(NOT_TEXT, 0.0)
        kept = {name: classes.get(name, 0) + 1e-9 for name in self._scripts}
        scale = (1 - not_text) / sum(kept.values())
        return {name: p * scale for name, p in kept.items()} | {NOT_TEXT: not_text}
