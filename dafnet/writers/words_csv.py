"""`csv`: one row for each word, for the whole run."""

import codecs
import csv
from collections.abc import Iterable
from itertools import groupby
from typing import BinaryIO

from dafnet.datasets.formats.spreadsheet_cells import may_be_converted
from dafnet.datasets.formats.word_table import Row, own_rows
from dafnet.results import Page
from dafnet.writers.fields import FORMULA_STARTS, bounds, rounded
from dafnet.writers.run import PageRead, RunResults

_POSITION = ("source", "page", "line", "word")
_RECOGNITION = ("text", "confidence", "script", "script_confidence")
_BOX = ("left", "top", "right", "bottom")
# What it takes to read a corrected table back as labels.
_FOR_LABELS = ("page_width", "page_height", "as_read")


def write_table(file: BinaryIO, run: RunResults) -> None:
    writer = TableWriter(file)
    earlier_rows = own_rows(run.earlier_file) if run.earlier_file else ()
    by_page = groupby(earlier_rows, lambda row: (row.source, row.page))
    for item in run.pages((*key, list(rows)) for key, rows in by_page):
        if isinstance(item, PageRead):
            writer.add(item.page)
        else:
            writer.add_rows(item)


class TableWriter:
    def __init__(self, file: BinaryIO) -> None:
        # Excel takes a CSV file for UTF-8 only if it starts with a byte order mark.
        stream = codecs.getwriter("utf-8-sig")(file)
        self._rows = csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC)
        stream.write(",".join((*_POSITION, *_RECOGNITION, *_BOX, *_FOR_LABELS)) + "\r\n")

    def add(self, page: Page) -> None:
        self._rows.writerows(
            (
                _as_text(page.source),
                page.page,
                line_number,
                word_number,
                _as_text(word.text or ""),
                None if word.confidence is None else rounded(word.confidence),
                _as_text(word.script),
                rounded(word.script_confidence),
                *bounds(word.polygon, page),
                page.width,
                page.height,
                _as_read(word.text),
            )
            for line_number, line in enumerate(page.lines, 1)
            for word_number, word in enumerate(line.words, 1)
        )

    def add_rows(self, rows: Iterable[Row]) -> None:
        """Rows of an earlier table, with their corrections."""
        self._rows.writerows(
            (
                _as_text(row.source),
                row.page,
                _number(row.cells["line"], int),
                _number(row.cells["word"], int),
                _as_text(row.text or ""),
                _number(row.cells["confidence"], float),
                _as_text(row.cells["script"]),
                _number(row.cells["scriptconfidence"], float),
                *map(round, row.box),
                *(row.size or (None, None)),
                _as_read(row.text),
            )
            for row in rows
        )


def _number(cell: str, kind: type[int] | type[float]) -> float | None:
    try:
        return kind(float(cell.replace(",", ".")))
    except (ValueError, OverflowError):
        return None


def _as_read(text: str | None) -> str:
    """A copy in brackets, which stays 007 when a spreadsheet turns the text itself into 7."""
    return f"[{text}]" if text and may_be_converted(text) else ""


def _as_text(cell: str) -> str:
    """An apostrophe keeps a spreadsheet from running the cell as a formula."""
    return f"'{cell}" if cell.lstrip().startswith(FORMULA_STARTS) else cell
