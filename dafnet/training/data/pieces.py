"""Batches for the classical classifiers: worn sheets of text, cut by the method itself."""

import logging
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, ClassVar

import cv2
import numpy as np

from dafnet.classical import features
from dafnet.classical.cutting import WHOLE
from dafnet.classical.edge_roi import EdgeRoi
from dafnet.classical.headline import Headline
from dafnet.classical.projection import Projection
from dafnet.classical.reading import Features, class_list
from dafnet.classical.spelling import label_of
from dafnet.datasets import Sample
from dafnet.errors import DataError
from dafnet.imaging import pictures
from dafnet.method import Request
from dafnet.synthesis.effects import distortion
from dafnet.synthesis.render.characters import draw_sheet
from dafnet.synthesis.render.glyphs import PAPER_CLASSES, render_glyph
from dafnet.synthesis.render.piece_labels import PieceOverlaps
from dafnet.synthesis.rng import Rng
from dafnet.text.alphabet import script_of
from dafnet.text.drawn_order import to_drawn
from dafnet.training.data.base import Batch, Progress
from dafnet.training.data.glyph import Labelled, StockData

# A zone, a label, and the ink that the classifier sees.
Cut = tuple[str, str, np.ndarray]
SHEET_WORDS = 24
# Once a class has this share of the stock, further samples of it are mostly dropped.
COMMON_SHARE = 0.02
_MAX_EMPTY_SHEETS = 200
log = logging.getLogger(__name__)


class PieceData(StockData):
    """Rendered pieces. No labelled set has the truth for them.

    Args:
        classes: The classifier's classes; taken from the model.
    """

    system: ClassVar[EdgeRoi | Headline | Projection]
    describe: ClassVar[Features]
    # Range of the sheet's scale, and the standard deviation of its rotation in degrees.
    scales: ClassVar[tuple[float, float]] = (0.6, 1.4)
    angle_std: ClassVar[float] = 1.0

    def __init__(self, classes: dict[str, str] | None = None, **sources: Any) -> None:
        super().__init__(**sources)
        self._class_ids = {key: class_id for class_id, key in enumerate(class_list(classes or {}))}

    def items(self, samples: Sequence[Sample]) -> list[Labelled]:
        return []

    def render(self, size: int, rng: Rng) -> list[Labelled]:
        return self._gather(size, rng)[0]

    def segment_sample(self, rng: Rng) -> list[Cut]:
        """The pieces of one sheet."""
        corpus, font = self.materials.corpus, self.materials.fonts.pick("bangla", rng)
        words = corpus.phrase("bangla", SHEET_WORDS, rng)
        sheet = draw_sheet([w for w in words if "latin" not in map(script_of, w)], font, 16, 0.5, 2)
        transform = np.eye(3)
        scale = rng.log_uniform(*self.scales)
        transform[:2] = cv2.getRotationMatrix2D((0, 0), rng.gauss(0, self.angle_std), scale)
        transform[0] *= rng.log_uniform(0.8, 1.2)
        transform[0, 1] += rng.gauss(0, 0.03)
        cover, transform = pictures.warp_whole(_worn(sheet.ink, rng), transform, outside=0)
        ink = (cv2.blur(cover, (2, 2)) > rng.uniform(80, 150)).view(np.uint8)
        owners = pictures.warp(sheet.owners, transform, ink.shape[::-1], 0, cv2.INTER_NEAREST)
        pieces = [p for line in self.system.segment(ink) for word in line for p in word.pieces]
        labels = PieceOverlaps(pieces, owners, sheet.characters).labels()
        return [(p.zone, label, p.view) for p, label in zip(pieces, labels, strict=True)]

    def _gather(self, size: int, rng: Rng) -> tuple[list[Labelled], Counter[tuple[str, str]]]:
        """Pieces of the known classes, and a count of every label that was seen."""
        kept: list[Labelled] = []
        seen: Counter[tuple[str, str]] = Counter()
        empty_sheets = 0
        while len(kept) < size:
            before = len(kept)
            for zone, label, view in self.segment_sample(rng):
                seen[zone, label] += 1
                wanted = seen[zone, label] < COMMON_SHARE * size or rng.happens(0.25)
                if wanted and (zone, label) in self._class_ids:
                    kept.append((view, self._class_ids[zone, label]))
            empty_sheets = 0 if len(kept) > before else empty_sheets + 1
            if empty_sheets > _MAX_EMPTY_SHEETS:
                raise DataError("the method cuts no piece that has a label in model.classes")
        return kept, seen

    @cached_property
    def _stock(self) -> Batch:
        kept, seen = self._gather(self.stock_size(), Rng(f"stock {self.seed}"))
        others = Counter({key: n for key, n in seen.items() if key not in self._class_ids})
        log.info(
            "%.1f%% of the pieces have no class; the commonest: %s",
            100 * others.total() / seen.total(),
            ", ".join(f"{label} ({zone})" for (zone, label), _ in others.most_common(12)),
        )
        parts = self.validation_batches(kept, np.float16)
        return {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}

    def batches(self, rng: Rng, progress: Progress) -> Iterator[Batch]:
        while True:
            picked = rng.arrays.integers(len(self._stock["classes"]), size=self.batch_size)
            batch = {key: values[picked] for key, values in self._stock.items()}
            yield batch | {"images": batch["images"].astype(np.float32)}

    def validation_batches(
        self, items: Sequence[Labelled], dtype: type = np.float32
    ) -> list[Batch]:
        batches = []
        for chunk in self.chunks(items):
            views, class_ids = zip(*chunk, strict=True)
            batches.append(
                {
                    "images": type(self).describe(views).astype(dtype),
                    "pictures": 255 - np.stack([features.squared(view, 24) for view in views]),
                    "classes": np.array(class_ids, np.int64),
                }
            )
        return batches


class EdgeRoiData(PieceData):
    system, describe = EdgeRoi(), features.oriented_gradients
    lone_glyphs = 40

    def segment_sample(self, rng: Rng) -> list[Cut]:
        """Also characters that stand alone, as `--mode glyph` is given them."""
        cuts = super().segment_sample(rng)
        for text in rng.choices(PAPER_CLASSES.split(), k=self.lone_glyphs):
            image = render_glyph(text, self.materials, rng, rough=rng.happens(0.2))
            words = [] if image is None else self.system.cut(image, Request("glyph")).words
            cuts += [(WHOLE, label_of(to_drawn(text)), word.pieces[0].view) for word in words]
        return cuts


class HeadlineData(PieceData):
    system, describe = Headline(), features.chain_codes
    angle_std = 0.6


class ProjectionData(PieceData):
    system, describe = Projection(), features.pixel_grid
    scales, angle_std = (0.8, 1.3), 0.04


def _worn(ink: np.ndarray, rng: Rng) -> np.ndarray:
    if rng.happens(0.3):
        ink = distortion.reweight(ink, rng)
    if rng.happens(0.3):
        ink = distortion.wobble(ink, rng)
    return distortion.wear(ink, rng) if rng.happens(0.25) else ink
