"""`docx`: a Word document to edit, with styles, lists and tables."""

import re
import zlib
from typing import IO

import numpy as np
from docx.enum.section import WD_ORIENTATION
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_BREAK
from docx.opc.oxml import serialize_part_xml
from docx.oxml.table import CT_Tbl
from docx.shared import Emu, Mm
from docx.table import Table
from docx.text.paragraph import Paragraph

from dafnet.results import Block
from dafnet.writers.document import DocumentWriter, Sheet
from dafnet.writers.docx_styles import (
    CELL_STYLE,
    LANGUAGE,
    LIST_INDENT,
    STYLES,
    Numbering,
    element,
    new_document,
)
from dafnet.writers.fields import plain
from dafnet.writers.lists import Item, blocks_with_items
from dafnet.writers.office import undated_archive
from dafnet.writers.placement import Placement

_A4, _MARGIN = (Mm(210), Mm(297)), Mm(18)
# Word refuses a file with a wider table.
_MOST_COLUMNS = 63
# No column is narrower than this share of an even one.
_LEAST_COLUMN = 0.35
_BODY = b"<w:body>"
_ALIGNMENTS = {"center": WD_ALIGN_PARAGRAPH.CENTER, "right": WD_ALIGN_PARAGRAPH.RIGHT}
# Bangla, with its dandas and joiners, and the spaces and punctuation between its words.
_LETTER = "[\u0964\u0965\u0980-\u09ff\u200c\u200d]"
_BANGLA = re.compile(rf"({_LETTER}(?:[^\w]*{_LETTER})*)")


class DocxWriter(DocumentWriter):
    def start(self) -> None:
        self._word = new_document(plain(self.document.name))
        self._numbering = Numbering(self._word)
        # python-docx searches all styles for each name.
        self._styles = {name: self._word.styles[name].style_id for name in (*STYLES, "Table Grid")}
        self._end = self._word.element.body.sectPr
        self._landscape: bool | None = None
        self._pages: list[bytes] = []

    def add(self, sheet: Sheet) -> None:
        placement = Placement(sheet.page)
        self._start_page(placement.is_landscape)
        for block, item in blocks_with_items(sheet.page):
            if item:
                self._item(item)
            elif block.columns > _MOST_COLUMNS:
                for row in range(block.rows):
                    texts = (plain(cell.text) for cell in block.cells if cell.row == row)
                    _add_text(self._paragraph(CELL_STYLE), "\t".join(texts))
            elif block.cells:
                self._table(block, placement)
            else:
                paragraph = self._paragraph(_style_of(block, placement))
                _align(paragraph, placement.alignment(block))
                _add_text(paragraph, plain(block.text))
        self._set_aside()

    def finish(self) -> None:
        with undated_archive(self.file, self._put_back) as archive:
            self._word.save(archive)

    def _set_aside(self) -> None:
        """As a tree, a page takes a hundred times the memory of its compressed XML."""
        if self._end.getprevious() is None:
            self._paragraph("Normal")
        xml = serialize_part_xml(self._word.element).partition(_BODY)[2]
        self._pages.append(zlib.compress(xml.rpartition(b"<w:sectPr")[0], 1))
        del self._word.element.body[:-1]

    def _put_back(self, name: str, old: IO[bytes], new: IO[bytes]) -> None:
        if name == self._word.part.partname.membername:
            before, _, after = old.read().partition(_BODY)
            new.write(before + _BODY)
            new.writelines(map(zlib.decompress, self._pages))
            new.write(after)

    def _start_page(self, landscape: bool) -> None:
        if landscape == self._landscape:
            self._paragraph(CELL_STYLE).add_run().add_break(WD_BREAK.PAGE)
            return
        section = self._word.sections[0] if self._landscape is None else self._word.add_section()
        self._end, self._landscape = self._word.element.body.sectPr, landscape
        section.orientation = WD_ORIENTATION.LANDSCAPE if landscape else WD_ORIENTATION.PORTRAIT
        section.page_width, section.page_height = _A4[::-1] if landscape else _A4
        section.left_margin = section.right_margin = _MARGIN
        section.top_margin = section.bottom_margin = _MARGIN

    def _paragraph(self, style: str) -> Paragraph:
        node = element("p", f'<w:pPr><w:pStyle w:val="{self._styles[style]}"/></w:pPr>')
        self._end.addprevious(node)
        return Paragraph(node, self._word)

    def _item(self, item: Item) -> None:
        """Word cannot count in Bangla digits or letters, so such a number is text before a tab."""
        typed = bool(item.marker) and not item.counted
        style = "List" if typed else "List Number" if item.counted else "List Bullet"
        paragraph = self._paragraph(style)
        if item.counted:
            numbering = paragraph._p.get_or_add_pPr().get_or_add_numPr()
            numbering.get_or_add_ilvl().val = 0
            numbering.get_or_add_numId().val = self._numbering.list_of(item)
        indents = paragraph.paragraph_format
        indents.left_indent = Emu(LIST_INDENT * (item.level + 1))
        indents.first_line_indent = Emu(-LIST_INDENT)
        _add_text(paragraph, f"{item.marker}\t{item.text}" if typed else item.text)

    def _table(self, block: Block, placement: Placement) -> None:
        widths, alignments = np.diff(placement.grid(block)[0]), placement.cell_alignments(block)
        room = _A4[bool(self._landscape)] - 2 * _MARGIN
        widths = np.maximum(widths, max(_LEAST_COLUMN * widths.mean(), 1))
        widths = widths / widths.sum() * room
        node = CT_Tbl.new_tbl(block.rows, block.columns, Emu(room))
        self._end.addprevious(node)
        node.tblStyle_val = self._styles["Table Grid"]
        table = Table(node, self._word)
        table.autofit = False
        for column, width in zip(table.columns, widths, strict=True):
            column.width = Emu(int(width))
        places = [row.tc_lst for row in node.tr_lst]
        for cell, alignment in zip(block.cells, alignments, strict=True):
            across = slice(cell.column, cell.column + cell.column_span)
            for below, row in enumerate(places[cell.row : cell.row + cell.row_span]):
                first, *covered = row[across]
                for each in covered:
                    each.getparent().remove(each)
                first.grid_span, first.width = cell.column_span, Emu(int(widths[across].sum()))
                if cell.row_span > 1:
                    first.vMerge = "continue" if below else "restart"
                first.p_lst[0].style = self._styles[CELL_STYLE]
                paragraph = Paragraph(first.p_lst[0], table)
                _align(paragraph, alignment)
                _add_text(paragraph, "" if below else plain(cell.text))
        # Word joins tables that touch, and a document cannot end in one.
        self._paragraph(CELL_STYLE)


def _style_of(block: Block, placement: Placement) -> str:
    if block.kind == "heading":
        return f"Heading {placement.heading_level(block)}"
    return {"header": "Header", "footer": "Footer"}.get(block.kind, "Normal")


def _align(paragraph: Paragraph, alignment: str) -> None:
    if alignment in _ALIGNMENTS:
        paragraph.alignment = _ALIGNMENTS[alignment]


def _add_text(paragraph: Paragraph, text: str) -> None:
    """Bangla goes into runs of its own, marked as a complex script."""
    for number, part in enumerate(_BANGLA.split(text)):
        if part:
            run = paragraph.add_run(part)
            if number % 2:
                run._r.insert(0, element("rPr", f'<w:cs/><w:lang w:bidi="{LANGUAGE}"/>'))
