"""What the data modules of the two layout models share: where their pages come from."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from dafnet.datasets import Sample
from dafnet.layout.learnt.view import SCALE
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.rng import Rng
from dafnet.training.data.base import MixedData, read_and_log
from dafnet.training.data.pages.labelled_page import LabelledPage
from dafnet.training.data.pages.real import real_page

# Of a set without regions, at most so many pictures are used.
_MAX_PICTURES = 150


class PageData(MixedData):
    """Pages with labelled regions, mixed with rendered documents.

    Args:
        plain_pages: Sets of pages that hold nothing but running text. They need no labels.
        plain_share: Their share of the pages.
        cache: A folder that keeps the words found on real pictures, for later runs.
    """

    # Whether the model needs the words' texts.
    reads: ClassVar[bool]

    def __init__(
        self,
        plain_pages: list[str] | None = None,
        plain_share: float = 0.05,
        cache: str | None = None,
        **sources: Any,
    ) -> None:
        super().__init__(**sources)
        self.plain_pages, self.plain_share = self._config_paths.paths(plain_pages), plain_share
        self.cache = Path(cache) if cache else None
        self._plain: list[list[LabelledPage]] = []

    def items(self, samples: Sequence[Sample]) -> list[LabelledPage]:
        return self._pages([each for each in samples if each.regions is not None], "page")

    def _pages(self, samples: Sequence[Sample], mode: str) -> list[LabelledPage]:
        pages = (real_page(sample, mode, self.reads, self.cache) for sample in samples)
        return [page for page in pages if page]

    def unlabelled(self, paths: Sequence[Path], mode: str) -> list[list[LabelledPage]]:
        """For each set, some of its pictures, all of one of `MODES`."""
        sets = [read_and_log(path) for path in paths]
        chosen = [samples[:: -(-len(samples) // _MAX_PICTURES)] for samples in sets]
        return list(filter(None, (self._pages(samples, mode) for samples in chosen)))

    def setup(self, stage: str = "fit") -> None:
        super().setup(stage)
        self._plain = self._plain or self.unlabelled(self.plain_pages, "page")

    def pick_plain(self, rng: Rng) -> LabelledPage | None:
        wanted = self._plain and rng.happens(self.plain_share)
        return rng.choice(rng.choice(self._plain)) if wanted else None

    @cached_property
    def materials(self) -> Materials:
        """Rendered pages get the figures of real ones."""
        pages = [page for pool, _ in self._pools for page in pool]
        return replace(super().materials, figures=[f for page in pages for f in _figures(page)])


def _figures(page: LabelledPage) -> list[np.ndarray]:
    edges = (page.region_boxes * SCALE).round().clip(0).astype(int).tolist()
    crops = [
        page.picture[top:bottom, left:right]
        for (left, top, right, bottom), region in zip(edges, page.regions, strict=True)
        if region.kind == "figure"
    ]
    return [crop for crop in crops if min(crop.shape[:2]) > 4 * SCALE]
