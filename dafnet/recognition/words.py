"""Recognizing single words: their orientation, their script and their text."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import cv2
import numpy as np

from dafnet.imaging.crops import grow, side_lengths, straighten
from dafnet.imaging.geometry import height_of, turned
from dafnet.recognition.decoding import Reading
from dafnet.recognition.models import RecognitionModel, ScriptClassifier, ScriptPrediction
from dafnet.recognition.thresholds import Thresholds
from dafnet.text.alphabet import NOT_TEXT

# A reading with this confidence outweighs the script classifier.
HIGH_CONFIDENCE = 0.9
# Below this confidence a word is read again with test-time augmentation...
LOW_CONFIDENCE = 0.7
# ...unless it is also below this one, where no other crop helps.
ILLEGIBLE_CONFIDENCE = 0.003
# A confident reading with this many letters is upright text in its own script, without asking the
# classifier.
MIN_DECISIVE_LETTERS = 3
# A word this many times as high as wide may be rotated by a quarter turn.
TALL_RATIO = 1.25
# Margins (along, across; in word heights) and stretch of the first crop, then of the others.
PLAIN_CROP = (0.06, 0.04, 1.0)
AUGMENTATIONS = ((0.1, 0.04, 0.72), (0.02, -0.06, 1.0))
# Neither network's evidence for a script counts for less than this.
_MIN_EVIDENCE = 0.02


@dataclass(frozen=True)
class RecognizedRegion:
    """What the networks say of one region.

    Attributes:
        quad: (4, 2) pixels; so is `window`, the crop around it that was read.
        frames: (frames, classes) CTC probabilities of that crop.
    """

    quad: np.ndarray
    window: np.ndarray
    frames: np.ndarray
    reading: Reading
    prediction: ScriptPrediction
    script: str = ""
    script_confidence: float = 0.0
    thresholds: Thresholds = field(default_factory=Thresholds)

    @property
    def not_text(self) -> float:
        return self.prediction.classes.get(NOT_TEXT, 0.0)

    @property
    def score(self) -> float:
        """Confidence for each letter, so that a long reading competes fairly with a short one."""
        letters = sum(character.isalnum() for character in self.reading.text)
        if not letters:
            return 0.6 * self.reading.confidence if self.reading.scripts else 0.0
        return self.reading.confidence ** (1 / math.sqrt(letters))

    @property
    def cues(self) -> tuple[float, float, float]:
        """What `Thresholds` weighs: the score, the letters up to four, and `not_text`."""
        letters = sum(character.isalnum() for character in self.reading.text)
        return self.score, min(letters, 4), self.not_text

    @property
    def evidence(self) -> float:
        """The region is text if this and the detector's score add up to more than zero."""
        fitted, (score, letters, not_text) = self.thresholds, self.cues
        total = fitted.reading * score + fitted.letter * letters + fitted.not_text * not_text
        return total - fitted.least_evidence


