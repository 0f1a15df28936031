"""Tables without a full grid of rules: also forms, receipts and contents pages."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

import numpy as np

from dafnet.layout import cues
from dafnet.layout.boxes import merge_intervals
from dafnet.layout.phrases import BlockDraft, Row, box_of, share_of, text_of
from dafnet.layout.tables.rows import logical_rows
from dafnet.layout.tables.ruled import Span

# Columns are split by white channels at least this wide, and rows lie no further apart than this.
CHANNEL, ROW_GAP = 0.3, 3.2
# The entries of a column line up, at their starts, middles or ends, within this.
ALIGNED = 0.45
# Fewer rows of two columns of words are blocks side by side, as under two signatures.
WORD_ROWS = 5
# Between two columns of words, most gaps are wider than any space of handwriting.
WORD_GAP = 1.5
NARROW_COLUMN = 16
# In a narrow justified column, fewer numbers than this may line up by chance.
FLUSH_NUMBERS = 3
VALUE_WORDS = 6
Spans = list[tuple[float, float]]


def group_tables(rows: list[Row], rules: np.ndarray, leaders: np.ndarray) -> Iterator[Row]:
    """The rows of one column, with each run that is a table replaced by its block."""
    start = 0
    while start < len(rows):
        stop = _run_from(rows, start)
        table = _table(rows[start:stop], rules, leaders) if stop - start > 1 else None
        if table is None:
            yield rows[start]
            # Of a long run that is no table, a later part may be one; trying all would be slow.
            skipped = start + 1 + (stop - start) // 8
            yield from rows[start + 1 : skipped]
            start = skipped
        else:
            yield [table.as_phrase()]
            start = stop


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
    return [(entry[0].left, entry[-1].right) for entry in _entries(row)]


def _run_from(rows: list[Row], start: int) -> int:
    """The end of the rows from `start` on that leave the same channels clear."""
    if len(merge_intervals(_spans(rows[start]), 2 * CHANNEL)) < 2:
        return start + 1
    covered, stop = _spans(rows[start]), start + 1
    gaps: list[float] = []
    for index in range(start + 1, len(rows)):
        row, gap = rows[index], box_of(rows[index])[1] - box_of(rows[index - 1])[3]
        spans = _spans(row)
        joined = merge_intervals([*covered, *spans], CHANNEL)
        kept = sum(any(a[1] >= end and b[0] <= begin for a, b in pairwise(joined))
                   for (_, end), (begin, _) in pairwise(covered))  # fmt: skip
        lost = len(covered) - 1 - kept
        if row[0].block or gap > ROW_GAP or not kept or (lost and (len(spans) < 2 or lost > kept)):
            break
        # A lone line that stands clear of the rows above is the heading of what follows.
        apart = gap > max(gaps, default=ROW_GAP) + 0.4
        # So is one with wide spaces, if it stands far off and holds no total.
        far = gap > max(gaps, default=ROW_GAP) + 0.9 and 2 * len(spans) <= len(covered)
        if far and not any(cues.is_numeric(phrase.text) for phrase in row):
            break
        gaps.append(gap)
        if len(spans) == 1 and (apart or index - stop >= 3):
            break
        # So is a title that stands between and below a letter's number and date.
        if index == start + 1 and len(spans) == 1 and gap > 0.6:
            (left, _), middle = spans[0], sum(spans[0]) / 2
            if not any(abs(left - a) < 2 or a < middle < b for a, b in covered):
                break
        # A list and a table above or below it may happen to leave the same channel clear.
        was_item, is_item = (cues.is_marker(each[0].text) for each in (rows[start], row))
        if len(spans) > 1 and spans[0][0] < covered[-1][0] and was_item != is_item:
            ends_list = was_item and len(covered) == 2 and (apart or len(spans) > len(joined))
            if ends_list or (is_item and apart and len(spans) == 2 < len(covered)):
                break
        covered = joined
        if len(spans) > 1 or (stop == index and gap < 0.5 and spans[0][0] > covered[0][1]):
            stop = index + 1
    return stop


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


def _table(rows: list[Row], rules: np.ndarray, leaders: np.ndarray) -> BlockDraft | None:
    borders = _borders(rows)
    by_column = [_split_by_column(row, borders) for row in rows]
    columns = [[cells[n] for cells in by_column if n in cells] for n in range(len(borders) + 1)]
    left, top, right, bottom = box_of(phrase for row in rows for phrase in row)
    wide = np.minimum(rules[:, 2], right) - np.maximum(rules[:, 0], left) > 0.75 * (right - left)
    ys = rules[wide & (rules[:, 1] > top - 1.5) & (rules[:, 1] < bottom + 1.5), 1::2].mean(1)
    dotted = (leaders[:, 0] > left) & (leaders[:, 2] < right)
    dotted &= (leaders[:, 1] > top) & (leaders[:, 1] < bottom)
    if not all(columns) or not _is_table(by_column, columns, len(ys) > 1, int(dotted.sum())):
        return None
    cells: list[tuple[Span, list[Row]]] = []
    for index, group in enumerate(logical_rows(rows, by_column, sorted(ys.tolist()))):
        column = 0
        while column < len(columns):
            lines = [by_column[n][column] for n in group if column in by_column[n]]
            reach = max((bisect(borders, line[-1].right - 0.5) for line in lines), default=0)
            stop = column + 1
            while stop <= reach and not any(stop in by_column[n] for n in group):
                stop += 1
            cells.append(((index, column, 1, stop - column), lines))
            column = stop
    return BlockDraft("table", cells=cells)


def _is_aligned(column: Sequence[Row]) -> bool:
    edges = np.array([(cell[0].left, cell[-1].right) for cell in column])
    edges = np.c_[edges, edges.mean(1)]
    return bool((np.abs(edges - np.median(edges, 0)) < ALIGNED).mean(0).max() > 0.65)


def _is_signature(by_column: list[dict[int, Row]], columns: list[list[Row]], is_list: bool) -> bool:
    """Whether these are names in brackets with their posts, or a list with a name beside it."""
    names = (text_of(cell) for cell in by_column[0].values())
    if all(name[:1] + name[-1:] == "()" and cues.letters_in(name) > 3 for name in names):
        return True
    if not is_list or len(columns) != 3 or share_of(columns[2], cues.is_numeric) > 0.6:
        return False
    # A form's values are bound by colons, also where the first is blank.
    colons = sum(any(colon in text_of(c) for colon in cues.COLONS) for c in columns[1])
    unpaired = 2 not in by_column[0] or 2 * len(columns[2]) < len(columns[0])
    return unpaired and 2 * colons < len(columns[1])


def _is_table(
    by_column: list[dict[int, Row]], columns: list[list[Row]], ruled: bool, dots: int
) -> bool:
    is_list = share_of(columns[0], lambda text: cues.is_marker(text) or len(text) < 3) > 0.6
    is_list &= cues.letters_in(text_of(columns[0][0])) < 3 or cues.is_marker(text_of(columns[0][0]))
    if is_list and len(columns) == 2 and not ruled and share_of(columns[1], cues.is_numeric) < 0.6:
        return False
    rows = [cells for cells in by_column if len(cells) > 1]
    if not ruled and _is_signature(by_column, columns, is_list):
        return False
    options = sum(
        any(cues.is_next_option(text_of(a), text_of(b)) for a, b in pairwise(cells.values()))
        for cells in rows
    )
    filled = [column for column in columns if len(column) >= 0.5 * len(rows)]
    if len(rows) < 2 or options > 0.3 * len(rows) or len(filled) < 2:
        return False
    if sum(map(_is_aligned, filled)) < 0.75 * len(filled):
        return False
    labelled = sum(
        any(text_of(a)[-1:] in cues.COLONS or b[0].text[:1] in cues.COLONS for a, b in pairwise(c))
        for c in (list(cells.values()) for cells in rows)
    )
    both_labels = share_of(columns[-1], lambda text: text[-1:] in cues.COLONS) > 0.4
    if (labelled > 0.7 * len(rows) and not both_labels) or dots > 0.7 * len(rows):
        # A letter's subject and reference have labels too, but run on as sentences.
        terse = all(len(text_of(cell).split()) <= VALUE_WORDS for cell in columns[-1])
        return len(rows) > 2 or (terse and not dots)
    # Widely spaced lines of justified prose leave channels too, but fill the column to both edges.
    starts, ends = zip(
        *(box_of(p for c in row.values() for p in c)[::2] for row in rows), strict=True
    )
    flush = max(ends) - median(ends) < ALIGNED and max(ends) - min(starts) < NARROW_COLUMN
    numeric = any(
        share_of(column, cues.is_numeric) > 0.6
        and not (flush and sum(cues.is_numeric(text_of(cell)) for cell in column) < FLUSH_NUMBERS)
        for column in filled
    )
    if numeric or ruled:
        return len(rows) >= 3 and len(rows) >= 0.3 * len(by_column)
    enough = len(rows) >= (WORD_ROWS if len(filled) == 2 else WORD_ROWS - 1)
    gaps = [b[0].left - a[-1].right for cells in rows for a, b in pairwise(cells.values())]
    enough &= median(gaps) > WORD_GAP
    return enough and len(rows) >= 0.6 * len(by_column) and not flush and not both_labels
