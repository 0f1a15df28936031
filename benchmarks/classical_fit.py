"""Fit the limits of `--method entropy`, and print them as `dafnet.classical.entropy.FITTED`.

python -m benchmarks.classical_fit DATA

It reads DATA/train, and renders pictures in the fonts and text that no benchmark measures on.
"""

import argparse
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from benchmarks.book_pages import FONTS, TEXT
from benchmarks.classical_pictures import words_among_shapes
from dafnet.classical.components import Blob
from dafnet.classical.entropy import Entropy, Measures, deskewed, separation
from dafnet.classical.grouping import group_words
from dafnet.datasets import WordLabel, read_set
from dafnet.evaluation.matching import Matching
from dafnet.imaging import pictures
from dafnet.imaging.geometry import enclosing
from dafnet.method import Request
from dafnet.results import Word, as_polygon
from dafnet.synthesis.effects.backgrounds import Backgrounds
from dafnet.synthesis.effects.distortion import corners
from dafnet.synthesis.fonts.library import FontLibrary
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.rng import Rng
from dafnet.synthesis.text.corpus import Corpus

RENDERED = 200
# In the F-measure on photos, recall weighs this much beside precision.
RECALL_WEIGHT = 0.5
CHOICES: dict[str, Sequence[Any]] = {
    "upper_density": (0.2, 0.3, 0.4, 0.5, 0.6, 0.7),
    "joint_width": (0.05, 0.08, 0.12, 0.16, 0.2, 0.3),
    "lower_density": (0.6, 0.7, 0.75, 0.8, 0.85, 0.9),
    "least_separation": (0, 1.2, 1.4, 1.6, 1.8, 2.0),
    "most_tilt": (0, 6, 15),
    "matra_share": (0, 0.7, 0.8),
    "matra_density": (0.5, 0.55, 0.6, 0.7),
    "most_gap": (0.4, 0.6, 0.8, 1.2),
    "letter_widths": [(low, high) for low in (0.3, 0.4, 0.5) for high in (2.0, 4.0, 6.0)],
    "least_curves": (0.1, 0.125, 0.15, 0.2),
    "window": (5, 7, 9),
    "loose_letters": (False, True),
}


class Example:
    """A labelled picture that keeps the result of each stage, as a trial changes few of them."""

    def __init__(self, image: np.ndarray, words: Sequence[WordLabel]) -> None:
        self._grey = pictures.at_most(pictures.to_grey(image), pictures.PAPER_PIXELS)
        self._to_input = pictures.stretch_between(self._grey, image)
        # The method is meant to discard Latin words, so one that it finds counts as false.
        self._words = [word for word in words if word.script != "latin"]
        self._blobs: dict[tuple[int, bool], list[Blob]] = {}
        self._measured: dict[tuple[float, ...], list[tuple[Blob, Measures]]] = {}
        self._levelled = cache(deskewed)
        self._separation = cache(partial(separation, grey=self._grey))
        self._match = cache(self._matched)

    def counts(self, system: Entropy) -> tuple[int, int, int]:
        """How many words are matched, found and wanted."""
        kept = (
            blob
            for blob, measures in self._measure(system)
            if system.judge(measures) is None and self._separation(blob) >= system.least_separation
        )
        return self._match(tuple(kept))

    def _measure(self, system: Entropy) -> list[tuple[Blob, Measures]]:
        first = system.window, system.loose_letters
        if first not in self._blobs:
            self._blobs[first] = system.extract(self._grey, Request())
        key = *first, system.most_tilt, system.matra_density, system.matra_share
        if key not in self._measured:
            blobs = self._blobs[first]
            pairs = ((b, system.measure(self._levelled(b, system.most_tilt))) for b in blobs)
            self._measured[key] = [pair for pair in pairs if math.isfinite(pair[1].joint)]
        return self._measured[key]

    def _matched(self, blobs: tuple[Blob, ...]) -> tuple[int, int, int]:
        boxes = (enclosing([blob.box for blob in w]) for line in group_words(blobs) for w in line)
        polygons = (as_polygon(pictures.project(corners(box), self._to_input)) for box in boxes)
        matching = Matching(self._words, [Word(polygon, "bangla", 1) for polygon in polygons])
        return len(matching.pairs), len(matching.counted), len(matching.wanted)


def f_measure(system: Entropy, examples: Sequence[Example]) -> float:
    matched, found, wanted = np.sum([each.counts(system) for each in examples], axis=0)
    return float((1 + RECALL_WEIGHT) * matched / (found + RECALL_WEIGHT * wanted))


def share_right(system: Entropy, examples: Sequence[Example]) -> float:
    """Of the pictures, those in which every word is found, and nothing else."""
    return float(np.mean([len(set(each.counts(system))) == 1 for each in examples]))


def fit(score: Callable[[Entropy], float], choices: Mapping[str, Sequence[Any]]) -> Entropy:
    """From the paper's constants, change one limit at a time until none raises the score."""
    score, best, before = cache(score), Entropy(), None
    while best != before:
        before = best
        for name, values in choices.items():
            best = max([best, *(replace(best, **{name: value}) for value in values)], key=score)
    return best


def rendered_examples(data: Path) -> list[Example]:
    held_out = [Path(name).name for name in (*FONTS, TEXT)]
    materials = Materials(
        FontLibrary([data / "fonts"], held_out),
        Corpus([(data / TEXT).parent], held_out),
        Backgrounds([sample.load_image() for sample in read_set(data / "train" / "no-text")]),
    )
    rng = Rng("fit")
    specimens = (words_among_shapes(materials, rng) for _ in range(RENDERED))
    return [Example(each.image, list(map(WordLabel, each.words))) for each in specimens]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    cv2.setNumThreads(0)
    scenes = read_set(data / "train" / "scenes-india")
    photos = [Example(sample.load_image(), sample.words or []) for sample in scenes]
    rendered = rendered_examples(data)
    fitted = fit(lambda system: f_measure(system, photos) + share_right(system, rendered), CHOICES)
    for name, system in (("paper", Entropy()), ("fitted", fitted)):
        matched, found, wanted = np.sum([each.counts(system) for each in photos], axis=0)
        print(
            f"{name}: {matched} of {wanted} words in photos, among {found} found;",
            f"{share_right(system, rendered):.1%} of rendered pictures right",
        )
    print(fitted)


if __name__ == "__main__":
    main()
