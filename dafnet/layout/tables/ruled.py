"""Ruled tables: the cells that crossing rules enclose."""

from dataclasses import dataclass
from itertools import pairwise

import cv2
import numpy as np

from dafnet.layout.boxes import Box, Raster, centres, merge_intervals, padded
from dafnet.layout.ink.rules import Rules
from dafnet.layout.phrases import Span

# Rules that come this near touch, and parallel ones this near are one.
TOUCHING, SAME_RULE = 0.25, 0.55
# A faint rule may break off for this long.
BROKEN = 0.4
# A side of a cell is ruled if this share of it is.
RULED = 0.35
# Where a rule is missing, words this far apart are still in two cells.
CELL_GAP = 1.2
# No character fits between a rule and this distance from it.
SLIVER = 0.35
# Rules make a table if the layout network gives their words this mean probability of being in one.
MIN_TABLE_PROBABILITY = 0.4


@dataclass(frozen=True)
class Grid:
    """A table's box, its cells row by row, and a map from word index to cell index.

    `debris` are the detections that are only short pieces of its vertical rules.
    """

    box: Box
    spans: list[Span]
    cell_of: dict[int, int]
    debris: list[int]


def find_grids(rules: Rules, words: np.ndarray, in_table: np.ndarray, extent: Box) -> list[Grid]:
    """The smallest first, so that a table keeps its words from a frame around it.

    `in_table` is each word's probability of being in a table.
    """
    grids: list[Grid] = []
    free = np.ones(len(words), bool)

    def add(group: Rules) -> bool:
        grid = _grid(group.horizontal, group.vertical, words, in_table, free)
        if grid is not None:
            grids.append(grid)
            free[[*grid.cell_of, *grid.debris]] = False
        return grid is not None

    for group in _rule_groups(rules, extent, BROKEN / 2):
        # A table may all but touch the frame of a box that also holds other text.
        if not add(group) and len(group.vertical) > 4:
            for part in _rule_groups(group, extent, -TOUCHING / 2):
                add(part)
    return grids


def _rule_groups(rules: Rules, extent: Box, reach: float) -> list[Rules]:
    """Those that touch when they are longer by `reach` at each end, the lowest group first."""
    if len(rules.horizontal) < 2 or not len(rules.vertical):
        return []
    raster = Raster(extent)
    plane = np.zeros(raster.cells.shape, np.uint8)
    longer = np.r_[padded(rules.horizontal, reach, 0), padded(rules.vertical, 0, reach)]
    ends = raster.cell_indices(longer.reshape(-1, 2, 2)).astype(np.int32)
    cv2.polylines(plane, list(ends), False, (1,), round(TOUCHING * Raster.CELLS))
    raster.cells = cv2.connectedComponents(plane)[1]
    across, down = raster.at(centres(rules.horizontal)), raster.at(centres(rules.vertical))
    groups = (
        Rules(rules.horizontal[across == group], rules.vertical[down == group])
        for group in np.intersect1d(across, down)
        if (across == group).sum() >= 2
    )
    return sorted(groups, key=lambda group: np.ptp(group.vertical[:, 1::2]))


def _slope(rules: np.ndarray) -> float:
    """Of rules that run along x: the median, weighted by length."""
    runs = rules[:, 2:] - rules[:, :2]
    slopes = runs[:, 1] / runs[:, 0]
    order = slopes.argsort()
    reached = runs[order, 0].cumsum()
    return float(slopes[order[reached.searchsorted(reached[-1] / 2)]])


def _borders(rules: np.ndarray, start: float, stop: float) -> list[tuple[float, np.ndarray]]:
    """The y of each horizontal border, with its rules' (n, 2) x ranges. Open ends count too."""
    ys = (rules[:, 1] + rules[:, 3]) / 2
    borders = []
    for low, high in merge_intervals(((y, y) for y in [start, *ys, stop]), SAME_RULE):
        own = rules[(ys >= low) & (ys <= high)]
        lengths = own[:, 2] - own[:, 0]
        y = np.average(own[:, 1::2].mean(1), weights=lengths) if len(own) else low
        borders.append((float(y), own[:, ::2]))
    return borders


def _ruled(borders: list[tuple[float, np.ndarray]], edges: np.ndarray) -> np.ndarray:
    """(inner borders, intervals between `edges`) bool: whether a rule runs there."""
    covered = np.zeros((len(borders) - 2, len(edges) - 1))
    for row, (_, spans) in zip(covered, borders[1:-1], strict=True):
        for start, stop in merge_intervals(map(tuple, spans.tolist()), 0):
            row += np.diff(edges.clip(start, stop))
    return covered > np.maximum(RULED * np.diff(edges), 0.5)


