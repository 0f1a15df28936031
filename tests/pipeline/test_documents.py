"""Kinds of documents, each drawn here and read with the shipped weights."""

import cv2
import numpy as np
import pytest
from rapidfuzz.distance import Levenshtein

from dafnet import OCR, Document
from dafnet.text.normalization import normalize
from tests.pipeline.documents import GOODS, PROSE, assert_grid, assert_reads, grid_of, squeezed

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("dotted", [False, True])
def test_receipts_and_contents_are_read_row_by_row(ocr, leaf, dotted):
    values = ["৩", "৭", "১৫", "২৬", "১২৯"] if dotted else [f"৳ {n}৫.৭৫" for n in "১২৩৬৯"]
    for number, (name, value) in enumerate(zip(GOODS, values, strict=True)):
        y = 80 + 52 * number
        (_, start), (end, _) = leaf.put(name, 60, y), leaf.put(value, 800, y, align=1)
        for x in range(start + 14, end - 14, 9) if dotted else ():
            cv2.circle(leaf.image, (x, y + 8), 1, (0, 0, 0), -1)
    assert_grid(ocr.read(leaf.image), list(zip(GOODS, values, strict=True)))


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


@pytest.mark.parametrize("text", ["DRAFT", "নমুনা কপি"])
def test_a_watermark_under_the_text_cuts_no_word(ocr, new_leaf, text):
    leaf, mark = new_leaf(), new_leaf()
    words = leaf.column(PROSE, 50, 800, 140, 7)
    mark.put(text, 450, 300, 200, 0.5, ink=(220, 220, 220))
    stems = cv2.erode(mark.image, np.ones((9, 9), np.uint8))
    page = ocr.read(np.minimum(leaf.image, stems))
    assert page.text.split() == words


@pytest.mark.parametrize(("ink", "paper"), [(215, 255), (255, 210)])
@pytest.mark.parametrize("top", [60, 300])
def test_a_pale_headline_is_no_watermark(ocr, leaf, ink, paper, top):
    leaf.image[top - 55 : top + 55] = paper
    leaf.put("আমাদের ছোট গ্রাম", 450, top, 110, 0.5, ink=(ink,) * 3, paper=(paper,) * 3)
    words = leaf.column(PROSE, 50, 800, top + 90, 5)
    assert_reads(ocr.read(leaf.image), ["আমাদের ছোট গ্রাম", *words])


@pytest.mark.parametrize("dotted", [False, True])
def test_a_blank_keeps_the_stop_after_it(ocr, leaf, dotted):
    leaf.column(PROSE, 50, 800, 30, 4)
    rows = [("আমাদের দেশের নাম", "।"), ("তোমার বয়স কত", "?"), ("সূর্য ওঠে পূর্ব", "।")]
    for number, (text, stop) in enumerate(rows):
        y = 290 + 60 * number
        _, end = leaf.put(text, 50, y)
        for x in range(end + 12, end + 180, 8 if dotted else 1):
            cv2.circle(leaf.image, (x, y + 10), 1, (0, 0, 0), -1)
        leaf.put(stop, end + 188, y)
    document = Document("blanks")
    document.add([ocr.read(leaf.image)], leaf.image)
    markdown = document.markdown.replace("\\", "")
    assert all(normalize(f"{text} ______{stop}") in markdown for text, stop in rows)


def test_a_label_keeps_its_colon_before_a_dotted_blank(ocr, leaf):
    leaf.column(PROSE, 50, 800, 30, 4)
    labels = ["পিতার নাম", "গ্রাম", "জন্ম তারিখ", "পেশা"]
    for number, label in enumerate(labels):
        y = 280 + 60 * number
        _, end = leaf.put(label, 50, y)
        dots = [
            (end + 13, y - 5),
            (end + 13, y + 8),
            *((end + 26 + 8 * n, y + 8) for n in range(30)),
        ]
        for dot in dots:
            cv2.circle(leaf.image, dot, 2, (0, 0, 0), -1)
    text = squeezed(ocr.read(leaf.image).text)
    assert all(squeezed(f"{label}:") in text for label in labels)


def test_ditto_marks_stay_in_their_cells(ocr, leaf):
    rows = [["ক্রম", "পণ্যের নাম", "একক"], ["১", GOODS[0], "কেজি"]]
    rows += [[number, name, '"'] for number, name in zip("২৩৪", GOODS[1:], strict=False)]
    xs, ys = (150, 260, 560, 700), range(120, 421, 60)
    for row, y in zip(rows, ys, strict=False):
        for text, x in zip(row, xs, strict=False):
            leaf.put(text, x + 30, y + 30, 40 if text == '"' else 30)
    for y in ys:
        leaf.rule((xs[0], y), (xs[-1], y))
    for x in xs:
        leaf.rule((x, ys[0]), (x, ys[-1]))
    assert_grid(ocr.read(leaf.image), rows)


