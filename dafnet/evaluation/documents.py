"""The measures of a page whose blocks are labelled: its words, numbers, cells and paragraphs."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise, zip_longest

from rapidfuzz.distance import Levenshtein

from dafnet.datasets.block_labels import BlockLabel
from dafnet.evaluation.spelling import bare_words, comparable
from dafnet.evaluation.tally import Tally
from dafnet.results import Block, Page

# A misread cell or paragraph is still the same one with this share of its letters wrong.
CELL_ERRORS, PARAGRAPH_ERRORS = 0.25, 0.1
MIN_PARAGRAPH = 60
# Latin letters that touch the digits belong to the number, so that `50oo` is not 50.
_NUMBER = re.compile(r"[A-Za-z]*\d(?:[-/:,.]?[A-Za-z\d])*")
Rows = Sequence[Sequence[str]]


def measure_document(
    text: str | None, blocks: Sequence[BlockLabel], page: Page, tally: Tally
) -> None:
    """Without `text`, that of the blocks stands for the page's."""
    if text is None:
        text = " ".join(t for b in blocks for row in b.rows or [[b.text]] for t in row)
    expected, found = (Counter(bare_words(each)) for each in (text, page.text))
    tally.add_retrieval("word", (expected & found).total(), found.total(), expected.total())
    expected, found = (Counter(_NUMBER.findall(comparable(each))) for each in (text, page.text))
    if expected:
        tally.add_ratio("numbers", (expected & found).total(), expected.total())
    _measure_cells([b.rows for b in blocks], [_rows(b) for b in page.blocks if b.cells], tally)
    read = [_letters(block.text) for block in page.blocks if block.kind != "table"]
    for paragraph in (_letters(b.text) for b in blocks if len(b.text) >= MIN_PARAGRAPH):
        tally.add_ratio("paragraphs", any(_is_near(paragraph, r, PARAGRAPH_ERRORS) for r in read))


def _measure_cells(labelled: Sequence[Rows], found: Sequence[Rows], tally: Tally) -> None:
    for orient in (list, _columns):
        expected, unmatched = (_pairs(map(orient, tables)) for tables in (labelled, found))
        count = len(unmatched)
        for pair in expected:
            near = (f for f in unmatched if all(map(_is_near, f, pair, [CELL_ERRORS] * 2)))
            if match := pair if pair in unmatched else next(near, None):
                unmatched.remove(match)
        if expected or count:
            tally.add_retrieval("cell", count - len(unmatched), count, len(expected))


def _rows(table: Block) -> Rows:
    texts = {(cell.row, cell.column): cell.text for cell in table.cells}
    return [[texts.get((r, c), "") for c in range(table.columns)] for r in range(table.rows)]


def _columns(rows: Rows) -> Rows:
    return list(zip_longest(*rows, fillvalue=""))


def _pairs(tables: Iterable[Rows]) -> list[tuple[str, str]]:
    """The letters of each cell that has some, with those of the next such cell in its row."""
    return [
        p for rows in tables for row in rows for p in pairwise(filter(None, map(_letters, row)))
    ]


def _letters(text: str) -> str:
    return "".join(bare_words(text))


def _is_near(first: str, second: str, share: float) -> bool:
    max_edits = int(share * max(len(first), len(second)))
    return Levenshtein.distance(first, second, score_cutoff=max_edits) <= max_edits
