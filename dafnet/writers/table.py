"""`csv`: a row a word, for the whole run."""

import codecs
import csv
from typing import BinaryIO

from dafnet.results import Page
from dafnet.writers.fields import FORMULA_STARTS, bounds, rounded

_PLACE = ("source", "page", "line", "word")
_READING = ("text", "confidence", "script", "script_confidence")
_BOX = ("left", "top", "right", "bottom")


class TableWriter:
    def __init__(self, file: BinaryIO) -> None:
        # Excel takes a CSV file for UTF-8 only if it starts with a byte order mark.
        stream = codecs.getwriter("utf-8-sig")(file)
        self._rows = csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC)
        stream.write(",".join(_PLACE + _READING + _BOX) + "\r\n")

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
            )
            for line_number, line in enumerate(page.lines, 1)
            for word_number, word in enumerate(line.words, 1)
        )


def _as_text(cell: str) -> str:
    """An apostrophe keeps a spreadsheet from running the cell as a formula."""
    return f"'{cell}" if cell.lstrip().startswith(FORMULA_STARTS) else cell
