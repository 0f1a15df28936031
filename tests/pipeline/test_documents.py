"""Kinds of documents, each drawn here and read with the shipped weights."""

from dataclasses import replace

import cv2
import numpy as np
import pytest
from rapidfuzz.distance import Levenshtein

from dafnet import OCR
from dafnet.pipeline import pages
from dafnet.pipeline.phrases import read_phrases
from dafnet.text.normalization import normalize

PROSE = normalize(
    "আমাদের গ্রামের পাশ দিয়ে একটি ছোট নদী বয়ে গেছে। বর্ষাকালে তার দুই কূল জলে ভরে যায়। তখন "
    "মাঝিরা পাল তুলে দূরের হাটে ধান নিয়ে যায়। শীতের সকালে চরের উপর অনেক পাখি এসে বসে। ছেলেরা "
    "সেখানে সারা দিন খেলা করে আর গান গায়। বিকেলে সবাই মিলে মাঠের ধারে বসে গল্প করে। রাত হলে "
    "আকাশে অনেক তারা দেখা যায়। তখন গ্রামের পথে আর কেউ থাকে না। ভোরের আলো ফুটলে আবার কাজ শুরু হয়।"
).split()
GOODS = ["চিকন চাল", "মসুর ডাল", "সরিষার তেল", "নতুন আলু", "সবুজ চা"]
EM = 30


def squeezed(text):
    return "".join(normalize(text).split())


def assert_reads(page, words):
    """The reader may miss a letter or two; a word out of place or a rule read as text is more."""
    assert Levenshtein.distance(squeezed(page.text), squeezed("".join(words))) <= 2


def grid_of(page):
    (table,) = (block for block in page.blocks if block.kind == "table")
    rows = [[""] * table.columns for _ in range(table.rows)]
    for cell in table.cells:
        rows[cell.row][cell.column] = squeezed(cell.text)
    return rows


def assert_grid(page, rows):
    assert grid_of(page) == [list(map(squeezed, row)) for row in rows]


@pytest.mark.parametrize("ruled", [False, True])
def test_columns_with_a_narrow_gutter_under_a_headline(ocr, leaf, ruled):
    leaf.put("নদীর ধারে আমাদের ছোট গ্রাম", 450, 50, 48, 0.5)
    first = leaf.column(PROSE, 40, 398, 100, 7)
    second = leaf.column(PROSE[len(first) :], 462, 398, 100)
    if ruled:
        leaf.rule((450, 95), (450, 430))
    page = ocr.read(leaf.image)
    assert [block.kind for block in page.blocks[:2]] == ["heading", "paragraph"]
    assert_reads(page, ["নদীর ধারে আমাদের ছোট গ্রাম", *first, *second])


def test_a_form_keeps_each_label_with_its_colon_and_value(ocr, leaf):
    rows = [("পিতার নাম", "করিম আলী"), ("জেলা", "রাজশাহী"), ("জন্মের সাল", "১৯৭৫"), ("পেশা", "শিক্ষক")]
    for number, (label, value) in enumerate(rows):
        for text, x in ((label, 60), (":", 330), (value, 400)):
            leaf.put(text, x, 80 + 60 * number)
    assert_grid(ocr.read(leaf.image), [(f"{label}:", value) for label, value in rows])


@pytest.mark.parametrize("dotted", [False, True])
def test_receipts_and_contents_are_read_row_by_row(ocr, leaf, dotted):
    values = ["৩", "৭", "১৫", "২৬", "১২৯"] if dotted else [f"৳ {n}৫.৭৫" for n in "১২৩৬৯"]
    for number, (name, value) in enumerate(zip(GOODS, values, strict=True)):
        y = 80 + 52 * number
        (_, start), (end, _) = leaf.put(name, 60, y), leaf.put(value, 800, y, align=1)
        for x in range(start + 14, end - 14, 9) if dotted else ():
            cv2.circle(leaf.image, (x, y + 8), 1, (0, 0, 0), -1)
    assert_grid(ocr.read(leaf.image), list(zip(GOODS, values, strict=True)))


def marks_table(leaf):
    rows = [["বার্ষিক পরীক্ষার ফল", "", ""], ["ক্রম", "বিষয়", "নম্বর"]]
    rows += [["১", "বাংলা", "৭"], ["২", "গণিত", ""], ["৩", "বিজ্ঞান", "৫"], ["৬", "ইতিহাস", "৯"]]
    leaf.image[120:180, 150:750] = 40, 70, 60
    leaf.put(rows[0][0], 450, 150, align=0.5, ink=(255, 255, 255), paper=(40, 70, 60))
    for number, row in enumerate(rows[1:]):
        for column, text in enumerate(row):
            if text:
                leaf.put(text, 250 + 200 * column, 210 + 60 * number, align=0.5)
    for y in range(180, 481, 60):
        leaf.rule((150, y), (750, y))
    for x in range(150, 751, 200):
        leaf.rule((x, 180), (x, 480))
    return rows


