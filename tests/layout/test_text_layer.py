"""A PDF's own words in place of what was read. Most readings are made up, to be wrong at will."""

import re

import numpy as np
import pikepdf
import pytest
from pikepdf import Dictionary, Name

from dafnet import OCR
from dafnet.inputs import load_page
from dafnet.layout.text_layer.merging import with_embedded_text
from dafnet.layout.text_layer.shown import ShownText
from dafnet.layout.text_layer.words import layer_words
from dafnet.results import Block, Cell, Line, Page, Word
from tests.typeset_pdfs import ALPHABET, BANGLA, ENGLISH, embedded, row, saved, typeset


def merged(pdf, page, alphabet=ALPHABET):
    layer = load_page(saved(pdf)).embedded_text
    return with_embedded_text(page, ShownText.of(layer), alphabet) if layer else page


def typed(content, rotate=0):
    """A page in Helvetica, of 300 × 144 points."""
    pdf = pikepdf.new()
    page = pdf.add_blank_page(page_size=(300, 144))
    font = Dictionary(Subtype=Name.Type1, BaseFont=Name.Helvetica, Encoding=Name.WinAnsiEncoding)
    page.Resources, page.Rotate = Dictionary(Font=Dictionary(F=font)), rotate
    page.Contents = pdf.make_stream(f"/F 14 Tf {content}".encode("cp1252"))
    return pdf


def texts(pdf):
    return [word.text for word in layer_words(load_page(saved(pdf)).embedded_text)]


@pytest.mark.parametrize("marked", [False, True])
def test_sound_words_replace_readings_with_their_boxes_and_full_confidence(marked):
    rows = [
        row(BANGLA[0], read=BANGLA[0].replace("নদী", "নদি")),
        row("Add 5 µg to 10⁶ or ½ of m²", read="Add 5 pg to 106 or 12 of m?", font="B"),
        row("মোট 88 জন 8 কেজি", read="মোট ৪৪ জন ৪ কেজি"),
        row("seat O1 lO Il 5O", read="seat 01 10 II SO", font="C"),
    ]
    pdf, read = typeset(*rows, marked=marked)
    page = merged(pdf, read)
    assert page.text.splitlines() == [each.text for each in rows]
    assert {word.confidence for word in page.words} == {1}
    assert [word.script for word in page.lines[2].words[:2]] == ["bangla", "latin"]
    for word, reading in zip(page.words, read.words, strict=True):
        assert np.abs(np.subtract(word.polygon, reading.polygon)).max() <= 22


@pytest.mark.parametrize("sure", [0.99, 0.4])
@pytest.mark.parametrize("kind", ["legacy", "hidden", "drawn order"])
def test_garbage_and_hidden_text_are_not_taken(kind, sure):
    rows = {
        "legacy": [row(text, "legacy", sure=sure) for text in BANGLA],
        "hidden": [row(text, mode=3, sure=sure) for text in BANGLA],
        "drawn order": [row(BANGLA[0], "আমােদর েছাট নদী চেল বাঁেক বাঁেক", sure=sure)],
    }
    pdf, page = typeset(*rows[kind])
    assert merged(pdf, page) == page


@pytest.mark.parametrize("kind", ["scrambled", "foreign"])
def test_well_formed_garbage_is_not_taken(kind):
    pdf, page = typeset(*(row(text, kind) for text in BANGLA))
    assert merged(pdf, page) == page


def test_a_legacy_font_of_digits_or_of_an_unread_script_is_not_taken():
    for each in (row("৫", "5"), row("ab cd ef", read="? ? ?")):
        pdf, page = typeset(each)
        assert merged(pdf, page) == page


def test_only_the_sound_font_of_a_page_is_taken():
    english = row(ENGLISH, font="B", read=ENGLISH.replace("bread", "broad"))
    page = merged(*typeset(row(BANGLA[0], "legacy"), english))
    assert page.text.splitlines() == [BANGLA[0], ENGLISH]
    assert [word.confidence for word in page.words] == [0.99] * 6 + [1] * 4


@pytest.mark.parametrize(
    ("text", "script"),
    [("한국어 문서 입니다", "korean"), ("தமிழ் மொழி நூல்", "other"), ("сор рост хор", "other")],
)
def test_a_script_that_is_not_read_is_taken(text, script):
    page = merged(*typeset(row("abc def ghi", text, read="? ? ?"), marked=True))
    assert page.text == text and {word.script for word in page.words} == {script}


