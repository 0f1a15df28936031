"""Batches for the script classifier: word crops, some of them upside down."""

import logging
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

import numpy as np

from dafnet.datasets import Sample
from dafnet.errors import DataError
from dafnet.imaging.crops import prepare_crop, script_windows
from dafnet.synthesis.render.special_lines import render_special_line
from dafnet.synthesis.render.words import render_clutter, render_crop, render_handwriting
from dafnet.synthesis.rng import Rng
from dafnet.synthesis.text.other_scripts import OTHER_SHARES
from dafnet.text.alphabet import NOT_TEXT, OTHER, SCRIPTS
from dafnet.training.data.augmentations import Augmentations, Transforms
from dafnet.training.data.base import Batch, MixedData, Progress
from dafnet.training.data.reader import HAND_SHARES
from dafnet.training.data.real_crops import RealCrop, real_crops

SCRIPT_SHARES = {
    "bangla": 0.32,
    "latin": 0.22,
    "devanagari": 0.17,
    "korean": 0.11,
    "chinese": 0.11,
    "arabic": 0.07,
    OTHER: 0.2,
}
CLUTTER_SHARE = 0.1
# Of Latin crops. Without them, letters of separate dots pass for Chinese.
DOT_MATRIX_SHARE = 0.25
log = logging.getLogger(__name__)
Labelled = tuple[np.ndarray, str, bool]


class ScriptData(MixedData):
    """Word crops with their scripts.

    Args:
        classes: The classifier's classes; taken from the model.
        size: The classifier's input height and width; taken from the model.
        upside_down_share: Share of crops that are turned by 180 degrees.
        augmentations: Transforms of albumentations for real pictures, in place of the camera's.
    """

    def __init__(
        self,
        classes: Sequence[str] = (*SCRIPTS, NOT_TEXT),
        size: tuple[int, int] = (32, 96),
        upside_down_share: float = 0.25,
        augmentations: Transforms | None = None,
        **sources: Any,
    ) -> None:
        super().__init__(**sources)
        self.augmentations = None if augmentations is None else Augmentations(augmentations)
        self.classes, self.size, self.upside_down_share = list(classes), size, upside_down_share

    def items(self, samples: Sequence[Sample]) -> list[RealCrop]:
        crops = list(real_crops(samples))
        others = Counter(c.script for c in crops if c.script not in (None, *self.classes))
        if others:
            listed = ", ".join(f"{script} ×{times}" for script, times in others.most_common())
            folder = samples[0].image.parent
            log.warning(
                "%s: words of scripts outside model.classes are left out: %s", folder, listed
            )
        return [crop for crop in crops if crop.script in self.classes]

    def _rendered(self, rng: Rng) -> tuple[np.ndarray, str]:
        if NOT_TEXT in self.classes and rng.happens(CLUTTER_SHARE):
            return render_clutter(self.materials, rng), NOT_TEXT
        shares = {
            script: share for script, share in SCRIPT_SHARES.items() if script in self.classes
        }
        if not shares.keys() & self.materials.fonts.families.keys():
            raise DataError(
                f"none of {', '.join(self.classes)} can be rendered; "
                "give --data.fonts, or --data.real_share '[1, 1]' with a labelled set"
            )
        while True:
            script = self.materials.pick_script(shares, rng)
            if rng.happens(HAND_SHARES.get(script, 0)):
                crop = render_handwriting(self.materials, script, 1, rng)
            elif script == "latin" and rng.happens(DOT_MATRIX_SHARE):
                crop = render_special_line(self.materials, "dot matrix", rng)
            else:
                crop = render_crop(self.materials, script, 1, rng.happens(0.25), rng)
            if script in OTHER_SHARES:
                return crop.image, OTHER
            # A number in Bangla text may have Latin digits.
            if crop.script in self.classes:
                return crop.image, crop.script

    def _sample(self, rng: Rng, share_done: float) -> Labelled:
        real = self.pick_real(rng, share_done)
        if real:
            image, script = real.augmented(rng, self.augmentations), real.script
        else:
            image, script = self._rendered(rng)
        window = rng.choice(script_windows(image, self.size[1], self.size[0]))
        turned = rng.happens(self.upside_down_share)
        return window[::-1, ::-1] if turned else window, script, turned

    def batches(self, rng: Rng, progress: Progress) -> Iterator[Batch]:
        for made in count():
            done = progress.share_done(made)
            yield self._collate([self._sample(rng, done) for _ in range(self.batch_size)])

    def validation_batches(self, items: Sequence[RealCrop]) -> list[Batch]:
        height, width = self.size
        group = [
            (script_windows(crop.plain(), width, height)[0], str(crop.script), False)
            for crop in items
        ]
        return [self._collate(chunk) for chunk in self.chunks(group)]

    def _collate(self, group: Sequence[Labelled]) -> Batch:
        images, scripts, turned = zip(*group, strict=True)
        return {
            "images": np.stack(
                [prepare_crop(image, self.size[1], self.size[0]) for image in images]
            ),
            "classes": np.array([self.classes.index(script) for script in scripts], np.int64),
            "upside_down": np.array(turned, np.uint8),
        }
