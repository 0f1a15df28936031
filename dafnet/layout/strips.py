"""Whether the text on the two sides of a gutter is two columns, or the cells of a table or list."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import median

import numpy as np

from dafnet.layout import cues
from dafnet.layout.boxes import merge_intervals
from dafnet.layout.phrases import Row, share_of, size_of, text_of, y_of

# No column is narrower than this; a margin note may be half as wide.
MIN_WIDTH = 5.0
# Lines beside each other are one row if their middles differ by less than this.
SAME_ROW = 0.3
# Lines with more words than this are prose, whatever stands beside them.
CELL_WORDS = 3


@dataclass
class Strip:
    """The lines on one side of a gutter, up to the next gutter."""

    rows: list[Row]

    @cached_property
    def texts(self) -> list[str]:
        return [text_of(row) for row in self.rows]

    @cached_property
    def width(self) -> float:
        return max(row[-1].right for row in self.rows) - min(row[0].left for row in self.rows)

    @cached_property
    def mean_words(self) -> float:
        return sum(len(text.split()) for text in self.texts) / len(self.rows)

    @property
    def marker_share(self) -> float:
        return sum(bool(cues.marker_of(text)) for text in self.texts) / len(self.rows)

    @cached_property
    def is_wordy(self) -> bool:
        # Some lines of a long column of prose are mostly figures; in a table nearly all are.
        numeric = share_of(self.rows, cues.is_numeric) > (0.7 if len(self.rows) >= 8 else 1 / 3)
        # A narrow column of long words often has just one to a line.
        min_words = 1.3 if len(self.rows) >= 12 else 1.6
        return self.width > MIN_WIDTH and self.mean_words > min_words and not numeric

    @cached_property
    def is_prose(self) -> bool:
        count = len(self.rows)
        if count < 3 or not self.is_wordy or self._is_centred():
            return False
        edge = sorted(row[-1].right for row in self.rows)[int(0.8 * count)]
        start = min(row[0].left for row in self.rows)
        short = [edge - row[-1].right for row in self.rows if row[0].left < start + 3]
        flush, full = (sum(abs(gap) < limit for gap in short) / count for limit in (0.4, 3))
        stops = sum(text.count(mark) for text in self.texts for mark in "।.,?!") / count
        gaps = sum(any(b.left - a.right > 2.5 for a, b in pairwise(r)) for r in self.rows) / count
        if flush > 0.55 and count >= 5 and (stops > 0.08 or gaps < 0.3):
            return True
        # In ragged prose a line ends because the next word would not fit, or with its sentence.
        wrapped = sum(
            edge - row[-1].right < below[0].lead or cues.ends_sentence(text)
            for (row, below), text in zip(pairwise(self.rows), self.texts, strict=False)
        )
        if count >= 8 and wrapped > 0.9 * (count - 1) and gaps < 0.3:
            return True
        long_lines = self.mean_words >= 4.5 or (self.mean_words >= 3.2 and full > 0.6)
        return gaps < 0.5 and (long_lines or (count >= 6 and stops > 0.15))

    def _is_centred(self) -> bool:
        starts, ends = np.array([(row[0].left, row[-1].right) for row in self.rows]).T
        flush, centred = (
            (np.abs(xs - np.median(xs)) < 0.3).mean() for xs in (starts, (starts + ends) / 2)
        )
        return bool(centred > 0.9 and flush < 0.7 and self.mean_words <= CELL_WORDS)


def are_columns(left: Strip, right: Strip) -> bool:
    if not left.rows or not right.rows:
        return left.is_prose or right.is_prose
    if min(left.width, right.width) < MIN_WIDTH / 2:
        return False
    ys = np.array([y_of(row) for row in left.rows])
    pairs = []
    for row, text in zip(right.rows, right.texts, strict=True):
        offsets = np.abs(ys - y_of(row))
        if offsets.min() < SAME_ROW:
            pairs.append((left.rows[int(offsets.argmin())], text))
    fewer = min(len(left.rows), len(right.rows))
    linked = sum(_belong_together(row, text) for row, text in pairs)
    if linked > 0.45 * fewer or sum(map(cues.is_marker, left.texts)) > 0.6 * len(left.rows):
        return False
    same_width = min(left.width, right.width) > 0.85 * max(left.width, right.width)
    for one, other in ((left, right), (right, left)):
        if one.is_prose and (other.is_prose or (same_width and other.is_wordy)):
            return True
    are_lists = fewer >= 4 and min(left.marker_share, right.marker_share) > 0.4
    if are_lists and min(left.mean_words, right.mean_words) > 2:
        return True
    paired_share = len(pairs) / fewer
    has_numbers = any(
        sum(cues.is_numeric(r[0].text) for r in s.rows) > len(s.rows) / 2 for s in (left, right)
    )
    if fewer >= 4 and paired_share < 0.5 and left.is_wordy and right.is_wordy and not has_numbers:
        return True
    return _is_aside(right, left, paired_share, True) or _is_aside(left, right, paired_share, False)


def are_cells(left: Strip, right: Strip, beside: Row) -> bool:
    """Whether short lines are table cells, as a column of numbers in `beside` would show."""
    if max(len(strip.rows) and strip.mean_words for strip in (left, right)) > CELL_WORDS:
        return False
    min_numbers = max(3, 0.6 * min(len(left.rows), len(right.rows)))
    for start, stop in merge_intervals(((p.left, p.right) for p in beside), 0):
        narrow = stop - start < MIN_WIDTH
        texts = [p.text for p in beside if start <= p.x <= stop] if narrow else []
        if sum(cues.is_numeric(text) and not cues.is_marker(text) for text in texts) >= min_numbers:
            return True
    return False


def _belong_together(row: Row, following: str) -> bool:
    """A label and its value, or two options of one question."""
    colon = row[-1].text[-1:] in cues.COLONS or following[:1] in cues.COLONS
    return colon or any(cues.is_next_option(phrase.text, following) for phrase in row[-2:])


def _is_aside(side: Strip, body: Strip, paired_share: float, follows: bool) -> bool:
    """Notes in the margin, or the few lines of a last column, beside a column of prose."""
    numeric = sum(map(cues.is_numeric, side.texts)) > len(side.rows) / 3
    if not body.is_prose or len(body.rows) < 6 or numeric or side.marker_share > 0.5:
        return False
    smaller = median(map(size_of, side.rows)) < 0.88 * median(map(size_of, body.rows))
    return smaller or paired_share < 0.6 or (follows and len(side.rows) < 0.6 * len(body.rows))
