"""New pages from a real one: its stories, photos and tables change places."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from dafnet.layout.boxes import centres, merge_intervals
from dafnet.layout.learnt.view import SCALE
from dafnet.synthesis.rng import Rng
from dafnet.training.data.pages.labelled_page import LabelledPage

# Labelled boxes are loose, so they may reach this far across a cut, in pixels of the view.
_SLACK = 3


def recomposed(page: LabelledPage, rng: Rng) -> LabelledPage:
    """The page is cut recursively where no story is in the way, and each two halves may swap."""
    pieces = (_pieces(page) * SCALE).round().astype(int)
    if len(pieces) < 2:
        return page
    height, width = page.picture.shape[:2]
    body = np.r_[pieces[:, :2].min(0) - 1, pieces[:, 2:].max(0) + 1].clip(0, (width, height) * 2)
    tiles, picture = list(_tiles(pieces, body, np.zeros(2, int), rng)), page.picture.copy()
    for (left, top, right, bottom), (x, y) in tiles:
        picture[top + y : bottom + y, left + x : right + x] = page.picture[top:bottom, left:right]

    def shift(points: np.ndarray) -> np.ndarray:
        shifts = np.zeros(points.shape)
        for area, offset in tiles:
            inside = ((points * SCALE >= area[:2]) & (points * SCALE < area[2:])).all(1)
            shifts[inside] = offset / SCALE
        return shifts

    return page.moved(picture, shift)


def _pieces(page: LabelledPage) -> np.ndarray:
    """(n, 4) boxes that stay whole: stories, adverts, and figures with what they lie next to."""
    groups: dict[object, list[np.ndarray]] = defaultdict(list)
    boxes = page.region_boxes
    for index, region in enumerate(page.regions):
        owner = index
        if region.kind in ("figure", "caption") and region.story is None:
            # A caption goes with its figure, and a figure with the story that it is nearest to.
            gaps = np.maximum(boxes[:, :2] - boxes[index, 2:], boxes[index, :2] - boxes[:, 2:])
            wanted = ("figure", "table") if region.kind == "caption" else ("heading",)
            others = [n for n, each in enumerate(page.regions) if each.kind in wanted]
            near = [n for n in others if gaps[n, 0] < 0 and gaps[n, 1] < 1]
            owner = min(near, key=lambda n: gaps[n, 1], default=index)
            if region.kind == "caption":
                groups[index].append(boxes[owner])
                owner = index
        if region.kind not in ("header", "footer"):
            story = page.regions[owner].story
            groups[owner if story is None else ("story", story)].append(boxes[index])
    unions = [(*np.min(each, 0)[:2], *np.max(each, 0)[2:]) for each in groups.values()]
    return np.reshape(unions, (-1, 4))


def _tiles(
    pieces: np.ndarray, area: np.ndarray, offset: np.ndarray, rng: Rng
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The parts of a (4,) area, each with the (2,) offset by which it moves."""
    cuts = []
    for axis in (0, 1):
        spans = merge_intervals((pieces[:, axis::2] + (_SLACK, -_SLACK)).tolist(), 0)
        cuts += [(axis, (a[1] + b[0]) // 2) for a, b in pairwise(spans)]
    axis, at = rng.choice(cuts) if cuts else (0, area[0])
    before = centres(pieces)[:, axis] < at
    if before.all() or not before.any() or not area[axis] < at < area[axis + 2]:
        yield area, offset
        return
    first, second, step = area.copy(), area.copy(), np.eye(2, dtype=int)[axis] * rng.happens(0.5)
    first[axis + 2] = second[axis] = at
    yield from _tiles(pieces[before], first, offset + step * int(area[axis + 2] - at), rng)
    yield from _tiles(pieces[~before], second, offset - step * int(at - area[axis]), rng)
