"""The lines of one column into paragraphs, list items and headings."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest
from statistics import median

import numpy as np

from dafnet.layout import cues
from dafnet.layout.boxes import merge_intervals
from dafnet.layout.phrases import BlockDraft, Phrase, Row, box_of, size_of, text_of, weight_of, y_of
from dafnet.layout.signatures import group_signatures

# Phrases of a row this far apart are separate, unless the row is a line of justified prose.
SPLIT_GAP = 2.6
# Lines whose starts differ by less than this are aligned.
FLUSH = 0.55
# Lines this much further apart than usual are in two blocks; less will do after a full stop.
SPACED, SPACED_AFTER_STOP = 1.38, 1.17
# Type this much larger, or with strokes this much wider, is a different style.
LARGER, BOLDER = 1.27, 1.2
# Ink this much paler is of another colour.
PALER = 1.4
HEADING_LINES, HEADING_WORDS = 3, 18
_MAX_PITCH = 2.8


class _Line:
    def __init__(self, row: Row) -> None:
        self.row, self.text = row, text_of(row)
        self.left, self.top, self.right, self.bottom = box_of(row)
        self.y, self.size, self.weight = y_of(row), size_of(row), weight_of(row)
        self.tone = max(phrase.tone for phrase in row)
        self.marker = cues.marker_of(self.text)
        # The x at which the text starts after a marker.
        alone = row[0].text in (self.marker, cues.possible_marker(self.text))
        self.hang = row[1].left if len(row) > 1 and alone else row[0].hang

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2


def blocks_of(rows: Sequence[Row], rules: np.ndarray) -> list[BlockDraft]:
    """Group a column's rows into blocks; finished ones pass through. `rules` are horizontal."""
    plain = [row for row in rows if not row[0].block]
    if not plain:
        return [row[0].block for row in rows if row[0].block]
    column = _Column([_Line(row) for row in plain], rules)
    drafts: list[BlockDraft] = []
    run: list[Row] = []
    for row in [*rows, []]:
        if row and not row[0].block:
            run.append(row)
            continue
        lines = group_signatures(list(column.in_order(run)), column.middle)
        drafts += column.blocks([_Line(each) for each in lines])
        drafts += [row[0].block] if row and row[0].block else []
        run = []
    return drafts


