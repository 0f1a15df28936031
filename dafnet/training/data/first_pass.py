"""Batches for the first-pass recognizer: print, with the large recognizer's logits for it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from dafnet.datasets import Sample
from dafnet.errors import ModelError
from dafnet.imaging.crops import side_lengths
from dafnet.imaging.geometry import height_of
from dafnet.layout.order import order_lines
from dafnet.pipeline.modes import MAX_CROP_HEIGHT
from dafnet.recognition.lines import straight_segments
from dafnet.runtime.models import Model, ModelStore
from dafnet.synthesis.render.special_lines import KIND_SHARES, render_special_line
from dafnet.synthesis.render.words import render_crop
from dafnet.synthesis.rng import Rng
from dafnet.text.alphabet import OTHER
from dafnet.training.data.base import Batch
from dafnet.training.data.mining import TrainingCrop
from dafnet.training.data.pages.real import found_words
from dafnet.training.data.reader import Labelled, ReaderData
from dafnet.training.data.real_crops import RealCrop, cut_crop, whole_crop

SCRIPT_SHARES = {"bangla": 0.71, "latin": 0.22, "devanagari": 0.05, OTHER: 0.02}
# Signs, handwriting and the rest of what the large recognizer learns, for this one to doubt.
HARD_SHARE = 0.08
# Of print, the share with a small mark. It is far above that of real text, as a mark that is seen
# where there is none costs only a second reading.
MARKED_SHARE = 0.25
# Of real crops, the share that is seen as a page gives it.
PLAIN_SHARE = 0.5
# A page gives at most so many crops, each of so many words without a wider gap, in word heights.
_MAX_PAGE_CROPS, _MAX_WORDS, _MAX_GAP = 400, 3, 1.2


class FirstPassData(ReaderData):
    """Rendered print, and the lines of real pictures, whose labels are not used.

    Args:
        teacher: A folder with the exported recognizer to imitate; by default the shipped one.
        cache: A folder that keeps the words found on real pictures, for later runs.
    """

    def __init__(self, teacher: str | None = None, cache: str | None = None, **rest: Any) -> None:
        super().__init__(**rest)
        self.teacher, self.cache = (Path(each) if each else None for each in (teacher, cache))

    @cached_property
    def _teacher(self) -> Model:
        model = ModelStore(self.teacher, "cpu").load("reader")
        settings = model.settings
        if (settings["symbols"], settings["shape"]["height"]) != (list(self.symbols), self.height):
            raise ModelError(f"{model.path}: its alphabet or height differs from the config's")
        return model

    def __getstate__(self) -> dict[str, Any]:
        """A loader worker opens a teacher of its own."""
        return {name: value for name, value in vars(self).items() if name != "_teacher"}

    def setup(self, stage: str = "fit") -> None:
        _ = self._teacher
        super().setup(stage)

    def items(self, samples: Sequence[Sample]) -> list[tuple[RealCrop, list[str]]]:
        return [(crop, []) for sample in samples for crop in self._crops_of(sample)]

    def _crops_of(self, sample: Sample) -> list[RealCrop]:
        image = sample.load_image()
        if len(image) <= MAX_CROP_HEIGHT:
            return [whole_crop(image)]
        quads = list(found_words(image, False, self.cache)[0])
        runs = [run for row in order_lines(quads) for run in _runs([quads[n] for n in row])]
        chosen = runs[:: 1 + len(runs) // _MAX_PAGE_CROPS]
        windows = (segment.window for run in chosen for segment in straight_segments(run))
        crops = (cut_crop(image, each) for each in windows if min(side_lengths(each)) > 1)
        return [crop for crop in crops if crop]

    def _real_picture(self, crop: RealCrop, rng: Rng) -> np.ndarray:
        return crop.plain() if rng.happens(PLAIN_SHARE) else super()._real_picture(crop, rng)

    def _rendered(self, rng: Rng) -> Labelled:
        if rng.happens(HARD_SHARE):
            return super()._rendered(rng)[0], []
        if rng.happens(self.special_share):
            return render_special_line(self.materials, rng.weighted(KIND_SHARES), rng).image, []
        script = self.materials.pick_script(SCRIPT_SHARES, rng)
        words = rng.randint(2, 4) if rng.happens(self.line_share) else 1
        materials = self.materials
        if rng.happens(MARKED_SHARE):
            materials = replace(materials, corpus=materials.corpus.with_small_marks())
        return render_crop(materials, script, words, True, rng).image, []

    def _collate(self, group: Sequence[TrainingCrop]) -> Batch:
        images = np.stack([each.image for each in group])
        return {"images": images, "teacher": self._teacher(images)[0]}


def _runs(row: Sequence[np.ndarray]) -> Iterator[list[np.ndarray]]:
    run = [row[0]]
    for before, word in pairwise(row):
        if len(run) == _MAX_WORDS or word[0, 0] - before[1, 0] > _MAX_GAP * height_of(word):
            yield run
            run = []
        run.append(word)
    yield run
