"""`docx`: a Word document to edit, with styles, lists and tables."""

import zlib
from typing import IO

import numpy as np
from docx.enum.section import WD_ORIENTATION
from docx.enum.text import WD_BREAK
from docx.opc.oxml import serialize_part_xml
from docx.oxml.table import CT_Tbl
from docx.shared import Emu, Mm
from docx.table import Table
from docx.text.paragraph import Paragraph

from dafnet.results import Block, Page
from dafnet.writers.document import DocumentWriter, OutputPage
from dafnet.writers.fields import plain
from dafnet.writers.lists import ListItem, blocks_with_items
from dafnet.writers.office.docx_runs import add_runs
from dafnet.writers.office.docx_styles import (
    CELL_STYLE,
    LIST_INDENT,
    STYLES,
    Numbering,
    element,
    new_document,
)
from dafnet.writers.office.files import undated_archive
from dafnet.writers.placement import Placement
from dafnet.writers.spans import Span, spans_of, without_bold

_A4, _MARGIN = (Mm(210), Mm(297)), Mm(18)
# Word refuses a file with a wider table.
_MAX_COLUMNS = 63
# No column is narrower than this share of the mean width.
_MIN_COLUMN_SHARE = 0.35
_BODY = b"<w:body>"


class DocxWriter(DocumentWriter):
    def start(self) -> None:
        self._docx = new_document(plain(self.document.name))
        self._numbering = Numbering(self._docx)
        # python-docx searches all styles for each name.
        self._styles = {name: self._docx.styles[name].style_id for name in (*STYLES, "Table Grid")}
        self._section_end = self._docx.element.body.sectPr
        self._landscape: bool | None = None
        self._pages: list[bytes] = []

    def add(self, output: OutputPage) -> None:
        placement = Placement(output.page)
        self._start_page(placement.is_landscape)
        for block, item in blocks_with_items(output.page):
            if item:
                self._item(item)
            elif block.columns > _MAX_COLUMNS:
                self._tabbed_table(block, output.page)
            elif block.cells:
                self._table(block, output.page, placement)
            else:
                spans = spans_of(output.page, block.lines)
                add_runs(
                    self._paragraph(_style_of(block, placement)),
                    without_bold(spans) if block.kind == "heading" else spans,
                    placement.alignment(block),
                )
        self._compress_page()

    def finish(self) -> None:
        with undated_archive(self.file, self._insert_pages) as archive:
            self._docx.save(archive)

    def _compress_page(self) -> None:
        """Moves the page out of the XML tree, where it takes a hundred times the memory."""
        if self._section_end.getprevious() is None:
            self._paragraph("Normal")
        xml = serialize_part_xml(self._docx.element).partition(_BODY)[2]
        self._pages.append(zlib.compress(xml.rpartition(b"<w:sectPr")[0], 1))
        del self._docx.element.body[:-1]

    def _insert_pages(self, name: str, old: IO[bytes], new: IO[bytes]) -> None:
        if name == self._docx.part.partname.membername:
            before, _, after = old.read().partition(_BODY)
            new.write(before + _BODY)
            new.writelines(map(zlib.decompress, self._pages))
            new.write(after)

    def _start_page(self, landscape: bool) -> None:
        if landscape == self._landscape:
            self._paragraph(CELL_STYLE).add_run().add_break(WD_BREAK.PAGE)
            return
        section = self._docx.sections[0] if self._landscape is None else self._docx.add_section()
        self._section_end, self._landscape = self._docx.element.body.sectPr, landscape
        section.orientation = WD_ORIENTATION.LANDSCAPE if landscape else WD_ORIENTATION.PORTRAIT
        section.page_width, section.page_height = _A4[::-1] if landscape else _A4
        section.left_margin = section.right_margin = _MARGIN
        section.top_margin = section.bottom_margin = _MARGIN

    def _paragraph(self, style: str) -> Paragraph:
        node = element("p", f'<w:pPr><w:pStyle w:val="{self._styles[style]}"/></w:pPr>')
        self._section_end.addprevious(node)
        return Paragraph(node, self._docx)

    def _item(self, item: ListItem) -> None:
        """Word cannot count in Bangla digits or letters, so such a number is text before a tab."""
        typed = bool(item.marker) and not item.auto_number
        style = "List" if typed else "List Number" if item.auto_number else "List Bullet"
        paragraph = self._paragraph(style)
        if item.auto_number:
            numbering = paragraph._p.get_or_add_pPr().get_or_add_numPr()
            numbering.get_or_add_ilvl().val = 0
            numbering.get_or_add_numId().val = self._numbering.list_of(item)
        indents = paragraph.paragraph_format
        indents.left_indent = Emu(LIST_INDENT * (item.level + 1))
        indents.first_line_indent = Emu(-LIST_INDENT)
        add_runs(paragraph, item.numbered("\t") if typed else item.body)

    def _tabbed_table(self, block: Block, page: Page) -> None:
        """A tab for each column, so that merged cells do not shift their neighbours."""
        texts = {(cell.row, cell.column): spans_of(page, cell.lines) for cell in block.cells}
        for row in range(block.rows):
            spans: list[Span] = []
            for column in range(block.columns):
                spans += [Span("\t"), *texts.get((row, column), ())]
            add_runs(self._paragraph(CELL_STYLE), spans[1:])

    def _table(self, block: Block, page: Page, placement: Placement) -> None:
        widths, alignments = np.diff(placement.grid(block)[0]), placement.cell_alignments(block)
        text_width = _A4[bool(self._landscape)] - 2 * _MARGIN
        widths = np.maximum(widths, max(_MIN_COLUMN_SHARE * widths.mean(), 1))
        widths = widths / widths.sum() * text_width
        node = CT_Tbl.new_tbl(block.rows, block.columns, Emu(text_width))
        self._section_end.addprevious(node)
        node.tblStyle_val = self._styles["Table Grid"]
        table = Table(node, self._docx)
        table.autofit = False
        for column, width in zip(table.columns, widths, strict=True):
            column.width = Emu(int(width))
        cell_nodes = [row.tc_lst for row in node.tr_lst]
        for cell, alignment in zip(block.cells, alignments, strict=True):
            across = slice(cell.column, cell.column + cell.column_span)
            for below, row in enumerate(cell_nodes[cell.row : cell.row + cell.row_span]):
                first, *covered = row[across]
                for each in covered:
                    each.getparent().remove(each)
                first.grid_span, first.width = cell.column_span, Emu(int(widths[across].sum()))
                if cell.row_span > 1:
                    first.vMerge = "continue" if below else "restart"
                first.p_lst[0].style = self._styles[CELL_STYLE]
                spans = [] if below else spans_of(page, cell.lines)
                add_runs(Paragraph(first.p_lst[0], table), spans, alignment)
        # Word joins tables that touch, and a document cannot end in one.
        self._paragraph(CELL_STYLE)


def _style_of(block: Block, placement: Placement) -> str:
    if block.kind == "heading":
        return f"Heading {placement.heading_level(block)}"
    return {"header": "Header", "footer": "Footer"}.get(block.kind, "Normal")
