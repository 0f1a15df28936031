"""Whether a paragraph or table goes on from the column or page before."""

import re
from collections import Counter
from itertools import pairwise, product

import numpy as np
from rapidfuzz import fuzz

from dafnet.results import Block
from dafnet.writers.flow.measures import (
    FLUSH_TOLERANCE,
    MIN_INDENT,
    NEIGHBOURS,
    ends_sentence,
    is_indented,
    is_justified,
    is_spaced,
    would_fit,
)
from dafnet.writers.flow.parts import TEXT_KINDS, FlowPage, Part
from dafnet.writers.flow.survey import Survey
from dafnet.writers.flow.verse import is_verse

# The type of one paragraph differs by at most this factor.
MAX_SIZE_RATIO = 1.45
# Two paragraphs whose longest lines end within so many word heights have one right edge.
SAME_EDGE = 2.0
# A line of ragged text ends at most this share of the column's width before its edge.
MAX_RAGGEDNESS = 0.3
# Of 100. Two readings of a table's head are this alike.
MIN_HEAD_SIMILARITY = 80
# The edges of one table's columns differ by at most this share of its width.
MAX_EDGE_SHIFT = 0.08
# The text goes on over so many pages that have only pictures, or nothing.
MAX_PLATES = 2
_LEAD_INS = (":", "ঃ", "—")
_NEW_SENTENCE = re.compile(r"(।|[a-z]{3}\.) \w")


class Linker:
    """Takes a document's pages in order.

    Attributes:
        open_parts: Those that the next page may continue.
    """

    def __init__(self, survey: Survey) -> None:
        self.open_parts: list[Part] = []
        self._indents, self._marks = survey.indents, survey.marks_paragraphs
        self._last_number = self._plates = 0

    def links(self, page: FlowPage) -> dict[Part, Part]:
        """For each part of the page that goes on, the part that it goes on from."""
        body = [part for part in page.parts if not part.is_aside]
        links = {
            part: last
            for last, part in pairwise(body)
            if _goes_on_within_page(last, part, self._indents)
            or _is_unmarked(last, part, self._marks)
        }
        if page.page.page != self._last_number + 1:
            self.open_parts = []
        for last, part in product(self.open_parts, _at_edge(body)):
            is_adjacent = last is self.open_parts[0] and part is body[0]
            may_go_on = part not in links and (is_adjacent or not ends_sentence(last.block.text))
            if may_go_on and _goes_on(last, part, self._indents):
                links[part] = last
                break
        self._last_number, self._plates = page.page.page, 0 if body else self._plates + 1
        if body or self._plates > MAX_PLATES:
            self.open_parts = _at_edge(body[::-1])
        return links


def repeated_head_rows(first: Block, second: Block) -> int:
    """How many rows at the top of a table repeat the head of an earlier one."""
    rows = max(cell.row_span for cell in first.cells if cell.row == 0)
    if rows > second.rows or any(c.row < rows < c.row + c.row_span for c in second.cells):
        return 0
    head, other = ("\t".join(c.text for c in t.cells if c.row < rows) for t in (first, second))
    same_numbers = re.findall(r"\d+", head) == re.findall(r"\d+", other)
    is_same = head.strip() and same_numbers and fuzz.ratio(head, other) >= MIN_HEAD_SIMILARITY
    return rows if is_same else 0


def column_edges(table: Part) -> np.ndarray:
    """(columns + 1,) shares of its width."""
    edges = table.flow_page.placement.grid(table.block)[0]
    return (edges - edges[0]) / max(np.ptp(edges), 1)


def _at_edge(body: list[Part]) -> list[Part]:
    """The first part, and that of the longest story, which a side box may stand before."""
    lines: Counter[int | None] = Counter()
    for part in body:
        lines[part.block.story] += len(part.lines)
    longest = [part for part in body if lines[part.block.story] == max(lines.values())]
    return list(dict.fromkeys(body[:1] + longest[:1]))


def _goes_on_within_page(last: Part, part: Part, indents: bool) -> bool:
    kinds = {each.flow_page.page.blocks[each.index].kind for each in (last, part)}
    if kinds & {"header", "footer"}:
        return not ends_sentence(last.block.text) and _goes_on(last, part, indents)
    if last.block.story != part.block.story:
        return False
    is_next_column = part.box[0] > last.box[2] - last.height and part.box[1] < last.box[3]
    if part.block.cells:
        repeats = last.block.cells and repeated_head_rows(last.block, part.block)
        return bool(part.block.continues or (is_next_column and repeats)) and _goes_on(
            last, part, indents
        )
    if last.block.kind not in TEXT_KINDS or part.block.kind != "paragraph":
        return False
    if not is_next_column:
        return part.block.continues or _breaks_word(last.line_text(-1), part.line_text(0))
    if part.block.continues and not ends_sentence(last.block.text):
        return True
    is_column = len(last.lines) > 1 or last.column is not None
    return (part.block.continues or is_column) and _goes_on(last, part, indents)


