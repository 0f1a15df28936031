"""A table of crops: CSV, TSV, and the `gt.txt` of the ICDAR and MLT word tasks."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from dafnet.datasets.folder import PICTURE_SUFFIX, Folder, is_picture, report_left_out
from dafnet.datasets.formats.spreadsheet_cells import has_lost_digits
from dafnet.datasets.label_files import (
    BadLabel,
    clean,
    error_context,
    head,
    read_text,
    rows,
    table_rows,
    unquoted,
)
from dafnet.datasets.samples import Sample
from dafnet.datasets.scripts import is_script_name, script_name
from dafnet.errors import DataError
from dafnet.results import UNREAD_MARK
from dafnet.text.alphabet import NOT_TEXT

_HEADINGS = {
    "image": r"(image|img|file|picture|crop)s?(name|path|file|id)?|path|name",
    "text": r"text|label|words?|transcript(ion)?|gt|groundtruth|truth|sentence",
    "script": r"script|language|lang",
}
_HEADING_HINT = "; if this row is a heading, name the columns image, text and script"
SEPARATORS = "\t;,|"
_AFTER_PICTURE = re.compile(PICTURE_SUFFIX + r'"?(?: *([\t;,|])|( )+\S)', re.IGNORECASE)
_BEFORE_PICTURE = re.compile(rf'([\t;,|])[^\t;,|]+{PICTURE_SUFFIX}"?\s*$', re.IGNORECASE)
# ICDAR's word archives hold this beside `gt.txt`, with the same names and no text.
_COORDINATES = "coords.txt"
_SAMPLED_ROWS = 8
_QUOTED = re.compile(r'"(?:[^"\\]|\\.|"")*"')
_SCORE = re.compile(r"[01]\.\d+")
# An extra cell in this share of the rows is a column, not a separator inside the text.
_MIN_COLUMN_SHARE = 0.9
_MAX_TEXTS_PER_PICTURE = 1.5
Row = tuple[int, list[str]]


def find_lists(folder: Folder) -> list[Path]:
    tables = folder.labels(".csv", ".tsv", ".txt")
    if folder.path != folder.root and tables:
        return tables
    return [path for path in tables if path.name != _COORDINATES and _separator(head(path))]


def read_list(folder: Folder, labels: Sequence[Path]) -> Iterator[Sample]:
    path = folder.only(labels)
    samples: list[Sample] = []
    unlabelled, shortened, unread = [], [], []
    for line, cells in _records(path):
        with error_context(path, line):
            if not (picture := folder.resolve(path, cells["image"])):
                hint = "" if samples or is_picture(cells["image"]) else _HEADING_HINT
                raise BadLabel(f"there is no picture {cells['image'][:80]!r}{hint}")
        script, text = script_name(cells.get("script", "")), cells.get("text") or None
        if script == NOT_TEXT:
            samples.append(Sample(picture, words=()))
        elif text and UNREAD_MARK in text:
            unread.append(f"{path}, line {line}")
        elif text and path.suffix.lower() == ".csv" and has_lost_digits(text):
            shortened.append(f"{text} in {path}, line {line}")
        elif script or text:
            samples.append(Sample(picture, script=script, text=text))
        else:
            unlabelled.append(f"{path}, line {line}")
    require_letters(path, [sample.text for sample in samples])
    texts = {(sample.image, sample.text) for sample in samples}
    if len(texts) > _MAX_TEXTS_PER_PICTURE * len({sample.image for sample in samples}):
        cause = "gives its pictures several texts each, but a list has a row for each crop"
        raise DataError(f"{path}: {cause}; words need the columns left, top, right and bottom")
    report_left_out("rows without a label", unlabelled)
    report_left_out("numbers that a spreadsheet has shortened", shortened)
    report_left_out("rows with the mark of an unread word", unread)
    return iter(samples)


def require_letters(path: Path, texts: Sequence[str | None]) -> None:
    """A spreadsheet that saves in a legacy code page puts ? for each Bangla letter."""
    if 2 * sum("??" in (text or "") for text in texts) > len(texts):
        raise DataError(f"{path}: its letters have become ???; save the original as CSV UTF-8")


def column_names(cells: Sequence[str]) -> list[str]:
    return [re.sub(r"[\W_]", "", cell.lower()) for cell in cells]


def _records(path: Path) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row's line, and its cells by their roles."""
    text = read_text(path)
    if not (separator := _separator(text)):
        raise DataError(f"{path}: expected rows of a picture's name and its text")
    # In a plain text file the last column takes the rest of the row, separators and all.
    plain = path.suffix.lower() != ".csv" and separator != "\t"
    quoting = path.suffix.lower() == ".csv" and separator != " "
    table = list(csv_rows(path, text, separator) if quoting else _split_rows(text, separator))
    tidy = clean if quoting else unquoted
    columns, width, table = _columns(table)
    if plain and _has_extra_column([cells[width - 1 :] for _, cells in table], separator):
        raise DataError(
            f"{path}, line {table[0][0]}: the rows seem to have more than {width} columns; "
            "name the columns in a first row, or put each text in quotes"
        )
    for line, cells in table:
        if plain and len(cells) > width:
            cells = [*cells[: width - 1], separator.join(cells[width - 1 :])]
        cells = [tidy(cell) for cell in cells]
        if _heading(cells) == columns:
            continue
        with error_context(path, line):
            if any(cells[width:]):
                raise BadLabel(
                    f"has more than {width} cells; put a text with {separator!r} in quotes, "
                    "or name the columns in a first row"
                )
            if len(cells) <= columns["image"] or len(cells) == 1:
                raise BadLabel(f"expected {width} cells parted by {separator!r}")
        yield line, {role: cells[index] for role, index in columns.items() if index < len(cells)}


