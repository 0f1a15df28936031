"""A table's rows where no rule separates them: which lines start a row, and which continue one."""

from bisect import bisect
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

import numpy as np

from dafnet.layout import cues
from dafnet.layout.phrases import Phrase, Row, Span, rows_of, share_of, text_of, y_of


def logical_rows(
    rows: Sequence[Row], by_column: Sequence[dict[int, Row]], rules: Sequence[float]
) -> list[list[int]]:
    """Each table row's line indices. `by_column` go by column; `rules` are ascending y values."""
    ys = [y_of(row) for row in rows]
    bands = [bisect(rules, y) for y in ys]
    # Where most rows have a rule, only a second number in one cell starts a row without one.
    ruled = len(set(bands)) >= 3 and max(Counter(bands).values()) <= max(4, len(rows) // 3)
    counts = np.bincount([column for cells in by_column for column in cells])
    pitches = [b - a for a, b in pairwise(ys)]
    whole = [
        p for p, cells in zip(pitches, by_column[1:], strict=True) if len(cells) == len(counts)
    ]
    row_pitch = median(whole or pitches or [0])
    head = bands.count(bands[0]) <= 3 and len(set(bands)) > 1
    groups = [[0]]
    for index, (pitch, cells) in enumerate(zip(pitches, by_column[1:], strict=True), 1):
        before = {column for n in groups[-1] for column in by_column[n]}
        words = not any(cues.is_numeric(text_of(c)) for n, c in cells.items() if n in before)
        partial = len(cells) < len(before) and (0 not in cells or pitch < 0.9 * row_pitch)
        continues = words and ((partial and pitch < 1.1 * row_pitch) or pitch < 0.78 * row_pitch)
        same_band = bands[index] == bands[index - 1]
        staggered = not before & set(cells) and pitch < 1
        enclosed = ruled or (head and bands[index] == bands[0])
        if same_band and (continues or staggered or (enclosed and (words or len(cells) < 2))):
            groups[-1].append(index)
        else:
            groups.append([index])
    return groups


def ruled_table(
    spans: Sequence[Span], contents: Sequence[list[Phrase]]
) -> list[tuple[Span, list[Row]]]:
    """The cells of a grid with their lines. Rows with no rule between are split by their text."""
    cells = [(span, rows_of(phrases)) for span, phrases in zip(spans, contents, strict=True)]
    heights: dict[int, int] = {}
    for (row, *_), lines in cells:
        heights[row] = max(heights.get(row, 0), len(lines))
    for row in sorted(heights, reverse=True):
        if heights[row] >= max(3, 0.3 * sum(heights.values())):
            cells = _split_row(cells, row)
    return cells


def _split_row(cells: list[tuple[Span, list[Row]]], row: int) -> list[tuple[Span, list[Row]]]:
    own = [(span, lines) for span, lines in cells if span[0] <= row < span[0] + span[2]]
    filled = [lines for _, lines in own if lines]
    if any(span[2] > 1 for span, _ in own) or len(filled) < 2 or len(filled[0]) < 3:
        return cells
    column_of = {p: n for n, (_, lines) in enumerate(own) for line in lines for p in line}
    rows = rows_of(list(column_of))
    by_column = [
        {n: [p for p in line if column_of[p] == n] for n in sorted({column_of[p] for p in line})}
        for line in rows
    ]
    numeric = any(len(lines) >= 3 and share_of(lines, cues.is_numeric) > 0.7 for lines in filled)
    terse = share_of(filled[0], lambda text: len(text.split()) <= 2) > 0.8
    regular = sum(len(each) == len(filled) for each in by_column) >= max(4, 0.7 * len(rows))
    if not (numeric or (row and terse and regular)):
        return cells
    groups = logical_rows(rows, by_column, [])
    split = [
        ((row + i, span[1], 1, span[3]), [by_column[n][at] for n in group if at in by_column[n]])
        for i, group in enumerate(groups)
        for at, (span, _) in enumerate(own)
    ]
    above = [cell for cell in cells if cell[0][0] < row]
    below = [((r + len(groups) - 1, *rest), lines) for (r, *rest), lines in cells if r > row]
    return [*above, *split, *below]  # type: ignore[list-item]
