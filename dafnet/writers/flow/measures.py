"""How lines fill their column. `lines` are (n, 4) deskewed boxes, and `height` is a word's."""

import re
from collections.abc import Sequence

import numpy as np

# In word heights: the least indent, a space, and how near to each other flush edges lie.
MIN_INDENT, SPACE, FLUSH_TOLERANCE = 0.55, 0.45, 0.3
# Spaced paragraphs are this many times as far apart as their lines.
MIN_SPACING = 1.25
# A line is held against so many of its neighbours, as a photographed column is not straight.
NEIGHBOURS = 4
_SENTENCE_END = re.compile("[।॥.?!|][\"'’”)\\]]*[\\d⁰¹²³⁴-⁹*†]*\\Z")
_DECIMAL = re.compile(r"\d\.\d+\Z")


def ends_sentence(text: str) -> bool:
    return bool(_SENTENCE_END.search(text[-12:])) and not _DECIMAL.search(text[-12:])


def is_indented(lines: np.ndarray, height: float) -> bool:
    """Whether the first of several lines starts to the right of the next."""
    return bool(lines[0, 0] - lines[1 : 1 + NEIGHBOURS, 0].min() > MIN_INDENT * height)


def is_spaced(above: np.ndarray, line: np.ndarray, lines: np.ndarray) -> bool:
    """Whether a (4,) line stands further below the one above than several `lines` are apart."""
    pitch = np.median(np.diff(lines[:, 1::2].mean(1)))
    return bool((line - above)[1::2].mean() > MIN_SPACING * pitch)


def is_justified(rights: Sequence[float] | np.ndarray, height: float) -> bool:
    """Whether lines that do not end their paragraph end together."""
    return len(rights) > 2 and bool(
        np.quantile(np.abs(np.diff(rights)), 0.75) < FLUSH_TOLERANCE * height
    )


def would_fit(width: float, room: float, height: float) -> bool:
    """Whether a word of this width had room at the end of a line."""
    return width + SPACE * height < room
