"""Words that are bold, struck, unread, in other scripts or in notation, through every format."""

import io
import json
from dataclasses import replace
from datetime import datetime
from xml.etree import ElementTree
from zipfile import ZipFile

import docx
import lxml.html
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from PIL import Image

from dafnet.datasets.registry import read_set
from dafnet.results import Block, Cell
from dafnet.writers.xml.page_xml import page_xml

CHAPTER = "EPUB/text-0001.xhtml"
BOLD, STRUCK, BOTH = ("bold",), ("struck",), ("bold", "struck")
NOTATION = ["☑", "H₂SO₄", "10⁻³", "√2", "½", "→", "Привет", "سلام", "中文", "𝑥"]


@pytest.fixture(scope="module")
def block_of(page_of):
    """A page of one block. A word is its text, None, or its text and style."""

    def make(kind, *rows):
        rows = [[each if isinstance(each, tuple) else (each, ()) for each in row] for row in rows]
        page = page_of([[text for text, _ in row] for row in rows])
        lines = tuple(
            replace(
                line,
                words=tuple(replace(w, style=s) for w, (_, s) in zip(line.words, row, strict=True)),
            )
            for line, row in zip(page.lines, rows, strict=True)
        )
        numbers = tuple(range(len(lines)))
        grid = (1, 1, (Cell(0, 0, lines=numbers),)) if kind == "table" else ()
        block = Block(kind, lines[0].polygon[:2] + lines[-1].polygon[2:], numbers, "", *grid)
        return replace(page, lines=lines, blocks=(block,))

    return make


@pytest.fixture(scope="module")
def saved(written):
    def save(name, page):
        if name == "page":
            return page_xml(page, "a.png", datetime(2020, 1, 1))
        return written(name, [page])

    return save


def shown(name, data):
    if name == "docx":
        return "".join(docx.Document(io.BytesIO(data)).element.xpath("//w:t/text()"))
    if name == "xlsx":
        return openpyxl.load_workbook(io.BytesIO(data)).active["A1"].value
    if name == "epub":
        return "".join(
            ElementTree.parse(ZipFile(io.BytesIO(data)).open(CHAPTER)).getroot().itertext()
        )
    return data.decode()


def runs(data):
    return docx.Document(io.BytesIO(data)).paragraphs[0].runs


@pytest.mark.parametrize(
    ("name", "kind"),
    [("xlsx", "table")]
    + [
        (n, k)
        for n in ("md", "docx", "epub")
        for k in ("heading", "paragraph", "list_item", "table")
    ],
)
@pytest.mark.slow
def test_a_run_of_unread_words_is_one_mark(saved, block_of, name, kind):
    page = block_of(kind, ["জল", None, None], [None, "নদী", None])
    assert "জল \ufffd নদী \ufffd" in shown(name, saved(name, page))
    assert shown(name, saved(name, block_of(kind, [None]))).count("\ufffd") == 1
    assert "\ufffd" not in json.dumps(page.to_dict(), ensure_ascii=False)


@pytest.mark.parametrize(
    ("name", "path"),
    [
        ("hocr", ".//*[@data-unread]"),
        ("alto", ".//{*}String[@TAGREFS='unread']"),
        ("page", ".//{*}Word[@custom='unclear {reason:unread;}']"),
    ],
)
def test_markup_flags_an_unread_word_and_gives_it_no_text(saved, block_of, name, path):
    data = saved(name, block_of("paragraph", ["জল", None, None]))
    assert len(ElementTree.fromstring(data).findall(path)) == 2
    assert "\ufffd" not in data.decode()


@pytest.mark.parametrize("name", ["alto", "page"])
def test_a_table_reads_back_as_labels_without_the_mark(saved, block_of, name, tmp_path):
    page = block_of("table", [("জল", BOTH), None], ["Tea"])
    Image.new("L", (page.width, page.height)).save(tmp_path / "a.png")
    (tmp_path / "a.xml").write_bytes(saved(name, page).replace(b"Tea", b"Sea"))
    (sample,) = read_set(tmp_path)
    assert [word.text for word in sample.words] == ["জল", None, "Sea"]
    assert sample.words[0].polygon.tolist() == list(map(list, page.words[0].polygon))


def test_alto_has_every_line_where_kraken_and_escriptorium_look(saved, circular):
    root = ElementTree.fromstring(saved("alto", circular))
    lines = root.findall("{*}Layout/{*}Page/{*}PrintSpace/{*}TextBlock/{*}TextLine")
    assert [line.find("{*}String").get("CONTENT") for line in lines] == circular.text.split("\n")
    assert lines[0].get("BASELINE") == "200 322 265 322"
    assert lines[0].find("{*}Shape/{*}Polygon").get("POINTS") == "200 300 265 300 265 330 200 330"


def test_page_has_every_line_where_kraken_and_escriptorium_look(saved, circular):
    page = ElementTree.fromstring(saved("page", circular)).find("{*}Page")
    texts = page.iterfind("{*}TextRegion/{*}TextLine/{*}TextEquiv/{*}Unicode")
    assert [each.text for each in texts] == circular.text.split("\n")
    order = [each.get("regionRef") for each in page.find("{*}ReadingOrder/{*}OrderedGroup")]
    assert order == [region.get("id") for region in page[1:]]
    assert page.find("*[@id='region_6_0_1']/{*}Roles/{*}TableCellRole").get("colSpan") == "2"


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("paragraph", "1\\. ~~a b~~ **c ~~d~~** -"),
        ("list_item", "1. ~~a b~~ **c ~~d~~** -"),
        ("heading", "# 1\\. ~~a b~~ c ~~d~~ -"),
        ("table", "| 1\\. ~~a b~~ **c ~~d~~** - |"),
    ],
)
def test_markdown_merges_neighbours_of_one_style(saved, block_of, kind, expected):
    page = block_of(kind, ["1.", ("a", STRUCK)], [("b", STRUCK), ("c", BOLD), ("d", BOTH), "-"])
    assert saved("md", page).decode().splitlines()[0] == expected