def _breaks_word(end: str, start: str) -> bool:
    return end.endswith("-") and end[-2:-1].isalpha() and start[:1].islower()


def _is_unmarked(last: Part, part: Part, marks_paragraphs: bool) -> bool:
    """Whether the layout has split a paragraph: after a full line, with no indent and no gap.

    In the middle of a sentence of prose, a ragged line counts as full.
    """
    longer = max(last.lines, part.lines, key=len)
    if {last.block.kind, part.block.kind} != {"paragraph"} or len(longer) < 2:
        return False
    above, line = last.lines[-1], part.lines[0]
    is_next_line = line[1] > above[1] and not is_spaced(above, line, longer)
    is_flush = abs(line[0] - above[0]) < MIN_INDENT * part.height
    room = last.room(-1, max(last.box[2], part.box[2]))
    is_full = marks_paragraphs and not would_fit(part.first_word_width(0), room, last.height)
    is_prose = any(len(p.lines) > 1 and _NEW_SENTENCE.search(p.block.text) for p in (last, part))
    if is_prose and not ends_sentence(last.block.text) and not last.block.text.endswith(_LEAD_INS):
        is_full |= room < MAX_RAGGEDNESS * np.ptp(longer[:, ::2])
    return bool(is_next_line and is_flush and is_full and not (is_verse(last) or is_verse(part)))


def _goes_on(last: Part, part: Part, indents: bool) -> bool:
    if last.block.cells and part.block.cells:
        return _table_goes_on(last, part)
    if last.block.kind not in TEXT_KINDS or part.block.kind not in ("paragraph", "heading"):
        return False
    end, start = last.line_text(-1), part.line_text(0)
    is_finished = ends_sentence(end)
    # A paragraph's last line, alone at the top of a page, can pass for a heading.
    if part.block.kind == "heading" and (is_finished or not start.endswith(("।", "."))):
        return False
    if not is_finished and start[:1].islower():
        return True
    # Pages of one document may be drawn at different resolutions.
    scale = _page_size(last) / _page_size(part)
    if not 1 / MAX_SIZE_RATIO < scale * part.height / max(last.height, 1) < MAX_SIZE_RATIO:
        return False
    if is_verse(last) or is_verse(part):
        return False
    neighbours = last.lines[-NEIGHBOURS - 1 : -1] if len(last.lines) > 1 else last.column
    if neighbours is None:
        return False
    rights = neighbours[:, 2] if len(last.lines) > 1 else neighbours[:-1, 2]
    column = last.column if len(last.lines) > 1 and len(rights) < NEIGHBOURS else None
    if column is not None and abs(column[:, 2].max() - rights.max()) < SAME_EDGE * last.height:
        rights = np.r_[column[:-1, 2], rights]
    is_flush = is_justified(rights, last.height)
    room = last.room(-1, np.median(rights) if is_flush else rights.max())
    is_full = not would_fit(scale * part.first_word_width(0), room, last.height)
    if not is_finished:
        is_long = not is_flush and room < MAX_RAGGEDNESS * np.ptp(neighbours[:, ::2])
        leads_in = _starts_indented(last, part) and end.endswith(_LEAD_INS)
        return (is_full or is_long) and not leads_in
    if not is_full:
        return False
    if _starts_indented(last, part):
        return False
    return room < FLUSH_TOLERANCE * last.height if is_flush else indents or room < last.height


def _page_size(part: Part) -> float:
    return float(np.hypot(part.flow_page.page.width, part.flow_page.page.height))


def _starts_indented(last: Part, part: Part) -> bool:
    if len(part.lines) > 1:
        return is_indented(part.lines, part.height)
    if part.column is None or last.block.kind == "list_item":
        return False
    return bool(part.box[0] - part.column[:, 0].min() > MIN_INDENT * part.height)


def _table_goes_on(last: Part, part: Part) -> bool:
    first, second = last.block, part.block
    if first.columns != second.columns:
        return False
    if repeated_head_rows(first, second):
        return True
    if np.abs(column_edges(last) - column_edges(part)).max() > MAX_EDGE_SHIFT:
        return False
    return not _has_own_head(second)


def _has_own_head(table: Block) -> bool:
    """Whether a column starts with a word, and has only numbers below it."""
    columns: list[list[bool]] = [[] for _ in range(table.columns)]
    for cell in table.cells:
        if cell.text:
            columns[cell.column].append(any(map(str.isdigit, cell.text)))
    return any(len(column) > 1 and not column[0] and all(column[1:]) for column in columns)
