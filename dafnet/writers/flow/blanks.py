"""Blanks to fill in: a rule or a row of dots at the foot of a line, where it has no words."""

import re
from collections.abc import Iterator

import cv2
import numpy as np

from dafnet.imaging.crops import side_lengths, straighten
from dafnet.results import Line, Page, Word

BLANK = "______"
# What the recognizer makes of a piece of a blank.
STROKES = "_-–—"
# These follow a blank without a space.
STOPS = ("।", "?", "!")
# In heights of the line: a blank's least length, how far from a word it may start, the longest
# hole between its dots, and the band that it lies in, from the line's top.
MIN_LENGTH, MAX_DISTANCE, MAX_HOLE, BAND = 1.3, 1.2, 0.5, (0.45, 1.1)
# Its stroke, with a scan's slant, lies within this share of the line's height.
MAX_THICKNESS = 0.2
# Ink is darker than this share of the paper. Of the ink beside a word, this much is the blank's.
MAX_INK_LEVEL, MIN_SHARE_OF_INK = 0.75, 0.8
# A rule that also covers this share of the word's width underlines it, or is a box's border.
MIN_UNDERLINED = 0.9
# A blank stays this many line heights clear of other lines, figures and tables.
CLEARANCE = 0.1
_PIXELS_HIGH = 32
_READ_BLANK = re.compile(r"\w_{3}|_{3}\w|\.{3}|…")


def find_blanks(pixels: np.ndarray, page: Page) -> frozenset[tuple[int, int]]:
    """For each blank of an RGB page, its line's index and the number of words before it."""
    framed = [block.polygon for block in page.blocks if block.kind in ("figure", "table")]
    taken = np.array([*(line.polygon for line in page.lines), *framed], np.float32)
    usual = float(np.median([side_lengths(each)[1] for each in taken[: len(page.lines)]] or [0]))
    return frozenset(
        (index, position)
        for block in page.blocks
        if block.kind in ("paragraph", "list_item")
        for index in block.lines
        for position in _blanks_of(pixels, page.lines[index], np.delete(taken, index, 0), usual)
    )


def is_stroke(word: Word) -> bool:
    return bool(word.text) and not (word.text or "").strip(STROKES)


def _blanks_of(pixels: np.ndarray, line: Line, others: np.ndarray, usual: float) -> Iterator[int]:
    """`others` are the (n, 4, 2) outlines of the figures, the tables and the other lines.

    Beside a line that is lower than the `usual` one, a dash would be as long as a blank.
    """
    quad = np.array(line.polygon, np.float32)
    width, height = side_lengths(quad)
    positions = [n for n, word in enumerate(line.words) if not is_stroke(word)]
    if not positions or min(width, height) < 1:
        return
    along, down = (quad[1] - quad[0]) / width, quad[3] - quad[0]
    words = [line.words[n] for n in positions]
    starts, ends = ((np.array([word.polygon[:2] for word in words]) - quad[0]) @ along).T

    def ink(start: float, stop: float) -> np.ndarray:
        """(rows, columns) bool, of the line between two distances from its start."""
        corners = [(start, 0), (stop, 0), (stop, BAND[1]), (start, BAND[1])]
        strip = straighten(pixels, np.array([quad[0] + x * along + y * down for x, y in corners]))
        columns = max(1, round((stop - start) / height * _PIXELS_HIGH))
        strip = cv2.resize(
            strip, (columns, round(BAND[1] * _PIXELS_HIGH)), interpolation=cv2.INTER_AREA
        )
        grey = cv2.cvtColor(strip, cv2.COLOR_RGB2GRAY)
        return grey < MAX_INK_LEVEL * np.quantile(grey, 0.75)

    min_length = MIN_LENGTH * max(1, usual / height)
    reach = (min_length + MAX_DISTANCE) * height
    for gap, (left, right) in enumerate(zip([-np.inf, *ends], [*starts, np.inf], strict=True)):
        beside = words[max(0, gap - 1) : gap + 1]
        if right - left < min_length * height or any(
            _READ_BLANK.search(w.text or "") for w in beside
        ):
            continue
        span = (left, min(right, left + reach)) if gap else (right - reach, right)
        if rows := _rule_rows(ink(*span), min_length):
            word, depth = max(0, gap - 1), (rows.start + rows.stop) / 2 / _PIXELS_HIGH
            points = quad[0] + np.linspace(*span, 5)[1:-1, None] * along + depth * down
            is_underline = ink(starts[word], ends[word])[rows].any(0).mean() >= MIN_UNDERLINED
            if not (is_underline or _touch(points, others, CLEARANCE * height)):
                yield [*positions, len(line.words)][gap]


def _touch(points: np.ndarray, outlines: np.ndarray, margin: float) -> bool:
    """The stroke along the top of a Bangla word, and the edge of a photo, are no blanks."""
    near = (outlines.min(1) < points.max(0) + margin) & (outlines.max(1) > points.min(0) - margin)
    return any(
        cv2.pointPolygonTest(outline, point, True) > -margin
        for outline in outlines[near.all(1)]
        for point in points.tolist()
    )


def _rule_rows(ink: np.ndarray, min_length: float) -> slice | None:
    """The rows of a thin, long stroke or row of dots that is nearly all the ink of a strip."""
    thickness = round(MAX_THICKNESS * _PIXELS_HIGH)
    sums = np.convolve(ink.sum(1), np.ones(thickness), "valid")
    top = int(np.flatnonzero(sums == sums.max()).mean())
    if sums[top] <= MIN_SHARE_OF_INK * ink.sum() or top + thickness / 2 < BAND[0] * _PIXELS_HIGH:
        return None
    rows = slice(top, top + thickness)
    inked = np.flatnonzero(ink[rows].any(0)) / _PIXELS_HIGH
    is_long = inked[-1] - inked[0] >= min_length
    return rows if is_long and np.diff(inked).max() <= MAX_HOLE else None
