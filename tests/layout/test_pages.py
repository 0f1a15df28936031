"""Kinds of pages, typed here with their exact words, so that only layout takes part."""

import cv2
import numpy as np
import pytest

from benchmarks.documents import laid_out
from dafnet.datasets import WordLabel
from dafnet.datasets.samples import box

# Pixels: the height of a word, the width of a character, and the pitch of lines.
HIGH, WIDE, PITCH = 20, 10, 28
FULL = "the quick brown foxes jump over the lazy dogs and run on to the old mill by"


class Typed:
    """A page in a typeface whose characters are all equally wide."""

    def __init__(self, width=900, height=900):
        self.image, self.words = np.full((height, width, 3), 255, np.uint8), []

    def put(self, text, x, y, size=1.0, grey=0):
        """Lines from the top left corner on."""
        wide, high = WIDE * size, HIGH * size
        for row, line in enumerate(text.split("\n")):
            left, top = x, y + row * PITCH * size
            for word in line.split(" "):
                if word:
                    outline = box(left, top, left + wide * len(word), top + high)
                    self.words.append(WordLabel(outline, "latin", word))
                for number in range(len(word)):
                    centre = round(left + wide * (number + 0.5)), round(top + high / 2)
                    axes = round(0.25 * wide), round(0.3 * high)
                    cv2.ellipse(self.image, centre, axes, 0, 0, 360, (grey,) * 3, round(size**2))
                left += wide * (len(word) + 0.6)

    def rule(self, left, top, right, bottom):
        cv2.rectangle(self.image, (left, top), (right, bottom), (0, 0, 0))

    def blocks(self):
        return laid_out(self.image, self.words).blocks

    def read(self):
        return [(block.kind, " ".join(block.text.split())) for block in self.blocks()]

    def tables(self):
        return [
            [[cell.text for cell in block.cells if cell.row == row] for row in range(block.rows)]
            for block in self.blocks()
            if block.cells
        ]


@pytest.fixture
def page():
    return Typed()


def prose(line, count):
    """Lines of the same words, each in another order, so that no river runs through them."""
    words = line.split()
    return "\n".join(" ".join(np.roll(words, 2 * number)) for number in range(count))


def put_rows(page, rows, xs, top, pitch=PITCH):
    for number, row in enumerate(rows):
        for text, x in zip(row, xs, strict=True):
            page.put(text, x, top + pitch * number)


@pytest.mark.parametrize("misread", ["c,", "."])
def test_a_misread_marker_in_line_with_others_opens_an_item(page, misread):
    for number, marker in enumerate(("a.", "b.", misread, "d.")):
        page.put(marker, 60, 200 + 2 * PITCH * number)
        page.put(f"{FULL};\nand so on;", 110, 200 + 2 * PITCH * number)
    assert page.read() == [
        ("list_item", f"{marker} {FULL}; and so on;") for marker in ("a.", "b.", misread, "d.")
    ]


@pytest.mark.xfail(strict=True, reason="the order network joins a full line to the next")
def test_a_line_in_another_colour_is_another_block(page):
    page.put(FULL, 60, 200, grey=120)
    page.put(f"{FULL}\n{FULL}\nthe end.", 60, 200 + PITCH)
    assert [text for _, text in page.read()] == [FULL, f"{FULL} {FULL} the end."]


def test_logos_in_both_corners_are_a_header(page):
    page.put("our\nschool", 40, 8)
    page.put("BRAND", 720, 15, 2)
    page.put(prose(FULL, 6), 60, 120)
    assert [kind for kind, _ in page.read()] == ["header"] * 3 + ["paragraph"]


def test_a_footer_may_be_larger_than_the_text(page):
    page.put(prose(FULL, 6), 60, 120)
    page.put("annual report of the bank", 500, 850, 1.4)
    assert page.read()[-1] == ("footer", "annual report of the bank")


def test_a_list_does_not_take_the_headings_of_the_table_below(page):
    items = [(f"{number}.", f"{FULL}.") for number in range(1, 5)]
    rows = [["no", "goods", "price", "sum"], *([f"{n}", "rice", "12", "60"] for n in range(1, 5))]
    put_rows(page, items, (60, 130), 200)
    put_rows(page, rows, (60, 200, 450, 700), 200 + 4 * PITCH + 10)
    assert [kind for kind, _ in page.read()] == ["list_item"] * 4 + ["table"]
    assert page.tables() == [rows]


def test_two_columns_of_names_beside_figures_are_no_prose(page):
    rows = [[f"{n}", "abdul karim", "upper rajshahi"[: 11 + n % 2], f"{n}50"] for n in range(1, 13)]
    put_rows(page, rows, (60, 150, 330, 520), 200)
    assert page.tables() == [rows]


def test_a_story_that_starts_beside_another_does_not_cut_it(page):
    line = "foxes jump over the dog"
    page.put(prose(line.replace("dog", "cat"), 20), 40, 100)
    for x in (310, 580):
        page.put(prose(line, 8), x, 100)
        page.put(prose(line, 9), x, 100 + 11 * PITCH)
    page.put("second story here", 400, 100 + 9 * PITCH - 6, 1.6)
    words = " ".join(text for _, text in page.read()).split()
    ends = [word for word in words if word in ("cat", "dog", "story")]
    assert ends == ["cat"] * 20 + ["dog"] * 16 + ["story"] + ["dog"] * 18