def _grid(
    horizontal: np.ndarray,
    vertical: np.ndarray,
    words: np.ndarray,
    in_table: np.ndarray,
    free: np.ndarray,
) -> Grid | None:
    ends = np.r_[horizontal, vertical].reshape(-1, 2)
    box = (*ends.min(0).tolist(), *ends.max(0).tolist())
    # The table's own rules give its skew more exactly than the page's words do.
    shear = np.array([[1, -_slope(horizontal)], [-_slope(vertical[:, [1, 0, 3, 2]]), 1]])
    horizontal, vertical = (
        (each.reshape(-1, 2) @ shear).reshape(-1, 4) for each in (horizontal, vertical)
    )
    low, high = (ends @ shear).min(0), (ends @ shear).max(0)
    middles = centres(words) @ shear
    inside = np.flatnonzero(free & ((middles > low) & (middles < high)).all(1))
    if len(inside) < 2 or in_table[inside].mean() < MIN_TABLE_PROBABILITY:
        return None
    across = _borders(horizontal, low[1], high[1])
    down = _borders(vertical[:, [1, 0, 3, 2]], low[0], high[0])
    if len(down) < 3 or len(across) < 2:
        return None
    offsets = np.abs(middles[inside, :1] - [position for position, _ in down]).min(1)
    widths = words[inside, 2] - words[inside, 0]
    # What lies mostly on a rule has been cut to a sliver beside it.
    on_rule = offsets + widths / 2 < SLIVER
    debris, inside = inside[on_rule].tolist(), inside[~on_rule]
    half = (words[inside, 2] - words[inside, 0]) / 2
    lefts, rights = middles[inside, 0] - half, middles[inside, 0] + half
    ys = np.array([position for position, _ in across])
    rows = ys[1:-1].searchsorted(middles[inside, 1])
    down = _with_unruled_borders(down, rows, lefts, rights)
    xs = np.array([position for position, _ in down])
    columns = xs[1:-1].searchsorted(middles[inside, 0])
    beside, below = _ruled(down, ys).T, _ruled(across, xs)
    _add_rules_between_words(beside, xs, rows, lefts, rights)
    _drop_stray_rules(beside, below, rows, columns)
    _drop_stray_rules(below.T, beside.T, columns, rows)
    owners, spans = _cells(beside, below)
    cells = owners[rows, columns]
    spans = _without_unused_borders(spans)
    return Grid(box, spans, dict(zip(inside.tolist(), cells.tolist(), strict=True)), debris)


def _with_unruled_borders(
    down: list[tuple[float, np.ndarray]], rows: np.ndarray, lefts: np.ndarray, rights: np.ndarray
) -> list[tuple[float, np.ndarray]]:
    """The borders, and one more in each white channel that splits most rows of a column."""
    added = []
    for (start, _), (stop, _) in pairwise(down):
        own = (lefts + rights > 2 * start) & (lefts + rights < 2 * stop)
        covered = merge_intervals(
            zip(lefts[own].tolist(), rights[own].tolist(), strict=True), CELL_GAP
        )
        for (_, end), (begin, _) in pairwise(covered):
            both = np.intersect1d(rows[own & (rights <= end)], rows[own & (lefts >= begin)])
            if len(both) >= max(3, 0.6 * len(set(rows[own].tolist()))):
                added.append(((end + begin) / 2, np.empty((0, 2))))
    return sorted([*down, *added], key=lambda border: border[0])


def _add_rules_between_words(
    beside: np.ndarray, xs: np.ndarray, rows: np.ndarray, lefts: np.ndarray, rights: np.ndarray
) -> None:
    """Set `beside`, in place, where a wide gap stands for a rule, as in a dark heading row."""
    ruled = beside.copy()
    for row, border in np.argwhere(~ruled).tolist():
        walls = np.r_[xs[0], xs[1:-1][ruled[row]], xs[-1]]
        x, wall = xs[border + 1], walls.searchsorted(xs[border + 1])
        middles = (lefts + rights) / 2
        own = (rows == row) & (middles > walls[wall - 1]) & (middles < walls[wall])
        before, after = rights[own & (middles < x)], lefts[own & (middles >= x)]
        if len(before) and len(after) and before.max() - 0.1 < x < after.min() + 0.1:
            beside[row, border] = after.min() - before.max() > CELL_GAP / 2


def _drop_stray_rules(
    beside: np.ndarray, below: np.ndarray, rows: np.ndarray, columns: np.ndarray
) -> None:
    """Clear `below`, in place, where a rule in one of many columns only cuts a blank off a cell.

    That is an underline, or the edge of white words on a dark ground. Transposed, it serves
    vertical rules.
    """
    alone = below & (below.sum(1, keepdims=True) == 1)
    if below.shape[1] > 2 and alone.any():
        owners, _ = _cells(beside, below)
        filled = np.isin(owners, owners[rows, columns])
        below &= ~(alone & (filled[:-1] != filled[1:]))


def _cells(beside: np.ndarray, below: np.ndarray) -> tuple[np.ndarray, list[Span]]:
    """The (rows, columns) cell indices of the grid, and the cells: rectangles that no rule crosses.

    `beside` is (rows, columns - 1) and `below` (rows - 1, columns), true where a rule runs.
    """
    rows, columns = len(beside), below.shape[1]
    owners = np.full((rows, columns), -1)
    spans: list[Span] = []
    for row, column in np.ndindex(rows, columns):
        if owners[row, column] >= 0:
            continue
        right, bottom = column + 1, row + 1
        while right < columns and not beside[row, right - 1] and owners[row, right] < 0:
            right += 1
        while bottom < rows and not (
            below[bottom - 1, column:right].any() or beside[bottom, column : right - 1].any()
        ):
            bottom += 1
        owners[row:bottom, column:right] = len(spans)
        spans.append((row, column, bottom - row, right - column))
    return owners, spans


def _without_unused_borders(spans: list[Span]) -> list[Span]:
    """Drop borders at which no cell starts, such as an underline that touches a rule makes."""
    starts = np.array(spans)[:, :2]
    stops = starts + np.array(spans)[:, 2:]
    for axis in (0, 1):
        used = np.unique(starts[:, axis])
        starts[:, axis], stops[:, axis] = (used.searchsorted(e[:, axis]) for e in (starts, stops))
    return [(r, c, rows, columns) for r, c, rows, columns in np.c_[starts, stops - starts].tolist()]
