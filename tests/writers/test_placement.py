from dataclasses import replace

import numpy as np
import pytest

from dafnet.results import Block, Cell, Line, Page, Word, as_polygon
from dafnet.writers.flow.lists import ListLevels
from dafnet.writers.placement import Placement
from dafnet.writers.spans import Span, text_of


def page_from(*blocks):
    """Each block is its kind, then the left, top, right and bottom of each line."""
    lines, made = [], []
    for kind, *boxes in blocks:
        start = len(lines)
        for left, top, right, bottom in boxes:
            quad = (left, top), (right, top), (right, bottom), (left, bottom)
            lines.append(Line(quad, (Word(quad, "bangla", 1, "ক", 1),)))
        corners = lines[start].polygon[:2] + lines[-1].polygon[2:]
        made.append(Block(kind, corners, tuple(range(start, len(lines)))))
    return Page(1000, 1400, tuple(lines), blocks=tuple(made))


def turned(page, degrees):
    cosine, sine = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return page.mapped(lambda points: as_polygon(np.dot(points, [[cosine, sine], [-sine, cosine]])))


@pytest.mark.parametrize("degrees", [0, 6, 90, 180])
def test_a_letter_keeps_its_alignments_however_it_lies(degrees):
    page = page_from(
        ("heading", (350, 50, 650, 100)),
        ("paragraph", (750, 150, 900, 180)),
        ("heading", (100, 200, 400, 230)),
        ("paragraph", (100, 250, 900, 280)),
        ("paragraph", (100, 300, 900, 330), (100, 340, 300, 370)),
    )
    page = turned(page, degrees)
    placement = Placement(page)
    assert list(map(placement.alignment, page.blocks)) == ["center", "right", *["left"] * 3]


def test_a_tables_columns_keep_their_alignments():
    boxes = [
        (left, top, left + width, top + 30)
        for top, width in ((0, 200), (40, 60), (80, 120))
        for left in (0, 400 - width // 2, 900 - width)
    ]
    page = page_from(("table", *boxes))
    cells = tuple(Cell(*divmod(number, 3), lines=(number,)) for number in range(9))
    table = replace(page.blocks[0], rows=3, columns=3, cells=cells)
    assert Placement(page).cell_alignments(table) == ["left", "center", "right"] * 3


def test_justified_prose_within_wider_text_is_not_centred():
    prose = (200, 100, 830, 130), (170, 140, 830, 170), (170, 180, 800, 210)
    verse = (300, 300, 700, 330), (400, 340, 600, 370)
    page = page_from(("header", (100, 0, 900, 30)), ("paragraph", *prose), ("paragraph", *verse))
    assert list(map(Placement(page).alignment, page.blocks)) == ["left", "left", "center"]


def test_columns_are_neither_centred_nor_at_the_right():
    columns = [[(x, y, x + 250, y + 30) for y in range(0, 200, 40)] for x in (100, 375, 650)]
    page = page_from(*(("paragraph", *lines) for lines in columns))
    assert set(map(Placement(page).alignment, page.blocks)) == {"left"}


@pytest.mark.parametrize("degrees", [0, -7, 90])
def test_a_tables_edges_lie_between_its_texts(grid, degrees):
    page = turned(grid, degrees)
    placement = Placement(page)
    columns, rows = placement.grid(page.blocks[0])
    assert np.allclose([*columns, *rows], [100, 150, 605, 700, 100, 140, 180], atol=2)
    assert placement.is_landscape == (degrees == 90)


@pytest.mark.parametrize(
    ("text", "marker", "rest"),
    [
        ("০১। শর্ত", "০১।", "শর্ত"),
        ("২ । শর্ত", "২ ।", "শর্ত"),
        ("৩।শর্ত", "৩।", "শর্ত"),
        ("২.১ শর্ত", "২.১", "শর্ত"),
        ("১। ২০২৫ সালে", "১।", "২০২৫ সালে"),
        ("(খ) শর্ত", "(খ)", "শর্ত"),
        ("iv) rule", "iv)", "rule"),
        ("• rule", "", "rule"),
        ("-5 degrees", "", "-5 degrees"),
        ("৩.৫০টাকা", "", "৩.৫০টাকা"),
        ("কলম কিনুন", "", "কলম কিনুন"),
        ("৪।", "", "৪।"),
    ],
)
def test_an_item_is_parted_after_its_number(text, marker, rest):
    item = ListLevels().item([Span(text)])
    assert (text_of(item.number), text_of(item.spans)) == (marker, rest)


@pytest.mark.parametrize(
    ("markers", "levels"),
    [
        ("১। (ক) i. খ) ২। ২.১", [0, 1, 2, 1, 0, 1]),
        ("১। (খ) (১) ২।", [0, 1, 2, 0]),
        ("(গ) ২। (ক)", [0, 0, 1]),
    ],
)
def test_a_new_kind_of_marker_opens_a_level(markers, levels):
    lists = ListLevels()
    assert [lists.item([Span(f"{marker} শর্ত")]).level for marker in markers.split()] == levels
