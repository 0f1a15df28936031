import json
from dataclasses import replace

from dafnet.results import Block, Cell, Line, Page, Word

BOX = ((0, 0), (9, 0), (9, 5), (0, 5))


def line(text, confidence=0.9):
    return Line(BOX, tuple(Word(BOX, "latin", 1.0, word, confidence) for word in text.split()))


def page_with_table():
    cells = (Cell(0, 0, 1, 2, (2,)), Cell(1, 0, lines=(3,)), Cell(1, 1, lines=(4,)))
    blocks = (Block("paragraph", BOX, (0, 1)), Block("table", BOX, (2, 3, 4), "", 2, 2, cells))
    lines = (line("a b", 0.2), line("c", 0.5), line("price"), line("rice", 0.2), line("380"))
    return Page(10, 10, lines, blocks=blocks)


def test_blocks_are_stored_and_loaded():
    page = page_with_table()
    stored = json.loads(json.dumps(page.to_dict()))
    paragraph, table = stored["blocks"]
    assert list(paragraph) == ["kind", "polygon", "lines", "text"]
    assert paragraph["text"] == "a b c"
    assert list(table) == ["kind", "polygon", "lines", "rows", "columns", "cells"]
    place = {"row": 0, "column": 0, "row_span": 1, "column_span": 2}
    assert table["cells"][0] == place | {"lines": [2], "text": "price"}
    assert Page.from_dict(stored) == page


def test_a_result_without_blocks_has_a_paragraph_for_each_line():
    stored = page_with_table().to_dict()
    del stored["blocks"]
    assert [block.lines for block in Page.from_dict(stored).blocks] == [(n,) for n in range(5)]


def test_blocks_follow_lines_that_a_program_replaces():
    page = page_with_table()
    corrected = replace(page, lines=(*page.lines[:4], line("390")))
    assert corrected.blocks[1].cells[2].text == "390"
    assert [block.text for block in replace(page, lines=page.lines[:2]).blocks] == ["a b", "c"]


def test_filtering_words_renumbers_blocks_and_keeps_the_grid():
    (table,) = page_with_table().filtered(lambda word: word.confidence > 0.6).blocks
    assert table.lines == (0, 1)
    assert [(c.lines, c.text) for c in table.cells] == [((0,), "price"), ((), ""), ((1,), "380")]


def test_moving_a_page_moves_its_blocks():
    page = page_with_table().mapped(lambda polygon: tuple((x + 1, y) for x, y in polygon))
    assert {each.polygon[0] for each in (*page.blocks, *page.lines, *page.words)} == {(1, 0)}
