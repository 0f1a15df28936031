"""Batches for the glyph CNN, sampled from a pool (the stock) that is rendered once."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import count
from typing import Any

import cv2
import numpy as np
from torch.utils.data import DataLoader

from dafnet.datasets import Sample
from dafnet.errors import DataError
from dafnet.recognition.glyph import GLYPH_SIDE, prepare_glyph
from dafnet.synthesis.render.glyphs import glyph_ink, render_glyph
from dafnet.synthesis.rng import Rng
from dafnet.text.drawn_order import HASANTA
from dafnet.text.normalization import normalize
from dafnet.training.data.base import Batch, MixedData, Progress

Labelled = tuple[np.ndarray, int]
# A conjunct stands alone far less often than a letter does.
CONJUNCT_WEIGHT = 0.25
ROUGH_SHARE = 0.8
# Rendering more than a run will draw is wasted.
MIN_STOCK = 256


class StockData(MixedData):
    """Renders its samples before the first step, as rendering costs more than training.

    Args:
        stock: How many samples to render, if the run is long enough to use them.
    """

    def __init__(self, stock: int = 100_000, **sources: Any) -> None:
        super().__init__(**sources)
        self.stock = stock

    def stock_size(self) -> int:
        steps = self.trainer.max_steps if self.trainer else 1
        return min(self.stock, max(MIN_STOCK, steps * self.batch_size))

    def render(self, size: int, rng: Rng) -> list[Labelled]:
        raise NotImplementedError

    @cached_property
    def _stock(self) -> Any:
        return self.render(self.stock_size(), Rng(f"stock {self.seed}"))

    def train_dataloader(self) -> DataLoader[Batch]:
        # The stock is made once, here, and leaves workers nothing worth doing.
        if min(self.real_share) < 1:
            _ = self._stock
        self.workers = self.workers or 0
        return super().train_dataloader()

    def val_dataloader(self) -> DataLoader[Batch]:
        # Batches repeat the stock, so validation needs samples of its own.
        if not self._held_out:
            size = max(MIN_STOCK // 4, self.stock_size() // 50)
            self._held_out = self.render(size, Rng(f"validation {self.seed}"))
        return super().val_dataloader()


class GlyphData(StockData):
    """Crops of one character. In a labelled set, a picture's `text` is its class.

    Args:
        classes: The network's classes; taken from the model.
    """

    def __init__(self, classes: str = "", **sources: Any) -> None:
        super().__init__(**sources)
        self.classes = normalize(classes).split()

    def items(self, samples: Sequence[Sample]) -> list[Labelled]:
        texts = [normalize(sample.text or "") for sample in samples]
        return [
            (prepare_glyph(sample.load_image()), self.classes.index(text))
            for sample, text in zip(samples, texts, strict=True)
            if text in self.classes
        ]

    def render(self, size: int, rng: Rng) -> list[Labelled]:
        fonts = [font for family in self.materials.fonts.families["bangla"] for font in family]
        for text in self.classes:
            if not any(glyph_ink(text, font).size for font in fonts):
                raise DataError(f"no Bangla font draws the class {text!r}; add one to data.fonts")
        weights = [CONJUNCT_WEIGHT if HASANTA in text else 1 for text in self.classes]
        rendered: list[Labelled] = []
        while len(rendered) < size:
            class_id = rng.choices(range(len(weights)), weights)[0]
            rough = rng.happens(ROUGH_SHARE)
            image = render_glyph(self.classes[class_id], self.materials, rng, rough)
            rendered += [] if image is None else [(prepare_glyph(image), class_id)]
        return rendered

    def batches(self, rng: Rng, progress: Progress) -> Iterator[Batch]:
        for made in count():
            done = progress.share_done(made)
            picked = (
                self.pick_real(rng, done) or rng.choice(self._stock) for _ in range(self.batch_size)
            )
            yield _collate([(_jittered(glyph, rng), class_id) for glyph, class_id in picked])

    def validation_batches(self, items: Sequence[Labelled]) -> list[Batch]:
        return [_collate(chunk) for chunk in self.chunks(items)]


def _jittered(glyph: np.ndarray, rng: Rng) -> np.ndarray:
    """A small random affine map and a random inversion of a `(32, 32)` uint8 glyph."""
    matrix = np.eye(2, 3) + rng.field(2, 3) * (0.04, 0.04, 0.7)
    matrix[:, 2] += (1 - matrix[:, :2].sum(1)) * GLYPH_SIDE / 2
    moved = cv2.warpAffine(glyph, matrix, glyph.shape, borderMode=cv2.BORDER_REPLICATE)
    return 255 - moved if rng.happens(0.5) else moved


def _collate(group: Sequence[Labelled]) -> Batch:
    glyphs, class_ids = zip(*group, strict=True)
    return {"images": np.stack(glyphs), "classes": np.array(class_ids, np.int64)}
