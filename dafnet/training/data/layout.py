"""Batches for the layout network: tiles of pages, and of scenes and crops to tell them from."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import cv2
import numpy as np

from dafnet.layout.boxes import centres, chain_boxes
from dafnet.layout.learnt.view import (
    SCALE,
)
from dafnet.layout.phrases import MAX_WORD_GAP
from dafnet.synthesis.render.block_pool import BlockPool
from dafnet.synthesis.render.documents.scanning import aged, watermarked
from dafnet.synthesis.rng import Rng
from dafnet.training.data.base import Batch, Progress
from dafnet.training.data.pages.labelled_page import LabelledPage
from dafnet.training.data.pages.recomposing import recomposed
from dafnet.training.data.pages.rendered import (
    rendered_facade,
    rendered_page,
    rendered_scene,
    rendered_title_page,
)
from dafnet.training.data.pages.sources import PageData
from dafnet.training.data.pages.tiles import Tile, collate, mosaic_of, tile_of

_PAGE_USES = 7
# A tile of small pictures is parted into so many rows and columns.
_GRIDS = ((2, 2), (2, 2), (3, 2), (3, 3))
_SMALL_MODES = {"scene": 4.0, "crop": 2, "page": 4}
# Of the other tiles, this share is a scene with many words, which would else pass for a page.
_WIDE_SCENE_SHARE = 0.12
_FACADE_SHARE, _WATERMARK_SHARE = 0.07, 0.15


class LayoutData(PageData):
    """Pages with labelled regions, mixed with rendered documents.

    Args:
        size: Height and width of a tile, in pixels of the view; multiples of 32.
        scenes: Sets of photos of signs, covers and the like. They need no labels.
        crops: Sets of single words or lines.
        small_share: Share of tiles that hold several scenes, crops or clippings.
    """

    reads = False

    def __init__(
        self,
        size: tuple[int, int] = (288, 256),
        scenes: list[str] | None = None,
        crops: list[str] | None = None,
        small_share: float = 0.16,
        **sources: Any,
    ) -> None:
        super().__init__(**sources)
        self.size, self.small_share = size, small_share
        self.scenes, self.crops = map(self._config_paths.paths, (scenes, crops))
        self._small: dict[str, list[list[LabelledPage]]] = {}

    def setup(self, stage: str = "fit") -> None:
        super().setup(stage)
        paths = {"scene": self.scenes, "crop": self.crops}
        self._small = self._small or {mode: self.unlabelled(paths[mode], mode) for mode in paths}

    def batches(self, rng: Rng, progress: Progress) -> Iterator[Batch]:
        pool: BlockPool[LabelledPage] = BlockPool(_PAGE_USES)
        made = 0

        def page() -> LabelledPage:
            if real := self.pick_real(rng, progress.share_done(made)):
                real = recomposed(real, rng) if rng.happens(0.5) else real
                if rng.happens(_WATERMARK_SHARE):
                    return replace(real, picture=watermarked(real.picture, self.materials, rng))
                return real
            return self.pick_plain(rng) or pool.take(
                lambda: rendered_page(self.materials, rng), rng
            )

        def small(mode: str) -> LabelledPage:
            if mode == "page" and rng.happens(0.25):
                return rendered_title_page(self.materials, rng)
            if mode == "page" and self._plain and rng.happens(0.7):
                excerpt = _excerpt_of(rng.choice(rng.choice(self._plain)), rng)
                return _on_more_paper(excerpt, rng) if rng.happens(0.5) else excerpt
            if mode == "page":
                return min((page() for _ in range(3)), key=lambda each: each.picture.size)
            if mode == "scene" and rng.happens(_FACADE_SHARE):
                return rendered_facade(self.materials, rng)
            if self._small.get(mode) and rng.happens(0.8):
                return rng.choice(rng.choice(self._small[mode]))
            if mode == "crop":
                return _line_of(page(), rng)
            return pool.take(lambda: rendered_scene(self.materials, rng), rng, mode)

        def tile() -> Tile:
            if rng.happens(self.small_share):
                rows, columns = rng.choice(_GRIDS)
                pages = [small(rng.weighted(_SMALL_MODES)) for _ in range(rows * columns)]
                return mosaic_of(pages, rows, columns, self.size, rng)
            if rng.happens(_WIDE_SCENE_SHARE):
                scenes = (small("scene") for _ in range(5))
                return tile_of(max(scenes, key=lambda each: len(each.words)), self.size, rng)
            return tile_of(page(), self.size, rng)

        while True:
            tiles = [tile() for _ in range(self.batch_size)]
            yield collate(tiles)
            made += 1

    def validation_batches(self, items: Sequence[LabelledPage]) -> list[Batch]:
        sizes = (tuple(side + -side % 32 for side in page.picture.shape[:2]) for page in items)
        return [
            collate([tile_of(page, size, None)]) for page, size in zip(items, sizes, strict=True)
        ]


def _line_of(page: LabelledPage, rng: Rng) -> LabelledPage:
    """One of the page's phrases, cut out as a crop."""
    words = page.words[rng.choice(chain_boxes(page.words, MAX_WORD_GAP))[: rng.randint(1, 9)]]
    return _cut_around(page, words, rng.arrays.uniform(0, 0.4, 4), "crop")


def _excerpt_of(page: LabelledPage, rng: Rng) -> LabelledPage:
    """A few lines around one of its words, as a page of their own."""
    middles = centres(page.words)
    reach = rng.uniform(4, 14), rng.uniform(2.5, 8)
    near = (np.abs(middles - middles[rng.randrange(len(middles))]) < reach).all(1)
    if near.sum() < 6:
        return page
    return _cut_around(page, page.words[near], rng.arrays.uniform(0, 2, 4), "page")


def _on_more_paper(page: LabelledPage, rng: Rng) -> LabelledPage:
    """As a note on a sheet that is blank elsewhere."""
    left, top, right, bottom = (int(SCALE * rng.log_uniform(0.3, 9)) for _ in range(4))
    paper = np.percentile(page.picture.reshape(-1, 3)[::7], 70, axis=0)
    paper = (paper * rng.choice((1, rng.uniform(0.9, 1.3)))).tolist()
    sheet = cv2.copyMakeBorder(
        page.picture, top, bottom, left, right, cv2.BORDER_CONSTANT, value=paper
    )
    sheet = aged(sheet, rng) if rng.happens(0.3) else sheet
    return page.moved(sheet, lambda points: np.tile((left / SCALE, top / SCALE), (len(points), 1)))


def _cut_around(
    page: LabelledPage, words: np.ndarray, margins: np.ndarray, mode: str
) -> LabelledPage:
    box = (np.r_[words[:, :2].min(0), words[:, 2:].max(0)] + margins * (-1, -1, 1, 1)).clip(0)
    left, top, right, bottom = (box * SCALE).astype(int).tolist()
    picture = page.picture[top : bottom + 1, left : right + 1]
    moved = words - np.tile(box[:2], 2)
    return (
        LabelledPage(picture, moved, (), np.full(len(words), -1), (), mode)
        if picture.size
        else page
    )
