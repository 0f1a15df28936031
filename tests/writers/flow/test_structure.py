"""Heading levels, footnotes, figures and formulas."""

import io
from urllib.parse import unquote
from zipfile import ZipFile

import docx
import lxml.etree
import numpy as np
import pytest
from PIL import Image

from tests.printed_pages import (
    FULL,
    HEIGHT,
    OPEN,
    WIDTH,
    Sheet,
    blocks_of,
    box,
    document_of,
    file_of,
)


def levels(*headings):
    sheets = [
        Sheet().text("Fell" * n).add("heading", text, size=size)
        for n, (text, size) in enumerate(headings, 1)
    ]
    return [page.blocks[1].level for page in document_of(*sheets).pages]


def test_levels_hold_through_the_document():
    assert levels(("Rain", 1.4), ("Water", 2), ("Snow", 1.5), ("Land", 2.1), ("Note", 1)) == [
        2,
        1,
        2,
        1,
        3,
    ]


def test_a_deeper_number_is_a_lower_level_and_one_form_is_one_level():
    assert levels(("৩.১ পানি", 1.3), ("৩.১.১ বরফ", 1.3), ("৩.২ বায়ু", 1.1)) == [1, 2, 1]
    assert levels(("Lesson 1", 1.2), ("Lesson 2", 1.5), ("Words", 1)) == [1, 1, 2]


def test_the_cover_takes_no_level_from_the_chapters():
    assert levels(("Physics", 4), ("Chapter One", 2), ("Mass", 1.4), ("Chapter Two", 2)) == [
        1,
        1,
        2,
        1,
    ]


def with_note(reference, note, size=0.8):
    return (
        Sheet()
        .text(f"{reference:<12} rose in the night and then,", *FULL, OPEN)
        .text(*note, y=1200, size=size)
    )


@pytest.mark.parametrize(
    ("reference", "mark"), [("Padma১", "১ "), ("Padma,²", "2. "), ("Padma*", "*")]
)
def test_a_footnote_leaves_the_text_which_goes_on(reference, mark):
    sheets = (
        with_note(reference, [f"{mark}A river of the delta,", "and its widest."]),
        Sheet().text("Us."),
    )
    text, note = blocks_of(*sheets)
    assert text.startswith(f"{reference[:-1]}[^1] rose") and text.endswith("beside Us.")
    assert note == "[^1]: A river of the delta, and its widest."


@pytest.mark.parametrize(
    ("reference", "size"),
    [("x²", 0.8), ("so,y²", 0.8), ("sin²", 0.8), ("CaCO2", 0.8), ("Padma", 0.8), ("Padma2", 1)],
)
def test_a_numbered_line_that_nothing_refers_to_stays(reference, size):
    text, last = blocks_of(with_note(reference, ["2. Name the river."], size))
    assert text.startswith(f"{reference} rose") and last == "2\\. Name the river."


def test_word_has_a_real_footnote():
    file = file_of(document_of(with_note("Padma1", ["1 A <river>."])), "docx")
    (number,) = docx.Document(file).element.xpath("//w:footnoteReference/@w:id")
    notes = lxml.etree.fromstring(ZipFile(file).read("word/footnotes.xml"))
    assert notes.xpath(f"string(*[@*='{number}'])") == " A <river>."


@pytest.fixture
def pixels():
    picture = np.full((HEIGHT, WIDTH, 3), 255, np.uint8)
    picture[400:500, 100:400], picture[500:600, 100:400] = (200, 30, 30), (30, 30, 200)
    return picture


@pytest.fixture
def illustrated():
    sheet = (
        Sheet().text("Before.").add("figure", "Stem", "[Root]", y=450, area=(100, 400, 400, 600))
    )
    return sheet.add("caption", "Fig 1: A plant").text("After.")


def test_markdown_links_to_the_figure_at_the_pages_resolution(illustrated, pixels, tmp_path):
    document_of(illustrated, source=pixels).save(tmp_path / "my (book).md")
    before, figure, caption, after = (tmp_path / "my (book).md").read_text().split("\n\n")
    assert (before, caption, after) == ("Before.", "Fig 1: A plant", "After.\n")
    labels, link = figure[2:-1].split("](")
    assert labels == "Stem \\[Root\\]" and link == "my%20%28book%29.figures/p0001-2.jpg"
    with Image.open(tmp_path / unquote(link)) as cut:
        assert np.abs(np.array(cut, int) - pixels[400:600, 100:400]).mean() < 2


