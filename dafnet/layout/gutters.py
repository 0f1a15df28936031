"""Gutters: white channels beside which lines start, or end, flush with each other."""

from itertools import pairwise

import cv2
import numpy as np

from dafnet.layout.boxes import Box, Raster, centres, chains

# The narrowest gutter between the boxes of words, and how far from it a flush line may start.
NARROWEST, FLUSH = 0.25, 0.25
# So many flush lines make a gutter; fewer do beside a gap of `WIDE`.
LINES, FEW_LINES, WIDE = 6, 3, 0.8
# A gutter ends where it narrows to this share of its width, or meets a space of a headline.
NARROWING = 0.55
HEADLINE, HEADLINE_SPACE = 1.25, 0.33
SAME_GUTTER, ONE_LINE = 0.4, 1.4
_SIGHT = 14


def find_gutters(words: np.ndarray, obstacles: np.ndarray, extent: Box) -> np.ndarray:
    """Rows of x, top and bottom. A gutter runs on until a word or an obstacle bars it."""
    if not len(words):
        return np.empty((0, 3))
    raster = Raster(extent)
    heights = words[:, 3:] - words[:, 1:2]
    bodies = words + heights * (0, 0.15, 0, -0.15)
    large = np.flatnonzero(heights[:, 0] > HEADLINE)
    headlines = [bodies[large[line]] for line in chains(words[large], HEADLINE_SPACE)]
    spaces = [(a[2], a[1], b[0], a[3]) for line in headlines for a, b in pairwise(line)]
    taken = raster.paint(np.r_[bodies, np.reshape(spaces, (-1, 4)), obstacles]).cells[::2] > 0
    lefts, rights = raster.places(words[:, :2])[:, 0], raster.places(words[:, 2:])[:, 0]
    rows = raster.places(centres(words))[:, 1] // 2
    last = taken.shape[1] - 1
    starts = _channels(taken, lefts, rows)
    ends = _channels(taken[:, ::-1], last - rights, rows)
    found = np.array([*starts, *((last - x, top, bottom) for x, top, bottom in ends)], float)
    origin = np.array(extent)[[0, 1, 1]] - 1
    found = (found.reshape(-1, 3) + np.array([0.5, 0, 0])) * (1, 2, 2) / Raster.CELLS + origin
    return _mended(found, words[large])


def _mended(gutters: np.ndarray, headlines: np.ndarray) -> np.ndarray:
    """Each gutter once, and whole where a speck or a word that sticks out has parted it."""
    mended: list[list[float]] = []
    for x, top, bottom in sorted(gutters.tolist(), key=lambda each: each[1] - each[2]):
        for other in mended:
            start, stop = min(bottom, other[2]), max(top, other[1])
            if abs(x - other[0]) < SAME_GUTTER and stop - start < ONE_LINE:
                between = (headlines[:, :2] < (x + 1, stop)) & (headlines[:, 2:] > (x - 1, start))
                if stop <= start or not between.all(1).any():
                    other[1:] = min(top, other[1]), max(bottom, other[2])
                    break
        else:
            mended.append([x, top, bottom])
    return np.array(mended).reshape(-1, 3)


def _channels(taken: np.ndarray, lefts: np.ndarray, rows: np.ndarray) -> list[tuple[int, int, int]]:
    """Column, first row and end row of the channels just before flush starts, in raster cells."""
    narrowest, flush = (round(each * Raster.CELLS) for each in (NARROWEST, FLUSH))
    barred = taken.copy()
    for shift in range(1, narrowest - 1):
        barred[:, shift:] |= taken[:, :-shift]
    stretches = barred.cumsum(0, dtype=np.int16 if len(barred) < 2**15 else np.int32)
    columns = (lefts[:, None] - 1 - np.arange(flush + 1)).clip(0)
    voters = np.broadcast_to(np.arange(len(lefts))[:, None], columns.shape)
    clear = np.logical_and.accumulate(~barred[rows[:, None], columns], 1)
    clear &= clear[:, narrowest - 1 : narrowest]
    voters, columns = voters[clear], columns[clear]
    keys = columns * len(barred) + stretches[rows[voters], columns]
    order = keys.argsort(kind="stable")
    _, firsts, counts = np.unique(keys[order], return_index=True, return_counts=True)
    used = np.zeros(len(lefts), bool)
    channels = []
    for number in (-counts).argsort(kind="stable")[: (counts >= FEW_LINES).sum()]:
        votes = order[firsts[number] : firsts[number] + counts[number]]
        own, column = voters[votes], int(columns[votes[0]])
        if used[own].mean() > 0.5:
            continue
        # Lines of two columns need not be level, so the rows above and below are looked at too.
        near = (rows[own, None] + (-1, 0, 1)).clip(0, len(taken) - 1)
        before = np.logical_or.reduce(taken[near, column::-1], 1)
        gaps = before.argmax(1)[before.any(1)] / Raster.CELLS
        wide = len(gaps) >= FEW_LINES - 1 and gaps.min() >= WIDE - FLUSH
        used[own] = True
        # A space or two of a paragraph may happen to line up with the edge of a list below it.
        faced = len(gaps) >= FEW_LINES or (len(gaps) and gaps.min() >= WIDE - FLUSH)
        if wide or (faced and len(own) >= LINES):
            channels.append(_traced(taken, column, rows[own], float(np.quantile(gaps, 0.2))))
    return channels


def _traced(taken: np.ndarray, column: int, rows: np.ndarray, gap: float) -> tuple[int, int, int]:
    """The longest way up and down from `rows`, near `column`. It does not pass between words."""
    start = max(0, column - _SIGHT)
    around = taken[:, start : column + _SIGHT]
    least = max(1, round(min(gap + FLUSH, 1.5) * Raster.CELLS * NARROWING))
    kernel = np.ones((1, least | 1), np.uint8)
    barred = cv2.morphologyEx(around.astype(np.uint8), cv2.MORPH_CLOSE, kernel) > 0
    barred[rows.min() : rows.max() + 1] = around[rows.min() : rows.max() + 1]
    barred = barred[:, : column - start + 1]
    middle = int(np.sort(rows)[len(rows) // 2])
    up, down = (
        np.where(part.any(0), part.argmax(0), len(part))
        for part in (barred[middle::-1], barred[middle:])
    )
    reachable = np.logical_and.accumulate(~barred[rows].any(0)[::-1])[::-1]
    best = len(up) - 1 - int(((up + down) * reachable)[::-1].argmax())
    return start + best, middle - int(up[best]) + 1, middle + int(down[best])