class _Column:
    def __init__(self, lines: Sequence[_Line], rules: np.ndarray) -> None:
        self._rules = rules
        self._left = min(line.left for line in lines)
        ends = sorted((line.right for line in lines), reverse=True)
        # The right margin ignores one protruding line, such as a date or a page number.
        self._right = next((a for a, b in pairwise(ends[:4]) if a - b < 1.5), ends[0])
        self._width, self._is_long = max(self._right - self._left, 1), len(lines) > 5
        self.middle = self._left + self._width / 2
        long = [line for line in lines if line.width > 0.7 * self._width]
        self._justified = sum(abs(each.right - self._right) < 0.5 for each in long) > max(
            2, 0.6 * len(long)
        )
        pitches = [
            b.y - a.y
            for a, b in pairwise(lines)
            if a.width > 0.7 * self._width and not cues.ends_sentence(a.text) and b.y - a.y > 0.6
        ]
        self._pitch = min(median(pitches or [1.5]), _MAX_PITCH * median(a.size for a in lines))

    def in_order(self, rows: Sequence[Row]) -> Iterator[Row]:
        """Rows as lines. Blocks that stand side by side come one after the other."""
        pieces = [self._pieces(row) for row in rows]
        start = 0
        while start < len(rows):
            stop, covered = start + 1, merge_intervals((box_of(p)[::2] for p in pieces[start]), 1)
            while stop < len(rows) and not any(cues.marker_of(p[0].text) for p in pieces[stop]):
                joined = merge_intervals([*covered, *(box_of(p)[::2] for p in pieces[stop])], 1)
                gap = box_of(rows[stop])[1] - box_of(rows[stop - 1])[3]
                # A lone line starts such a group only if the next is beside it rather than below.
                if len(joined) < max(2, len(covered)) or gap > (0.9 if covered[1:] else -0.15):
                    break
                stop, covered = stop + 1, joined
            group = [piece for row in pieces[start:stop] for piece in row]
            yield from sorted(group, key=lambda p: sum(left <= p[0].left for left, _ in covered))
            start = stop

    def _pieces(self, row: Row) -> list[Row]:
        fills = abs(row[-1].right - self._right) < 0.6 and row[0].left < self._left + 3
        stretched = fills and self._justified and self._width < 22
        pieces = [[row[0]]]
        for before, phrase in pairwise(row):
            gap = (phrase.left - before.right) / max(1, min(before.size, phrase.size))
            bound = cues.is_marker(text_of(pieces[-1])) or before.text[-1:] in cues.COLONS
            bound = (bound and gap < 4 * SPLIT_GAP) or phrase.text[:1] in cues.COLONS
            option = cues.is_next_option(text_of(pieces[-1]), phrase.text)
            if option or (
                gap > SPLIT_GAP and not (bound or stretched or self._is_blank(before.right, phrase))
            ):
                pieces.append([])
            pieces[-1].append(phrase)
        return pieces

    def _is_blank(self, left: float, following: Phrase) -> bool:
        """Whether a line to write on, whole or in pieces, fills the gap before a phrase."""
        starts, ys, ends, _ = self._rules.T
        on_line = (ys > following.top) & (ys < following.bottom + 0.3)
        pieces = merge_intervals(
            zip(starts[on_line].tolist(), ends[on_line].tolist(), strict=True), 1
        )
        return any(abs(a - left) < 1.5 and abs(b - following.left) < 1.5 for a, b in pieces)

    def blocks(self, lines: Sequence[_Line]) -> list[BlockDraft]:
        groups: list[list[_Line]] = []
        _mark_misread_items(lines)
        for index, line in enumerate(lines):
            if groups and self._continues(groups[-1], line, lines[max(0, index - 3) : index + 3]):
                groups[-1].append(line)
            else:
                groups.append([line])
        return [BlockDraft(self._kind(group), [line.row for line in group]) for group in groups]

    def _continues(self, block: list[_Line], line: _Line, near: Sequence[_Line]) -> bool:
        last, stopped = block[-1], cues.ends_sentence(block[-1].text)
        large = min(last.size, line.size) > LARGER
        pitch = (line.y - last.y) / (min(last.size, line.size) if large else 1)
        spaced = (SPACED_AFTER_STOP if stopped else SPACED) * self._pitch
        if not 0.5 < pitch < spaced or line.left > last.right or line.right < last.left:
            return False
        full = self._is_full(last, line, near)
        if _differ_in_type(last, line, full and not stopped) or self._is_ruled_off(last, line):
            return False
        if line.marker and (stopped or not full or _opens_item(block, line, near)):
            return False
        if (
            last.size < 0.9
            and line.text[:2].strip().isdigit()
            and block[0].text[:2].strip().isdigit()
        ):
            return False
        if abs(last.x - line.x) < FLUSH and abs(last.left - line.left) > FLUSH:
            if large or (self._is_bold(last) and self._is_bold(line)):
                return True
            if last.width > 0.6 * self._width and not stopped and len(block) < HEADING_LINES:
                return True
        # An option of an exam question may wrap in a column of its own.
        tail = block[0].marker and len(line.text.split()) < 3 and len(last.text.split()) < 4
        if tail and not stopped and last.left - FLUSH < line.left < block[0].hang + FLUSH:
            return True
        if not full:
            return False
        shift = line.left - last.left
        if len(block) > 1:
            return abs(shift) < FLUSH or (not stopped and (shift < 0 or shift > 5))
        labelled = last.text.split(" ")[0][-1:] in cues.COLONS
        if (last.marker or labelled) and abs(line.left - last.hang) < FLUSH:
            return True
        if abs(shift) < FLUSH:
            return not (stopped and last.left > self._left + FLUSH and self._is_indent(line, near))
        return shift < 0 or (not stopped and shift < 6)

    def _is_indent(self, line: _Line, near: Sequence[_Line]) -> bool:
        after = near[near.index(line) + 1 :][:1]
        return any(each.left < line.left - FLUSH and not each.marker for each in after)

    def _is_full(self, last: _Line, line: _Line, near: Sequence[_Line]) -> bool:
        """Whether the next line's first word would not have fitted on the last."""
        stopped, needed = cues.ends_sentence(last.text), line.row[0].lead + 0.5
        if self._justified and stopped:
            needed = min(needed, 1.2)
        words = len(last.text.split())
        if self._right - last.right < needed + (0 if stopped else 0.08 * self._width):
            return words > 3 or (last.width > 0.5 * self._width and self._is_long)
        # Beside a picture, or in a quotation, lines end at an edge of their own.
        edge = max(each.right for each in near if each.right < last.right + 4)
        ends = sum(each.right > edge - 3 and not each.marker for each in near)
        wordy = words >= 5 and last.width > 0.35 * self._width and last.text[-1:] != ","
        return wordy and not stopped and edge - last.right < needed and (ends >= 3 or words >= 9)

    def _is_ruled_off(self, last: _Line, line: _Line) -> bool:
        return self._has_rule(last, last.y + 0.2, line.y) and not self._has_rule(
            line, line.y, line.bottom + 0.3
        )

    def _has_rule(self, line: _Line, top: float, bottom: float) -> bool:
        starts, ys, ends, _ = self._rules.T
        shared = np.minimum(ends, line.right) - np.maximum(starts, line.left)
        return bool(shared[(ys > top) & (ys < bottom) & (shared > 0)].sum() > 0.7 * line.width)

    def _is_bold(self, line: _Line) -> bool:
        return line.weight > BOLDER

    def _kind(self, block: list[_Line]) -> str:
        first, text = block[0], " ".join(line.text for line in block)
        short = len(block) <= HEADING_LINES and len(text.split()) <= HEADING_WORDS
        if short and cues.letters_in(text) > 2 and text[-1:] not in ",;":
            large = first.size > LARGER and first.weight > 1.08
            starts, ys, ends, _ = self._rules.T
            fitted = (np.abs(starts - first.left) < 1) & (np.abs(ends - first.right) < 1)
            underlined = (fitted & (ys > first.y) & (ys < first.bottom + 0.25)).any()
            if large or all(map(self._is_bold, block)) or underlined:
                return "heading"
        return "list_item" if first.marker and first.marker != text else "paragraph"


