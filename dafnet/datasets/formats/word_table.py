"""dafnet's own `words.csv`, once it is corrected: a row a word, with its picture and its box."""

import json
import logging
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import product
from pathlib import Path

from dafnet.datasets import label_files
from dafnet.datasets.corrections import word_label
from dafnet.datasets.folder import Folder, is_pdf, require_pictures
from dafnet.datasets.formats.crop_lists import SEPARATORS, column_names, csv_rows, require_letters
from dafnet.datasets.formats.spreadsheet_cells import is_value, recover
from dafnet.datasets.label_files import UNREADABLE, BadLabel, clean, coordinate, error_context
from dafnet.datasets.samples import Sample, WordLabel, box
from dafnet.datasets.scripts import script_name
from dafnet.errors import DataError
from dafnet.results import Page

_BOX = ("left", "top", "right", "bottom")
_SIZE = ("pagewidth", "pageheight")
# Each role takes the first of these that the heading has. The column `word` is only a counter.
_NAMES = {
    "source": ("source", "image", "picture", "file", "filename", "path"),
    "text": ("text", "label", "transcription"),
}
# The writer puts an apostrophe before what a spreadsheet would run as a formula.
_FORMULA_GUARD = re.compile(r"^'(?=\s*[=+@-])")
# A row as the writer quotes it. No spreadsheet quotes a text that it has taken for a number.
_AS_WRITTEN = re.compile(r'"(?:[^"]|"")*",\d+,\d+,\d+,"[^,]*",')
_OWN_COLUMNS = frozenset(["line", "word", "confidence", "script", "scriptconfidence"])
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Row:
    """One word.

    Attributes:
        line: Of the file, from 1.
        box: Left, top, right and bottom.
        size: The width and height of the page that the box is on, if the table states them.
        text: With a spreadsheet's reformatting undone; None if that is impossible.
        cells: By their headings, in lower case and without underscores.
    """

    line: int
    source: str
    page: int
    box: tuple[float, ...]
    size: tuple[int, int] | None
    text: str | None
    cells: dict[str, str]

    @property
    def is_ours(self) -> bool:
        return self.cells.keys() >= _OWN_COLUMNS


def is_word_table(path: Path) -> bool:
    return _separator(label_files.head(path)) is not None


def find_word_tables(folder: Folder) -> list[Path]:
    return list(filter(is_word_table, folder.labels(".csv", ".tsv", ".txt")))


def read_word_table(folder: Folder, labels: Sequence[Path]) -> Iterator[Sample]:
    path = folder.only(labels)
    pages: dict[tuple[str, int], list[WordLabel]] = defaultdict(list)
    sizes: dict[tuple[str, int], tuple[int, int]] = {}
    restored, doubtful = [], []
    for row in _rows(path):
        if row.text is None:
            doubtful.append(f"{row.cells['text']!r} in line {row.line}")
        elif row.text != row.cells["text"]:
            restored.append(f"{row.cells['text']!r} in line {row.line}, which is {row.text!r}")
        text = UNREADABLE if row.text is None else row.text
        word = word_label(box(*row.box), text, script_name(row.cells.get("script", "")))
        key = clean(row.source), row.page
        pages[key].append(word)
        if row.size:
            sizes[key] = row.size
    _report(path, restored, "that a spreadsheet has respelt are taken as they were read")
    _report(path, doubtful, "that a spreadsheet may have respelt are ignored")
    require_letters(path, [word.text for words in pages.values() for word in words])
    pictures = {source: folder.resolve(path, source) for source, _ in pages}
    missing = [f"{source} in {path}" for source, picture in pictures.items() if not picture]
    require_pictures(folder, missing, len(pictures))
    if any(is_pdf(source) for source, _ in pages.keys() - sizes.keys()):
        log.warning("warning: %s: its boxes fit a PDF only if that was read without --dpi", path)
    for (source, page), words in pages.items():
        if picture := pictures[source]:
            yield Sample(picture, words=tuple(words), page=page, size=sizes.get((source, page)))


