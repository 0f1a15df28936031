"""`docx`: a Word document to edit, with styles, lists, tables, figures and footnotes.

python-docx holds the styles, sections and package. The body and the pictures wait in a temporary
file, as an XML tree takes a hundred times the memory of its text.
"""

from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import groupby
from typing import IO, BinaryIO

from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.oxml.shape import CT_Inline
from docx.shared import Emu, Pt
from lxml import etree

from dafnet.writers.fields import plain
from dafnet.writers.flow.elements import (
    Element,
    Figure,
    Footnote,
    Heading,
    ListItem,
    PageStart,
    Paragraph,
    Table,
    TableCell,
)
from dafnet.writers.flow.lists import auto_number, numbered
from dafnet.writers.flow.reflow import Flow
from dafnet.writers.office.docx_runs import paragraph
from dafnet.writers.office.docx_sections import (
    A4,
    GAP,
    MARGIN,
    has_even_heads,
    plan_sections,
    set_up,
)
from dafnet.writers.office.docx_styles import (
    CELL_STYLE,
    FIGURE_STYLE,
    FORMULA_STYLE,
    LIST_INDENT,
    NOTE_STYLE,
    REFERENCE_STYLE,
    STYLES,
    Numbering,
    element,
    new_document,
)
from dafnet.writers.office.files import undated_archive
from dafnet.writers.spans import Span
from dafnet.writers.spool import Spool

# Word refuses a file with a wider table.
_MAX_COLUMNS = 63
# A figure is scaled so that the page's usual word would be this high.
_WORD_HEIGHT = Pt(12)
# A figure leaves this share of the page's height to its caption.
_MAX_FIGURE_HEIGHT = 0.85
_BODY = b"<w:body>"
_ROLE_STYLES = {
    "caption": "Caption",
    "formula": FORMULA_STYLE,
    "header": "Header",
    "footer": "Footer",
}
_SEPARATORS = "".join(
    f'<w:footnote w:type="{kind}" w:id="{number}"><w:p><w:r><w:{kind}/></w:r></w:p></w:footnote>'
    for number, kind in ((-1, "separator"), (0, "continuationSeparator"))
)


def write_docx(file: BinaryIO, flow: Flow) -> None:
    with closing(Spool()) as spool:
        writer = _DocxWriter(flow, spool)
        for each in flow.elements:
            writer.add(each)
        writer.save(file)


class _SpooledPart(Part):
    """A picture that is fetched only while the package is saved."""

    def __init__(self, name: str, content_type: str, spool: Spool, data: bytes) -> None:
        super().__init__(PackURI(name), content_type)
        self._spool, self._key = spool, spool.store(data)

    @property
    def blob(self) -> bytes:
        return self._spool.fetch(self._key)


