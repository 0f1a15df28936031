"""`xlsx`: an Excel workbook with a sheet for each table. Every cell is text."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from tempfile import gettempdir
from typing import Any
from zipfile import ZipFile

from lxml.etree import SerialisationError
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Alignment, Border, Font, NamedStyle, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.writer.excel import ExcelWriter

from dafnet.results import Block, Cell, Page
from dafnet.writers.document import DocumentWriter, OutputPage
from dafnet.writers.fields import FORMULA_STARTS, plain
from dafnet.writers.office.files import FONT, undated_archive
from dafnet.writers.spans import Span, spans_of, text_of

_STYLE = "Read text"
# A column's minimum and maximum width, and the padding beside its text, in characters.
_WIDTH_RANGE, _PADDING = (6, 50), 3
_FONT_POINTS, _LINE_POINTS = 10, 16
# Excel's limits: a row's height in points, and a column's width in characters.
_MAX_ROW_POINTS, _MAX_COLUMN_WIDTH = 409, 255
# Excel reads `_x0041_` as "A", unless its first character is itself written in that way.
_ESCAPE_START = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
# The format needs a date. This is that of the archive's entries.
_NO_DATE = datetime(1980, 1, 1)


class XlsxWriter(DocumentWriter):
    """Each sheet goes to a temporary file as soon as its page is added."""

    def start(self) -> None:
        self._book = Workbook(write_only=True)
        properties = self._book.properties
        properties.creator, properties.title = "dafnet", plain(self.document.name)
        properties.created = properties.modified = _NO_DATE
        style = NamedStyle(_STYLE, Font(name=FONT, size=_FONT_POINTS), number_format="@")
        style.border = Border(*[Side("thin")] * 4)
        style.alignment = Alignment(vertical="top", wrap_text=True)
        self._book.add_named_style(style)

    def add(self, output: OutputPage) -> None:
        tables = (block for block in output.page.blocks if block.cells)
        name = "Table" if self.document.numbers == (1,) else f"Page {output.page.page} table"
        for number, table in enumerate(tables, 1):
            with _temporary_files():
                _fill(self._book.create_sheet(f"{name} {number}"), table, output.page)

    def finish(self) -> None:
        if not self._book.worksheets:
            note = f"No table was found in {plain(self.document.name)}."
            self._book.create_sheet("No tables").append([note])
        with _temporary_files(), undated_archive(self.file) as file, ZipFile(file, "w") as archive:
            ExcelWriter(self._book, archive).write_data()


@contextmanager
def _temporary_files() -> Iterator[None]:
    """lxml, which writes them, has an error of its own for a full disk."""
    try:
        yield
    except SerialisationError as error:
        raise OSError(f"a temporary file in {gettempdir()} failed with {error}") from error


def _fill(sheet: Any, table: Block, page: Page) -> None:
    spans = {(cell.row, cell.column): spans_of(page, cell.lines) for cell in table.cells}
    lengths = {cell: len(text_of(spans[cell.row, cell.column])) for cell in table.cells}
    widths = _widths(table, page, lengths)
    for number, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(number)].width = width
    sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight = True, 0
    for cell in table.cells:
        if cell.row_span * cell.column_span > 1:
            ends = cell.column + cell.column_span, cell.row + cell.row_span
            sheet.merged_cells.ranges.add(CellRange(None, cell.column + 1, cell.row + 1, *ends))
    for row, lines in _merged_heights(table, widths, lengths).items():
        sheet.row_dimensions[row + 1].height = min(lines * _LINE_POINTS, _MAX_ROW_POINTS)
    for row in range(table.rows):
        sheet.append([_text_cell(sheet, spans.get((row, n), [])) for n in range(table.columns)])
    sheet.close()


def _text_cell(sheet: Any, spans: list[Span]) -> Any:
    text = text_of(spans)
    if len(spans) > 1:
        cell = WriteOnlyCell(sheet, CellRichText(list(_text_blocks(spans))))
    else:
        cell = WriteOnlyCell(sheet, _ESCAPE_START.sub("_x005F_", text) or None)
    cell.style = _STYLE
    if len(spans) == 1 and (style := spans[0].style):
        # A cell's font survives exports that drop rich text, such as LibreOffice's to HTML.
        cell.font = Font(FONT, _FONT_POINTS, b="bold" in style, strike="struck" in style)
    if text:
        # The library would take `=1+1` for a formula and `#N/A` for an error.
        cell.data_type = "s"
    if text.startswith(FORMULA_STARTS):
        cell.quotePrefix = True
    return cell


def _text_blocks(spans: list[Span]) -> Iterator[TextBlock]:
    """A lone space goes with the next word, as openpyxl writes it so that Excel drops it."""
    space = ""
    for span in spans:
        if span.text == " ":
            space = " "
            continue
        bold, struck = "bold" in span.style, "struck" in span.style
        font = InlineFont(rFont=FONT, sz=_FONT_POINTS, b=bold, strike=struck)
        yield TextBlock(font, _ESCAPE_START.sub("_x005F_", space + span.text))
        space = ""


def _widths(table: Block, page: Page, lengths: dict[Cell, int]) -> list[int]:
    """Room for each column's longest line, so that text wraps much as it does on the page."""
    min_width, max_width = _WIDTH_RANGE
    widths = [min_width] * table.columns
    for cell in table.cells:
        if cell.column_span == 1:
            longest = max((len(page.lines[index].text) for index in cell.lines), default=0)
            widths[cell.column] = min(max(widths[cell.column], longest + _PADDING), max_width)
    # A row cannot grow beyond Excel's limit, so a text that needs more gets wider columns.
    for cell, length in lengths.items():
        columns = range(cell.column, cell.column + cell.column_span)
        needed = math.ceil(length / (cell.row_span * (_MAX_ROW_POINTS // _LINE_POINTS))) + _PADDING
        if (shortfall := needed - sum(widths[n] for n in columns)) > 0:
            for n in columns:
                widths[n] = min(widths[n] + math.ceil(shortfall / len(columns)), _MAX_COLUMN_WIDTH)
    return widths


def _merged_heights(table: Block, widths: list[int], lengths: dict[Cell, int]) -> dict[int, int]:
    """Text lines by row, for rows that need a set height: Excel autofits no merged cells."""

    def lines(cell: Cell) -> int:
        room = sum(widths[cell.column : cell.column + cell.column_span]) - _PADDING
        return math.ceil(lengths[cell] / room / cell.row_span)

    needed, fitted = [1] * table.rows, [1] * table.rows
    for cell in table.cells:
        for row in range(cell.row, cell.row + cell.row_span):
            heights = needed if cell.row_span * cell.column_span > 1 else fitted
            heights[row] = max(heights[row], lines(cell))
    return {row: count for row, count in enumerate(needed) if count > fitted[row]}