@pytest.mark.parametrize("degrees", [0, 3, 90])
def test_a_ruled_table_with_lone_digits_and_a_dark_merged_heading(ocr, leaf, degrees):
    rows = marks_table(leaf)
    turn = cv2.getRotationMatrix2D((450, 310), degrees, 1)
    page = ocr.read(cv2.warpAffine(leaf.image, turn, (900, 620), borderValue=(255, 255, 255)))
    assert_grid(page, rows)
    (table,) = page.blocks
    assert table.cells[0].column_span == 3
    outline = np.float32(table.polygon)
    assert all(cv2.pointPolygonTest(outline, w.polygon[0], True) > -2 for w in page.words)


def test_leaving_out_doubtful_words_keeps_the_table(ocr, leaf):
    marks_table(leaf)
    whole = ocr.read(leaf.image)
    least = float(np.median([word.confidence for word in whole.words]))
    page = OCR(min_confidence=least, threads=1).read(leaf.image)
    pairs = list(zip(*(np.ravel(grid_of(each)) for each in (page, whole)), strict=True))
    assert all(kept in text or not kept for kept, text in pairs[1:])
    assert len(page.words) < len(whole.words)


def test_a_circular_has_list_items_a_double_date_and_a_page_number(ocr, new_leaf):
    leaf = new_leaf(900, 1150)
    leaf.put("স্মারক নং ১২৩", 60, 170)
    for text, x, y in (("তারিখ:", 520, 170), ("১২ মাঘ ১৩৯৫", 630, 145), ("২৬ জুন ১৯৭৯", 630, 195)):
        leaf.put(text, x, y)
    items = [PROSE[:27], PROSE[27:52]]
    for number, words, top in zip(("১.", "২."), items, (280, 480), strict=True):
        leaf.column([number], 60, 100, top)
        leaf.column(words, 120, 720, top)
    leaf.put("২", 450, 1090)
    blocks = ocr.read(leaf.image).blocks
    assert [(block.kind, squeezed(block.text)) for block in blocks] == [
        ("paragraph", squeezed("স্মারক নং ১২৩")),
        ("paragraph", squeezed("তারিখ: ১২ মাঘ ১৩৯৫ ২৬ জুন ১৯৭৯")),
        ("list_item", "১." + "".join(items[0])),
        ("list_item", "২." + "".join(items[1])),
        ("footer", "২"),
    ]


