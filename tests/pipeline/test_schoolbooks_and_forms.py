"""Notation, fractions, form fields and styles, drawn here and read with the shipped weights."""

import cv2
import numpy as np
import pytest

from dafnet.synthesis.fonts.dot_matrix import CHARACTERS
from dafnet.synthesis.fonts.library import FontLibrary
from dafnet.synthesis.fonts.typesetting import Style, draw, set_line
from dafnet.synthesis.rng import Rng
from dafnet.text.normalization import normalize
from tests.pipeline.documents import comb

pytestmark = pytest.mark.slow
BLACK = (0, 0, 0)
FILLER = ["আমাদের গ্রামের পাশ দিয়ে একটি ছোট নদী বয়ে গেছে।", "বর্ষাকালে তার দুই কূল জলে ভরে যায়।"]


@pytest.fixture
def page(leaf):
    """A leaf with two lines of prose at its top."""
    for number, text in enumerate(FILLER):
        leaf.put(text, 50, 60 + 55 * number)
    return leaf


def words_below(ocr, leaf, top=160):
    return [word for word in ocr.read(leaf.image, "page").words if word.polygon[3][1] > top]


def text_below(ocr, leaf):
    return " ".join(word.text or "?" for word in words_below(ocr, leaf))


@pytest.mark.parametrize(
    "text",
    [
        "পানির সংকেত H₂O আর লবণের NaCl",
        "এতে Cl এবং H পরমাণু থাকে",
        "এতে Cl এবং O পরমাণু থাকে",
        "০ থেকে ৯ পর্যন্ত",
        "০ টাকা",
        "আয়তন 64 cm³ এবং ভর 10⁴ গ্রাম",
        "Add 2½ cups and ¼ spoon",
        "Add ¾ spoon",
        "এখানে x² + 3x = 10 হলে",
    ],
)
def test_notation_is_read_exactly(ocr, render, text):
    text = normalize(text)
    assert ocr.read(render(text, margin=6), "line").text == text


@pytest.mark.parametrize(
    "corners",
    [
        [(-5, -5), (5, -5), (5, 5), (-5, 5)],
        [(-9, 0), (0, -9), (9, 0), (0, 9)],
        [(-9, -9), (10, 0), (-9, 9), (-3, 0)],
    ],
    ids=["square", "diamond", "arrowhead"],
)
def test_bullets_of_other_shapes_begin_list_items(ocr, page, corners):
    items = ["চিকন চাল কিনতে হবে", "মসুর ডাল আনতে হবে", "সরিষার তেল লাগবে"]
    for number, text in enumerate(items):
        y = 220 + 50 * number
        cv2.fillPoly(page.image, [np.add(corners, (80, y + 2))], BLACK, cv2.LINE_AA)
        page.put(text, 108, y)
    blocks = ocr.read(page.image, "page").blocks[-3:]
    assert [(block.kind, block.text) for block in blocks] == [
        ("list_item", normalize(f"• {text}")) for text in items
    ]


def test_a_long_arrow_is_read_between_its_two_sides(ocr, page):
    _, right = page.put("Zn + S", 100, 220)
    cv2.arrowedLine(
        page.image, (right + 30, 220), (right + 210, 220), BLACK, 2, cv2.LINE_AA, 0, 0.06
    )
    page.put("ZnS", right + 240, 220)
    assert text_below(ocr, page) == "Zn + S → ZnS"


@pytest.mark.parametrize("characters", ["৫২৭৩৯৬  ", "RAJA MIA", "20917"])
def test_characters_written_one_to_a_box_are_words(ocr, page, characters):
    page.put("পরিচিতি", 50, 223)
    comb(page, characters, 200)
    assert text_below(ocr, page) == f"পরিচিতি {characters.strip()}"


def test_check_boxes_keep_their_marks(ocr, page):
    marks = [], [[(54, 10), (59, 16), (67, 4)]], [[(54, 4), (66, 16)], [(54, 16), (66, 4)]]
    for number, paths in enumerate(marks):
        top = 200 + 55 * number
        cv2.rectangle(page.image, (50, top), (70, top + 20), BLACK, 1)
        lines = [np.add(path, (0, top)).astype(np.int32) for path in paths]
        cv2.polylines(page.image, lines, False, BLACK, 2, cv2.LINE_AA)
        page.put("আমি রাজি", 84, top + 8)
    assert text_below(ocr, page) == "☐ আমি রাজি ☑ আমি রাজি ☒ আমি রাজি"


