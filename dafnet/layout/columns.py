"""Recursive XY-cut of a page into columns in reading order. Tables and lists are not split."""

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import pairwise

import numpy as np

from dafnet.layout.boxes import merge_intervals
from dafnet.layout.gutters import SAME_GUTTER
from dafnet.layout.phrases import Phrase, Row, bands_of, box_of, rows_of
from dafnet.layout.strips import MIN_WIDTH, Strip, are_cells, are_columns

# White space this high across all columns ends them.
SECTION_GAP = 2.7
# Lines of one text have less white between them, in heights of their type.
LINE_GAP = 0.7
# Type this much larger than the page's median is a headline.
HEADLINE_SIZE = 1.2
# Bold strokes are this much wider than the page's median.
BOLD_WEIGHT = 1.15
# Columns are judged by so many phrases on each side.
_SAMPLE = 120


def columns_of(phrases: Sequence[Phrase], gutters: np.ndarray, rules: np.ndarray) -> list[Row]:
    """Each column's phrases. `gutters` are (n, 3) x, top, bottom; `rules` (n, 4) are horizontal."""
    if len(phrases) < 4:
        return [list(phrases)] if phrases else []
    left, top, right, bottom = box_of(phrases)
    xs, tops, bottoms = gutters.T
    heights = np.minimum(bottoms, bottom) - np.maximum(tops, top)
    inside = (xs > left + MIN_WIDTH / 2) & (xs < right - MIN_WIDTH / 2) & (heights > 2)
    gutters, heights = gutters[inside], heights[inside]
    if not len(gutters):
        return [list(phrases)]
    sections = _sections(phrases, gutters, rules)
    if len(sections) > 1:
        columns: list[Row] = []
        was_single = False
        for section in sections:
            parts = columns_of(section, gutters, rules)
            if was_single and len(parts) == 1:
                columns[-1] += parts[0]
            else:
                columns += parts
            was_single = len(parts) == 1
        return columns
    for split in _best_first(phrases, gutters, heights):
        if split.separates_columns():
            parts = split.parts()
            return [column for part in parts for column in columns_of(part, gutters, rules)]
    return [list(phrases)]


def _best_first(
    phrases: Sequence[Phrase], gutters: np.ndarray, heights: np.ndarray
) -> Iterator["_Split"]:
    """Splits by height less headline offset, descending. They are costly, so are built lazily."""
    heap: list[tuple[float, int, _Split]] = []
    for index in (-heights).argsort(kind="stable").tolist():
        while heap and -heap[0][0] >= heights[index]:
            yield heappop(heap)[2]
        split = _Split(phrases, gutters[index], gutters)
        heappush(heap, (split.title_offset / 2 - split.height, index, split))
    yield from (split for _, _, split in sorted(heap))


def _sections(phrases: Sequence[Phrase], gutters: np.ndarray, rules: np.ndarray) -> list[Row]:
    """The phrases, cut horizontally where a gap, a rule or a headline ends all their columns."""
    left, _, right, _ = box_of(phrases)
    spans = np.minimum(rules[:, 2], right) - np.maximum(rules[:, 0], left)
    across = rules[spans > 0.8 * (right - left), 1::2].mean(1)
    bands = bands_of(phrases)
    sections = [list(bands[0])]
    for above, below in pairwise(bands):
        end, start = max(p.bottom for p in above), min(p.top for p in below)
        first = [p for p in below if p.top < start + 1]
        last = [p for p in above if p.bottom > end - 1]
        # The headline of a single column may be hardly larger than its text, but it is bold.
        titles = any(map(_is_headline, first)) and all(
            _is_headline(p) or (p.weight > BOLD_WEIGHT and start - end > 1) for p in first
        )
        opens = titles or (
            any(_is_headline(p) and _bridges(p, gutters) for p in first)
            and not _continues(above, first)
        )
        if any(map(_is_headline, last)):
            # Several headlines side by side each stay with their own columns.
            headline = not opens and all(map(_is_headline, above)) and _is_one_title(sections[-1])
        else:
            headline = opens
        ruled = ((across > end - 0.3) & (across < start + 0.3)).any()
        if start - end > SECTION_GAP or headline or ruled:
            sections.append([])
        sections[-1] += below
    return sections


def _is_headline(phrase: Phrase) -> bool:
    """One word's box may be high by chance, but then its strokes are not thick."""
    large = phrase.size > HEADLINE_SIZE and phrase.size * phrase.weight > HEADLINE_SIZE**2
    return large and phrase.width > 1.5 * phrase.size and not phrase.block


def _continues(above: Row, first: Row) -> bool:
    """Whether a line of `first` continues a paragraph or a headline of `above`."""
    return any(
        abs(line.top - other.bottom) < LINE_GAP * line.size
        and _is_headline(line) == _is_headline(other)
        and other.left < line.x < other.right
        for line in first
        for other in above
    )


def _is_one_title(phrases: Row) -> bool:
    return len(merge_intervals(((p.left, p.right) for p in phrases if _is_headline(p)), 0)) == 1


def _bridges(phrase: Phrase, gutters: np.ndarray) -> bool:
    """Whether a gutter starts just below the phrase."""
    xs, tops, _ = gutters.T
    under = (xs > phrase.left) & (xs < phrase.right)
    return bool((under & (tops > phrase.top) & (tops < phrase.bottom + 3 * phrase.size)).any())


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
        self.title_offset = _title_offset(self._lefts, top) + _title_offset(self._rights, top)

    def parts(self) -> list[Row]:
        parts: list[Row] = [[], [], [], []]
        for p in self._phrases:
            beside = self._top - 0.3 < p.y < self._bottom + 0.3
            parts[1 + (p.x > self._x) if beside else 3 * (p.y > self._top)].append(p)
        return parts

    def _strip(self, phrases: Row, sign: int) -> Strip:
        xs, tops, bottoms = self._gutters.T
        _, top, _, bottom = box_of(phrases)
        heights = (np.minimum(bottoms, bottom) - np.maximum(tops, top)).clip(0)
        # A headline may break the next gutter in two.
        in_line = (np.abs(xs[:, None] - xs) < SAME_GUTTER) & (bottoms[:, None] <= tops)
        tall = heights + (in_line * heights).max(1) > 0.6 * (bottom - top)
        near = min(min(sign * p.left, sign * p.right) for p in phrases)
        far = (sign * xs[tall & (sign * xs > near + MIN_WIDTH)]).min(initial=np.inf)
        own = [p for p in phrases if sign * p.x < far and not p.block and not _is_headline(p)]
        own.sort(key=lambda phrase: phrase.y)
        return Strip(rows_of(own[:_SAMPLE]))

    def separates_columns(self) -> bool:
        if not self._lefts or not self._rights:
            return False
        left, right = self._strip(self._lefts, -1), self._strip(self._rights, 1)
        return are_columns(left, right) and not are_cells(left, right, self._lefts + self._rights)


def _title_offset(story: Row, top: float) -> float:
    """How far a story's headline is from being centred on its columns, or left-aligned."""
    titles = [phrase for phrase in story if _is_headline(phrase) and phrase.top < top + 2]
    if not titles:
        return 0
    (left, _, right, _), (start, _, end, _) = box_of(story), box_of(titles)
    return min(start - left, abs(start + end - left - right) / 2, MIN_WIDTH)
