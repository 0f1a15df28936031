"""A scene's words into lines and reading order: columns before rows, at any skew."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from statistics import median

import numpy as np

from dafnet.imaging.geometry import axes, height_of, main_angle, row_batches, word_vectors
from dafnet.layout.boxes import merge_intervals

# All lengths are in word heights.
# Words nearer than this belong to one phrase, which no gutter can split.
PHRASE_GAP = 0.6
# Phrases in one row are one line up to this gap.
LINE_GAP = 3.0
# A gutter is this wide beside `COLUMN_ROWS` rows or more, and `LINE_GAP` wide beside fewer.
GUTTER = 0.7
COLUMN_ROWS = 4
COLUMN_WIDTH = 4.0
# The cosine of the angle from the main direction at which a word counts as rotated.
ROTATED = 0.4


@dataclass(frozen=True)
class _Phrase:
    """Words that follow each other closely, and their box once the skew is taken out."""

    words: list[int]
    left: float
    right: float
    top: float
    bottom: float
    height: float


def order_lines(quads: Sequence[np.ndarray]) -> list[list[int]]:
    """A scene's lines in reading order, as indices into `quads`, each (4, 2) pixels.

    Words that run another way than most follow the rest, a direction at a time from the left.
    """
    if len(quads) < 2:
        return [[0]] if quads else []
    vectors = word_vectors(quads)
    angles = np.arctan2(vectors[:, 1], vectors[:, 0]) - main_angle(quads)
    quarters = np.where(np.cos(angles) > ROTATED, 0, np.rint(angles / (np.pi / 2)) % 4)
    groups = [np.flatnonzero(quarters == each).tolist() for each in np.unique(quarters)]
    groups.sort(key=lambda group: (quarters[group[0]] > 0, min(quads[n][0, 0] for n in group)))
    return [
        [group[n] for n in line] for group in groups for line in _lines([quads[n] for n in group])
    ]


def _lines(quads: Sequence[np.ndarray]) -> list[list[int]]:
    if len(quads) < 2:
        return [[0]] if quads else []
    links = _Links(quads)
    deskewed = np.stack(quads) @ axes(main_angle(quads))
    phrases = []
    for words in links.phrases():
        corners = deskewed[words].reshape(-1, 2)
        (left, top), (right, bottom) = corners.min(0).tolist(), corners.max(0).tolist()
        height = float(links.heights[words].mean())
        # Without the tips of its letters, a phrase stays clear of the rows above and below.
        inset = min(0.3 * height, 0.3 * (bottom - top))
        phrases.append(_Phrase(words, left, right, top + inset, bottom - inset, height))
    lines: list[list[int]] = []
    for row in _rows(phrases):
        lines.append(list(row[0].words))
        for phrase in row[1:]:
            # Two words on each side, as a lone danda or comma has no direction to go by.
            if links.gaps(lines[-1][-2:], phrase.words[:2]).min() < LINE_GAP:
                lines[-1] += phrase.words
            else:
                lines.append(list(phrase.words))
    return lines


def overlapping_pairs(quads: Sequence[np.ndarray]) -> list[tuple[int, int]]:
    """Pairs of words on one line, of which the second starts before the first has ended."""
    if len(quads) < 2:
        return []
    return [(word, following) for gap, word, following in _Links(quads).nearest() if gap < 0]


class _Links:
    """Which word could follow which on one line."""

    def __init__(self, quads: Sequence[np.ndarray]) -> None:
        corners, vectors = np.stack(quads), word_vectors(quads)
        self.heights = np.maximum([height_of(quad) for quad in quads], 1e-3)
        starts, ends = corners[:, [0, 3]].mean(1), corners[:, [1, 2]].mean(1)
        lengths = np.maximum(np.hypot(*vectors.T), 1e-3)
        columns = [self.heights, lengths, *(vectors.T / lengths), *starts.T, *ends.T]
        self._table = np.array(columns, np.float32)

    def gaps(self, words: slice | list[int], others: slice | list[int]) -> np.ndarray:
        """(words, others) gaps from end to start, in heights; infinite if not on one line."""
        height, length, cos, sin, _, _, x, y = self._table[:, words, None]
        heights, lengths, cosines, sines, xs, ys, _, _ = self._table[:, others]
        larger, right, down = np.maximum(heights, height), xs - x, ys - y
        # The longer word of a pair gives the line's direction more reliably.
        longer = lengths > length
        along, across = np.where(longer, cosines, cos), np.where(longer, sines, sin)
        gap = right * along + down * across
        in_line = (
            (np.abs(right * across - down * along) < 0.45 * larger)
            & (np.minimum(heights, height) > 0.4 * larger)
            & (cosines * cos + sines * sin > 0.85)
            & (gap > -0.5 * np.minimum(np.minimum(lengths, length), 2 * larger))
        )
        return np.where(in_line, gap / larger, np.inf)

    def nearest(self) -> list[tuple[float, int, int]]:
        """For each word: the gap to the word that follows it, its own index, and that word's."""
        pairs: list[tuple[float, int, int]] = []
        for batch in row_batches(len(self.heights)):
            gaps = self.gaps(batch, slice(None))
            pairs += zip(gaps.min(1).tolist(), count(batch.start), gaps.argmin(1).tolist())
        return pairs

    def phrases(self) -> list[list[int]]:
        pairs = self.nearest()
        chain_of = {word: [word] for _, word, _ in pairs}
        for gap, word, following in sorted(pairs):
            first, second = chain_of[word], chain_of[following]
            if gap < PHRASE_GAP and first is not second and second[0] == following:
                first += second
                chain_of.update(dict.fromkeys(second, first))
        return [chain for word, chain in chain_of.items() if chain[0] == word]


