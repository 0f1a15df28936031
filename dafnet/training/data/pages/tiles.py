"""The layout network's samples: tiles of labelled pages, with their targets."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product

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
from dafnet.synthesis.rng import Rng
from dafnet.training.data.base import Batch
from dafnet.training.data.pages.labelled_page import LabelledPage, recoloured

UNSCORED = -1
# Among the figures' targets, the gap between two that are at most twice `_SEAM_REACH` apart.
SEAM, _SEAM_REACH = 2, 1.2


@dataclass
class Tile:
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


def mosaic_of(
    pages: Sequence[LabelledPage], rows: int, columns: int, size: Sequence[int], rng: Rng
) -> Tile:
    height, width = (
        side // count // STRIDE * STRIDE for side, count in zip(size, (rows, columns), strict=True)
    )
    planes = np.zeros((*size, PLANES), np.uint8)
    figures = np.full(np.floor_divide(size, STRIDE), UNSCORED, np.int8)
    words, gaps = [], []
    for page, (y, x) in zip(pages, product(range(rows), range(columns)), strict=True):
        part, y, x = tile_of(page, (height - 8, width - 8), rng), y * height, x * width
        planes[y : y + height - 8, x : x + width - 8] = part.planes
        words.append(part.words + np.array([x, y, 0, 0]))
        gaps.append(part.gaps + np.array([x, y, 0]))
    return Tile(planes, figures, np.concatenate(words), np.concatenate(gaps))


def tile_of(page: LabelledPage, size: Sequence[int], rng: Rng | None) -> Tile:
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
    return Tile(input_planes(view, words), figures, points, _gaps(words, owners, kinds))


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


def collate(tiles: Sequence[Tile]) -> Batch:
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