class _DocxWriter:
    def __init__(self, flow: Flow, spool: Spool) -> None:
        self._spool = spool
        self._docx = new_document(plain(flow.title))
        self._numbering = Numbering(self._docx)
        # python-docx searches all styles for each name.
        names = (*STYLES, "Table Grid", REFERENCE_STYLE)
        self._styles = {name: self._docx.styles[name].style_id for name in names}
        self._body: list[int] = []
        self._notes: list[str] = []
        self._pictures = 0
        self._plans = {plan.first_page: plan for plan in plan_sections(flow.survey)}
        self._with_even = has_even_heads(list(self._plans.values()))
        self._docx.settings.odd_and_even_pages_header_footer = self._with_even
        self._is_one_page = len(flow.survey.landscape) == 1
        self._plan = self._plans.pop(min(self._plans))
        set_up(self._docx.sections[-1], self._plan, None, self._with_even)

    def add(self, each: Element) -> None:
        if xml := "".join(self._xml(each)):
            self._body.append(self._spool.store(xml.encode()))

    def save(self, file: BinaryIO) -> None:
        if not self._body:
            self.add(Paragraph([]))
        if self._notes:
            content = _SEPARATORS + "".join(self._notes)
            notes = f"<w:footnotes {nsdecls('w', 'm')}>{content}</w:footnotes>"
            part = Part(PackURI("/word/footnotes.xml"), CONTENT_TYPE.WML_FOOTNOTES, notes.encode())
            self._docx.part.relate_to(part, RELATIONSHIP_TYPE.FOOTNOTES)
            separators = element("footnotePr", '<w:footnote w:id="-1"/><w:footnote w:id="0"/>')
            self._docx.settings.element.xpath("w:compat")[0].addprevious(separators)
        with undated_archive(file, self._insert_body) as archive:
            self._docx.save(archive)

    def _insert_body(self, name: str, old: IO[bytes], new: IO[bytes]) -> None:
        if name == self._docx.part.partname.membername:
            before, _, after = old.read().partition(_BODY)
            new.write(before + _BODY)
            new.writelines(map(self._spool.fetch, self._body))
            new.write(after)

    def _xml(self, each: Element) -> Iterator[str]:
        if isinstance(each, PageStart):
            yield from self._section_end(each.number)
        elif isinstance(each, Heading):
            yield self._paragraph(each.spans, f"Heading {each.level}", each.alignment)
        elif isinstance(each, ListItem):
            yield self._item(each)
        elif isinstance(each, Figure):
            yield from self._figure(each)
        elif isinstance(each, Table):
            yield from self._table(each) if len(each.widths) <= _MAX_COLUMNS else self._tabbed(each)
        elif self._is_one_page and each.role in ("header", "footer"):
            self._add_to_margin(each)
        else:
            yield self._paragraph(each.spans, _ROLE_STYLES.get(each.role, "Normal"), each.alignment)

    def _paragraph(
        self, spans: Sequence[Span], style: str, alignment: str = "left", **xml: str
    ) -> str:
        numbering, indent, before = (xml.get(key, "") for key in ("numbering", "indent", "before"))
        return paragraph(
            spans, self._styles[style], alignment, numbering, indent, self._refer, before
        )

    def _refer(self, note: Footnote) -> str:
        number = len(self._notes) + 1
        start = f'<w:r><w:rPr><w:rStyle w:val="{self._styles[REFERENCE_STYLE]}"/></w:rPr>'
        mark = f"{start}<w:footnoteRef/></w:r>"
        text = paragraph([Span(" "), *note.spans], self._styles[NOTE_STYLE], before=mark)
        self._notes.append(f'<w:footnote w:id="{number}">{text}</w:footnote>')
        return f'{start}<w:footnoteReference w:id="{number}"/></w:r>'

    def _section_end(self, page: int) -> Iterator[str]:
        if plan := self._plans.get(page):
            self._docx.add_section()
            ended = self._docx.element.body[0]
            yield etree.tostring(ended, encoding="unicode")
            self._docx.element.body.remove(ended)
            set_up(self._docx.sections[-1], plan, self._plan, self._with_even)
            self._plan = plan

    def _add_to_margin(self, text: Paragraph) -> None:
        """In a document of one page, a header stands once wherever it is put."""
        section = self._docx.sections[-1]
        margin = section.header if text.role == "header" else section.footer
        is_new, root = margin.is_linked_to_previous, margin._element
        gap = [] if is_new else [Span(GAP)]
        xml = self._paragraph([*gap, *text.spans], _ROLE_STYLES[text.role], "center")
        (new,) = parse_xml(f"<w:hdr {nsdecls('w', 'm')}>{xml}</w:hdr>")
        if is_new:
            root[:] = [new]
        else:
            root[0].extend(new[1:])

    def _item(self, item: ListItem) -> str:
        """Word cannot count in Bangla digits or letters, so such a number is text before a tab."""
        left, hanging = LIST_INDENT.twips * (item.level + 1), LIST_INDENT.twips
        indent = f'<w:ind w:left="{left}" w:hanging="{hanging}"/>'
        if counted := auto_number(item):
            list_id = self._numbering.list_of(item.level, *counted)
            numbering = f'<w:numPr><w:ilvl w:val="0"/><w:numId w:val="{list_id}"/></w:numPr>'
            return self._paragraph(item.spans, "List Number", numbering=numbering, indent=indent)
        style = "List" if item.number else "List Bullet"
        return self._paragraph(numbered(item, "\t"), style, indent=indent)

    @property
    def _text_area(self) -> tuple[int, int]:
        width, height = A4[::-1] if self._plan.is_landscape else A4
        return width - 2 * MARGIN, height - 2 * MARGIN

    def _figure(self, figure: Figure) -> Iterator[str]:
        style = FORMULA_STYLE if figure.is_formula else FIGURE_STYLE
        if clipping := figure.clipping:
            self._pictures += 1
            relation, name = f"rIdPicture{self._pictures}", f"/word/media/{figure.name}"
            part = _SpooledPart(name, clipping.media_type, self._spool, clipping.data)
            self._docx.part.rels.add_relationship(RELATIONSHIP_TYPE.IMAGE, part, relation)
            aspect, (max_width, max_height) = clipping.width / clipping.height, self._text_area
            width = min(
                figure.width * _WORD_HEIGHT, max_width, _MAX_FIGURE_HEIGHT * max_height * aspect
            )
            size = Emu(round(width)), Emu(round(width / aspect))
            inline = CT_Inline.new_pic_inline(self._pictures, relation, figure.name, *size)
            inline.docPr.set("descr", figure.text)
            drawing = (
                f"<w:r><w:drawing>{etree.tostring(inline, encoding='unicode')}</w:drawing></w:r>"
            )
            keep = "<w:keepNext/>" * bool(figure.caption)
            yield self._paragraph([], style, "center", numbering=keep, before=drawing)
        elif figure.text:
            yield self._paragraph([Span(figure.text)], style, "center")
        if figure.caption:
            yield self._paragraph(figure.caption, "Caption", "center")

    def _tabbed(self, table: Table) -> Iterator[str]:
        """A tab for each column, so that merged cells do not shift their neighbours."""
        texts = {(cell.row, cell.column): cell.spans for cell in table.cells}
        for row in range(table.rows):
            spans: list[Span] = []
            for column in range(len(table.widths)):
                spans += [Span("\t"), *texts.get((row, column), ())]
            yield self._paragraph(spans[1:], CELL_STYLE)

    def _table(self, table: Table) -> Iterator[str]:
        widths = [Emu(round(share * self._text_area[0])).twips for share in table.widths]
        grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
        yield (
            f'<w:tbl><w:tblPr><w:tblStyle w:val="{self._styles["Table Grid"]}"/>'
            '<w:tblW w:type="auto" w:w="0"/><w:tblLayout w:type="fixed"/></w:tblPr>'
            f"<w:tblGrid>{grid}</w:tblGrid>"
        )
        covering = [(c.row + below, c) for c in table.cells for below in range(c.row_span)]
        covering.sort(key=lambda each: (each[0], each[1].column))
        for row, cells in groupby(covering, lambda each: each[0]):
            head = "<w:trPr><w:tblHeader/></w:trPr>" * (row < table.head_rows)
            yield f"<w:tr>{head}{''.join(self._cell(c, row, widths) for _, c in cells)}</w:tr>"
        # Word joins tables that touch, and a document cannot end in one.
        yield "</w:tbl>" + self._paragraph([], CELL_STYLE)

    def _cell(self, cell: TableCell, row: int, widths: list[int]) -> str:
        width = sum(widths[cell.column : cell.column + cell.column_span])
        properties = f'<w:tcW w:type="dxa" w:w="{width}"/>'
        if cell.column_span > 1:
            properties += f'<w:gridSpan w:val="{cell.column_span}"/>'
        if cell.row_span > 1:
            properties += f'<w:vMerge w:val="{"restart" if row == cell.row else "continue"}"/>'
        text = self._paragraph(cell.spans if row == cell.row else [], CELL_STYLE, cell.alignment)
        return f"<w:tc><w:tcPr>{properties}</w:tcPr>{text}</w:tc>"
