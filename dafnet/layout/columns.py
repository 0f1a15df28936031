"""Cutting a page into columns, in reading order. A gutter in a table or a list parts none."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import median

import numpy as np

from dafnet.layout import cues
from dafnet.layout.boxes import merged
from dafnet.layout.phrases import Phrase, Row, bands_of, box_of, level_of, rows_of, size_of, text_of

# No column is narrower than this; a margin note may be half as wide.
NARROWEST = 5.0
# White space this high across all columns ends them.
BREAK = 2.7
# Type this much larger than the usual is a headline.
HEADLINE = 1.2
# Lines beside each other are one row if their middles differ by less than this.
LEVEL = 0.3
# Columns are judged by so many phrases on each side.
_SAMPLE = 120


def columns_of(phrases: Sequence[Phrase], gutters: np.ndarray, rules: np.ndarray) -> list[Row]:
    """Parts of the page that are each one column. `rules` are the level ones."""
    if len(phrases) < 4:
        return [list(phrases)] if phrases else []
    left, top, right, bottom = box_of(phrases)
    xs, tops, bottoms = gutters.T
    heights = np.minimum(bottoms, bottom) - np.maximum(tops, top)
    inside = (xs > left + NARROWEST / 2) & (xs < right - NARROWEST / 2) & (heights > 2)
    gutters, heights = gutters[inside], heights[inside]
    if not len(gutters):
        return [list(phrases)]
    sections = _sections(phrases, gutters, rules)
    if len(sections) > 1:
        columns: list[Row] = []
        whole = False
        for section in sections:
            parts = columns_of(section, gutters, rules)
            if whole and len(parts) == 1:
                columns[-1] += parts[0]
            else:
                columns += parts
            whole = len(parts) == 1
        return columns
    splits = [_Split(phrases, gutter, gutters) for gutter in gutters]
    for split in sorted(splits, key=lambda split: split.misfit / 2 - split.height):
        if split.parts_columns():
            parts = split.parts()
            return [column for part in parts for column in columns_of(part, gutters, rules)]
    return [list(phrases)]


def _sections(phrases: Sequence[Phrase], gutters: np.ndarray, rules: np.ndarray) -> list[Row]:
    """The phrases, cut across where a gap, a rule or a headline ends all their columns."""
    left, _, right, _ = box_of(phrases)
    spans = np.minimum(rules[:, 2], right) - np.maximum(rules[:, 0], left)
    across = rules[spans > 0.8 * (right - left), 1::2].mean(1)
    bands = bands_of(phrases)
    sections = [list(bands[0])]
    for above, below in pairwise(bands):
        end, start = max(p.bottom for p in above), min(p.top for p in below)
        first = [p for p in below if p.top < start + 1]
        last = [p for p in above if p.bottom > end - 1]
        opens = all(map(_is_headline, first)) or any(
            _is_headline(p) and _bridges(p, gutters) for p in first
        )
        if any(map(_is_headline, last)):
            # Several headlines side by side each stay with their own columns.
            headline = not opens and all(map(_is_headline, above)) and _is_one_title(sections[-1])
        else:
            headline = opens
        ruled = ((across > end - 0.3) & (across < start + 0.3)).any()
        if start - end > BREAK or headline or ruled:
            sections.append([])
        sections[-1] += below
    return sections


def _is_headline(phrase: Phrase) -> bool:
    """One word's box may be high by chance, but then its strokes are not broad."""
    large = phrase.size > HEADLINE and phrase.size * phrase.weight > HEADLINE**2
    return large and phrase.width > 1.5 * phrase.size and not phrase.block


def _is_one_title(phrases: Row) -> bool:
    return len(merged(((p.left, p.right) for p in phrases if _is_headline(p)), 0)) == 1


def _bridges(phrase: Phrase, gutters: np.ndarray) -> bool:
    """Whether a gutter starts just below the phrase."""
    xs, tops, _ = gutters.T
    under = (xs > phrase.left) & (xs < phrase.right)
    return bool((under & (tops > phrase.top) & (tops < phrase.bottom + 3 * phrase.size)).any())


@dataclass
class _Strip:
    """The lines on one side of a gutter, up to the next gutter."""

    rows: list[Row]

    @cached_property
    def texts(self) -> list[str]:
        return [text_of(row) for row in self.rows]

    @cached_property
    def width(self) -> float:
        return max(row[-1].right for row in self.rows) - min(row[0].left for row in self.rows)

    @cached_property
    def words(self) -> float:
        """In the mean line."""
        return sum(len(text.split()) for text in self.texts) / len(self.rows)

    @property
    def marked(self) -> float:
        return sum(bool(cues.marker_of(text)) for text in self.texts) / len(self.rows)

    @cached_property
    def is_wordy(self) -> bool:
        numeric = sum(map(cues.is_numeric, self.texts)) > len(self.rows) / 3
        return self.width > NARROWEST and self.words > 1.6 and not numeric

    @cached_property
    def is_prose(self) -> bool:
        count = len(self.rows)
        if count < 3 or not self.is_wordy:
            return False
        edge = sorted(row[-1].right for row in self.rows)[int(0.8 * count)]
        start = min(row[0].left for row in self.rows)
        short = [edge - row[-1].right for row in self.rows if row[0].left < start + 3]
        flush, full = (sum(abs(gap) < most for gap in short) / count for most in (0.4, 3))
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
        running = self.words >= 4.5 or (self.words >= 3.2 and full > 0.6)
        return gaps < 0.5 and (running or (count >= 6 and stops > 0.15))


