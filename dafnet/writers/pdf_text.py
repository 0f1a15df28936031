"""The operators that lay a page's words, unseen, over their places in the picture."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from dafnet.imaging.crops import side_lengths
from dafnet.results import Page, Word
from dafnet.writers.pdf_font import ADVANCE, ASCENT, DESCENT, encode

FONT = "/DafnetText"
# Viewers take a line apart if its baseline is not level. So a line that drifts by less than this
# share of its height is set level. A steeper or upside-down one also states its text as a whole.
_LEVEL_DRIFT = 0.5
_BASELINE = (ASCENT + DESCENT) / 2000  # Below the middle of the line, as a share of its height.
# Between words, as shares of the height. Viewers take a wider gap for the edge of a column.
_LEAST_GAP, _MOST_GAP = 0.2, 0.5
# Viewers run a line into the next if that starts within this many heights of its level.
_BESIDE = 0.9


def text_layer(page: Page, matrix: np.ndarray, taken: np.ndarray | None = None) -> bytes:
    """A content stream.

    Args:
        page: The words.
        matrix: (3, 2), from a pixel's (x, y, 1) to the PDF page's coordinates.
        taken: (N, 4) left, bottom, right and top of text that the PDF page already has.
    """
    rows = (
        [word for word in line.words if word.text and not _is_taken(word, matrix, taken)]
        for line in page.lines
    )
    operators = [
        operator
        for words, following in pairwise([*filter(None, rows), None])
        for operator in _line(words or (), following, matrix)
    ]
    return "\n".join(["BT 3 Tr", *operators, "ET\n"]).encode() if operators else b""


def _is_taken(word: Word, matrix: np.ndarray, taken: np.ndarray | None) -> bool:
    """Whether existing text meets the middle half of the word, either way."""
    if taken is None or not len(taken):
        return False
    corners = np.array(word.polygon) @ matrix[:2] + matrix[2]
    core = (corners + corners.mean(0)) / 2
    meets = (taken[:, :2] <= core.max(0)) & (taken[:, 2:] >= core.min(0))
    return bool(meets.all(axis=1).any())


def _line(
    words: Sequence[Word], following: Sequence[Word] | None, matrix: np.ndarray
) -> Iterator[str]:
    quads = np.array([word.polygon for word in words], float)
    height = max(1.0, float(np.median([side_lengths(quad)[1] for quad in quads])))
    starts, ends = quads[:, [0, 3]].mean(1), quads[:, [1, 2]].mean(1)
    along, level = _direction(ends[-1] - starts[0], height)
    down = np.array([-along[1], along[0]])
    middle = float(np.mean(quads @ down))
    baseline = middle + _BASELINE * height
    scale = math.sqrt(abs(np.linalg.det(matrix[:2])))
    axes = np.array([along, -down]) @ matrix[:2] / scale

    def show(text: str, start: float, end: float) -> str:
        origin = (start * along + baseline * down) @ matrix[:2] + matrix[2]
        stretch = 100 * (end - start) / (len(text) * height * ADVANCE / 1000)
        placing = " ".join(f"{number:.4f}" for number in (*axes.ravel(), *origin))
        return f"{placing} Tm {stretch:.3f} Tz {encode(text)} Tj"

    spans = list(_spans(words, starts @ along, ends @ along, height))
    if following and abs(np.mean(following[0].polygon @ down) - middle) < _BESIDE * height:
        text, start, end = spans.pop()
        spans.append((f"{text} ", start, end + (end - start) / len(text)))
    start, end = spans[0][1], spans[-1][2]
    yield f"{FONT} {height * scale:.3f} Tf"
    if level and along[0] != -1:
        yield from (show(*span) for span in spans)
    else:
        # In one piece, because pdfium repeats the stated text where it sorts pieces apart.
        whole = "".join(text for text, _, _ in spans)
        stated = whole.encode("utf-16-be").hex()
        yield f"/Span << /ActualText <FEFF{stated}> >> BDC {show(whole, start, end)} EMC"
        if following and abs(along[1]) > abs(along[0]):
            # Sideways lines start at one level, and pdfium would sort them from left to right.
            yield show(" ", end, end + _LEAST_GAP * height)


def _direction(course: np.ndarray, height: float) -> tuple[np.ndarray, bool]:
    """The unit vector to set a line along, and whether it follows an edge of the page."""
    angle, length = math.atan2(course[1], course[0]), math.hypot(*course)
    square = round(angle / (math.pi / 2)) * math.pi / 2
    level = length * abs(math.sin(angle - square)) <= _LEVEL_DRIFT * height
    angle = square if level else angle
    return np.array([math.cos(angle), math.sin(angle)]).round(9), level


def _spans(
    words: Sequence[Word], starts: np.ndarray, ends: np.ndarray, height: float
) -> Iterator[tuple[str, float, float]]:
    """Each word and each space with its stretch of the line. None overlaps the one before."""
    gap, start = _LEAST_GAP * height, starts[0]
    for word, end, following in zip(words, ends, [*starts[1:], None], strict=True):
        text = word.text or ""
        if following is not None:
            end = float(np.clip(end, following - _MOST_GAP * height, following - gap))
        end = max(end, start + gap * len(text))
        yield text, start, end
        if following is not None:
            start = max(following, end + gap)
            yield " ", end, start
