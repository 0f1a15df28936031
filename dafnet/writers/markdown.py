"""`md`: CommonMark, with GitHub's tables."""

import re
from collections.abc import Iterable
from itertools import groupby

from dafnet.results import Block, Page
from dafnet.writers.document import DocumentWriter, OutputPage
from dafnet.writers.lists import ListItem, blocks_with_items
from dafnet.writers.placement import Placement
from dafnet.writers.spans import Span, merged, spans_of, without_bold

_MARKUP = re.compile(
    r"[\\`*_\[\]<>&|~#$^{}@]|=(?==)"
    # What viewers turn into links and emoji without being asked.
    r"|:(?=[/a-z+-])|/(?=/)|(?<=\w)\.(?=[A-Za-z]{2})|(?<=[wW]{3})\."
)
# What would begin a list, a rule or the like at the start of a line.
_BLOCK_START = re.compile(r"^(?=[-+=:])|^[0-9]+(?=[.)](?: |$))")
_WITHOUT_OUTER_SPACES = re.compile(r"\S(?:.*\S)?")


def inline(spans: Iterable[Span]) -> str:
    """Markdown that shows as exactly this text, in its styles."""
    parts = []
    for bold, run in groupby(merged(spans), lambda span: "bold" in span.style):
        text = "".join(
            _wrap("~~" * ("struck" in span.style), _MARKUP.sub(r"\\\g<0>", span.text))
            for span in run
        )
        parts.append(_wrap("**" * bold, text))
    return _BLOCK_START.sub(r"\g<0>\\", "".join(parts))


def _wrap(marks: str, text: str) -> str:
    """Emphasis marks work only next to text, so outer spaces stay outside them."""
    return _WITHOUT_OUTER_SPACES.sub(rf"{marks}\g<0>{marks}", text)


class MarkdownWriter(DocumentWriter):
    def start(self) -> None:
        self._started = self._new_page = False

    def add(self, output: OutputPage) -> None:
        placement = Placement(output.page)
        # For each open level of a list: its last item's start, such as "3. " or "- ".
        starts: list[str] = []
        self._new_page = True
        for block, item in blocks_with_items(output.page):
            if item:
                self._write_block(_item(item, starts))
                continue
            starts.clear()
            spans = spans_of(output.page, block.lines)
            if block.cells:
                self._write_block(_table(block, output.page))
            elif block.kind == "heading":
                marks = "#" * placement.heading_level(block)
                self._write_block(f"{marks} {inline(without_bold(spans))}")
            else:
                self._write_block(inline(spans))

    def _write_block(self, text: str) -> None:
        if self._started:
            self.write("\n---\n\n" if self._new_page else "\n")
        self.write(f"{text}\n")
        self._started, self._new_page = True, False


def _item(item: ListItem, starts: list[str]) -> str:
    """Viewers renumber ordered lists, so a number that they would change is written as text."""
    before = "".join(starts[item.level : item.level + 1])
    start, spans = "- ", item.numbered(" ")
    if item.auto_number:
        number, sign = item.auto_number
        if not before.endswith(f"{sign} ") or before == f"{number - 1}{sign} ":
            start, spans = f"{number}{sign} ", item.body
    starts[item.level :] = [start]
    return " " * len("".join(starts[:-1])) + start + inline(spans)


def _table(table: Block, page: Page) -> str:
    """Markdown merges no cells: their text stands in the first, and the others stay empty."""
    rows = [[""] * table.columns for _ in range(table.rows)]
    for cell in table.cells:
        rows[cell.row][cell.column] = inline(spans_of(page, cell.lines))
    rows.insert(1, ["---"] * table.columns)
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)