class _Split:
    """The phrases above, on each side of, and below a gutter."""

    def __init__(self, phrases: Sequence[Phrase], gutter: np.ndarray, gutters: np.ndarray) -> None:
        self._phrases, self._gutters = phrases, gutters
        self._x, self._top, self._bottom = gutter.tolist()
        beside = [p for p in phrases if self._top - 0.3 < p.y < self._bottom + 0.3]
        for phrase in beside:
            if phrase.left < self._x - 0.6 and phrase.right > self._x + 0.6:
                if phrase.y < (self._top + self._bottom) / 2:
                    self._top = max(self._top, phrase.y + 0.31)
                else:
                    self._bottom = min(self._bottom, phrase.y - 0.31)
        # A headline over the columns at the right belongs before the column at the left too.
        start = min((p.top for p in beside if p.x < self._x), default=self._top)
        for phrase in beside:
            if phrase.y < start and _is_headline(phrase) and _bridges(phrase, gutters):
                self._top = max(self._top, phrase.y + 0.31)
        _, self._lefts, self._rights, _ = self.parts()
        _, top, _, bottom = box_of([*self._lefts, *self._rights] or phrases)
        self.height = bottom - top
        self.misfit = _misfit(self._lefts, top) + _misfit(self._rights, top)

    def parts(self) -> list[Row]:
        parts: list[Row] = [[], [], [], []]
        for p in self._phrases:
            beside = self._top - 0.3 < p.y < self._bottom + 0.3
            parts[1 + (p.x > self._x) if beside else 3 * (p.y > self._top)].append(p)
        return parts

    def _strip(self, phrases: Row, way: int) -> _Strip:
        xs, tops, bottoms = self._gutters.T
        _, top, _, bottom = box_of(phrases)
        tall = np.minimum(bottoms, bottom) - np.maximum(tops, top) > 0.6 * (bottom - top)
        near = min(min(way * p.left, way * p.right) for p in phrases)
        far = (way * xs[tall & (way * xs > near + NARROWEST)]).min(initial=np.inf)
        own = [p for p in phrases if way * p.x < far and not p.block and not _is_headline(p)]
        own.sort(key=lambda phrase: phrase.y)
        return _Strip(rows_of(own[:_SAMPLE]))

    def parts_columns(self) -> bool:
        if not self._lefts or not self._rights:
            return False
        left, right = self._strip(self._lefts, -1), self._strip(self._rights, 1)
        if not left.rows or not right.rows:
            return left.is_prose or right.is_prose
        if min(left.width, right.width) < NARROWEST / 2:
            return False
        levels = np.array([level_of(row) for row in left.rows])
        pairs = []
        for row, text in zip(right.rows, right.texts, strict=True):
            offsets = np.abs(levels - level_of(row))
            if offsets.min() < LEVEL:
                pairs.append((left.rows[int(offsets.argmin())], text))
        fewer = min(len(left.rows), len(right.rows))
        bound = sum(_belong_together(row, text) for row, text in pairs)
        if bound > 0.45 * fewer or sum(map(cues.is_marker, left.texts)) > 0.6 * len(left.rows):
            return False
        twins = min(left.width, right.width) > 0.85 * max(left.width, right.width)
        for one, other in ((left, right), (right, left)):
            if one.is_prose and (other.is_prose or (twins and other.is_wordy)):
                return True
        if fewer >= 4 and min(left.marked, right.marked) > 0.4 and min(left.words, right.words) > 2:
            return True
        level = len(pairs) / fewer
        if fewer >= 4 and level < 0.5 and min(left.width, right.width) > NARROWEST:
            return True
        return _is_aside(right, left, level, True) or _is_aside(left, right, level, False)


def _misfit(story: Row, top: float) -> float:
    """How far the headline at the top is from the middle, or from the start, of its columns."""
    titles = [phrase for phrase in story if _is_headline(phrase) and phrase.top < top + 2]
    if not titles:
        return 0
    (left, _, right, _), (start, _, end, _) = box_of(story), box_of(titles)
    return min(start - left, abs(start + end - left - right) / 2, NARROWEST)


def _belong_together(row: Row, following: str) -> bool:
    """A label and its value, or two options of one question."""
    colon = row[-1].text[-1:] in cues.COLONS or following[:1] in cues.COLONS
    return colon or any(cues.is_next_option(phrase.text, following) for phrase in row[-2:])


def _is_aside(side: _Strip, body: _Strip, level: float, follows: bool) -> bool:
    """Notes in the margin, or the few lines of a last column, beside a column of prose."""
    numeric = sum(map(cues.is_numeric, side.texts)) > len(side.rows) / 3
    if not body.is_prose or len(body.rows) < 6 or numeric or side.marked > 0.5:
        return False
    smaller = median(map(size_of, side.rows)) < 0.88 * median(map(size_of, body.rows))
    return smaller or level < 0.6 or (follows and len(side.rows) < 0.6 * len(body.rows))