def test_word_has_the_figure_in_its_place_with_its_caption(illustrated, pixels):
    word = docx.Document(file_of(document_of(illustrated, source=pixels), "docx"))
    assert [each.style.name for each in word.paragraphs] == [
        "Normal",
        "Figure",
        "Caption",
        "Normal",
    ]
    (shape,) = word.inline_shapes
    assert shape._inline.docPr.get("descr") == "Stem [Root]"
    assert shape.width / shape.height == pytest.approx(1.5)
    part = word.part.related_parts[shape._inline.graphic.graphicData.pic.blipFill.blip.embed]
    assert Image.open(io.BytesIO(part.blob)).size == (300, 200)


def test_a_figure_ends_above_the_caption_that_its_outline_takes_in(pixels, tmp_path):
    sheet = Sheet().add("figure", area=(100, 400, 400, 620)).add("caption", "Fig 1", x=200, y=605)
    document_of(sheet, source=pixels).save(tmp_path / "a.md")
    with Image.open(tmp_path / "a.figures/p0001-1.jpg") as cut:
        assert cut.size == (300, 205)


def test_a_cover_and_a_plate_are_pictures_in_a_book_and_a_blank_page_is_none(pixels):
    cover, plate, text = Sheet().text("Floods", story=None), Sheet(), Sheet().text("Text.")
    assert blocks_of(cover, plate, text, source=pixels) == ["![]()", "Floods", "![]()", "Text."]
    assert blocks_of(cover, source=pixels) == ["Floods"]
    assert blocks_of(plate, text, source=pixels // 16) == ["Text."]


def test_without_its_pixels_a_figure_is_its_labels(illustrated):
    word = docx.Document(file_of(document_of(illustrated), "docx"))
    assert word.paragraphs[1].text == "Stem [Root]" and not word.inline_shapes


def test_prose_inside_a_figure_stays_in_the_text(pixels):
    sheet = Sheet().add("figure", *FULL, "Fell.", area=(90, 140, 600, 600))
    assert blocks_of(sheet, source=pixels) == ["![]()", " ".join([*FULL, "Fell."])]


def test_a_doubtful_formula_is_its_picture_and_a_sure_one_is_text(pixels):
    sure = Sheet().add("formula", "2H₂ + O₂", "→ 2H₂O")
    assert blocks_of(sure, source=pixels) == ["2H₂ + O₂  \n→ 2H₂O"]
    doubtful = Sheet().add("formula", "2H₂ + 0z → 2H₂O", y=450).with_word("0z", confidence=0.4)
    assert blocks_of(doubtful, source=pixels) == ["![2H₂ + \ufffd → 2H₂O]()"]
    word = docx.Document(file_of(document_of(doubtful, source=pixels), "docx"))
    assert len(word.inline_shapes) == 1 and "0z" not in word.element.xml


def test_prose_that_is_taken_for_a_formula_stays_text(pixels):
    assert blocks_of(Sheet().add("formula", FULL[1], confidence=0.5), source=pixels) == [FULL[1]]


def test_word_has_real_indices_and_fractions():
    sheet = Sheet().text("H₂O has 10⁻³ of (1×100)/36.5 on 2/18")
    sheet.with_word("(1×100)/36.5", polygon=box(260, 138, 380, 182))
    (paragraph,) = docx.Document(file_of(document_of(sheet), "docx")).paragraphs
    shifted = [
        (run.text, run.font.subscript) for run in paragraph.runs if run.font.subscript is not None
    ]
    assert shifted == [("2", True), ("−3", False)]
    assert paragraph._p.xpath(".//m:f/*//m:t/text()") == ["1×100", "36.5"]
    assert paragraph.text.endswith(" on 2/18") and "(1×100)/36.5" in blocks_of(sheet)[0]


@pytest.mark.parametrize(
    ("first", "written"),
    [("- Will you go?", ("Normal", "- No.")), ("- Boil the water.", ("List Bullet", "No."))],
)
def test_a_dash_that_opens_speech_is_no_bullet(first, written):
    sheet = Sheet().text(*FULL).add("list_item", first).add("list_item", "- No.")
    last = docx.Document(file_of(document_of(sheet), "docx")).paragraphs[-1]
    assert (last.style.name, last.text) == written