def test_a_blank_of_a_rule_and_dashes_keeps_its_line_whole(page):
    page.put("report for", 100, 200)
    page.rule(205, 214, 270, 214)
    for x in range(276, 370, 9):
        page.rule(x, 213, x + 4, 214)
    page.put("of the year", 380, 200)
    page.put(f"{FULL}\n{FULL}", 60, 300)
    assert page.read()[0][1] == "report for of the year"


def test_a_subject_and_a_reference_are_no_table(page):
    subject = f"{prose(FULL[:58], 2)}\nof it."
    put_rows(page, [("Subject:", subject), ("Ref:", "memo of 12 may.")], (60, 170), 120, 3 * PITCH)
    page.put(prose(FULL, 3), 60, 260)
    assert page.read()[:2] == [
        ("paragraph", " ".join(["Subject:", *subject.split()])),
        ("paragraph", "Ref: memo of 12 may."),
    ]


SIGNED = ["(Rahim Uddin)", "Section Officer", "Land Office", "Dhaka"]
COPIES = [
    "The Secretary, Cabinet Division.",
    "The Chief Accounts Officer.",
    "Office copy.",
    "File.",
]


@pytest.mark.parametrize("lines_down", [-2, 1.4, 2])
def test_a_signature_stays_whole_beside_a_list_of_copies(page, lines_down):
    items = [(f"{number}.", text) for number, text in enumerate(COPIES, 1)]
    page.put(prose(FULL, 3), 60, 100)
    put_rows(page, items, (60, 110), 300)
    page.put("\n".join(SIGNED[:3]), 620, 300 + lines_down * PITCH)
    copies = list(map(" ".join, items))
    texts = [text for _, text in page.read()[1:]]
    assert [text for text in texts if text[0].isdigit()] == copies
    assert " ".join(texts) in (" ".join(SIGNED[:3] + copies), " ".join(copies + SIGNED[:3]))


def test_three_signatures_are_no_table(page):
    page.put(prose(FULL, 3), 60, 100)
    put_rows(page, [[line] * 3 for line in SIGNED], (80, 360, 640), 300)
    assert [text for _, text in page.read()[1:]] == SIGNED * 3


def test_a_table_leaves_the_date_and_title_above_it_and_the_list_below(page):
    put_rows(page, [("memo 12.00.123", "Date: 12 may")], (60, 720), 150)
    page.put("Notice", 420, 200)
    rows = [["no", "goods", "price"], *([f"{n}", "rice", "12"] for n in range(1, 5))]
    put_rows(page, rows, (240, 420, 600), 250, 34)
    put_rows(
        page,
        zip(("1.", "2.", "3."), prose(FULL[:44], 3).split("\n"), strict=True),
        (60, 110),
        440,
        34,
    )
    assert page.tables() == [rows]
    assert [kind for kind, _ in page.read()[-3:]] == ["list_item"] * 3


def test_a_double_date_follows_a_number_that_stands_a_little_lower(page):
    page.put("memo 12.00.123", 60, 211)
    page.put("Date:", 600, 200)
    page.put("12 magh 1395\n26 june 1979", 680, 186)
    page.put(prose(FULL, 3), 60, 270)
    assert [text[:4] for _, text in page.read()[:2]] == ["memo", "Date"]


def test_centred_names_are_cells_and_no_columns_of_prose(page):
    rows = [[f"abdul {'k' * (4 + n % 4 * 2)}", f"upper {'r' * (4 + n % 3 * 3)}"] for n in range(12)]
    for number, row in enumerate(rows):
        for text, middle in zip(row, (200, 500), strict=True):
            page.put(text, middle - WIDE * len(text) / 2, 200 + PITCH * number)
    assert page.tables() == [rows]


@pytest.mark.xfail(strict=True, reason="the order network joins the two")
def test_a_form_that_stands_far_below_a_table_is_another(page):
    rows = [[f"{n}", "rice", "12", "60"] for n in range(1, 5)]
    put_rows(page, rows, (60, 200, 450, 700), 200)
    put_rows(page, [("name:", "karim"), ("post:", "clerk"), ("town:", "bogra")], (60, 200), 350)
    assert [len(table) for table in page.tables()] == [4, 3]


def test_a_form_whose_colons_stand_alone_in_one_row_only(page):
    rows = [("Post", ": Head teacher"), ("Town", ": Khulna"), ("Founded", ": 1984")]
    page.put("Name", 100, 100)
    page.put(":", 300, 100)
    page.put("Model school", 345, 100)
    put_rows(page, rows, [100, 300], 100 + 36, pitch=36)
    assert page.tables() == [[["Name :", "Model school"], *map(list, rows)]]


def test_an_underline_in_a_high_cell_makes_no_row(page):
    rows = [["goods", "price", "sum"], *[["rice", "12", "60"]] * 4]
    put_rows(page, rows[:1], (70, 230, 390), 205)
    put_rows(page, rows[1:], (70, 230, 390), 270, pitch=40)
    for top, bottom in ((200, 260), (260, 300), (300, 340), (340, 380), (380, 420)):
        for left in (60, 220, 380):
            page.rule(left, top, left + 160, bottom)
    page.rule(221, 230, 320, 230)
    assert page.tables() == [rows]
