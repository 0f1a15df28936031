"""Putting corrections in the place of the words that were read.

The proofreading page shows corrections by the same rules, in `writers/web/assets/checks.js`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import accumulate

import cv2
import numpy as np

from dafnet.corrections.rows import CorrectedPage, Correction
from dafnet.imaging.crops import side_lengths
from dafnet.imaging.geometry import enclose, part, spans_within
from dafnet.layout.insertion import known_word, with_lines
from dafnet.results import Line, Page, Polygon, Word, as_polygon

# Two regions are the same if no corner differs by more than this share of the shorter side.
_SAME_REGION = 0.3
# Corrections that are cut otherwise replace a word only if they cover this share of its length.
_MIN_COVER = 0.6
# A word's line, and its index in that line.
_Index = tuple[int, int]


def apply_corrections(page: Page, row: CorrectedPage) -> Page:
    """The page with the row's texts in their regions, each with a confidence of 1.

    A correction replaces the word or line with its outline, and no other that it overlaps. If the
    page was cut otherwise, as by another model, it replaces the words that it covers. Where no
    word was found it is added. A word that is corrected only in part stays as it was read.
    """
    scale = np.divide((page.width, page.height), row.size or (page.width, page.height))
    corrections = [replace(c, polygon=as_polygon(c.polygon * scale)) for c in row.corrections]
    regions = _Regions(page)
    replaced: dict[_Index, list[Word]] = {}
    for members, indices in regions.groups(corrections):
        old = [regions.words[index] for index in indices]
        replaced |= {index: [] for index in indices}
        for index, word in _respelt(old, members):
            replaced[indices[index]].append(word)

    def words_of(number: int, line: Line) -> tuple[Word, ...]:
        runs = (replaced.get((number, index), [word]) for index, word in enumerate(line.words))
        return tuple(word for run in runs for word in run)

    lines = tuple(Line(line.polygon, words_of(n, line)) for n, line in enumerate(page.lines))
    page = replace(page, lines=lines).filtered(lambda word: True)
    for each in corrections:
        if each.text and not regions.touched_by(each.polygon):
            blank = Word(each.polygon, "bangla", 1.0)
            words = tuple(_spread(each.text.split(), _quad(each.polygon), blank))
            page = _with_missed(page, Line(each.polygon, words))
    return page


class _Regions:
    """Finds the words that corrections are for."""

    def __init__(self, page: Page) -> None:
        self._lines = page.lines
        self.words = {
            (number, index): word
            for number, line in enumerate(page.lines)
            for index, word in enumerate(line.words)
        }
        self._indices = list(self.words)
        self._word_quads = _quads([word.polygon for word in self.words.values()])
        self._line_quads = _quads([line.polygon for line in page.lines])

    def groups(
        self, corrections: Sequence[Correction]
    ) -> list[tuple[list[Correction], list[_Index]]]:
        """Corrections, and the words in reading order that they replace together."""
        for_words: dict[_Index, Correction] = {}
        for_lines: dict[_Index, Correction] = {}
        loose = []
        for each in corrections:
            word, line = (_same(q, each.polygon) for q in (self._word_quads, self._line_quads))
            if word is not None and (line is None or not each.line):
                for_words[self._indices[word]] = each
            elif line is not None:
                for_lines |= {(line, n): each for n in range(len(self._lines[line].words))}
            else:
                loose.append(each)
        claims = {index: [each] for index, each in (for_words | for_lines).items()}
        touching: dict[_Index, list[Correction]] = {}
        for each in loose:
            for index in self.touched_by(each.polygon):
                touching.setdefault(index, []).append(each)
        for index, members in touching.items():
            if index not in claims and _cover(self.words[index], members) >= _MIN_COVER:
                claims[index] = members
        groups: list[tuple[list[Correction], list[_Index]]] = []
        group_of: dict[Correction, int] = {}
        for index, members in sorted(claims.items()):
            number = min((group_of[each] for each in members if each in group_of), default=None)
            if number is None:
                number = len(groups)
                groups.append(([], []))
            groups[number][0].extend(each for each in members if each not in group_of)
            groups[number][1].append(index)
            group_of |= {each: number for each in members if each not in group_of}
        return groups

    def touched_by(self, polygon: Polygon) -> list[_Index]:
        """The words that hold the region's centre, or whose centre it holds."""
        quad, quads = _quad(polygon), self._word_quads
        near = ((quads.min(1) <= quad.max(0)) & (quads.max(1) >= quad.min(0))).all(1)
        return [
            self._indices[n]
            for n in np.flatnonzero(near)
            if _holds(quad, quads[n].mean(0)) or _holds(quads[n], quad.mean(0))
        ]