@pytest.mark.parametrize("dash", [0, 7])
def test_dotted_and_dashed_rules_part_a_tables_cells(ocr, leaf, dash):
    rows = [
        ["ক্রম", "পণ্যের নাম", "দাম"],
        *([n, name, f"{n}৫"] for n, name in zip("১২৩", GOODS, strict=False)),
    ]
    xs, ys = (150, 260, 560, 700), range(120, 361, 60)
    for row, y in zip(rows, ys, strict=False):
        for text, x in zip(row, xs, strict=False):
            leaf.put(text, x + 12, y + 30)
    for at in range(0, 550, 11):
        for y in ys:
            leaf.rule((150 + at, y), (150 + at + dash, y))
        for x in xs if at < 240 else ():
            leaf.rule((x, 120 + at), (x, 120 + at + dash))
    page = ocr.read(leaf.image)
    assert_grid(page, rows)
    assert np.abs(np.subtract(page.blocks[0].polygon[::2], [(150, 120), (700, 360)])).max() < 20


def test_the_numbers_of_lines_stay_out_of_the_text(ocr, leaf):
    words = leaf.column(PROSE, 130, 720, 60)
    for number in range(len(ocr.read(leaf.image).lines)):
        leaf.put(str(number + 1), 70, 78 + 46 * number, 22, align=1)
    assert_reads(ocr.read(leaf.image), words)


@pytest.fixture
def framed_story(ocr, new_leaf):
    leaf = new_leaf(1300, 1150)
    leaf.put("নদীর ধারে আমাদের ছোট গ্রাম", 650, 90, 64, 0.5)
    noise = np.random.default_rng(0).integers(0, 256, (9, 16, 3), np.uint8)
    leaf.image[160:560, 60:1240] = cv2.resize(noise, (1180, 400), interpolation=cv2.INTER_CUBIC)
    words = []
    for left in (60, 470, 880):
        words += leaf.column((PROSE * 3)[len(words) :], left, 360, 590, 11)
        leaf.rule((left - 25, 580), (left - 25, 1120))
    cv2.rectangle(leaf.image, (35, 30), (1265, 1120), (0, 0, 0), 2)
    return ocr.read(leaf.image), words


def beyond_the_photo(figure):
    return np.subtract(figure.polygon[::2], [(60, 160), (1240, 560)]) * [[-1], [1]]


@pytest.mark.xfail(strict=True, reason="the layout network takes in the headline above it")
def test_a_framed_storys_figure_ends_with_its_photo(framed_story):
    figures = (block for block in framed_story[0].blocks if block.kind == "figure")
    assert max(beyond_the_photo(figure).max() for figure in figures) < 60


def test_a_framed_storys_photo_is_one_figure(framed_story):
    (figure,) = (block for block in framed_story[0].blocks if block.kind == "figure")
    assert beyond_the_photo(figure).min() > -0.02 * 1180


def test_a_framed_story_is_read_by_its_columns_and_its_photo_is_no_text(framed_story):
    page, words = framed_story
    heading, *rest = page.blocks
    figures = [block for block in rest if block.kind == "figure"]
    others = rest[len(figures) :]
    assert heading.kind == "heading"
    assert {block.story for block in page.blocks} == {1}
    assert {block.kind for block in others} == {"paragraph"}
    assert Levenshtein.distance(squeezed("".join(b.text for b in others)), "".join(words)) <= 3


@pytest.mark.parametrize("drop", [2, 5, 8])
def test_the_ends_of_a_blank_are_not_read_as_dashes(ocr, leaf, drop):
    rows = [("সকালে আকাশে", "দেখা যায়।"), ("আমাদের গ্রামের", "খুব ছোট।"), ("মাঝি নদীতে", "চালায়।")]
    for y, (start, end) in zip(range(100, 400, 60), rows, strict=False):
        _, x = leaf.put(start, 100, y)
        leaf.image[y + drop, x + 6 : x + 186] = 0
        leaf.put(end, x + 192, y)
    page = ocr.read(leaf.image, "page")
    assert [word.text for word in page.words] == normalize(" ".join(map(" ".join, rows))).split()


@pytest.mark.parametrize("turns", [1, 3])
def test_a_short_number_on_its_side_is_read(ocr, leaf, render, turns):
    leaf.column(PROSE, 100, 640, 60)
    year = np.rot90(
        cv2.resize(render("২০১৮", 40, 0), (46, 30), interpolation=cv2.INTER_AREA), turns
    )
    leaf.image[540:586, 830:860] = year
    assert ocr.read(leaf.image, "page").words[-1].text == "২০১৮"
