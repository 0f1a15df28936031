"""A classical system as a method: cut, classify, spell, and map back to the input."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Protocol

import numpy as np

from dafnet.classical.components import united
from dafnet.classical.cutting import Cutting, CutWord, Lines, Piece, show_cutting
from dafnet.classical.spelling import REJECTED, spell
from dafnet.imaging.geometry import Box, enclosing
from dafnet.imaging.pictures import as_mask, project, warp
from dafnet.method import Request
from dafnet.results import Line, Page, Polygon, Word, as_polygon
from dafnet.runtime.models import Model
from dafnet.text.drawn_order import CANDRABINDU, FINAL_SIGNS

Features = Callable[[Sequence[np.ndarray]], np.ndarray]
_BATCH = 512
_LONE_SIGNS = (*FINAL_SIGNS, CANDRABINDU)
_CLOSING_MARKS = re.compile("[।,;:?!]+['\"]?")


class System(Protocol):
    def cut(self, image: np.ndarray, request: Request) -> Cutting: ...


def class_list(classes: Mapping[str, str]) -> list[tuple[str, str]]:
    """The zone and label of each output, from each zone's labels with spaces between them."""
    return [(zone, label) for zone in sorted(classes) for label in classes[zone].split()]


class Classifier:
    """Labels pieces, each among the classes of its zone. Under `reject_below` it gives U+FFFD."""

    def __init__(self, model: Model, features: Features, reject_below: float = 0) -> None:
        self._model, self._features, self._reject_below = model, features, reject_below
        zones, self._labels = zip(*class_list(model.settings["classes"]), strict=True)
        self._zones = np.array(zones)

    def __call__(self, pieces: Sequence[Piece]) -> list[tuple[str, float]]:
        """Each piece's label, with the softmax of its score."""
        read = []
        for start in range(0, len(pieces), _BATCH):
            batch = pieces[start : start + _BATCH]
            scores = self._model(self._features([piece.view for piece in batch]))[0]
            allowed = np.array([piece.zone for piece in batch])[:, None] == self._zones
            scores = np.where(allowed, scores, -1e9)
            shares = 1 / np.exp(scores - scores.max(1, keepdims=True)).sum(1)
            read += [
                (self._labels[best] if share >= self._reject_below else REJECTED, float(share))
                for best, share in zip(scores.argmax(1), shares, strict=True)
            ]
        return read


@dataclass(frozen=True)
class _Reading:
    box: Box
    text: str | None = None
    confidence: float | None = None


@dataclass(frozen=True)
class Reader:
    """A system with its classifier. Without one, words are found and not read."""

    system: System
    classifier: Classifier | None = None

    def __call__(self, image: np.ndarray, request: Request) -> Page:
        size = image.shape[1], image.shape[0]
        cutting = self.system.cut(image, request)
        show_cutting(request, cutting)
        mask = None
        if request.mask:
            grey = warp(as_mask(cutting.ink), cutting.to_input, size, outside=255)
            mask = as_mask(grey < 128)

        def outline(box: Box) -> Polygon:
            left, top, right, bottom = box
            corners = np.array([[left, top], [right, top], [right, bottom], [left, bottom]])
            return as_polygon(project(corners, cutting.to_input).clip(0, size))

        lines = []
        for line in _regrouped(cutting, request.mode) if request.words else []:
            if readings := self._read(line, request.mode):
                words = (Word(outline(r.box), "bangla", 1, r.text, r.confidence) for r in readings)
                lines.append(Line(outline(enclosing([r.box for r in readings])), tuple(words)))
        return Page(*size, tuple(lines), mask)

    def _read(self, line: Sequence[CutWord], mode: str) -> list[_Reading]:
        if self.classifier is None:
            return [_Reading(word.blob.box) for word in line]
        labelled = iter(self.classifier([piece for word in line for piece in word.pieces]))
        readings: list[_Reading] = []
        for word in line:
            own = list(islice(labelled, len(word.pieces)))
            labels, box = [label for label, _ in own], word.blob.box
            text, confidence = spell(word.pieces, labels), float(np.prod([p for _, p in own]))
            if mode == "glyph" and len(labels) == 1 and not text:
                # A sign that stands alone has no letter to be spelled with.
                text = labels[0] if labels[0] in _LONE_SIGNS else ""
            if readings and _CLOSING_MARKS.fullmatch(text):
                # Many fonts leave as much room before a danda as between two words.
                last = readings.pop()
                box, text = enclosing([last.box, box]), f"{last.text}{text}"
                confidence *= last.confidence or 0
            if text:
                readings.append(_Reading(box, text, confidence))
        return readings


def _regrouped(cutting: Cutting, mode: str) -> Lines:
    """One line or one word, where the mode says that the picture holds no more."""
    words = sorted(cutting.words, key=lambda word: word.blob.left)
    if words and mode in ("word", "glyph"):
        pieces = [piece for word in words for piece in word.pieces]
        return [[CutWord(united([word.blob for word in words]), pieces)]]
    return [words] if words and mode == "line" else cutting.lines