def _respelt(old: Sequence[Word], members: Sequence[Correction]) -> Iterator[tuple[int, Word]]:
    """The corrections' words, each with the index of the old word whose position it takes.

    Words that stay, or change one for one, keep their outlines. Others share what they replace.
    """
    quads = [_quad(word.polygon) for word in old]
    spans = spans_within([_quad(each.polygon) for each in members], enclose(quads))
    ordered = sorted(zip(spans, members, strict=True), key=lambda pair: pair[0])
    texts = [text for _, each in ordered for text in each.text.split()]
    for indices, new in _aligned([word.text for word in old], texts):
        if len(indices) == len(new):
            for index, text in zip(indices, new, strict=True):
                yield index, _known(text, old[index].polygon, old[index])
        elif new:
            for word in _spread(new, enclose([quads[n] for n in indices]), old[indices[0]]):
                yield indices[0], word


def _aligned(old: Sequence[str | None], new: Sequence[str]) -> list[tuple[range, list[str]]]:
    """Runs of old words, and the texts for each. An inserted text joins a word beside it."""
    runs: list[tuple[range, list[str]]] = []
    leading: list[str] = []
    opcodes = SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
    for change, start, stop, first, last in opcodes:
        if change == "equal":
            runs += [(range(n, n + 1), [new[first + n - start]]) for n in range(start, stop)]
        elif change == "insert":
            (runs[-1][1] if runs else leading).extend(new[first:last])
        else:
            runs.append((range(start, stop), list(new[first:last])))
    runs[0][1][:0] = leading
    return runs


def _spread(texts: Sequence[str], quad: np.ndarray, like: Word) -> Iterator[Word]:
    """Words along a region, each as long as its share of the characters."""
    total = len(" ".join(texts))
    for text, end in zip(texts, accumulate(len(text) + 1 for text in texts), strict=True):
        outline = part(quad, (end - 1 - len(text)) / total, (end - 1) / total)
        yield _known(text, as_polygon(outline), like)


def _known(text: str, polygon: Polygon, like: Word) -> Word:
    return replace(known_word(text, polygon, like.script), style=like.style)


def _with_missed(page: Page, new: Line) -> Page:
    """The page with words that were not found: in the line that they lie in, or as their own."""
    centre = _quad(new.polygon).mean(0)
    for number, line in enumerate(page.lines):
        if _holds(_quad(line.polygon), centre):
            quads = [_quad(word.polygon) for word in (*line.words, new.words[0])]
            *starts, own = (start for start, _ in spans_within(quads, _quad(line.polygon)))
            at = sum(start < own for start in starts)
            line = Line(line.polygon, (*line.words[:at], *new.words, *line.words[at:]))
            return replace(page, lines=(*page.lines[:number], line, *page.lines[number + 1 :]))
    return with_lines(page, [new])


def _same(quads: np.ndarray, polygon: Polygon) -> int | None:
    """The index of the one of (n, 4, 2) quadrilaterals that is this region, if one is."""
    if not len(quads):
        return None
    quad = _quad(polygon)
    # A label's corners may start at another one than those of the word that was read.
    turns = np.stack([np.roll(quad, turn, 0) for turn in range(4)])
    distances = np.linalg.norm(quads[:, None] - turns, axis=3).max(2).min(1)
    nearest = int(distances.argmin())
    return nearest if distances[nearest] <= _SAME_REGION * min(side_lengths(quad)) else None


def _cover(word: Word, members: Sequence[Correction]) -> float:
    spans = spans_within([_quad(each.polygon) for each in members], _quad(word.polygon))
    return float(np.abs(np.diff(np.clip(spans, 0, 1))).sum())


def _holds(quad: np.ndarray, point: np.ndarray) -> bool:
    return cv2.pointPolygonTest(quad, point.tolist(), False) >= 0


def _quad(polygon: Polygon) -> np.ndarray:
    return np.array(polygon, np.float32)


def _quads(polygons: Sequence[Polygon]) -> np.ndarray:
    return np.array(polygons, np.float32).reshape(-1, 4, 2)
