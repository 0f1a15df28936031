"""The script classifier without the recognizer, as DAFNet's Table 3 scores it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dafnet.datasets import Sample
from dafnet.errors import DataError
from dafnet.imaging.geometry import frame_of
from dafnet.method import Request
from dafnet.recognition.models import ScriptClassifier
from dafnet.results import Line, Page, Word, as_polygon
from dafnet.runtime.models import ModelStore


class ClassifierAlone:
    """Takes each picture for one word, of the classifier's likeliest class, and reads nothing."""

    def __init__(self, store: ModelStore) -> None:
        self._classifier = ScriptClassifier(store.load("script"))

    def read_pixels(self, image: np.ndarray, request: Request) -> Page:
        (guess,) = self._classifier([image])
        script = max(guess.classes, key=guess.classes.__getitem__)
        frame = as_polygon(frame_of(image))
        line = Line(frame, (Word(frame, script, guess.classes[script]),))
        return Page(image.shape[1], len(image), (line,))


def with_scripts_alone(samples: Sequence[Sample]) -> list[Sample]:
    """The samples that name a script, without their other labels."""
    kept = []
    for sample in samples:
        named = (word for word in sample.words or () if word.script and not word.ignore)
        words = tuple(replace(word, text=None) for word in named)
        if words or (sample.script and not sample.words):
            bare = replace(sample, mask=None, text=None, regions=None, contains=None)
            kept.append(replace(bare, words=words or None))
    if not kept:
        raise DataError("the set names no scripts, so the classifier cannot be scored on it")
    return kept
