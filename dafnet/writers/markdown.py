"""`md`: CommonMark, with GitHub's tables."""

import re

from dafnet.results import Block
from dafnet.writers.document import DocumentWriter, Sheet
from dafnet.writers.fields import plain
from dafnet.writers.lists import Item, blocks_with_items
from dafnet.writers.placement import Placement

_MARKUP = re.compile(
    r"[\\`*_\[\]<>&|~#$^{}@]|=(?==)"
    r"|^[-+=:]"
    # What viewers turn into links and emoji without being asked.
    r"|:(?=[/a-z+-])|/(?=/)|(?<=\w)\.(?=[A-Za-z]{2})|(?<=[wW]{3})\."
)
_NUMBER_FIRST = re.compile(r"^([0-9]+)([.)])(?= |$)")


def escaped(text: str) -> str:
    """Markdown that shows as this very text."""
    return _NUMBER_FIRST.sub(r"\1\\\2", _MARKUP.sub(r"\\\g<0>", plain(text)))


class MarkdownWriter(DocumentWriter):
    def start(self) -> None:
        self._started = self._new_page = False

    def add(self, sheet: Sheet) -> None:
        placement = Placement(sheet.page)
        # For each open level of a list: its last item's start, such as "3. " or "- ".
        starts: list[str] = []
        self._new_page = True
        for block, item in blocks_with_items(sheet.page):
            if item:
                self._put(_item(item, starts))
                continue
            starts.clear()
            if block.cells:
                self._put(_table(block))
            elif block.kind == "heading":
                self._put(f"{'#' * placement.heading_level(block)} {escaped(block.text)}")
            else:
                self._put(escaped(block.text))

    def _put(self, text: str) -> None:
        if self._started:
            self.write("\n---\n\n" if self._new_page else "\n")
        self.write(f"{text}\n")
        self._started, self._new_page = True, False


def _item(item: Item, starts: list[str]) -> str:
    """A viewer counts an ordered list itself, so any number that it would change is text."""
    before = "".join(starts[item.level : item.level + 1])
    start, text = "- ", f"{item.marker} {item.text}"
    if item.counted:
        number, sign = item.counted
        if not before.endswith(f"{sign} ") or before == f"{number - 1}{sign} ":
            start, text = f"{item.marker} ", item.text
    starts[item.level :] = [start]
    return " " * len("".join(starts[:-1])) + start + escaped(text)


def _table(table: Block) -> str:
    """Markdown merges no cells: their text stands in the first, and the others stay empty."""
    rows = [[""] * table.columns for _ in range(table.rows)]
    for cell in table.cells:
        rows[cell.row][cell.column] = escaped(cell.text)
    rows.insert(1, ["---"] * table.columns)
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)