def test_struck_words_are_read_and_marked(ocr, page):
    _, right = page.put("এবার চাঁদা", 50, 220)
    left, right = page.put("৩০০ টাকা", right + 12, 220)
    page.rule((left, 224), (right, 224))
    page.put("৫০০ টাকা হবে", right + 12, 220)
    styles = [(word.text, word.style) for word in words_below(ocr, page) if word.style]
    assert styles == [("৩০০", ("struck",)), ("টাকা", ("struck",))]


def test_only_the_bold_words_are_bold(ocr, page):
    bold = next(font for font in FontLibrary().families["bangla"][0] if "-Bold" in font.path.name)
    ink = draw([(set_line(["বিশেষ", "ঘোষণা"], Style("bangla", bold, bold), Rng()), 0, 0)], 0).ink
    ink = cv2.resize(ink, None, fx=0.6, fy=0.6, interpolation=cv2.INTER_AREA)
    page.image[205 : 205 + len(ink), 50 : 50 + ink.shape[1]] = 255 - ink[..., None]
    page.put("কাল থেকে হাট বসবে না।", 64 + ink.shape[1], 218)
    styles = [(word.text, word.style) for word in words_below(ocr, page, 0) if word.style]
    assert styles == [("বিশেষ", ("bold",)), ("ঘোষণা", ("bold",))]


def test_print_under_a_stamp_is_read(ocr, page):
    text = normalize("মোট ব্যয় হয়েছে ২৬,৭৫০ টাকা মাত্র")
    page.put(text, 50, 260)
    stamp = np.full_like(page.image, 255)
    for radius in (62, 90):
        cv2.circle(stamp, (330, 280), radius, (215, 80, 90), 3, cv2.LINE_AA)
    page.image = np.minimum(page.image, stamp)
    assert text in ocr.read(page.image, "page").text


def test_words_in_red_among_black_ones_are_kept(ocr, page):
    text = normalize("মোট ব্যয় হয়েছে ২৬,৭৫০ টাকা মাত্র")
    page.put(text, 50, 260)
    page.image[250:, 170:400, 0] = 255
    page.image = cv2.GaussianBlur(page.image, None, 1.6)
    assert text in ocr.read(page.image, "page").text


def test_dot_matrix_print_is_read(ocr, render):
    cells = render("TOTAL 475.30", em=13, margin=2)[..., 0] < 150
    dot = cv2.circle(np.zeros((25, 25), np.uint8), (12, 12), 9, 255, -1)
    ink = cv2.resize(np.kron(cells, dot), None, fx=0.2, fy=0.2, interpolation=cv2.INTER_AREA)
    assert ocr.read(255 - ink, "line").text == "TOTAL 475.30"


@pytest.mark.parametrize("pitch", [4, 6, 8])
def test_the_dots_of_dot_matrix_letters_are_no_dotted_rule(ocr, pitch):
    lines = [
        "NET PRICE 165",
        "BEST BEFORE 2026",
        "PACKED IN KHULNA",
        "THE BILL HERE",
        "KEEP IT DRY",
    ]
    dot = cv2.circle(np.zeros((40, 40), np.uint8), (20, 20), 15, 255, -1)
    dot = cv2.resize(dot, (pitch, pitch), interpolation=cv2.INTER_AREA)
    cells = np.zeros((12 * len(lines) + 12, 116), np.uint8)
    for row, line in enumerate(lines):
        for column, letter in enumerate(line):
            form = CHARACTERS.get(letter, ["0" * 7])[0]
            x, y = 8 + 6 * column, 8 + 12 * row
            cells[y : y + 7, x : x + 5] = [
                [int(n) for n in f"{int(each, 32):05b}"] for each in form
            ]
    assert ocr.read(255 - np.kron(cells, dot), "page").text.split() == " ".join(lines).split()


def test_a_page_in_cyrillic_gets_no_text_even_where_it_looks_latin(ocr, render):
    lines = "Мы живём в большом городе", "здесь много школ и улиц", "наш новый РЕСТОРАН закрыт"
    words = ocr.read(render("\n".join(lines))).words
    assert len({word.polygon[0][1] // 50 for word in words}) >= 3
    assert {(word.script, word.text) for word in words} == {("other", None)}
