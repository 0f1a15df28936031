"""Batches for the layout network: tiles of pages, and of scenes and crops to tell them from."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product
from typing import Any

import cv2
import numpy as np

from dafnet.layout.boxes import centres, chain_boxes, padded
from dafnet.layout.learnt.planes import STRIDE
from dafnet.layout.learnt.view import (
    FIGURE_RIM,
    KINDS,
    MODES,
    PLANES,
    SCALE,
    PageView,
    gap_centres,
    input_planes,
)
from dafnet.layout.phrases import MAX_WORD_GAP
from dafnet.synthesis.render.block_pool import BlockPool
from dafnet.synthesis.render.documents.scanning import aged, watermarked
from dafnet.synthesis.rng import Rng
from dafnet.training.data.base import Batch, Progress
from dafnet.training.data.pages.labelled_page import LabelledPage, recoloured
from dafnet.training.data.pages.recomposing import recomposed
from dafnet.training.data.pages.rendered import (
    rendered_facade,
    rendered_page,
    rendered_scene,
    rendered_title_page,
)
from dafnet.training.data.pages.sources import PageData

UNSCORED = -1
# Among the figures' targets, the gap between two that are at most twice `_SEAM_REACH` apart.
SEAM, _SEAM_REACH = 2, 1.2
_PAGE_USES = 7
# A tile of small pictures is parted into so many rows and columns.
_GRIDS = ((2, 2), (2, 2), (3, 2), (3, 3))
_SMALL_MODES = {"scene": 4.0, "crop": 2, "page": 4}
# Of the other tiles, this share is a scene with many words, which would else pass for a page.
_WIDE_SCENE_SHARE = 0.12
_FACADE_SHARE, _WATERMARK_SHARE = 0.07, 0.15


@dataclass
class _Tile:
    """The input, and the targets. A point is x and y in pixels, and then its targets.

    Attributes:
        figures: (H / `STRIDE`, W / `STRIDE`): 1 in a figure's core, 0, `SEAM` or `UNSCORED`.
        words: (n, 4) points with indices into `KINDS` and `MODES`.
        gaps: (n, 3) points between words, with 1 for a gutter.
    """

    planes: np.ndarray
    figures: np.ndarray
    words: np.ndarray
    gaps: np.ndarray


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

        def tile() -> _Tile:
            if rng.happens(self.small_share):
                rows, columns = rng.choice(_GRIDS)
                pages = [small(rng.weighted(_SMALL_MODES)) for _ in range(rows * columns)]
                return _mosaic(pages, rows, columns, self.size, rng)
            if rng.happens(_WIDE_SCENE_SHARE):
                scenes = (small("scene") for _ in range(5))
                return _tile(max(scenes, key=lambda each: len(each.words)), self.size, rng)
            return _tile(page(), self.size, rng)

        while True:
            tiles = [tile() for _ in range(self.batch_size)]
            yield _collate(tiles)
            made += 1

    def validation_batches(self, items: Sequence[LabelledPage]) -> list[Batch]:
        sizes = (tuple(side + -side % 32 for side in page.picture.shape[:2]) for page in items)
        return [
            _collate([_tile(page, size, None)]) for page, size in zip(items, sizes, strict=True)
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


def _mosaic(
    pages: Sequence[LabelledPage], rows: int, columns: int, size: Sequence[int], rng: Rng
) -> _Tile:
    height, width = (
        side // count // STRIDE * STRIDE for side, count in zip(size, (rows, columns), strict=True)
    )
    planes = np.zeros((*size, PLANES), np.uint8)
    figures = np.full(np.floor_divide(size, STRIDE), UNSCORED, np.int8)
    words, gaps = [], []
    for page, (y, x) in zip(pages, product(range(rows), range(columns)), strict=True):
        part, y, x = _tile(page, (height - 8, width - 8), rng), y * height, x * width
        planes[y : y + height - 8, x : x + width - 8] = part.planes
        words.append(part.words + np.array([x, y, 0, 0]))
        gaps.append(part.gaps + np.array([x, y, 0]))
    return _Tile(planes, figures, np.concatenate(words), np.concatenate(gaps))


def _tile(page: LabelledPage, size: Sequence[int], rng: Rng | None) -> _Tile:
    """Without `rng`, the page as it is. With it, a random part, often flush with an edge."""
    span, whole = np.array(size[::-1]), np.array(page.picture.shape[1::-1])
    linear, shift = np.eye(2), np.zeros(2)
    if rng:
        zoom = rng.log_uniform(0.85, 1.18)
        linear = np.diag([zoom * rng.log_uniform(0.88, 1.14), zoom])
        linear += rng.field(2, 2) * (1 - np.eye(2)) * rng.choice((0, 0.004, 0.012))
        shift = (span - whole @ linear) * rng.arrays.uniform(-0.3, 1.3, 2).clip(0, 1)

    def moved(boxes: np.ndarray) -> np.ndarray:
        middles = centres(boxes) @ linear + shift / SCALE
        half = (boxes[:, 2:] - boxes[:, :2]) * linear.diagonal() / 2
        return np.c_[middles - half, middles + half]

    affine = np.c_[linear.T, shift + (linear.sum(0) - 1) / 2]
    picture = cv2.warpAffine(page.picture, affine, span.tolist(), borderMode=cv2.BORDER_REPLICATE)
    extent = tuple(moved(np.array([page.view.extent]))[0].tolist())
    view = PageView(recoloured(picture, rng) if rng else picture, extent, np.zeros(2))
    words, regions, kinds = moved(page.words), moved(page.region_boxes), page.region_kinds
    kept, owners = ((words[:, 2:] > 0) & (words[:, :2] * SCALE < span)).all(1), page.owners
    if rng:
        # The detector misses lone marks, and finds words in pictures.
        marks = words[:, 2] - words[:, 0] < 0.7
        kept &= rng.arrays.random(len(words)) > np.where(marks, 0.3, 0.005) * (len(words) > 8)
    words, owners = words[kept], owners[kept]
    if rng and page.in_order:
        words, owners = _with_false_words(words, owners, regions, kinds, rng)
    points = np.c_[
        centres(words) * SCALE, kinds[owners], np.full(len(words), MODES.index(page.mode))
    ]
    figures = _figure_plane(page, regions, extent, span)
    return _Tile(input_planes(view, words), figures, points, _gaps(words, owners, kinds))


def _with_false_words(
    words: np.ndarray, owners: np.ndarray, regions: np.ndarray, kinds: np.ndarray, rng: Rng
) -> tuple[np.ndarray, np.ndarray]:
    for index in np.flatnonzero(kinds == KINDS.index("figure")).tolist():
        count, (low, high) = rng.choice((0, 0, 1, 2, 5)), regions[index].reshape(2, 2)
        middles = low + (high - low) * rng.arrays.uniform(0.15, 0.85, (count, 2))
        half = np.minimum(rng.arrays.uniform((0.3, 0.3), (2, 0.9), (count, 2)), 0.15 * (high - low))
        words = np.r_[words, np.c_[middles - half, middles + half]]
        owners = np.r_[owners, np.full(count, index)]
    return words, owners


def _gaps(words: np.ndarray, owners: np.ndarray, kinds: np.ndarray) -> np.ndarray:
    pairs = [pair for row in chain_boxes(words, MAX_WORD_GAP + 0.3) for pair in pairwise(row)]
    firsts, seconds = np.array(pairs, int).reshape(-1, 2).T
    parted = owners[firsts] != owners[seconds]
    # A table's cells and a figure's labels are not labelled, nor is what stands in no region.
    plain = ~np.isin(kinds[owners[firsts]], (-1, KINDS.index("table"), KINDS.index("figure")))
    known = (parted | plain) & (owners[firsts] >= 0) & (owners[seconds] >= 0)
    return np.c_[gap_centres(words[firsts], words[seconds]) * SCALE, parted][known]


def _figure_plane(
    page: LabelledPage, regions: np.ndarray, extent: Sequence[float], span: np.ndarray
) -> np.ndarray:
    plane = np.full(span[::-1] // STRIDE, UNSCORED, np.int8)
    kinds = np.array([region.kind for region in page.regions], str)
    figures, near = regions[kinds == "figure"], np.zeros(plane.shape, int)
    for window in _windows(padded(figures, _SEAM_REACH, _SEAM_REACH)):
        near[window] += 1
    for window in _windows(np.array([extent] * (page.mode == "page"))):
        plane[window] = SEAM * (near[window] > 1)
    for window in _windows(regions[np.isin(kinds, ("ignore", "header"))]):
        plane[window] = UNSCORED
    for window in _windows(padded(figures, -FIGURE_RIM, -FIGURE_RIM)):
        plane[window] = 1
    return plane


def _windows(boxes: np.ndarray) -> list[tuple[slice, slice]]:
    cells = (boxes * SCALE / STRIDE).round().clip(0).astype(int).tolist()
    return [np.s_[top:bottom, left:right] for left, top, right, bottom in cells]


def _collate(tiles: Sequence[_Tile]) -> Batch:
    """Points are padded, and those outside their tile have no targets."""
    span = np.array(tiles[0].planes.shape[1::-1])

    def stacked(rows: Sequence[np.ndarray]) -> np.ndarray:
        points = np.full(
            (len(rows), max(1, *map(len, rows)), rows[0].shape[1]), UNSCORED, np.float32
        )
        for own, row in zip(points, rows, strict=True):
            inside = row[((row[:, :2] >= 0) & (row[:, :2] < span)).all(1)]
            own[: len(inside)] = inside
        return points

    return {
        "images": np.stack([tile.planes for tile in tiles]),
        "figures": np.stack([tile.figures for tile in tiles]),
        "words": stacked([tile.words for tile in tiles]),
        "gaps": stacked([tile.gaps for tile in tiles]),
    }
