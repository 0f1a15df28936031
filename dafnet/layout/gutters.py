"""Gutters: white channels beside which lines start, or end, flush with each other."""

from itertools import pairwise

import cv2
import numpy as np

from dafnet.layout.boxes import Box, Raster, centres, chain_boxes

# The narrowest gutter between word boxes, and how far from it an aligned line may start.
MIN_WIDTH, FLUSH = 0.25, 0.25
# So many aligned lines make a gutter; fewer suffice beside a gap of `WIDE`.
MIN_LINES, MIN_LINES_IF_WIDE, WIDE = 6, 3, 0.8
# A gutter ends where it narrows to this share of its width, or meets a space of a headline.
NARROWING = 0.55
HEADLINE_SIZE, HEADLINE_SPACE = 1.25, 0.33
SAME_GUTTER, ONE_LINE = 0.4, 1.4
_SEARCH_CELLS = 14


def find_gutters(words: np.ndarray, obstacles: np.ndarray, extent: Box) -> np.ndarray:
    """(n, 3) x, top and bottom. A gutter runs on until a word's or an obstacle's box blocks it."""
    if not len(words):
        return np.empty((0, 3))
    raster = Raster(extent)
    heights = words[:, 3:] - words[:, 1:2]
    bodies = words + heights * (0, 0.15, 0, -0.15)
    large = np.flatnonzero(heights[:, 0] > HEADLINE_SIZE)
    headlines = [bodies[large[line]] for line in chain_boxes(words[large], HEADLINE_SPACE)]
    spaces = [(a[2], a[1], b[0], a[3]) for line in headlines for a, b in pairwise(line)]
    filled = raster.paint(np.r_[bodies, np.reshape(spaces, (-1, 4)), obstacles]).cells[::2] > 0
    lefts, rights = raster.cell_indices(words[:, :2])[:, 0], raster.cell_indices(words[:, 2:])[:, 0]
    rows = raster.cell_indices(centres(words))[:, 1] // 2
    last = filled.shape[1] - 1
    starts = _channels(filled, lefts, rows)
    ends = _channels(filled[:, ::-1], last - rights, rows)
    found = np.array([*starts, *((last - x, top, bottom) for x, top, bottom in ends)], float)
    origin = np.array(extent)[[0, 1, 1]] - 1
    found = (found.reshape(-1, 3) + np.array([0.5, 0, 0])) * (1, 2, 2) / Raster.CELLS + origin
    return _merge_gutters(found, words[large])


def _merge_gutters(gutters: np.ndarray, headlines: np.ndarray) -> np.ndarray:
    """Drop duplicates, and rejoin a gutter that a speck or a protruding word has split."""
    merged: list[list[float]] = []
    for x, top, bottom in sorted(gutters.tolist(), key=lambda each: each[1] - each[2]):
        for other in merged:
            start, stop = min(bottom, other[2]), max(top, other[1])
            if abs(x - other[0]) < SAME_GUTTER and stop - start < ONE_LINE:
                between = (headlines[:, :2] < (x + 1, stop)) & (headlines[:, 2:] > (x - 1, start))
                if stop <= start or not between.all(1).any():
                    other[1:] = min(top, other[1]), max(bottom, other[2])
                    break
        else:
            merged.append([x, top, bottom])
    return np.array(merged).reshape(-1, 3)


def _channels(
    filled: np.ndarray, lefts: np.ndarray, rows: np.ndarray
) -> list[tuple[int, int, int]]:
    """Column, first row and end row of each white channel that many word starts vote for.

    `filled` is a boolean raster; `lefts` and `rows`, (words,), are the cells where words start.
    """
    min_width, flush = (round(each * Raster.CELLS) for each in (MIN_WIDTH, FLUSH))
    blocked = filled.copy()
    for shift in range(1, min_width - 1):
        blocked[:, shift:] |= filled[:, :-shift]
    stretches = blocked.cumsum(0, dtype=np.int16 if len(blocked) < 2**15 else np.int32)
    columns = (lefts[:, None] - 1 - np.arange(flush + 1)).clip(0)
    voters = np.broadcast_to(np.arange(len(lefts))[:, None], columns.shape)
    clear = np.logical_and.accumulate(~blocked[rows[:, None], columns], 1)
    clear &= clear[:, min_width - 1 : min_width]
    voters, columns = voters[clear], columns[clear]
    keys = columns * len(blocked) + stretches[rows[voters], columns]
    order = keys.argsort(kind="stable")
    _, firsts, counts = np.unique(keys[order], return_index=True, return_counts=True)
    used = np.zeros(len(lefts), bool)
    channels = []
    for index in (-counts).argsort(kind="stable")[: (counts >= MIN_LINES_IF_WIDE).sum()]:
        votes = order[firsts[index] : firsts[index] + counts[index]]
        own, column = voters[votes], int(columns[votes[0]])
        if used[own].mean() > 0.5:
            continue
        # Lines of two columns may be offset, so the rows above and below count too.
        near = (rows[own, None] + (-1, 0, 1)).clip(0, len(filled) - 1)
        before = np.logical_or.reduce(filled[near, column::-1], 1)
        gaps = before.argmax(1)[before.any(1)] / Raster.CELLS
        wide = len(gaps) >= MIN_LINES_IF_WIDE - 1 and gaps.min() >= WIDE - FLUSH
        used[own] = True
        # A space or two of a paragraph may happen to line up with the edge of a list below it.
        has_opposite = len(gaps) >= MIN_LINES_IF_WIDE or (len(gaps) and gaps.min() >= WIDE - FLUSH)
        if wide or (has_opposite and len(own) >= MIN_LINES):
            channels.append(_extend(filled, column, rows[own], float(np.quantile(gaps, 0.2))))
    return channels


def _extend(filled: np.ndarray, column: int, rows: np.ndarray, gap: float) -> tuple[int, int, int]:
    """The longest clear run up and down from `rows` near `column`. Word spaces are not clear."""
    start = max(0, column - _SEARCH_CELLS)
    around = filled[:, start : column + _SEARCH_CELLS]
    min_cells = max(1, round(min(gap + FLUSH, 1.5) * Raster.CELLS * NARROWING))
    kernel = np.ones((1, min_cells | 1), np.uint8)
    blocked = cv2.morphologyEx(around.astype(np.uint8), cv2.MORPH_CLOSE, kernel) > 0
    blocked[rows.min() : rows.max() + 1] = around[rows.min() : rows.max() + 1]
    blocked = blocked[:, : column - start + 1]
    middle = int(np.sort(rows)[len(rows) // 2])
    up, down = (
        np.where(part.any(0), part.argmax(0), len(part))
        for part in (blocked[middle::-1], blocked[middle:])
    )
    reachable = np.logical_and.accumulate(~blocked[rows].any(0)[::-1])[::-1]
    best = len(up) - 1 - int(((up + down) * reachable)[::-1].argmax())
    return start + best, middle - int(up[best]) + 1, middle + int(down[best])
