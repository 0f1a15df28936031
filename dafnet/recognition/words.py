"""Reading single words: which way up, in which script, and whether they are text at all."""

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

# A reading this sure outweighs the classifier's doubt.
SURE = 0.9
# A reading less sure than this is read again, with test-time augmentation.
DOUBTFUL = 0.7
# One less sure than this stays illegible however it is cut, and is not read again.
ILLEGIBLE = 0.003
# A sure reading with this many letters settles its script, and that it is upright text.
SETTLING_LETTERS = 3
# A word this much higher than wide may be lying on its side.
TALL = 1.25
# Margins (along, across; in word heights) and stretch of the first crop, then of the others.
PLAIN_CROP = (0.06, 0.04, 1.0)
AUGMENTATIONS = ((0.1, 0.04, 0.72), (0.02, -0.06, 1.0))
# Neither network's evidence for a script counts for less than this.
_MIN_EVIDENCE = 0.02


@dataclass(frozen=True)
class RecognizedRegion:
    """A place with its reading. `frames` are the reader's, for `window` of the picture."""

    quad: np.ndarray
    window: np.ndarray
    frames: np.ndarray
    reading: Reading
    guess: ScriptPrediction
    script: str = ""
    script_confidence: float = 0.0
    thresholds: Thresholds = field(default_factory=Thresholds)

    @property
    def not_text(self) -> float:
        return self.guess.classes.get(NOT_TEXT, 0.0)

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
        """What the reader and the classifier add to the binarizer's score, less what is needed."""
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
        """Read each place. With `as_cut` the first crop gets no margin, as the caller chose it.

        With `once` there is no test-time augmentation.
        """
        words = self._read(image, quads, (0, 0, 1) if as_cut else PLAIN_CROP)
        if once:
            return [self._with_script(word) for word in words]
        words = self._right_way_up(image, words)
        doubtful = [
            n
            for n, word in enumerate(words)
            if ILLEGIBLE < word.reading.confidence < DOUBTFUL and word.not_text < SURE
        ]
        doubtful = [n for n in doubtful if words[n].reading.text]
        augmented = [
            self._read(
                image, [words[n].quad for n in doubtful], each, [words[n].guess for n in doubtful]
            )
            for each in AUGMENTATIONS
        ]
        for number, *others in zip(doubtful, *augmented, strict=True):
            words[number] = _agreed([words[number], *others])
        return [self._with_script(word) for word in words]

    def _read(
        self,
        image: np.ndarray,
        quads: Sequence[np.ndarray],
        augmentation: tuple[float, float, float],
        guesses: Sequence[ScriptPrediction] | None = None,
    ) -> list[RecognizedRegion]:
        if not quads:
            return []
        along, across, stretch = augmentation
        windows = [grow(quad, along * height_of(quad), across * height_of(quad)) for quad in quads]
        crops = [straighten(image, window) for window in windows]
        frames = self.reader([_stretched(crop, stretch) for crop in crops])
        readings = list(map(self.reader.decoder.decode, frames))
        guesses = self._guesses(crops, readings) if guesses is None else guesses
        rows = zip(quads, windows, frames, readings, guesses, strict=True)
        return [RecognizedRegion(*row, thresholds=self.reader.thresholds) for row in rows]

    def _guesses(
        self, crops: Sequence[np.ndarray], readings: Sequence[Reading]
    ) -> list[ScriptPrediction]:
        """The classifier is asked only where its answer could outweigh the reading."""
        settled = [_settled(each) if self._reader_knows_all else None for each in readings]
        pairs = zip(crops, settled, strict=True)
        asked = iter(self.classifier([crop for crop, guess in pairs if not guess]))
        return [guess or next(asked) for guess in settled]

    @cached_property
    def _reader_knows_all(self) -> bool:
        """Whether the reader was shown each script that the classifier may name."""
        decoder, scripts = self.reader.decoder, getattr(self.classifier, "scripts", None)
        return scripts is not None and (decoder.read | decoder.unread).issuperset(scripts)

    def _right_way_up(
        self, image: np.ndarray, words: list[RecognizedRegion]
    ) -> list[RecognizedRegion]:
        """Try tall words on their sides, and those that look upside down the other way up."""
        trials = []
        for number, word in enumerate(words):
            width, height = side_lengths(word.quad)
            if height > TALL * width and (word.score < SURE or height > 2.5 * width):
                trials += [(number, 1), (number, 3)]
            elif word.guess.upside_down > 0 and word.score < SURE:
                trials.append((number, 2))
        results = self._read(
            image, [turned(words[n].quad, quarters) for n, quarters in trials], PLAIN_CROP
        )
        best = list(words)
        for (number, _), result in zip(trials, results, strict=True):
            unbeaten = best[number] is words[number] or result.score > best[number].score
            if unbeaten and _reads_better(result, words[number]):
                best[number] = result
        return best

    def _with_script(self, word: RecognizedRegion) -> RecognizedRegion:
        """Weigh the classifier's script with the reader's, and read again if that changes it."""
        decoder, reading = self.reader.decoder, word.reading
        known = decoder.read | decoder.unread
        trust = _trust(reading)
        # The reader has no say on a script that it was never shown.
        weights = {
            name: (probability + _MIN_EVIDENCE)
            * (reading.scripts.get(name, 0) + _MIN_EVIDENCE if name in known else 0.5) ** trust
            for name, probability in word.guess.classes.items()
            if name != NOT_TEXT
        }
        script = max(weights, key=weights.__getitem__)
        if reading.script and reading.script not in weights and reading.confidence >= SURE:
            return replace(word, script=reading.script, script_confidence=reading.confidence)
        # The one symbol of an unread script can outweigh each of a hard word's many spellings.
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


def _settled(reading: Reading) -> ScriptPrediction | None:
    if reading.confidence < SURE or sum(map(str.isalpha, reading.text)) < SETTLING_LETTERS:
        return None
    return (
        ScriptPrediction(reading.scripts, -math.inf)
        if max(reading.scripts.values()) >= SURE
        else None
    )


def _trust(reading: Reading) -> float:
    """The power of the reader's evidence for a script, where the classifier's is 1."""
    if reading.confidence >= SURE:
        return 0.6 + min(1.4, 0.35 * len(reading.text))
    return 0.6 * math.sqrt(reading.confidence)


def _agreed(words: list[RecognizedRegion]) -> RecognizedRegion:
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
    if len(text) == 1 or turned.guess.upside_down > 0:
        return False
    says_more = len(text) > len(before) + 1 and turned.score > 0.8
    return says_more or turned.score > max(0.5, upright.score + 0.15)