def _mark_misread_items(lines: Sequence[_Line]) -> None:
    """Set the markers that were misread, going by a hanging indent or alignment with others."""
    starts = np.array([(line.left, line.hang) for line in lines if line.marker]).reshape(-1, 2)
    for line, below in zip_longest(lines, lines[1:]):
        if line.marker or not (marker := cues.possible_marker(line.text)):
            continue
        hangs = below and below.left > line.left + FLUSH and abs(below.left - line.hang) < FLUSH / 2
        in_line = (np.abs(starts - (line.left, line.hang)) < FLUSH).all(1).sum() > 1
        short = len(marker) <= 2 or marker[:-1].isdigit()
        if (hangs and not cues.ends_sentence(line.text)) or (in_line and short):
            line.marker = marker


def _differ_in_type(last: _Line, line: _Line, continued: bool) -> bool:
    """Whether two lines differ in size, weight or colour. Short lines must differ more."""
    larger = max(last.size, line.size) / min(last.size, line.size)
    bolder = max(last.weight, line.weight) / max(min(last.weight, line.weight), 1e-6)
    if min(last.width, line.width) < 4:
        return larger > 1.6 and last.size > LARGER and bolder > BOLDER
    if max(last.tone, line.tone) > PALER * min(last.tone, line.tone):
        return True
    if continued or min(last.width, line.width) < 8:
        return larger * bolder > LARGER * BOLDER and bolder > BOLDER
    return larger > LARGER or bolder > BOLDER


def _opens_item(block: list[_Line], line: _Line, near: Sequence[_Line]) -> bool:
    """Whether a marker after an unfinished sentence is one, and not a number in that sentence."""
    if block[0].marker and (line.left < block[0].hang - FLUSH or cues.opens_list(line.marker)):
        return True
    hanging = any(abs(after.left - line.hang) < FLUSH for after in near[near.index(line) + 1 :][:1])
    return hanging or line.left > block[-1].left + FLUSH
