"""`md`: CommonMark, with GitHub's tables and footnotes."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from typing import BinaryIO
from urllib.parse import quote

from dafnet.results import WORD_STYLES
from dafnet.writers.flow.elements import Figure, Footnote, Heading, ListItem, PageStart, Table
from dafnet.writers.flow.lists import auto_number, numbered
from dafnet.writers.flow.reflow import Flow
from dafnet.writers.spans import Span, merged

_MARKUP = re.compile(
    r"[\\`*_\[\]<>&|~#$^{}@]|=(?==)"
    # What viewers turn into links and emoji without being asked.
    r"|:(?=[/a-z+-])|/(?=/)|(?<=\w)\.(?=[A-Za-z]{2})|(?<=[wW]{3})\."
)
# What would begin a list, a rule or the like at the start of a line.
_BLOCK_START = re.compile(r"^(?=[-+=:])|^[0-9]+(?=[.)](?: |$))", re.MULTILINE)
_LINE_BREAK = "  \n"
_WITHOUT_OUTER_SPACES = re.compile(r"\S(?:.*\S)?")


def write_markdown(file: BinaryIO, flow: Flow) -> None:
    for index, block in enumerate(_Blocks(flow)):
        file.write(b"\n" * bool(index) + f"{block}\n".encode())


class _Blocks:
    """A note's text follows the block that refers to it, or the list that holds that block."""

    def __init__(self, flow: Flow) -> None:
        self._flow = flow
        self._notes: list[str] = []
        self._note_count = 0
        # For each open level of a list: its last item's start, such as "3. " or "- ".
        self._starts: list[str] = []

    def __iter__(self) -> Iterator[str]:
        for element in self._flow.elements:
            if isinstance(element, PageStart):
                continue
            if isinstance(element, ListItem):
                yield self._item(element)
                continue
            yield from self._notes
            self._notes, self._starts = [], []
            if isinstance(element, Table):
                yield self._table(element)
            elif isinstance(element, Figure):
                yield from self._figure(element)
            elif isinstance(element, Heading):
                yield f"{'#' * element.level} {self._inline(element.spans)}"
            else:
                yield self._inline(element.spans)
        yield from self._notes

    def _inline(self, spans: Iterable[Span]) -> str:
        """Markdown that shows as exactly this text, in its styles."""
        shown = (
            replace(span, style=span.style.intersection(WORD_STYLES))
            for span in spans
            if not isinstance(span.anchor, PageStart)
        )
        parts = []
        for bold, run in groupby(merged(shown), lambda span: "bold" in span.style):
            parts.append(_wrap("**" * bold, "".join(map(self._span, run))))
        return _BLOCK_START.sub(r"\g<0>\\", "".join(parts)).replace("\n", _LINE_BREAK)

    def _span(self, span: Span) -> str:
        if not isinstance(span.anchor, Footnote):
            return _wrap("~~" * ("struck" in span.style), _MARKUP.sub(r"\\\g<0>", span.text))
        self._note_count += 1
        reference = f"[^{self._note_count}]"
        self._notes.append(f"{reference}: {self._inline(span.anchor.spans)}")
        return reference

    def _item(self, item: ListItem) -> str:
        """Viewers renumber ordered lists, so a number that they would change is written as text."""
        before = "".join(self._starts[item.level : item.level + 1])
        start, spans = "- ", numbered(item, " ")
        if counted := auto_number(item):
            number, sign = counted
            if not before.endswith(f"{sign} ") or before == f"{number - 1}{sign} ":
                start, spans = f"{number}{sign} ", item.spans
        self._starts[item.level :] = [start]
        return " " * len("".join(self._starts[:-1])) + start + self._inline(spans)

    def _table(self, table: Table) -> str:
        """Markdown merges no cells: their text stands in the first, and the others stay empty."""
        rows = [[""] * len(table.widths) for _ in range(table.rows)]
        for cell in table.cells:
            rows[cell.row][cell.column] = self._inline(cell.spans).replace(_LINE_BREAK, "<br>")
        rows.insert(1, ["---"] * len(table.widths))
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)

    def _figure(self, figure: Figure) -> Iterator[str]:
        """Without a file, the link is empty, and viewers show the alternative text."""
        link = self._flow.link_figure
        path = link(figure.name, figure.clipping.data) if link and figure.clipping else ""
        yield f"![{self._inline([Span(figure.text)])}]({quote(os.fsencode(path))})"
        if figure.caption:
            yield self._inline(figure.caption)


def _wrap(marks: str, text: str) -> str:
    """Emphasis marks work only next to text, so outer spaces stay outside them."""
    return _WITHOUT_OUTER_SPACES.sub(rf"{marks}\g<0>{marks}", text)