def _rows(phrases: list[_Phrase]) -> list[list[_Phrase]]:
    """Cut at gutters and between rows, recursively, until single rows are left."""
    bands = _bands(phrases)
    rows: list[list[_Phrase]] = []
    start = 0
    while start < len(bands):
        stop, gutter = _columns_from(bands, start)
        section = [phrase for band in bands[start:stop] for phrase in band]
        if gutter is None:
            rows += _aligned_rows(section)
        else:
            rows += _rows([phrase for phrase in section if phrase.left < gutter])
            rows += _rows([phrase for phrase in section if phrase.left >= gutter])
        start = stop
    return rows


def _bands(phrases: list[_Phrase]) -> list[list[_Phrase]]:
    """Groups with clear space between them, from the top."""
    bands: list[list[_Phrase]] = []
    bottom = -np.inf
    for phrase in sorted(phrases, key=lambda phrase: phrase.top):
        if phrase.top > bottom:
            bands.append([])
        bands[-1].append(phrase)
        bottom = max(bottom, phrase.bottom)
    return bands


def _columns_from(bands: list[list[_Phrase]], start: int) -> tuple[int, float | None]:
    """How far from `start` the bands stand in columns, and where the first gutter is."""
    section: list[_Phrase] = []
    columns: tuple[int, float | None] = start + 1, None
    covered: list[tuple[float, float]] = []
    for stop in range(start, len(bands)):
        section += bands[stop]
        height = median([phrase.height for phrase in section[-40:]])
        covered = merge_intervals(
            [*covered, *((p.left, p.right) for p in bands[stop])], GUTTER * height
        )
        # One column may begin a row or two above the other.
        if len(covered) < 2 and (columns[1] is not None or stop >= start + 2):
            break
        gutter = _gutter(section, covered, height)
        if gutter is not None:
            columns = stop + 1, gutter
    return columns


def _gutter(
    section: list[_Phrase], covered: list[tuple[float, float]], height: float
) -> float | None:
    """The first gap with a real column on each side. Page numbers and bullets make none."""
    for index in range(1, len(covered)):
        end, start = covered[index - 1][1], covered[index][0]
        if min(end - covered[0][0], covered[-1][1] - start) < COLUMN_WIDTH * height:
            continue
        sides = [p for p in section if p.left < start], [p for p in section if p.left >= start]
        rows = min(len(_aligned_rows(side)) for side in sides)
        if rows >= (2 if start - end > LINE_GAP * height else COLUMN_ROWS):
            return start
    return None


def _aligned_rows(phrases: list[_Phrase]) -> list[list[_Phrase]]:
    """Rows of phrases with about the same centre y, each from the left."""
    rows: list[list[_Phrase]] = []
    last_y = -np.inf
    for phrase in sorted(phrases, key=lambda phrase: phrase.top + phrase.bottom):
        middle = (phrase.top + phrase.bottom) / 2
        if not rows or middle - last_y > 0.5 * max(phrase.height, rows[-1][-1].height):
            rows.append([])
        rows[-1].append(phrase)
        last_y = middle
    return [sorted(row, key=lambda phrase: phrase.left) for row in rows]
