import docx
import pytest

from tests.printed_pages import FULL, OPEN, Sheet, blocks_of, document_of, file_of

BODY = " ".join([*FULL, "Fell."])


def pages(heads, feet=None, kinds=("header", "footer")):
    sheets = []
    for number, head in enumerate(heads):
        sheet = Sheet().head(head, kinds[0]) if head else Sheet()
        sheet.text(*FULL, "Fell.")
        sheets.append(sheet.foot(feet[number], kinds[1]) if feet else sheet)
    return sheets


def left_in(sheets):
    return [block for block in blocks_of(*sheets) if block != BODY]


@pytest.mark.parametrize("kinds", [("header", "footer"), ("paragraph", "paragraph")])
def test_repeated_heads_and_numbers_leave_the_text_whatever_the_layout_calls_them(kinds):
    assert left_in(pages(["নদীপথের দিনলিপি"] * 3, ["১২", "১৩", "১৪"], kinds)) == []


@pytest.mark.parametrize(("head", "left"), [("Invoice 12", []), ("Invoice 13", ["Invoice 13"])])
def test_a_head_that_stands_once_leaves_if_it_repeats_the_title(head, left):
    first = Sheet().add("heading", "Invoice 12", size=2).text(*FULL, "Fell.")
    assert left_in([first, *pages([head])]) == ["# Invoice 12", *left]


def test_a_misread_head_and_number_leave_too():
    heads = ["A River Diary", "A Rlver Diary", "A River Diary", "A River Diary"]
    assert left_in(pages(heads, ["- 9 -", "- 10 -", "II", "- 12 -"])) == []


def test_a_head_may_hold_its_pages_number_or_stand_once_beside_it():
    assert left_in(pages(["8 Diary", "Floods 9", "10 Diary", "Boats 11"])) == []
    sheets = [sheet.head(str(n), x=800) for n, sheet in enumerate(pages(["Diary", "Floods"]), 8)]
    assert left_in(sheets) == []


def test_the_printers_sheet_numbers_leave():
    sheets = pages([""] * 9)
    sheets[0].foot("ফর্মা নং-৩০, রসায়ন"), sheets[8].foot("ফর্মা নং-৩১, রসায়ন")
    assert left_in(sheets) == []


@pytest.mark.parametrize(
    ("heads", "kind"),
    [
        (["Notice to all tenants", "Terms of the lease", "Signed copy"], "header"),
        (["Invoice 2041 of March", "Invoice 2077 of March", "Invoice 2913 of March"], "header"),
        (["Lesson 1", "Lesson 2", "Lesson 3"], "heading"),
        (["Question 1", "Question 2", "Question 3"], "paragraph"),
    ],
)
def test_what_stands_once_stays_in_every_format(heads, kind):
    sheets = pages(heads, kinds=(kind, "footer"))
    assert [block.lstrip("# ") for block in left_in(sheets)] == heads
    paragraphs = docx.Document(file_of(document_of(*sheets), "docx")).paragraphs
    assert [each.text for each in paragraphs if each.text != BODY] == heads


def test_a_title_that_every_page_repeats_stays_once():
    assert left_in(pages(["Application"] * 3, kinds=("heading", "footer"))) == ["# Application"]


def test_a_chapters_title_stays_though_it_becomes_the_running_head():
    opening = Sheet().add("heading", "Floods", y=60, size=2).text(*FULL, "Fell.")
    assert left_in([opening, *pages(["Floods"] * 2)]) == ["# Floods"]


def test_a_line_of_the_body_that_is_taken_for_a_header_or_footer_goes_back():
    first = Sheet().text(*FULL)
    first.add("footer", OPEN).foot("7")
    second = Sheet().add("header", FULL[1], y=124).text(*FULL, "Fell.").foot("8")
    assert blocks_of(first, second) == [" ".join([*FULL, OPEN, FULL[1], BODY])]


def test_an_amount_below_the_text_is_no_page_number():
    assert left_in([Sheet().text(*FULL, "Fell.").add("footer", "1200")]) == ["1200"]


def test_word_gets_them_as_its_header_and_footer_chapter_by_chapter():
    heads = ["", "Diary", "Floods", "Diary", "Floods", "", "Boats", "Diary", "Boats"]
    sheets = pages(heads, [str(number) for number in range(11, 20)])
    word = docx.Document(file_of(document_of(*sheets), "docx"))
    assert word.settings.odd_and_even_pages_header_footer
    shown = [
        (s.even_page_header.paragraphs[0].text, s.header.paragraphs[0].text) for s in word.sections
    ]
    assert shown == [("Diary", "Floods"), ("Diary", "Boats")]
    assert word.sections[1].start_type == docx.enum.section.WD_SECTION.NEW_PAGE
    assert word.sections[1].footer._element.xpath(".//w:fldSimple/@w:instr") == ["PAGE"]
    assert word.element.xpath("//w:pgNumType/@w:start") == ["11"]
    assert [each.text for each in word.paragraphs] == [BODY] * 5 + [""] + [BODY] * 4
