"""dafnet's own `words.csv`, once it is corrected: a row a word, with its picture and its box."""

import logging
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from dafnet.datasets import label_files
from dafnet.datasets.corrections import read_word
from dafnet.datasets.crop_lists import SEPARATORS, column_names, csv_rows, require_letters
from dafnet.datasets.folder import Folder, is_pdf, require_pictures
from dafnet.datasets.label_files import BadLabel, blaming, clean, number
from dafnet.datasets.samples import Sample, WordLabel, box
from dafnet.datasets.scripts import script_name
from dafnet.errors import DataError

_BOX = ("left", "top", "right", "bottom")
# The first name that the heading has is taken: its `word` is a number, and not the text.
_NAMES = {
    "source": ("source", "image", "picture", "file", "filename", "path"),
    "text": ("text", "label", "transcription"),
}
# The writer puts an apostrophe before what a spreadsheet would run as a formula.
_GUARD = re.compile(r"^'(?=\s*[=+@-])")
log = logging.getLogger(__name__)


def is_word_table(path: Path) -> bool:
    return _separator(label_files.head(path)) is not None


def find_word_tables(folder: Folder) -> list[Path]:
    return list(filter(is_word_table, folder.labels(".csv", ".tsv", ".txt")))


def read_word_table(folder: Folder, labels: Sequence[Path]) -> Iterator[Sample]:
    path = folder.only(labels)
    pages: dict[tuple[str, int], list[WordLabel]] = defaultdict(list)
    for line, cells in _records(path):
        with blaming(path, line):
            left, top, right, bottom = (number(cells[name].replace(",", ".")) for name in _BOX)
            if not (page := re.fullmatch(r"([1-9]\d*)([.,]0*)?", cells.get("page") or "1")):
                raise BadLabel(f"{cells['page']!r} is not a page's number")
        script = script_name(cells.get("script", ""))
        word = read_word(box(left, top, right, bottom), cells["text"], script)
        pages[cells["source"], int(page[1])].append(word)
    require_letters(path, [word.text for words in pages.values() for word in words])
    pictures = {source: folder.resolve(path, source) for source, _ in pages}
    missing = [f"{source} in {path}" for source, picture in pictures.items() if not picture]
    require_pictures(folder, missing, len(pictures))
    if any(map(is_pdf, pictures)):
        log.warning("warning: %s: its boxes fit a PDF only if that was read without --dpi", path)
    for (source, place), words in pages.items():
        if picture := pictures[source]:
            yield Sample(picture, words=tuple(words), page=place)


def _separator(text: str) -> str | None:
    rows = (row for _, row in label_files.rows(text)[:8])
    fitting = (s for row in rows for s in SEPARATORS if _is_heading(row.split(s)))
    return next(fitting, None)


def _is_heading(cells: Sequence[str]) -> bool:
    return set(_BOX) <= set(column_names(cells))


def _records(path: Path) -> Iterator[tuple[int, dict[str, str]]]:
    text = label_files.read_text(path)
    separator, names = _separator(text[:10_000]) or ",", []
    for line, cells in csv_rows(path, text, separator):
        if _is_heading(cells):
            names = _roles(path, column_names(cells))
        elif names:
            with blaming(path, line):
                if len(cells) < len(names) or any(map(str.strip, cells[len(names) :])):
                    cause = f"has {len(cells)} cells under {len(names)} headings"
                    raise BadLabel(f"{cause}; put a text with {separator!r} in quotes")
            yield line, {n: _GUARD.sub("", clean(c)) for n, c in zip(names, cells, strict=False)}


def _roles(path: Path, names: list[str]) -> list[str]:
    while not names[-1]:
        names.pop()
    for role, spellings in _NAMES.items():
        if not (found := [name for name in spellings if name in names]):
            raise DataError(f"{path}: has word boxes, but no column named {role}")
        names[names.index(found[0])] = role
    return names