def test_a_struck_list_number_stays_struck(saved, block_of):
    page = block_of("list_item", [("2.", STRUCK), ("void", STRUCK)])
    assert saved("md", page) == b"- ~~2. void~~\n"


@settings(max_examples=150, deadline=None)
@given(
    words=st.lists(
        st.tuples(
            st.text("a*~_\\(ক।-1.`<", min_size=1, max_size=3).filter(lambda word: word != "।"),
            st.sampled_from([(), BOLD, STRUCK, BOTH]),
        ),
        min_size=1,
        max_size=6,
    )
)
@pytest.mark.slow
def test_a_viewer_shows_each_word_in_its_style(saved, block_of, words):
    markdown = saved("md", block_of("paragraph", words)).decode()
    seen = []
    for text in lxml.html.fromstring(MarkdownIt("gfm-like").render(markdown)).xpath(".//text()"):
        parent = text.getparent()
        tags = [each.tag for each in parent.iterancestors()] + [parent.tag] * text.is_text
        style = BOLD * ("strong" in tags) + STRUCK * ("s" in tags)
        seen += [(word, style) for word in text.split()]
    assert seen == words


def test_word_has_real_bold_and_strike(saved, block_of):
    page = block_of("paragraph", [("৩০০", STRUCK), ("টাকা", STRUCK), ("৪৫০", BOLD)])
    assert [(r.text, r.font.strike, r.bold, r.font.cs_bold) for r in runs(saved("docx", page))] == [
        ("৩০০ টাকা", True, None, None),
        (" ", None, None, None),
        ("৪৫০", None, True, True),
    ]


def test_an_excel_cell_of_one_style_has_it_in_its_font(saved, block_of):
    data = saved("xlsx", block_of("table", [("300", STRUCK), ("Tk", STRUCK)]))
    cell = openpyxl.load_workbook(io.BytesIO(data), rich_text=True).active["A1"]
    assert (cell.value, cell.font.strike, cell.font.b) == ("300 Tk", True, False)


def test_excel_has_real_bold_and_strike(saved, block_of):
    data = saved("xlsx", block_of("table", [("=300", STRUCK), ("450", BOLD)]))
    cell = openpyxl.load_workbook(io.BytesIO(data), rich_text=True).active["A1"]
    parts = [(part.text, part.font.strike, part.font.b) for part in cell.value]
    assert parts == [("=300", True, False), (" 450", False, True)] and cell.data_type == "s"
    assert b'preserve"> 450<' in ZipFile(io.BytesIO(data)).read("xl/worksheets/sheet1.xml")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("hocr", 'style="font-weight: bold; text-decoration: line-through"'),
        ("alto", 'STYLE="bold strikethrough"'),
        ("page", '</TextEquiv><TextStyle bold="true" strikethrough="true"/>'),
    ],
)
def test_markup_has_the_standard_style_attributes(saved, block_of, name, expected):
    assert saved(name, block_of("paragraph", [("a", BOTH), "b"])).decode().count(expected) == 1


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("क्\u200dष है।", [("क्\u200dष है।", "hi-IN")]),
        ("র\u200d্যাব, ক্\u200c", [("র\u200d্যাব, ক্\u200c", "bn-BD")]),
        ("জল। पानी।", [("জল।", "bn-BD"), (" ", None), ("पानी।", "hi-IN")]),
        ("a\u200db √2", [("a\u200db √2", None)]),
        ("می\u200cروم ok", [("می\u200cروم", "ar-SA"), (" ok", None)]),
        ("да한글", [("да", "ru-RU"), ("한글", "ko-KR")]),
    ],
)
def test_word_is_told_each_scripts_language(saved, block_of, text, expected):
    found = runs(saved("docx", block_of("paragraph", [text])))
    assert [(r.text, next(iter(r._r.xpath(".//w:lang/@*")), None)) for r in found] == expected


def test_an_arabic_paragraph_runs_from_the_right(saved, block_of):
    (run,) = runs(saved("docx", block_of("paragraph", ["سلام", "عليكم"])))
    assert run.font.rtl and run._r.xpath("../w:pPr/w:bidi")


@pytest.mark.parametrize("name", ["txt", "md", "docx", "epub", "xlsx", "hocr", "alto", "page"])
def test_notation_and_any_script_survive(saved, block_of, name):
    text = shown(name, saved(name, block_of("table", NOTATION)))
    # These two are set with real indices.
    changed = ["H₂SO₄", "10⁻³"] if name in ("docx", "epub") else []
    assert [each for each in NOTATION if each not in text] == changed


@pytest.mark.parametrize("name", ["md", "docx"])
@pytest.mark.parametrize("sign", "☑☐✓□")
def test_a_check_box_is_not_taken_for_a_bullet(saved, block_of, name, sign):
    assert f"{sign} yes" in shown(name, saved(name, block_of("list_item", [sign, "yes"])))
