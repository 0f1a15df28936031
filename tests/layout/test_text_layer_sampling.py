"""Which lines of a born-digital page are recognized, and that the others lose nothing by it."""

import pikepdf
import pytest
from pikepdf import Dictionary, Name

from dafnet.pipeline import text_lines
from tests.typeset_pdfs import saved

pytestmark = pytest.mark.slow
WIDEST = "the quick brown fox jumps over a lazy dog near the river"
NARROWER = "the rain in the north ran into the river at ten"
LINES = [WIDEST, *[NARROWER] * 7]


@pytest.fixture
def recognized(monkeypatch):
    """The lines that went to the recognizer."""
    lines, read = [], text_lines.read_lines

    def counting(reader, image, segments, on_page):
        lines.extend(segments)
        return read(reader, image, segments, on_page)

    monkeypatch.setattr(text_lines, "read_lines", counting)
    return lines


def page_of(lines, drawing="", to_unicode=None):
    pdf = pikepdf.new()
    page = pdf.add_blank_page(page_size=(420, 240))
    font = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica)
    if to_unicode:
        pairs = " ".join(f"<{ord(a):02x}> <{ord(b):04x}>" for a, b in to_unicode.items())
        font.ToUnicode = pdf.make_stream(
            "begincmap 1 begincodespacerange <00> <ff> endcodespacerange "
            f"{len(to_unicode)} beginbfchar {pairs} endbfchar endcmap".encode()
        )
    page.Resources = Dictionary(Font=Dictionary(F=font))
    shown = " ".join(f"({line}) '" for line in lines)
    page.Contents = pdf.make_stream(f"BT /F 12 Tf 20 TL 40 220 Td {shown} ET {drawing}".encode())
    return saved(pdf)


def texts(page):
    return [line.text for line in page.lines]


def test_lines_whose_glyphs_were_all_seen_are_not_recognized(ocr, recognized):
    assert texts(ocr.read(page_of(LINES))) == LINES
    assert len(recognized) == 1


def test_a_struck_word_keeps_its_style_on_a_line_outside_the_sample(ocr, recognized):
    page = ocr.read(page_of(LINES, "0.9 w 116 123.5 m 143.5 123.5 l S"))
    assert [word.text for word in page.words if "struck" in word.style] == ["north"]
    assert len(recognized) == 2


def test_a_font_that_spells_a_glyph_as_another_is_recognized_throughout(ocr, recognized):
    assert texts(ocr.read(page_of(LINES, to_unicode={"r": "t"}))) == LINES
    assert len(recognized) == len(LINES)


def test_a_word_that_is_painted_over_is_not_taken_from_the_layer(ocr):
    page = ocr.read(page_of(LINES, "1 g 115 116 29 14 re f"))
    assert page.text.split().count("north") == LINES.count(NARROWER) - 1
