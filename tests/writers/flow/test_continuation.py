import pytest

from dafnet import Document
from tests.printed_pages import CLOSED, FULL, OPEN, Sheet, blocks_of, document_of

INDENTED = ["   Then the rain stopped, and the water,", *FULL[1:], "Fell."]


def joins(first, second):
    return document_of(first, second).pages[1].blocks[0].continues


def test_a_sentence_goes_on_across_the_page():
    sheets = Sheet().text(*FULL, OPEN), Sheet().text("Padma Ghat until noon.").text("Next.")
    assert blocks_of(*sheets) == [" ".join([*FULL, OPEN, "Padma Ghat until noon."]), "Next."]
    assert [[b.continues for b in p.blocks] for p in document_of(*sheets).pages] == [
        [False],
        [True, False],
    ]


@pytest.mark.parametrize(
    ("last", "following", "expected"),
    [
        (CLOSED, FULL, True),
        (CLOSED, INDENTED, False),
        ("So they waited.", FULL, False),
        ("Yours sincerely", FULL, False),
        ("So they", ["waited a day."], True),
    ],
)
def test_the_last_line_and_the_indent_decide(last, following, expected):
    assert joins(Sheet().text(*FULL, last), Sheet().text(*following)) == expected


def test_ragged_text_goes_on_in_mid_sentence():
    ragged = (
        "One. The river rose in the night, and",
        "The ferry was gone. So we",
        "Had to wait for a week there",
    )
    assert joins(Sheet().text(*ragged), Sheet().text("At home."))


def test_nothing_goes_on_into_a_heading_or_other_type_or_over_a_missing_page():
    before = Sheet().text(*FULL, OPEN)
    assert not joins(before, Sheet().add("heading", "Floods").text(*FULL))
    assert not joins(before, Sheet().text(*FULL, size=2))
    document = Document()
    document.add([before.page(1), Sheet().text(*FULL).page(3)])
    assert not document.pages[1].blocks[0].continues


def test_two_signs_are_not_one_sentence():
    assert blocks_of(Sheet().text("Fresh Fish Here"), Sheet().text("No Parking")) == [
        "Fresh Fish Here",
        "No Parking",
    ]


def test_a_paragraph_goes_on_around_figures_and_over_a_plate():
    first = (
        Sheet().text(*FULL, OPEN).add("figure", area=(100, 400, 500, 700)).add("caption", "Fig 1")
    )
    plate = Sheet().add("figure", area=(100, 100, 900, 1200))
    blocks = blocks_of(first, plate, Sheet().text("Padma Ghat."))
    assert blocks[0].endswith("beside Padma Ghat.") and blocks[1:] == ["![]()", "Fig 1", "![]()"]


def test_a_list_item_goes_on_and_keeps_its_level():
    first = (
        Sheet().add("list_item", "1. Outer").add("list_item", "(a) " + FULL[0][4:], *FULL[1:], OPEN)
    )
    second = Sheet().text("Padma Ghat.").add("list_item", "(b) Inner")
    _, long, last = blocks_of(first, second)
    assert long.endswith("beside Padma Ghat.") and last == "   - (b) Inner"


@pytest.mark.parametrize("continues", [True, False])
def test_a_sentence_goes_on_in_the_next_column(continues):
    sheet = Sheet().text(*FULL, OPEN).text(*FULL, x=540, y=150, continues=continues)
    assert len(blocks_of(sheet)) == 1


def test_another_story_is_not_continued_and_stands_under_its_headline():
    sheet = Sheet().add("heading", "Flood").text(*FULL, OPEN)
    sheet.add("figure", area=(540, 100, 900, 140), story=2).add(
        "heading", "Cricket", x=540, story=2
    )
    sheet.text(*FULL, x=540, story=2)
    assert [block[:9] for block in blocks_of(sheet)] == [
        "# Flood",
        "The river",
        "# Cricket",
        "![]()",
        "The river",
    ]


def test_the_text_goes_on_past_a_side_box():
    first = Sheet().text(*FULL, OPEN).text("Did you know?", story=2)
    assert blocks_of(first, Sheet().text("Padma Ghat."))[0].endswith("beside Padma Ghat.")


HEAD = "No", "Item", "Price"


@pytest.mark.parametrize("head", [[HEAD], [("No", "ltem", "Price")], []])
def test_a_table_goes_on_without_its_repeated_head(head):
    sheets = Sheet().table(HEAD, ("1", "Rice", "60")), Sheet().table(*head, ("2", "Salt", "40"))
    (table,) = blocks_of(*sheets)
    assert table.split("\n")[2:] == ["| 1 | Rice | 60 |", "| 2 | Salt | 40 |"] and joins(*sheets)


@pytest.mark.parametrize(
    "second",
    [
        Sheet().table(("Id", "Town", "Size"), ("2", "Feni", "40")),
        Sheet().table(("2", "Salt")),
        Sheet().add("heading", "March").table(HEAD, ("2", "Salt", "40")),
    ],
)
def test_another_table_stays_apart(second):
    blocks = blocks_of(Sheet().table(HEAD, ("1", "Rice", "60")), second)
    assert sum(block.startswith("|") for block in blocks) == 2


def test_a_table_goes_on_in_the_next_column_under_its_head():
    sheet = (
        Sheet()
        .table(HEAD, ("1", "Rice", "60"), step=100)
        .table(HEAD, ("2", "Salt", "40"), x=550, y=150, step=100)
    )
    assert [block.count("\n") for block in blocks_of(sheet)] == [3]


def test_linked_pages_give_the_same_flow_again():
    document = document_of(Sheet().add("heading", "A").text(*FULL, OPEN), Sheet().text(*FULL))
    again = Document()
    again.add(document.pages)
    assert (again.pages, again.markdown) == (document.pages, document.markdown)


@pytest.mark.parametrize(("gap", "count"), [(26, 6), (0, 7)])
def test_a_paragraph_that_the_layout_split_is_whole_where_the_others_have_gaps(gap, count):
    sheet = Sheet()
    for number in range(5):
        sheet.text(*FULL[:2], "Fell.", y=150 + number * (78 + gap))
    top = 150 + 5 * (78 + gap)
    sheet.text(FULL[0], CLOSED, y=top).text(FULL[1], "Fell.", y=top + 52)
    assert len(blocks_of(sheet)) == count


@pytest.mark.parametrize(("line", "count"), [("Us.", 1), ("Floods", 2)])
def test_a_last_line_that_passes_for_a_heading_goes_on(line, count):
    assert len(blocks_of(Sheet().text(*FULL, OPEN), Sheet().add("heading", line))) == count