@pytest.mark.parametrize("stated", [False, True])
def test_arabic_comes_in_the_order_of_reading(stated):
    """Glyphs are drawn from the left, and lam with alef is one of them."""
    drawn = ["2", "4", " ", "م", "لا", "س", " ", "ب", "ا", "ت", "ك"]
    pdf, page = typeset(row("abcde fghij klmno", read="? ? ?"))
    table = [(0, "?", 0), *((3, " ", 600) if t == " " else (40, t, 600) for t in drawn)]
    pdf.pages[0].Resources.Font.A = embedded(pdf, table)
    shown = [f"<{n:04x}> Tj" for n in range(1, len(table))]
    if stated:
        marks = (f"/Span <</ActualText <FEFF{t.encode('utf-16-be').hex()}>>> BDC" for t in drawn)
        shown = [f"{mark} {glyph} EMC" for mark, glyph in zip(marks, shown, strict=True)]
    pdf.pages[0].Contents.write(f"BT /A 14 Tf 20 114 Td {' '.join(shown)} ET".encode())
    assert merged(pdf, Page(page.width, page.height)).text == "كتاب سلام 24"


def test_a_conjunct_that_is_drawn_glyph_by_glyph_stays_in_its_word():
    pdf, page = typeset(row(BANGLA[0]), marked=True)
    content = pdf.pages[0].Contents.read_bytes().decode()
    apart = re.sub(r"BDC <(\w{4})(\w+)> Tj", r"BDC <\1> Tj <\2> Tj", content)
    pdf.pages[0].Contents.write(apart.encode())
    words = merged(pdf, page).words
    assert apart != content and [word.text for word in words] == BANGLA[0].split()
    assert np.allclose(
        [w.polygon[1][0] for w in words], [w.polygon[1][0] for w in page.words], atol=9
    )


@pytest.mark.parametrize(
    ("parts", "text"),
    [
        (["10", ("6", 5)], "10⁶"),
        (["H", ("2", -3), "O"], "H₂O"),
        (["s", ("-1", 5), ","], "s⁻¹,"),
        ([("14", 5), "C"], "¹⁴C"),
        (["1", ("st", 5)], "1st"),
        (["V", ("CC", -3)], "V_CC"),
        (["S", ("MALL", 0)], "SMALL"),
        (["x=", ("2", -5)], "x= 2"),
    ],
)
def test_small_type_off_the_line_is_notation(parts, text):
    steps = (
        f"/F 14 Tf 0 Ts ({part}) Tj"
        if isinstance(part, str)
        else "/F 9 Tf {1} Ts ({0}) Tj".format(*part)
        for part in parts
    )
    assert texts(typed(f"BT 20 99 Td {' '.join(steps)} ET")) == text.split()


def test_a_cluster_whose_last_glyph_reaches_past_the_next_letter_is_given_once():
    span = "/Span <</ActualText <FEFF09B009CD09A509BF>>> BDC (i) Tj 4 0 Td (z) Tj 9 0 Td (') Tj EMC"
    last = "/Span <</ActualText <FEFF0995>>> BDC -1 0 Td (k) Tj EMC"
    assert texts(typed(f"BT 20 99 Td {span} {last} ET")) == ["র্থিক"]


def test_a_narrow_space_that_is_drawn_alone_parts_clusters():
    first, second = (f"/Span <</ActualText <FEFF099{n}>>> BDC (k) Tj EMC" for n in (5, 6))
    assert texts(typed(f"BT 20 99 Td {first} ( ) Tj 8.5 0 Td {second} ET")) == ["ক", "খ"]


def test_a_sign_that_is_drawn_after_its_word_takes_its_place():
    assert texts(typed("BT 20 99 Td [(at 7) -278 (11)] TJ 23.35 0 Td (:) Tj ET")) == ["at", "7:11"]


def test_an_accent_that_is_drawn_apart_joins_its_letter():
    assert texts(typed("BT 20 99 Td [(caf) -110 (´) 443 (e it´s)] TJ ET")) == ["café", "it's"]


def test_words_end_at_gaps_and_leaders_and_keep_a_last_hyphen():
    content = "[(one) -300 (two) -20 (fold)] TJ ( Index.......12 com-) Tj 0 -16 Td (pute) Tj"
    expected = ["one", "twofold", "Index", "12", "com-", "pute"]
    assert texts(typed(f"BT 20 99 Td {content} ET")) == expected


