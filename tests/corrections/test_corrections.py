import json
import pickle
from dataclasses import replace

import pytest

from dafnet.corrections import apply_corrections
from dafnet.corrections.parsing import parse_row, read_corrections
from dafnet.errors import DataError
from dafnet.results import Block, Cell, Line, Page, Word


def box(left, right, top=0):
    return (left, top), (right, top), (right, top + 30), (left, top + 30)


def line(texts, top=0):
    words = (
        Word(box(100 * n, 100 * n + 90, top), "bangla", 0.9, text, text and 0.5)
        for n, text in enumerate(texts)
    )
    return Line(box(0, 100 * len(texts) - 10, top), tuple(words))


PAGE = Page(1000, 500, (line(["জল", "পড়া", "খাও"]), line(["Tea", None], 100)))


def corrected(*labels, page=PAGE, **keys):
    words = [{"polygon": polygon, "text": text, **dict(*more)} for polygon, text, *more in labels]
    row = json.loads(json.dumps({"image": "a.png", "words": words, **keys}))
    return apply_corrections(page, parse_row(row))


def test_a_word_gets_its_text_script_and_confidence_and_keeps_its_outline_and_style():
    bold = replace(PAGE.words[0], style=("bold",))
    page = Page(1000, 500, (Line(bold.polygon, (bold,)),))
    (word,) = corrected((box(2, 91), " Cup "), page=page).words
    assert word == Word(bold.polygon, "latin", 1.0, "Cup", 1.0, ("bold",))


def test_an_unread_word_can_be_given_its_text():
    assert corrected((box(100, 190, 100), "চা")).blocks[1].text == "Tea চা"


def test_unchecked_rejected_and_only_named_words_change_nothing():
    labels = (
        (box(0, 90), "ক", {"checked": False}),
        (box(100, 190), "খ", {"ignore": True, "checked": True}),
        (box(200, 290), "###"),
        (box(100, 190, 100), None, {"script": "korean"}),
    )
    assert corrected(*labels) == PAGE


@pytest.mark.parametrize(
    "text",
    ["জল পাড়া খাও", "জলপড়া খাও", "ও জল পড়া খাও", "জল ও পড়া খাও ও", "খাও", "ক খ গ ঘ ঙ", "ক"],
)
def test_a_line_s_words_follow_each_other_within_it(text):
    first, second = corrected((box(0, 290), text, {"line": True})).lines
    assert (first.text, second) == (text, PAGE.lines[1])
    edges = [x for word in first.words for x, _ in word.polygon[:2]]
    assert edges == sorted(edges) and edges[0] >= 0 and edges[-1] <= 290


def test_a_line_s_unchanged_words_keep_their_outlines():
    words = corrected((box(0, 290), "জলপড়া খাও")).words
    assert [word.polygon for word in words[:2]] == [box(0, 190), box(200, 290)]


def test_no_text_removes_a_word_and_a_cell_stays():
    cells = Cell(0, 0, lines=(0,)), Cell(1, 0, lines=(1,))
    table = Block("table", box(0, 290), (0, 1), "", 2, 1, cells)
    page = corrected(page=replace(PAGE, blocks=(table,)), no_text=[box(0, 290), box(0, 90, 100)])
    assert [word.text for word in page.words] == [None]
    assert [cell.lines for cell in page.blocks[0].cells] == [(), (0,)]


def test_a_word_that_overlaps_the_corrected_one_stays():
    stamp = Word(box(20, 70), "latin", 0.9, "PAID", 0.9)
    page = replace(PAGE, lines=(*PAGE.lines, Line(stamp.polygon, (stamp,))))
    assert corrected((box(0, 90), "ফল"), page=page).text == "ফল পড়া খাও\nTea\nPAID"


def test_corrections_hold_where_another_model_cuts_otherwise():
    assert corrected((box(0, 190), "জলপড়া")).lines[0].text == "জলপড়া খাও"
    assert corrected((box(150, 190), "ড়া"), (box(100, 140), "প")).lines[0].text == "জল প ড়া খাও"
    assert corrected((box(100, 130), "প")) == PAGE


def test_a_word_that_was_not_found_is_added():
    page = PAGE.filtered(lambda word: word.text != "পড়া")
    page = corrected((box(100, 190), "পাড়া"), (box(0, 90, 300), "শেষ"), page=page)
    assert page.text == "জল পাড়া খাও\nTea\nশেষ"
    assert corrected((box(0, 90), "এক দুই"), page=Page(1000, 500)).text == "এক দুই"


def test_polygons_follow_the_page_s_resolution():
    half = [(x / 2, y / 2) for x, y in box(100, 190)]
    assert corrected((half, "পাড়া"), page_size=[500, 250]).lines[0].text == "জল পাড়া খাও"


def saved(path, *rows):
    words = [{"polygon": box(0, 90), "text": "ক"}]
    path.parent.mkdir(exist_ok=True)
    path.write_text("".join(json.dumps({"words": words, **row}) + "\n" for row in rows))
    return pickle.loads(pickle.dumps(read_corrections(path)))


def test_a_row_with_a_checksum_is_for_that_content_alone(tmp_path):
    rows = saved(tmp_path / "labels.jsonl", {"image": "a.pdf", "sha256": "ab", "page": 2})
    assert rows.find(tmp_path / "renamed.pdf", "ab", 2) == rows.rows[0]
    assert rows.find(tmp_path / "a.pdf", "ab", 1) is None
    assert rows.find(tmp_path / "a.pdf", "cd", 2) is None


def test_a_row_without_one_goes_by_its_name(tmp_path):
    named = {"image": "a.png"}, {"image": "x/a.png"}
    rows = saved(tmp_path / "downloads/labels.jsonl", *named)
    assert rows.find(tmp_path / "scans/x/a.png", "").image == "x/a.png"
    assert rows.find(tmp_path / "scans/a.png", "").image == "a.png"
    rows = saved(tmp_path / "scans/labels.jsonl", *named)
    (tmp_path / "scans/a.png").touch()
    assert rows.find(tmp_path / "scans/a.png", "").image == "a.png"
    assert rows.find(tmp_path / "scans/y/a.png", "") is None


def test_a_bad_row_is_named(tmp_path):
    with pytest.raises(DataError, match=r"labels\.jsonl, line 2: a polygon must be"):
        saved(tmp_path / "labels.jsonl", {"image": "a"}, {"image": "b", "no_text": [[1]]})