def _has_extra_column(rests: Sequence[Sequence[str]], separator: str) -> bool:
    """Whether the cells from each row's last column on are more than a text with separators."""
    extra = []
    for cells in rests:
        rest = separator.join(cells).strip()
        if len(rest.split(separator)) > 1 and not _QUOTED.fullmatch(rest):
            extra.append(rest.split(separator))
    if not extra or len(extra) < _MIN_COLUMN_SHARE * len(rests):
        return False
    if all(_SCORE.fullmatch(cells[-1].strip()) for cells in extra):
        return True
    if separator != " ":
        # In prose a space follows each comma, and the number of commas varies.
        prose = all(cells[-1].startswith(" ") and not cells[0].endswith('"') for cells in extra)
        return len(extra) > 1 and not (prose and len(set(map(len, extra))) > 1)
    # Words are separated by spaces too, so a column shows only by its numbers or its few values.
    edges = ([cells[index] for cells in extra] for index in (0, -1))
    return len(extra) > 2 and any(
        all(map(str.isdecimal, edge)) or len(set(edge)) <= max(1, min(3, len(edge) // 4))
        for edge in edges
    )


def _separator(text: str) -> str | None:
    """The character between the headings, or else the one beside a picture's name."""
    for _, row in rows(text[:10_000])[:_SAMPLED_ROWS]:
        for separator in SEPARATORS:
            if _heading(row.split(separator)):
                return separator
        if found := _AFTER_PICTURE.search(row):
            return found[1] or found[2]
        if found := _BEFORE_PICTURE.search(row):
            return found[1]
    return None


def _heading(cells: Sequence[str]) -> dict[str, int] | None:
    """The column index of each role, if these cells are a heading row."""
    names = column_names(cells)
    columns = {}
    for role, pattern in _HEADINGS.items():
        matches = [name for name in names if re.fullmatch(pattern, name)]
        if matches:
            columns[role] = names.index(role if role in matches else matches[0])
    return columns if "image" in columns and len(columns) > 1 else None


def _columns(table: list[Row]) -> tuple[dict[str, int], int, list[Row]]:
    """The roles' indices, the number of columns, and the rows below any title and headings."""
    for index, (_, cells) in enumerate(table[:_SAMPLED_ROWS]):
        if columns := _heading(cells):
            width = max(n for n, cell in enumerate(cells, 1) if cell.strip())
            return columns, width, table[index + 1 :]
        if any(is_picture(unquoted(cell)) for cell in cells):
            break
    table = [row for row in table if not row[1][0].lower().startswith("sep=")]
    first = [is_picture(unquoted(cell)) for cell in table[0][1]] if table else []
    if first == [False, True]:
        return {"text": 0, "image": 1}, 2, table
    for script, text in ((1, 2), (2, 1)):
        named = sum(len(c) > 2 and is_script_name(unquoted(c[script])) for _, c in table)
        if 2 * named > len(table):
            return {"image": 0, "script": script, "text": text}, 3, table
    return {"image": 0, "text": 1}, 2, table


def _split_rows(text: str, separator: str) -> Iterator[Row]:
    return ((line, row.strip(" ").split(separator)) for line, row in table_rows(text))


def csv_rows(path: Path, text: str, separator: str) -> Iterator[Row]:
    # Spaces after a closing quote are harmless, but the strict parser would refuse them.
    text = re.sub(r'" +$', '"', text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            if any(_AFTER_PICTURE.search(cell.partition("\n")[2]) for cell in cells):
                raise csv.Error("a quoted cell has swallowed the rows after it")
            if any(cell.strip() for cell in cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        cause = 'a quote is not closed; write a quote inside a text as ""'
        raise DataError(f"{path}, line {line}: {cause}") from error