def own_rows(path: Path) -> Iterator[Row]:
    """The rows of a table that dafnet wrote, corrected or not. Any other file has none."""
    return (row for row in (_rows(path) if is_word_table(path) else ()) if row.is_ours)


def _report(path: Path, texts: Sequence[str], what: str) -> None:
    if texts:
        remedy = "to make a cell count as it stands, put [] in its row's as_read column"
        message = "warning: %s: texts %s: %d, the first being %s; %s"
        log.warning(message, path, what, len(texts), texts[0], remedy)


def _rows(path: Path) -> Iterator[Row]:
    stored_words = lru_cache(maxsize=1)(partial(_stored_words, path.parent))
    for line, cells, is_as_written in _records(path):
        with error_context(path, line):
            edges = tuple(coordinate(cells[name].replace(",", ".")) for name in _BOX)
            if not (page := re.fullmatch(r"([1-9]\d*)([.,]0*)?", cells.get("page") or "1")):
                raise BadLabel(f"{cells['page']!r} is not a page's number")
            sides = (cells.get(name, "").replace(",", ".") for name in _SIZE)
            size = label_files.size(*sides)
        row = Row(line, cells["source"], int(page[1]), edges, size, cells["text"], cells)
        if is_as_written or not is_value(cells["text"]):
            yield row
        elif "asread" in cells:
            original = cells["asread"].removeprefix("[").removesuffix("]")
            yield replace(row, text=recover(cells["text"], original))
        elif row.is_ours:  # The column is gone, but the results beside the table may tell.
            stored = stored_words(row.source, row.page).get((cells["line"], cells["word"]))
            yield replace(row, text=None if stored is None else recover(cells["text"], stored))
        else:
            yield row


def _stored_words(folder: Path, source: str, page: int) -> dict[tuple[str, str], str]:
    """The texts of a page's `json`, by the numbers of their line and word."""
    for root, name in product((folder, folder / ".dafnet"), (f"{source}.p{page:04d}", source)):
        with suppress(OSError, ValueError, KeyError, TypeError):
            lines = Page.from_dict(json.loads((root / f"{name}.json").read_bytes())).lines
            return {
                (str(line_number), str(word_number)): word.text or ""
                for line_number, line in enumerate(lines, 1)
                for word_number, word in enumerate(line.words, 1)
            }
    return {}


def _separator(text: str) -> str | None:
    rows = (row for _, row in label_files.rows(text)[:8])
    matches = (s for row in rows for s in SEPARATORS if _is_heading(row.split(s)))
    return next(matches, None)


def _is_heading(cells: Sequence[str]) -> bool:
    return set(_BOX) <= set(column_names(cells))


def _records(path: Path) -> Iterator[tuple[int, dict[str, str], bool]]:
    """Each row's line, its cells, and whether it is still quoted as dafnet writes it."""
    text = label_files.read_text(path)
    as_written = [bool(_AS_WRITTEN.match(line)) for line in text.split("\n")]
    separator, names = _separator(text[:10_000]) or ",", []
    for line, cells in csv_rows(path, text, separator):
        if _is_heading(cells):
            names = _roles(path, column_names(cells))
        elif names:
            with error_context(path, line):
                if len(cells) < len(names) or any(map(str.strip, cells[len(names) :])):
                    cause = f"has {len(cells)} cells under {len(names)} headings"
                    raise BadLabel(f"{cause}; put a text with {separator!r} in quotes")
            pairs = zip(names, cells, strict=False)
            # A file's name keeps its own spelling, by which a later run knows its rows.
            tidied = ((n, c if n == "source" else clean(c)) for n, c in pairs)
            unguarded = {name: _FORMULA_GUARD.sub("", cell) for name, cell in tidied}
            yield line, unguarded, as_written[line - 1]


def _roles(path: Path, names: list[str]) -> list[str]:
    while not names[-1]:
        names.pop()
    for role, spellings in _NAMES.items():
        if not (found := [name for name in spellings if name in names]):
            raise DataError(f"{path}: has word boxes, but no column named {role}")
        names[names.index(found[0])] = role
    return names
