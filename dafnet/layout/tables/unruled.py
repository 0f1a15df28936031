"""Tables without a full grid of rules: also forms, receipts and contents pages."""

from bisect import bisect
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from dafnet.layout import cues
from dafnet.layout.boxes import merge_intervals
from dafnet.layout.phrases import Row, Span, box_of
from dafnet.layout.tables.rows import logical_rows

# Columns are split by white channels at least this wide.
CHANNEL = 0.3
Spans = list[tuple[float, float]]


def _entries(row: Row) -> list[Row]:
    """A row's phrases, with a lone colon joined to its label, and a lone sign to its amount."""
    entries: list[Row] = []
    for phrase in row:
        sign = entries and entries[-1][-1].text in ("৳", "$", "₹") and cues.is_numeric(phrase.text)
        if entries and (cues.is_colon(phrase.text) or sign):
            entries[-1].append(phrase)
        else:
            entries.append([phrase])
    return entries


def _spans(row: Row) -> Spans:
    """Without lone colons: in another row, the colon may be the start of the value."""
    entries = ([p for p in entry if not cues.is_colon(p.text)] or entry for entry in _entries(row))
    return [(entry[0].left, entry[-1].right) for entry in entries]


def _borders(rows: Sequence[Row]) -> list[float]:
    """The middles of the channels that at most a few cells reach across."""
    spans = [span for row in rows for span in _spans(row)]
    borders = [(a[1] + b[0]) / 2 for a, b in pairwise(merge_intervals(spans, CHANNEL))]
    full = max(len(_spans(row)) for row in rows)
    fullest = [span for row in rows if len(own := _spans(row)) == full for span in own]
    for (_, end), (begin, _) in pairwise(merge_intervals(fullest, CHANNEL)):
        crossing = sum(left < end + CHANNEL and right > begin - CHANNEL for left, right in spans)
        known = any(end < border < begin for border in borders)
        if not known and crossing <= len(rows) / 4 and len(fullest) >= 3 * full:
            borders.append((end + begin) / 2)
    return sorted(borders)


def _split_by_column(row: Row, borders: Sequence[float]) -> dict[int, Row]:
    """A row's phrases by the column that each starts in."""
    cells: dict[int, Row] = {}
    for entry in _entries(row):
        cells.setdefault(bisect(borders, min(entry[0].left + 1, entry[0].x)), []).extend(entry)
    return cells


def unruled_table(rows: list[Row], rules: np.ndarray) -> list[tuple[Span, list[Row]]]:
    """The cells with their lines; none unless two rows have two columns. `rules` are horizontal."""
    if sum(len(_entries(row)) > 1 for row in rows) < 2:
        return []
    borders = _borders(rows)
    used = sorted({column for row in rows for column in _split_by_column(row, borders)})
    borders = [borders[column - 1] for column in used[1:]]
    if not borders:
        return []
    by_column, columns = [_split_by_column(row, borders) for row in rows], len(used)
    left, top, right, bottom = box_of(phrase for row in rows for phrase in row)
    wide = np.minimum(rules[:, 2], right) - np.maximum(rules[:, 0], left) > 0.75 * (right - left)
    ys = rules[wide & (rules[:, 1] > top - 1.5) & (rules[:, 1] < bottom + 1.5), 1::2].mean(1)
    cells: list[tuple[Span, list[Row]]] = []
    for index, group in enumerate(logical_rows(rows, by_column, sorted(ys.tolist()))):
        column = 0
        while column < columns:
            lines = [by_column[n][column] for n in group if column in by_column[n]]
            reach = max((bisect(borders, line[-1].right - 0.5) for line in lines), default=0)
            stop = column + 1
            while stop <= reach and not any(stop in by_column[n] for n in group):
                stop += 1
            cells.append(((index, column, 1, stop - column), lines))
            column = stop
    return cells
