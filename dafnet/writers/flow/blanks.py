"""Blanks to fill in: a rule or a row of dots at the foot of a line, where it has no words."""

from collections.abc import Iterator

import cv2
import numpy as np

from dafnet.imaging.crops import side_lengths, straighten
from dafnet.results import Line, Page

BLANK = "______"
# In heights of the line: a blank's least length, how far from a word it may start, the longest
# hole between its dots, and the band that it lies in, from the line's top.
MIN_LENGTH, MAX_DISTANCE, MAX_HOLE, BAND = 1.5, 1.0, 0.5, (0.45, 1.1)
# Its stroke, with a scan's slant, lies within this share of the line's height.
MAX_THICKNESS = 0.2
# Ink is darker than this share of the paper. Of the ink beside a word, this much is the blank's.
MAX_INK_LEVEL, MIN_SHARE_OF_INK = 0.75, 0.85
# A rule that also covers this share of the word's width underlines it, or is a box's border.
MIN_UNDERLINED = 0.9
_PIXELS_HIGH = 32
_LEADERS = ("__", "..", "--", "…")


def find_blanks(pixels: np.ndarray, page: Page) -> frozenset[tuple[int, int]]:
    """For each blank of an RGB page, its line's index and the number of words before it."""
    return frozenset(
        (index, position)
        for block in page.blocks
        if block.kind in ("paragraph", "list_item")
        for index in block.lines
        for position in _blanks_of(pixels, page.lines[index])
    )


def _blanks_of(pixels: np.ndarray, line: Line) -> Iterator[int]:
    quad = np.array(line.polygon, np.float32)
    width, height = side_lengths(quad)
    if not line.words or min(width, height) < 1:
        return
    along, down = (quad[1] - quad[0]) / width, quad[3] - quad[0]
    starts, ends = (
        np.array([(word.polygon[n] - quad[0]) @ along for word in line.words]) for n in (0, 1)
    )

    def ink(start: float, stop: float) -> np.ndarray:
        """(rows, columns) bool, of the line between two distances from its start."""
        corners = [(start, 0), (stop, 0), (stop, BAND[1]), (start, BAND[1])]
        strip = straighten(pixels, np.array([quad[0] + x * along + y * down for x, y in corners]))
        size = (
            max(1, round(abs(stop - start) / height * _PIXELS_HIGH)),
            round(BAND[1] * _PIXELS_HIGH),
        )
        grey = cv2.cvtColor(
            cv2.resize(strip, size, interpolation=cv2.INTER_AREA), cv2.COLOR_RGB2GRAY
        )
        return grey < MAX_INK_LEVEL * np.median(grey)

    reach = (MIN_LENGTH + MAX_DISTANCE) * height
    for position, (left, right) in enumerate(zip([-np.inf, *ends], [*starts, np.inf], strict=True)):
        if right - left < MIN_LENGTH * height:
            continue
        beside = line.words[max(0, position - 1) : position + 1]
        if any(leader in (word.text or "") for word in beside for leader in _LEADERS):
            continue
        # The strip leads away from the word that it touches.
        strip = ink(left, min(right, left + reach)) if position else ink(right, right - reach)
        if rows := _rule_rows(strip):
            word = max(0, position - 1)
            if ink(starts[word], ends[word])[rows].any(0).mean() < MIN_UNDERLINED:
                yield position


def _rule_rows(ink: np.ndarray) -> slice | None:
    """The rows of a thin, long stroke or row of dots that is nearly all the ink of a strip."""
    thickness = round(MAX_THICKNESS * _PIXELS_HIGH)
    sums = np.convolve(ink.sum(1), np.ones(thickness), "valid")
    top = len(sums) - 1 - int(sums[::-1].argmax())
    if sums[top] <= MIN_SHARE_OF_INK * ink.sum() or top + thickness < BAND[0] * _PIXELS_HIGH:
        return None
    rows = slice(top, top + thickness)
    inked = np.flatnonzero(ink[rows].any(0)) / _PIXELS_HIGH
    is_long = inked[-1] - inked[0] >= MIN_LENGTH - MAX_HOLE
    return rows if is_long and np.diff(inked).max() <= MAX_HOLE else None