class Recognizer:
    def __init__(self, reader: RecognitionModel, classifier: ScriptClassifier) -> None:
        self.reader, self.classifier = reader, classifier

    def __call__(
        self,
        image: np.ndarray,
        quads: Sequence[np.ndarray],
        as_cut: bool = False,
        once: bool = False,
    ) -> list[RecognizedRegion]:
        """Read each (4, 2) quad. With `as_cut` the first crop gets no margin.

        With `once` there is no test-time augmentation.
        """
        words = self._read(image, quads, (0, 0, 1) if as_cut else PLAIN_CROP)
        if once:
            return [self._with_script(word) for word in words]
        words = self._oriented(image, words)
        doubtful = [
            n
            for n, word in enumerate(words)
            if ILLEGIBLE_CONFIDENCE < word.reading.confidence < LOW_CONFIDENCE
            and word.not_text < HIGH_CONFIDENCE
        ]
        doubtful = [n for n in doubtful if words[n].reading.text]
        augmented = [
            self._read(
                image,
                [words[n].quad for n in doubtful],
                each,
                [words[n].prediction for n in doubtful],
            )
            for each in AUGMENTATIONS
        ]
        for index, *others in zip(doubtful, *augmented, strict=True):
            words[index] = _by_vote([words[index], *others])
        return [self._with_script(word) for word in words]

    def _read(
        self,
        image: np.ndarray,
        quads: Sequence[np.ndarray],
        augmentation: tuple[float, float, float],
        predictions: Sequence[ScriptPrediction] | None = None,
    ) -> list[RecognizedRegion]:
        if not quads:
            return []
        along, across, stretch = augmentation
        windows = [grow(quad, along * height_of(quad), across * height_of(quad)) for quad in quads]
        crops = [straighten(image, window) for window in windows]
        frames = self.reader([_stretched(crop, stretch) for crop in crops])
        readings = list(map(self.reader.decoder.decode, frames))
        predictions = self._predictions(crops, readings) if predictions is None else predictions
        rows = zip(quads, windows, frames, readings, predictions, strict=True)
        return [RecognizedRegion(*row, thresholds=self.reader.thresholds) for row in rows]

    def _predictions(
        self, crops: Sequence[np.ndarray], readings: Sequence[Reading]
    ) -> list[ScriptPrediction]:
        """The classifier is asked only where its answer could outweigh the reading."""
        decided = [_decided_by(each) if self._reader_knows_all else None for each in readings]
        pairs = zip(crops, decided, strict=True)
        asked = iter(self.classifier([crop for crop, prediction in pairs if not prediction]))
        return [prediction or next(asked) for prediction in decided]

    @cached_property
    def _reader_knows_all(self) -> bool:
        """Whether the recognizer was trained on each script that the classifier may name."""
        decoder, scripts = self.reader.decoder, getattr(self.classifier, "scripts", None)
        return scripts is not None and (decoder.read | decoder.unread).issuperset(scripts)

    def _oriented(self, image: np.ndarray, words: list[RecognizedRegion]) -> list[RecognizedRegion]:
        """Try tall words on their sides, and those that look upside down the other way up."""
        trials = []
        for index, word in enumerate(words):
            width, height = side_lengths(word.quad)
            if height > TALL_RATIO * width and (
                word.score < HIGH_CONFIDENCE or height > 2.5 * width
            ):
                trials += [(index, 1), (index, 3)]
            elif word.prediction.upside_down > 0 and word.score < HIGH_CONFIDENCE:
                trials.append((index, 2))
        results = self._read(
            image, [turned(words[n].quad, quarters) for n, quarters in trials], PLAIN_CROP
        )
        best = list(words)
        for (index, _), result in zip(trials, results, strict=True):
            unbeaten = best[index] is words[index] or result.score > best[index].score
            if unbeaten and _reads_better(result, words[index]):
                best[index] = result
        return best

    def _with_script(self, word: RecognizedRegion) -> RecognizedRegion:
        """Combine both networks' evidence for the script, and decode again if that changes it."""
        decoder, reading = self.reader.decoder, word.reading
        known = decoder.read | decoder.unread
        weight = _reading_weight(reading)
        # The recognizer gives no evidence on a script that it was not trained on.
        weights = {
            name: (probability + _MIN_EVIDENCE)
            * (reading.scripts.get(name, 0) + _MIN_EVIDENCE if name in known else 0.5) ** weight
            for name, probability in word.prediction.classes.items()
            if name != NOT_TEXT
        }
        script = max(weights, key=weights.__getitem__)
        if (
            reading.script
            and reading.script not in weights
            and reading.confidence >= HIGH_CONFIDENCE
        ):
            return replace(word, script=reading.script, script_confidence=reading.confidence)
        # An unread script has one symbol, which can beat each of the many spellings that share a
        # hard word's probability.
        if (
            script in decoder.read
            and reading.scripts
            and not (reading.text and reading.script == script)
        ):
            reading = decoder.decode(word.frames, script=script)
        return replace(
            word,
            reading=reading,
            script=script,
            script_confidence=weights[script] / sum(weights.values()),
        )


def _stretched(crop: np.ndarray, stretch: float) -> np.ndarray:
    size = math.ceil(crop.shape[1] * stretch), len(crop)
    return crop if stretch == 1 else cv2.resize(crop, size)


def _decided_by(reading: Reading) -> ScriptPrediction | None:
    if (
        reading.confidence < HIGH_CONFIDENCE
        or sum(map(str.isalpha, reading.text)) < MIN_DECISIVE_LETTERS
    ):
        return None
    return (
        ScriptPrediction(reading.scripts, -math.inf)
        if max(reading.scripts.values()) >= HIGH_CONFIDENCE
        else None
    )


def _reading_weight(reading: Reading) -> float:
    """The exponent of the recognizer's evidence for a script, where the classifier's is 1."""
    if reading.confidence >= HIGH_CONFIDENCE:
        return 0.6 + min(1.4, 0.35 * len(reading.text))
    return 0.6 * math.sqrt(reading.confidence)


def _by_vote(words: list[RecognizedRegion]) -> RecognizedRegion:
    """The likeliest text over all augmentations, with its mean probability as its confidence."""
    support: Counter[str] = Counter()
    for word in words:
        support.update(word.reading.choices)
    text = max(filter(None, support), key=support.__getitem__)
    best = max(words, key=lambda word: word.reading.choices.get(text, 0))
    choices = {each: min(1.0, total / len(words)) for each, total in support.items()}
    reading = replace(best.reading, text=text, confidence=choices[text], choices=choices)
    return replace(best, reading=reading)


def _reads_better(turned: RecognizedRegion, upright: RecognizedRegion) -> bool:
    """Most text is upright, and a lone letter reads as something whichever way it lies."""
    text, before = turned.reading.text, upright.reading.text
    if len(text) == 1 or turned.prediction.upside_down > 0:
        return False
    says_more = len(text) > len(before) + 1 and turned.score > 0.8
    return says_more or turned.score > max(0.5, upright.score + 0.15)
