import json
from dataclasses import replace

import pytest

from dafnet import Line, Page, Word

BOX = ((0, 0), (9, 0), (9, 4), (0, 4))
READ = Word(BOX, "bangla", 0.99, "জল", 0.5)
NAMED = Word(BOX, "korean", 0.75)


def test_text_leaves_out_words_that_were_not_read():
    page = Page(10, 5, (Line(BOX, (READ, NAMED, READ)), Line(BOX, (NAMED,)), Line(BOX, (READ,))))
    assert page.text == "জল জল\nজল"
    assert len(page.words) == 5


def test_json_round_trip():
    page = Page(10, 5, (Line(BOX, (READ, NAMED)),), source="ক/a.jpg", page=2)
    stored = json.loads(json.dumps(page.to_dict()))
    assert stored["lines"][0]["words"][1]["text"] is None
    assert Page.from_dict(stored) == page


def test_a_style_is_stored_only_where_there_is_one():
    struck = replace(READ, style=("bold", "struck"))
    assert "style" not in READ.to_dict() and struck.to_dict()["style"] == ["bold", "struck"]
    assert [Word.from_dict(word.to_dict()) for word in (READ, struck)] == [READ, struck]


def test_a_picture_without_text():
    stored = Page(3, 2).to_dict()
    assert (stored["schema"], stored["text"], stored["lines"]) == (1, "", [])


def test_a_newer_schema_is_refused():
    with pytest.raises(ValueError, match="newer dafnet"):
        Page.from_dict(Page(3, 2).to_dict() | {"schema": 99})
