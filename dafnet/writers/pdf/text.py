"""The operators that lay a page's words, unseen, over their places in the picture."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from dafnet.results import Page, Word
from dafnet.writers.pdf.font import ADVANCE, ASCENT, DESCENT, encode
from dafnet.writers.pdf.lines import (
    MAX_PITCH,
    MIN_GAP,
    HiddenLine,
    HiddenWord,
    columns,
    hidden_line,
)

FONT = "/DafnetText"
# The rest are shares of the font size.
_BASELINE = (ASCENT + DESCENT) / 2000  # Below the middle of the line.
# Viewers run a line into the next if that starts this near to its level.
_BESIDE = 0.9
# Poppler splits a word whose characters overlap by more, and drops one that is nearer to its like.
_MAX_OVERLAP, _DOUBLED = 0.18, 0.105


def text_layer(page: Page, matrix: np.ndarray, taken: np.ndarray | None = None) -> bytes:
    """A content stream.

    Args:
        page: The words.
        matrix: (3, 2), from a pixel's (x, y, 1) to the PDF page's coordinates.
        taken: (N, 4) left, bottom, right and top of text that the PDF page already has.
    """
    # Lines are laid out in the page's units, as a pixel need not be square.
    pixel = np.linalg.norm(matrix[:2], axis=1)
    placing = np.vstack([matrix[:2] / pixel[:, None], matrix[2]])
    rows = (
        [word for word in line.words if word.text and not is_taken(word, matrix, taken)]
        for line in page.lines
    )
    lines = [
        hidden_line([w.text or "" for w in row], pixel * [w.polygon for w in row], pixel.min())
        for row in filter(None, rows)
    ]
    chained = [(line, line is not each[-1]) for each in columns(lines) for line in each]
    operators: list[str] = []
    for (line, joins), following in zip(chained, [*lines[1:], None], strict=False):
        operators += _line(line, following, placing)
        if joins and following:
            operators += _blank_lines(line, following, placing)
    return "\n".join(["BT 3 Tr", *operators, "ET\n"]).encode() if operators else b""


def is_taken(word: Word, matrix: np.ndarray, taken: np.ndarray | None) -> bool:
    """Whether existing text meets the middle half of the word, either way."""
    if taken is None or not len(taken):
        return False
    corners = np.array(word.polygon) @ matrix[:2] + matrix[2]
    core = (corners + corners.mean(0)) / 2
    meets = (taken[:, :2] <= core.max(0)) & (taken[:, 2:] >= core.min(0))
    return bool(meets.all(axis=1).any())


def _line(line: HiddenLine, following: HiddenLine | None, placing: np.ndarray) -> Iterator[str]:
    spans = list(line.spans())
    if (
        following
        and abs(np.mean(following.quads[0] @ line.down) - line.middle) < _BESIDE * line.size
    ):
        last = spans.pop()
        end = last.end + (last.end - last.start) / len(last.text)
        spans.append(replace(last, text=f"{last.text} ", end=end))
    yield f"{FONT} {line.size:.3f} Tf"
    if line.level and line.along[0] != -1:
        yield from (_show(line, span, placing) for span in spans)
        return
    whole = _show_as_one(line, spans, placing)
    if line.level:
        yield whole
        return
    # Poppler needs a slanted line's text stated as a whole. pdfium would spread that evenly along
    # the line, but takes the characters themselves under an inner, empty statement, which Poppler
    # ignores in any mark but a Span. A form XObject would do too, but pdf.js ends no line there.
    stated = "".join(span.text for span in spans)
    yield _stating(stated, f"/Line <</ActualText ()>> BDC {whole} EMC")
    if following and line.sideways:
        # Sideways lines start at one level, and pdfium would sort them from left to right.
        end = spans[-1].end
        yield _show(line, HiddenWord(" ", end, end + MIN_GAP * line.size, line.middle), placing)


def _blank_lines(line: HiddenLine, following: HiddenLine, placing: np.ndarray) -> Iterator[str]:
    """Spaces that lead Poppler from one line to the next, so that it sees one paragraph."""
    places = following.quads @ line.along
    start, end = min(line.extent[0], places.min()), max(line.extent[1], places.max())
    origin = following.extent[0] * following.along + following.middle * following.down
    distance = float(origin @ line.down) - line.middle
    count = int(distance / (MAX_PITCH * line.size))
    for number in range(1, count + 1):
        middle = line.middle + distance * number / (count + 1)
        # One space would only end a word; two are a word. pdfium drops what states a line break.
        blank = _show(line, HiddenWord(" ", start, end, middle), placing)
        yield _stating("  ", f"/Line <</ActualText (\\n)>> BDC {blank} EMC")


def _stating(text: str, operators: str) -> str:
    return f"/Span <</ActualText <FEFF{text.encode('utf-16-be').hex()}>>> BDC {operators} EMC"


def _show(line: HiddenLine, span: HiddenWord, placing: np.ndarray) -> str:
    advance = (span.end - span.start) / len(span.text)
    return f"{_place(line, span, advance, placing)} {encode(span.text)} Tj"


def _show_as_one(line: HiddenLine, spans: Sequence[HiddenWord], placing: np.ndarray) -> str:
    """One operator, as pdfium would sort several from left to right.

    Its characters have one width, so they overlap in a narrow word and do not fill a wide one.
    """
    words = [span for span in spans if span.text != " "]
    lengths, counts = np.array([(word.end - word.start, len(word.text)) for word in words]).T
    overlapping = (lengths + _MAX_OVERLAP * line.size * (counts - 1)) / counts
    width = float(np.minimum(overlapping, lengths - _DOUBLED * line.size * (counts - 1)).min())
    places = []
    for word, length, count in zip(words, lengths, counts.astype(int), strict=True):
        advance = min(width, (length - width) / max(1, count - 1))
        first = word.start + (length - width - advance * (count - 1)) / 2
        places += [first + advance * n for n in range(count)]
        places.append(places[-1] + width)
    text = "".join(span.text for span in spans)
    kerns = [ADVANCE * (1 - (after - place) / width) for place, after in pairwise(places)]
    pieces = "".join(f"{encode(c)}{kern:.0f}" for c, kern in zip(text[:-1], kerns, strict=False))
    origin = replace(spans[0], start=places[0], middle=line.middle)
    return f"{_place(line, origin, width, placing)} [{pieces}{encode(text[-1])}] TJ"


def _place(line: HiddenLine, span: HiddenWord, advance: float, placing: np.ndarray) -> str:
    baseline = span.middle + _BASELINE * line.size
    origin = (span.start * line.along + baseline * line.down) @ placing[:2] + placing[2]
    axes = np.array([line.along, -line.down]) @ placing[:2]
    numbers = " ".join(f"{number:.4f}" for number in (*axes.ravel(), *origin))
    return f"{numbers} Tm {100 * advance / (line.size * ADVANCE / 1000):.3f} Tz"
