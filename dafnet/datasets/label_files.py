"""Label files as editors and spreadsheets save them. Every reader gets its text from here."""

import json
import math
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from dafnet.errors import DataError
from dafnet.system.decoding import decode_text

UNREADABLE = "###"
_HEAD_BYTES = 4096
_BLANK_ROW = re.compile(r'(?:[\s,;]|"")*')
_SEPARATOR_HINT = re.compile(r'"?sep=.+', re.IGNORECASE)
# Trailing commas count as an empty column only in this many rows; in fewer they may be text.
_MIN_ROWS_FOR_EMPTY_COLUMN = 3
_STRAY_CHARACTERS = str.maketrans({"\xa0": " ", "\t": " ", "\0": ""})
# No picture is this large, and OpenCV's integers overflow not far above it.
_MAX_COORDINATE = 1e6


class BadLabel(Exception):
    """What is wrong with a label. `error_context` adds the file and line."""


@contextmanager
def error_context(path: Path, location: int | str) -> Iterator[None]:
    """Name the file, and the line or other location, of a bad label."""
    try:
        yield
    except BadLabel as error:
        where = f"line {location}" if isinstance(location, int) else location
        raise DataError(f"{path}, {where}: {error}") from error


def read_text(path: Path) -> str:
    """A file's text with plain line ends."""
    try:
        return _normalize_line_ends(decode_text(read_bytes(path)))
    except UnicodeDecodeError as error:
        before = error.object[: error.start].decode(error.encoding)
        line = _normalize_line_ends(before).count("\n") + 1
        cause = f"not {error.encoding.upper()} text; save the file as UTF-8"
        raise DataError(f"{path}, line {line}: {cause}") from error


def head(path: Path) -> str:
    """The start of a file, to tell its format by. Damage is left for its reader to report."""
    text = decode_text(read_bytes(path, _HEAD_BYTES), "replace")
    return _normalize_line_ends(text).replace("\0", "")


def rows(text: str) -> list[tuple[int, str]]:
    """The lines that hold something, with their numbers."""
    lines = enumerate(text.split("\n"), 1)
    return [(number, line) for number, line in lines if not _BLANK_ROW.fullmatch(line)]


def table_rows(text: str) -> list[tuple[int, str]]:
    """`rows`, without a spreadsheet's `sep=` line and the empty columns that it leaves."""
    table = [(line, row) for line, row in rows(text) if not _SEPARATOR_HINT.fullmatch(row)]
    empty_columns = {","}, {";"}
    while len(table) >= _MIN_ROWS_FOR_EMPTY_COLUMN and {r[-1] for _, r in table} in empty_columns:
        table = [(line, row[:-1]) for line, row in table]
    return table


def parse_json(text: str, path: Path, first_line: int = 1) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        line = first_line + error.lineno - 1
        raise DataError(f"{path}, line {line}: not JSON ({error.msg})") from error


def clean(text: str) -> str:
    return unicodedata.normalize("NFC", text.translate(_STRAY_CHARACTERS)).strip()


def unquoted(cell: str) -> str:
    """A cell without its quotes, whether inner ones are doubled or have a backslash."""
    cell = clean(cell)
    if len(cell) < 2 or not cell[0] == cell[-1] == '"':
        return cell
    # A spreadsheet takes the quotes after ICDAR's `, ` for text, and adds its own.
    if re.match(r'"\s+""', cell):
        return unquoted(cell[1:-1].replace('""', '"'))
    return re.sub(r'\\(["\\])|"(")', lambda found: found[1] or found[2], cell[1:-1]).strip()


def coordinate(value: object) -> float:
    try:
        parsed = float(str(value))
    except ValueError:
        parsed = math.nan
    if not abs(parsed) <= _MAX_COORDINATE:
        raise BadLabel(f"{value!r} is not a coordinate")
    return parsed


def size(width: object, height: object) -> tuple[int, int] | None:
    """A picture's size as a label file states it; None if it does not."""
    sides = [round(coordinate(side or 0)) for side in (width, height)]
    return (sides[0], sides[1]) if min(sides) > 0 else None


def points(value: object, min_points: int) -> np.ndarray:
    """A JSON list of [x, y] pairs as float32 (points, 2)."""
    pairs = isinstance(value, list) and all(isinstance(p, list) and len(p) == 2 for p in value)
    if not isinstance(value, list) or not pairs or len(value) < min_points:
        raise BadLabel(f"a polygon must be a list of {min_points} or more [x, y] points")
    return np.array([[coordinate(x), coordinate(y)] for x, y in value], np.float32)


def read_bytes(path: Path, max_bytes: int = -1) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(max_bytes)
    except OSError as error:
        raise DataError(f"{path}: cannot be read ({error.strerror})") from error


def _normalize_line_ends(text: str) -> str:
    # Files that were joined end to end keep a byte-order mark at each seam.
    return re.sub(r"\r+\n|\r", "\n", text.replace("\ufeff", "")).rstrip("\x1a")