def test_exam_options_follow_their_question_and_make_no_table(ocr, leaf):
    texts = []
    for number, y in zip("১২৩", (60, 230, 400), strict=True):
        texts.append(f"{number}. বাজার থেকে কী আনা হল?")
        leaf.put(texts[-1], 50, y)
        for at, (letter, name) in enumerate(zip("কখগঘ", GOODS, strict=False)):
            texts.append(f"({letter}) {name}")
            leaf.put(texts[-1], 90 + 400 * (at % 2), y + 50 + 50 * (at // 2))
    blocks = ocr.read(leaf.image).blocks
    assert [(b.kind, squeezed(b.text)) for b in blocks] == [
        ("list_item", squeezed(t)) for t in texts
    ]


@pytest.mark.parametrize("front", [0, 2])
def test_show_through_is_in_neither_text_nor_mask(ocr, new_leaf, leaf, front):
    back = new_leaf()
    back.column(PROSE * 2, 50, 800, 40, 11)
    words = leaf.column(PROSE, 50, 800, 50, front)
    seen = cv2.GaussianBlur(back.image[:, ::-1], (0, 0), 1.2) / 255
    page = ocr.read((leaf.image * (0.78 + 0.22 * seen) * 0.92).astype(np.uint8))
    assert squeezed(page.text) == "".join(words)
    assert (page.mask[160:] == 0).mean() < 0.0005
    assert not front or (page.mask[leaf.image[..., 0] < 60] == 0).mean() > 0.9


@pytest.mark.parametrize("dark_rows", [0, 2])
def test_faint_print_stays(ocr, leaf, dark_rows):
    words = leaf.column(PROSE, 50, 800, 50)
    ink = leaf.image[..., 0] < 60
    faint = leaf.image[48 + 46 * dark_rows :]
    faint[:] = 195 + faint.astype(int) * 60 // 255
    page = ocr.read(leaf.image)
    assert_reads(page, words)
    assert (page.mask[ink] == 0).mean() > 0.8


def test_bent_lines_stay_whole(ocr, leaf):
    words = leaf.column(PROSE, 50, 800, 110)
    straight = len(ocr.read(leaf.image).lines)
    xs, ys = np.meshgrid(np.arange(900, dtype=np.float32), np.arange(620, dtype=np.float32))
    bent = cv2.remap(leaf.image, xs, ys - 90 * (1 - xs / 900) ** 3, 1, borderValue=(255,) * 3)
    page = ocr.read(bent)
    assert_reads(page, words)
    assert len(page.lines) == straight


@pytest.mark.parametrize("mode", ["scene", "page"])
@pytest.mark.parametrize("turns", [1, 3])
def test_a_sideways_line_with_a_short_word_follows_the_upright_text(ocr, render, leaf, mode, turns):
    for number, name in enumerate(GOODS[:3]):
        leaf.put(name, 300, 150 + 90 * number, 56)
    line = np.rot90(render("বাহির পথ", 56, 0), turns)
    leaf.image[130 : 130 + len(line), 100 : 100 + line.shape[1]] = line
    assert ocr.read(leaf.image, mode).text.split("\n") == [*map(normalize, GOODS[:3]), "বাহির পথ"]


def test_a_drop_cap_begins_its_paragraph(ocr, new_leaf):
    leaf = new_leaf(1000, 300)
    lines = [
        "hen the rain had stopped, the boats went out",
        "again and the market opened on the other bank",
        "where people from the villages came to sell the",
        "fruit and the fish that they had brought with them.",
    ]
    _, right = leaf.put("W", 50, 120, 150)
    for number, line in enumerate(lines):
        leaf.put(line, right + 14 if number < 3 else 50, 78 + 44 * number)
    assert [squeezed(b.text) for b in ocr.read(leaf.image).blocks] == [
        squeezed("W" + "".join(lines))
    ]


def test_footnotes_keep_their_marks(ocr, leaf):
    texts = [" ".join(PROSE[start : start + 7]) for start in (0, 7, 14)]
    for number, text in enumerate(texts):
        _, right = leaf.put(text, 50, 60 + 50 * number)
        if number == 1:
            leaf.put("২", right + 3, 99, 21)
    leaf.rule((50, 300), (300, 300))
    leaf.put("২ এই কথা পুরোনো বই থেকে নেওয়া।", 50, 330, 23)
    note = "২ এই কথা পুরোনো বই থেকে নেওয়া।"
    blocks = ocr.read(leaf.image).blocks
    assert squeezed("".join(b.text for b in blocks[:-1])) == squeezed(
        f"{texts[0]}{texts[1]}২{texts[2]}"
    )
    assert squeezed(blocks[-1].text) == squeezed(note)


def test_a_signboard_is_no_table(ocr, leaf):
    for number, (left, right) in enumerate(zip(GOODS[:3], GOODS[2:], strict=True)):
        leaf.put(left, 60, 150 + 110 * number, 56)
        leaf.put(right, 520, 150 + 110 * number, 56)
    page = ocr.read(leaf.image)
    assert len(page.words) == 12
    assert "table" not in {block.kind for block in page.blocks}


def test_a_watermark_is_left_out(ocr, leaf):
    words = leaf.column(PROSE, 50, 800, 40, 4)
    leaf.put("SCHOOL", 450, 440, 150, 0.5, ink=(232, 232, 232))
    assert_reads(ocr.read(leaf.image), words)


def test_a_notes_raised_number_that_was_read_as_a_sign_is_read_again(ocr, leaf, monkeypatch):
    for number in range(3):
        _, right = leaf.put(" ".join(PROSE[7 * number : 7 * number + 7]), 50, 60 + 50 * number)
    leaf.put("২", right + 3, 149, 21)
    leaf.rule((50, 300), (300, 300))
    leaf.put("২", 50, 322, 18)
    leaf.put("এই কথা পুরোনো বই থেকে নেওয়া।", 70, 330, 25)

    def misreading(*arguments):
        read = read_phrases(*arguments)
        note = max(read, key=lambda each: each.words[0].quad[0, 1])
        note.words[0] = replace(note.words[0], text=">")
        return read

    monkeypatch.setattr(pages, "read_phrases", misreading)
    *_, last, note = ocr.read(leaf.image).text.split("\n")
    assert (last[-1], note[:4]) == ("২", "২ এই")
