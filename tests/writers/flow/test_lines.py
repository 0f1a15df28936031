"""Hyphens, verse and blanks."""

import numpy as np
import pytest

from tests.printed_pages import FULL, HEIGHT, WIDTH, Sheet, blocks_of


def broken(end, start):
    return Sheet().text(f"{end:>40}".replace("  ", "x "), f"{start} x x")


@pytest.mark.parametrize(
    ("end", "start", "expected"),
    [
        ("con-", "struction", "construction"),
        ("well-", "known", "well-known"),
        ("Anglo-", "Indian", "Anglo-Indian"),
        ("1971-", "72", "1971-72"),
        ("pre-", "and", "pre- and"),
        ("yes -", "no", "yes - no"),
        ("পশু-", "পাখি", "পশু-পাখি"),
        ("ধীরে-", "ধীরে", "ধীরে-ধীরে"),
        ("বিশ্ববিদ্যা-", "লয়ের", "বিশ্ববিদ্যালয়ের"),
    ],
)
def test_a_hyphen_goes_if_it_only_broke_the_word(end, start, expected):
    assert f" {expected} x" in blocks_of(broken(end, start))[0]


@pytest.mark.parametrize("spelling", ["house-hold", "household"])
def test_the_documents_own_spelling_decides(spelling):
    later = Sheet().add("heading", f"A {spelling} name")
    assert f" {spelling} x" in blocks_of(broken("house-", "hold"), later)[0]


def test_a_word_is_mended_across_pages():
    sheets = (
        Sheet().text(*FULL, "So the whole village waited for the con-"),
        Sheet().text("struction."),
    )
    assert blocks_of(*sheets)[0].endswith("for the construction.")


VERSE = [
    "আমাদের ছোট নদী চলে বাঁকে বাঁকে,",
    "বৈশাখ মাসে তার হাঁটু জল থাকে।",
    "পার হয়ে যায় গরু, পার হয় গাড়ি,",
    "দুই ধার উঁচু তার, ঢালু তার পাড়ি।",
]


def test_verse_keeps_its_lines():
    assert blocks_of(Sheet().text(*VERSE)) == ["  \n".join(VERSE)]


def test_lines_that_end_early_beside_prose_keep_their_breaks():
    address = "The Head Teacher", "Model School", "Feni"
    assert blocks_of(Sheet().text(*FULL, "Fell.").text(*address))[1] == "  \n".join(address)


def test_short_lines_beside_a_figure_are_prose():
    narrow = "The river rose", "In the night and", "By dawn it had", "Gone"
    sheet = Sheet().text(*FULL, "Fell.").text(*narrow).add("figure", area=(280, 280, 500, 400))
    assert blocks_of(sheet)[1] == " ".join(narrow)


def test_paragraphs_of_one_line_make_stanzas():
    sheet = Sheet()
    for stanza in range(2):
        sheet.y += 30 * stanza
        for line in VERSE:
            sheet.text(line)
    assert blocks_of(sheet) == ["  \n".join(VERSE)] * 2


def test_a_dialogue_stays_in_paragraphs():
    assert len(blocks_of(Sheet().text("Who is it?").text("It is me.").text("Come in."))) == 3


def picture_with(*strokes):
    pixels = np.full((HEIGHT, WIDTH, 3), 255, np.uint8)
    for rows, columns in strokes:
        pixels[rows, columns] = 0
    return pixels


RULE, DOTS = np.s_[165:167, 170:270], np.s_[165:167, 170:270:4]


@pytest.mark.parametrize(
    ("text", "strokes", "expected"),
    [
        ("Rivers            into the sea.", [RULE], "Rivers ______ into the sea."),
        ("Rivers            into the sea.", [DOTS], "Rivers ______ into the sea."),
        ("Rivers     —      into the sea.", [RULE], "Rivers ______ into the sea."),
        ("Rivers", [RULE], "Rivers ______"),
        ("Rivers            into the sea.", [], "Rivers into the sea."),
        ("Rivers            into the sea.", [np.s_[165:167, 90:500]], "Rivers into the sea."),
        ("Rivers     —      into the sea.", [np.s_[158:160, 205:225]], "Rivers — into the sea."),
    ],
    ids=["rule", "dots", "read as a dash", "at the end", "a gap", "underlined", "a dash"],
)
def test_a_blank_stays_a_blank(text, strokes, expected):
    (block,) = blocks_of(Sheet().text(text), source=picture_with(*strokes))
    assert block.replace("\\", "") == expected


def test_a_blank_between_two_blocks_of_a_row_is_one_blank():
    sheet = Sheet().text("Rivers").text("into the sea.", x=280, y=150, continues=True)
    (block,) = blocks_of(sheet, source=picture_with(RULE))
    assert block.replace("\\", "") == "Rivers ______ into the sea."


def test_a_danda_that_stands_apart_ends_its_word():
    assert blocks_of(Sheet().text("মান বের কর । x = ?")) == ["মান বের কর। x = ?"]


def test_the_dash_before_a_low_line_is_no_blank():
    sheet = Sheet().text("—   no.", size=0.7).text(*FULL)
    assert blocks_of(sheet, source=picture_with(np.s_[158:160, 101:123]))[0] == "— no."


@pytest.mark.parametrize("kind", ["figure", "table", "paragraph"])
def test_the_edge_of_a_block_and_the_stroke_of_another_line_are_no_blanks(kind):
    sheet = Sheet().text("Rivers")
    if kind == "figure":
        sheet.add("figure", area=(165, 165, 400, 400))
    elif kind == "table":
        sheet.table(["a", "b"], ["c", "d"], x=20, y=165, step=400)
    else:
        sheet.text("বাংলাদেশের নদী", x=165, y=165)
    blocks = blocks_of(sheet, source=picture_with(RULE))
    assert "Rivers" in blocks[0]
    assert "_" not in "".join(blocks)


def test_no_paragraph_ends_inside_a_word():
    (block,) = blocks_of(Sheet().text("They met to discuss the con-").text("struction of a dam."))
    assert block == "They met to discuss the construction of a dam."


@pytest.mark.parametrize(("end", "paragraphs"), [("and", 1), ("so:", 2), ("so.", 2)])
def test_a_ragged_line_in_mid_sentence_ends_no_paragraph(end, paragraphs):
    sheet = Sheet().text(
        "The river rose. The ferry lay at a tree,", f"Where Rahim had left it, safe {end}"
    )
    sheet.text("I saw that nobody dared to cross it now,", "Until the morning.", y=202)
    assert len(blocks_of(sheet)) == paragraphs
