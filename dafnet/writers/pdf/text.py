"""The operators that lay a page's words as invisible text over the picture."""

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
# Viewers join a line with the next if their middles are nearer than this.
_SAME_LINE_OFFSET = 0.9
# Poppler splits a word whose characters overlap by more, and drops a repeated one that is nearer.
_MAX_OVERLAP, _DUPLICATE_DISTANCE = 0.18, 0.105


def text_layer(page: Page, matrix: np.ndarray, existing_boxes: np.ndarray | None = None) -> bytes:
    """A content stream.

    Args:
        page: The words.
        matrix: (3, 2), from a pixel's (x, y, 1) to the PDF page's coordinates.
        existing_boxes: (N, 4) left, bottom, right and top of existing text, in points.
    """
    # Lines are laid out in the page's units, as a pixel need not be square.
    pixel_size = np.linalg.norm(matrix[:2], axis=1)
    to_page = np.vstack([matrix[:2] / pixel_size[:, None], matrix[2]])
    rows = (
        [word for word in line.words if word.text and not is_covered(word, matrix, existing_boxes)]
        for line in page.lines
    )
    lines = [
        hidden_line(
            [w.text or "" for w in row], pixel_size * [w.polygon for w in row], pixel_size.min()
        )
        for row in filter(None, rows)
    ]
    chained = [(line, line is not each[-1]) for each in columns(lines) for line in each]
    operators: list[str] = []
    for (line, joins), following in zip(chained, [*lines[1:], None], strict=False):
        operators += _line(line, following, to_page)
        if joins and following:
            operators += _blank_lines(line, following, to_page)
    return "\n".join(["BT 3 Tr", *operators, "ET\n"]).encode() if operators else b""


def is_covered(word: Word, matrix: np.ndarray, existing_boxes: np.ndarray | None) -> bool:
    """Whether existing text overlaps the middle half of the word, in both axes."""
    if existing_boxes is None or not len(existing_boxes):
        return False
    corners = np.array(word.polygon) @ matrix[:2] + matrix[2]
    core = (corners + corners.mean(0)) / 2
    meets = (existing_boxes[:, :2] <= core.max(0)) & (existing_boxes[:, 2:] >= core.min(0))
    return bool(meets.all(axis=1).any())


def _line(line: HiddenLine, following: HiddenLine | None, to_page: np.ndarray) -> Iterator[str]:
    spans = list(line.spans())
    offset = abs(np.mean(following.quads[0] @ line.down) - line.middle) if following else np.inf
    if offset < _SAME_LINE_OFFSET * line.size:
        last = spans.pop()
        end = last.end + (last.end - last.start) / len(last.text)
        spans.append(replace(last, text=f"{last.text} ", end=end))
    yield f"{FONT} {line.size:.3f} Tf"
    if line.axis_aligned and line.along[0] != -1:
        yield from (_show(line, span, to_page) for span in spans)
        return
    whole = _show_as_one(line, spans, to_page)
    if line.axis_aligned:
        yield whole
        return
    # Poppler needs a slanted line's text as one ActualText. pdfium would spread that evenly along
    # the line, but uses the real characters under an inner, empty ActualText, which Poppler ignores
    # in any mark but a Span. A form XObject would do too, but pdf.js ends no line there.
    actual_text = "".join(span.text for span in spans)
    yield _with_actual_text(actual_text, f"/Line <</ActualText ()>> BDC {whole} EMC")
    if following and line.sideways:
        # Sideways lines start at the same height, and pdfium would sort them from left to right.
        end = spans[-1].end
        yield _show(line, HiddenWord(" ", end, end + MIN_GAP * line.size, line.middle), to_page)


def _blank_lines(line: HiddenLine, following: HiddenLine, to_page: np.ndarray) -> Iterator[str]:
    """Spaces that lead Poppler from one line to the next, so that it sees one paragraph."""
    positions = following.quads @ line.along
    start, end = min(line.extent[0], positions.min()), max(line.extent[1], positions.max())
    origin = following.extent[0] * following.along + following.middle * following.down
    distance = float(origin @ line.down) - line.middle
    count = int(distance / (MAX_PITCH * line.size))
    for number in range(1, count + 1):
        middle = line.middle + distance * number / (count + 1)
        # One space would only end a word; two are a word. pdfium drops a line-break ActualText.
        blank = _show(line, HiddenWord(" ", start, end, middle), to_page)
        yield _with_actual_text("  ", f"/Line <</ActualText (\\n)>> BDC {blank} EMC")


def _with_actual_text(text: str, operators: str) -> str:
    return f"/Span <</ActualText <FEFF{text.encode('utf-16-be').hex()}>>> BDC {operators} EMC"


def _show(line: HiddenLine, span: HiddenWord, to_page: np.ndarray) -> str:
    advance = (span.end - span.start) / len(span.text)
    return f"{_text_matrix(line, span, advance, to_page)} {encode(span.text)} Tj"


def _show_as_one(line: HiddenLine, spans: Sequence[HiddenWord], to_page: np.ndarray) -> str:
    """One operator, as pdfium would sort several from left to right.

    Its characters have one width, so they overlap in a narrow word and do not fill a wide one.
    """
    words = [span for span in spans if span.text != " "]
    lengths, counts = np.array([(word.end - word.start, len(word.text)) for word in words]).T
    overlapping = (lengths + _MAX_OVERLAP * line.size * (counts - 1)) / counts
    distinct = lengths - _DUPLICATE_DISTANCE * line.size * (counts - 1)
    width = float(np.minimum(overlapping, distinct).min())
    positions = []
    for word, length, count in zip(words, lengths, counts.astype(int), strict=True):
        advance = min(width, (length - width) / max(1, count - 1))
        first = word.start + (length - width - advance * (count - 1)) / 2
        positions += [first + advance * n for n in range(count)]
        positions.append(positions[-1] + width)
    text = "".join(span.text for span in spans)
    kerns = [ADVANCE * (1 - (after - position) / width) for position, after in pairwise(positions)]
    pieces = "".join(f"{encode(c)}{kern:.0f}" for c, kern in zip(text[:-1], kerns, strict=False))
    origin = replace(spans[0], start=positions[0], middle=line.middle)
    return f"{_text_matrix(line, origin, width, to_page)} [{pieces}{encode(text[-1])}] TJ"


def _text_matrix(line: HiddenLine, span: HiddenWord, advance: float, to_page: np.ndarray) -> str:
    baseline = span.middle + _BASELINE * line.size
    origin = (span.start * line.along + baseline * line.down) @ to_page[:2] + to_page[2]
    axes = np.array([line.along, -line.down]) @ to_page[:2]
    numbers = " ".join(f"{number:.4f}" for number in (*axes.ravel(), *origin))
    return f"{numbers} Tm {100 * advance / (line.size * ADVANCE / 1000):.3f} Tz"
