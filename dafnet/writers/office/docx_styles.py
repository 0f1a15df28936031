"""An empty Word document whose styles shape Bangla, and the numbering of its lists."""

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Pt

from dafnet.writers.office.files import FONT

LANGUAGE = "bn-BD"
CELL_STYLE, FIGURE_STYLE, FORMULA_STYLE = "Table Text", "Figure", "Formula"
NOTE_STYLE, REFERENCE_STYLE = "footnote text", "footnote reference"
# Each style's size in points, whether it is bold, and the points before and after it.
STYLES = {
    "Normal": (10, False, 0, 5),
    "Heading 1": (16, True, 12, 5),
    "Heading 2": (13, True, 10, 4),
    "Heading 3": (11, True, 8, 3),
    "Heading 4": (10, True, 6, 3),
    "Caption": (9, False, 0, 8),
    "Header": (9, False, 0, 5),
    "Footer": (9, False, 5, 0),
    "List": (10, False, 0, 3),
    "List Bullet": (10, False, 0, 3),
    "List Number": (10, False, 0, 3),
    CELL_STYLE: (9, False, 1, 1),
    FIGURE_STYLE: (10, False, 4, 4),
    FORMULA_STYLE: (10, False, 2, 6),
    NOTE_STYLE: (8, False, 0, 2),
}
LIST_INDENT = Pt(26)
# Word shows a file of an earlier version in its compatibility mode.
_WORD_2013 = 15
# Parts of python-docx's template that would be stale, such as a second copy of its styles.
_LEFT_OUT = ("/thumbnail", "/extended-properties", "/customXml", "/stylesWithEffects")


def element(tag: str, content: str = "", **attributes: object) -> BaseOxmlElement:
    """An element that python-docx has no call for. Nothing is escaped: never pass OCR text."""
    listed = "".join(f' w:{name}="{value}"' for name, value in attributes.items())
    return parse_xml(f"<w:{tag} {nsdecls('w')}{listed}>{content}</w:{tag}>")


def new_document(title: str) -> Document:
    document = docx.Document()
    _set_styles(document)
    settings = document.settings.element
    settings.find(qn("w:themeFontLang")).set(qn("w:bidi"), LANGUAGE)
    for setting in settings.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), str(_WORD_2013))
    # The template's author and dates are not this document's.
    properties = document.core_properties
    del properties._element[:]
    properties.title = title[-255:]
    for relations in (document.part.package.rels, document.part.rels):
        for key, each in list(relations.items()):
            if each.reltype.endswith(_LEFT_OUT):
                del relations[key]
    return document


def _set_styles(document: Document) -> None:
    """Word keeps a second font, size, weight and language for complex scripts such as Bangla."""
    styles = document.styles
    for name in (CELL_STYLE, FIGURE_STYLE, FORMULA_STYLE, NOTE_STYLE):
        styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, name == NOTE_STYLE).base_style = styles[
            "Normal"
        ]
    styles.add_style(REFERENCE_STYLE, WD_STYLE_TYPE.CHARACTER, True).font.superscript = True
    (defaults,) = styles.element.xpath("w:docDefaults/w:rPrDefault/w:rPr")
    defaults.replace(defaults.rFonts, element("rFonts", ascii=FONT, hAnsi=FONT, cs=FONT))
    defaults.find(qn("w:lang")).set(qn("w:bidi"), LANGUAGE)
    for name, (size, bold, before, after) in STYLES.items():
        style = styles[name]
        style.element.get_or_add_rPr()[:] = [
            *(element(tag) for tag in ("b", "bCs") if bold),
            *(element(tag, val=2 * size) for tag in ("sz", "szCs")),
        ]
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1
        for each in style.element.xpath("w:pPr/w:contextualSpacing"):
            each.getparent().remove(each)
    styles["Normal"].element.rPr.insert(0, element("rFonts", ascii=FONT, hAnsi=FONT, cs=FONT))
    styles["Normal"].element.rPr.append(element("lang", bidi=LANGUAGE))


class Numbering:
    """Word numbers a list itself, so a number that does not follow the last starts a new one."""

    def __init__(self, document: Document) -> None:
        self._definitions = document.part.numbering_part.element
        # The template's tab stops would pull an item's first line before its indent.
        for tabs in list(self._definitions.iter(qn("w:tabs"))):
            tabs.getparent().remove(tabs)
        self._first_list = self._definitions.find(qn("w:num"))
        self._last_id = len(self._definitions)
        self._open: dict[int, tuple[tuple[int, str], int]] = {}

    def list_of(self, level: int, number: int, sign: str) -> int:
        """The id of a list in which Word shows this number."""
        before, list_id = self._open.get(level, (None, 0))
        if before != (number - 1, sign):
            list_id = self._add(number, sign)
        self._open[level] = (number, sign), list_id
        return list_id

    def _add(self, start: int, sign: str) -> int:
        self._last_id += 1
        level = (
            f'<w:lvl w:ilvl="0"><w:start w:val="{start}"/><w:numFmt w:val="decimal"/>'
            f'<w:lvlText w:val="%1{sign}"/><w:lvlJc w:val="left"/></w:lvl>'
        )
        self._first_list.addprevious(element("abstractNum", level, abstractNumId=self._last_id))
        link = f'<w:abstractNumId w:val="{self._last_id}"/>'
        self._definitions.append(element("num", link, numId=self._last_id))
        return self._last_id