@pytest.mark.parametrize(
    "secret",
    [
        "1 g BT 20 50 Td (secret) Tj ET",
        "BT 20 50 Td (secret) Tj ET 15 40 99 25 re f",
        "BT 20 50 Td (secret) Tj ET 36 40 99 25 re f",
        "BT 20 50 Td (secret) Tj ET 1 g 15 40 99 25 re f 0 g BT 20 50 Td (public) Tj ET",
        "BT 20 -50 Td (secret) Tj ET",
        "0 0 9 9 re W n BT 20 50 Td (secret) Tj ET",
    ],
    ids=["white", "redacted", "half redacted", "patched", "off the page", "clipped"],
)
def test_text_that_does_not_show_is_not_given_away(secret):
    page = merged(typed(f"BT 20 99 Td (Fresh bread) Tj ET {secret}"), Page(1250, 600))
    assert page.text == "Fresh bread"


def test_a_glyph_without_a_character_leaves_its_word_to_the_reader():
    pdf, page = typeset(row("Fresh bread a+b"))
    stream = pdf.pages[0].Resources.Font.A.ToUnicode
    stream.write(stream.read_bytes().replace(b"> <002b>", b"> <0020>"))
    words = merged(pdf, page).words
    assert [(w.text, w.confidence) for w in words] == [("Fresh", 1), ("bread", 1), ("a+b", 0.99)]


def test_words_that_the_reader_missed_join_their_line_or_cell_or_stand_alone():
    pdf, page = typeset(row(ENGLISH), row("lost"), row("Last line"))
    read = page.filtered(lambda word: word.text not in ("bread", "lost"))
    assert merged(pdf, read).text == page.text
    pdf = typed("BT 20 99 Td (Rice) Tj 150 0 Td (12) Tj 0 -40 Td (7) Tj -150 0 Td (Salt) Tj ET")
    found = [line for line in merged(pdf, Page(1250, 600)).lines if line.text != "7"]
    found.sort(key=lambda line: ["Rice", "12", "Salt"].index(line.text))
    cells = (*(Cell(*divmod(n, 2), lines=(n,)) for n in range(3)), Cell(1, 1))
    table = Block("table", ((50, 99), (999, 99), (999, 400), (50, 400)), (0, 1, 2), "", 2, 2, cells)
    page = merged(pdf, Page(1250, 600, tuple(found), blocks=(table,)))
    assert [cell.text for cell in page.blocks[0].cells] == ["Rice", "12", "Salt", "7"]


def test_a_stacked_fraction_stays_one_word():
    pdf = typed("BT 24 108 Td (2) Tj -4 -17 Td (18) Tj ET 20 104 16 1 re f")
    box = (80, 100), (152, 100), (152, 225), (80, 225)
    page = Page(1250, 600, (Line(box, (Word(box, "latin", 1, "2/13", 0.6),)),))
    assert merged(pdf, page).text == "2/18"


@pytest.mark.slow
@pytest.mark.parametrize("rotate", [0, 90, 180])
def test_ocr_gives_the_layers_words_and_reads_the_rest(ocr, render, rotate):
    lines = ["Reference IO10-OI01-l1I0 is settled", "Take 5 µg or ½ tablet at night"]
    pdf = typed(f"BT 20 110 Td ({lines[0]}) Tj 0 -24 Td ({lines[1]}) Tj ET", rotate)
    pixels = render("আমার দেশ", em=56)
    height, width = pixels.shape[:2]
    image = pdf.make_stream(pixels.tobytes(), Subtype=Name.Image, Width=width, Height=height)
    image.ColorSpace, image.BitsPerComponent = Name.DeviceRGB, 8
    pdf.pages[0].Resources.XObject = Dictionary(I=image)
    pdf.pages[0].contents_add(f" {width * 0.24} 0 0 {height * 0.24} 15 45 cm /I Do".encode())
    page = ocr.read(saved(pdf))
    assert page.text.splitlines() == [*lines, "আমার দেশ"]
    assert {word.confidence for line in page.lines[:2] for word in line.words} == {1}


@pytest.mark.slow
def test_the_least_confidence_spares_the_layers_words():
    data = saved(typed("BT 20 99 Td (Fresh bread lO1I) Tj ET"))
    assert OCR(threads=1, min_confidence=1).read(data).text == "Fresh bread lO1I"
