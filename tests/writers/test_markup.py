import re
from xml.etree import ElementTree

import lxml.html
import pytest
from alto_tools import alto_tools
from hypothesis import given, settings
from hypothesis import strategies as st

from dafnet.results import Line, Page, Word

ALTO = "{http://www.loc.gov/standards/alto/ns-v4#}"
texts = st.text("কি্ষৌa<>&\"'\\;]-=\u200d\n\t", min_size=1, max_size=8)
rows = st.lists(st.lists(st.none() | texts, min_size=1, max_size=4), max_size=4)


def test_txt_keeps_the_place_of_empty_and_failed_pages(page_of, written):
    pages = [page_of([["ক", None, "খ"], [None], ["গ"]], page=3), page_of([], page=4)]
    assert written("txt", pages, numbers=(1, 3, 4, 9)).decode() == "\fক \ufffd খ\n\ufffd\nগ\n\f\f"


@settings(max_examples=40)
@given(rows=rows, name=texts)
def test_alto_gives_back_any_text(page_of, written, rows, name):
    root = ElementTree.fromstring(
        written("alto", [page_of(rows, source=name, page=n) for n in (1, 2)])
    )
    assert root.findtext(f".//{ALTO}fileName") == name
    lines = [line.findall(f"{ALTO}String") for line in root.iter(f"{ALTO}TextLine")]
    assert [[word.get("CONTENT") or None for word in line] for line in lines] == rows * 2
    ids = [element.get("ID") for element in root.iterfind(".//*[@ID]")]
    assert len(set(ids)) == len(ids)


@settings(max_examples=40)
@given(rows=rows, name=texts)
def test_hocr_gives_back_any_text(page_of, written, rows, name):
    root = ElementTree.fromstring(written("hocr", [page_of(rows, source=name)]))
    assert root.findtext(".//{*}title") == name
    lines = root.iterfind(".//*[@class='ocr_line']")
    assert [[word.text for word in line] for line in lines] == rows
    title = root.find(".//*[@class='ocr_page']").get("title")
    quoted = re.match(r'image "((?:[^"\\]|\\.)*)"; bbox 0 0 1000 1000; ppageno 0', title)[1]
    assert re.sub(r"\\(.)", r"\1", quoted) == name


def test_an_alto_tool_reads_the_file(page_of, written, tmp_path):
    (path := tmp_path / "a.xml").write_bytes(written("alto", [page_of([["পানি", "Tea"]])]))
    with path.open("rb") as file:
        _, tree, namespace = alto_tools.alto_parse(file)
    assert alto_tools.alto_confidence(file, tree, namespace) == 87.5
    first, second = (word.attrib for word in tree.iter(f"{ALTO}String"))
    assert [first[key] for key in ("HPOS", "VPOS", "WIDTH", "HEIGHT")] == ["200", "300", "55", "30"]
    assert (first["CONTENT"], first["LANG"], second["LANG"]) == ("পানি", "bn", "en")


def test_an_html_parser_reads_hocr_boxes_confidences_and_languages(page_of, written):
    words = lxml.html.fromstring(written("hocr", [page_of([["পানি", None]])])).find_class(
        "ocrx_word"
    )
    assert [(word.text, word.get("lang")) for word in words] == [("পানি", "bn"), (None, "ko")]
    assert words[0].get("title").startswith("bbox 200 300 255 330; x_wconf 88;")
    assert "x_wconf" not in words[1].get("title")


@pytest.mark.parametrize(
    ("format_name", "box"),
    [("hocr", 'title="bbox 0 0 50 9"'), ("alto", 'HPOS="0" VPOS="0" WIDTH="50" HEIGHT="9"')],
)
def test_boxes_stay_on_the_page_and_control_codes_stay_out(written, format_name, box):
    polygon = ((-5, -2), (60, -2), (60, 9), (-5, 9))
    line = Line(polygon, (Word(polygon, "latin", 1.0, "a\x00", 1.0),))
    data = written(format_name, [Page(50, 40, (line,), source="\x1b.png")])
    assert "\ufffd.png" in "".join(ElementTree.fromstring(data).itertext())
    assert data.decode().count(box) == 3


def test_hocr_carries_blocks_and_cells(written, circular):
    root = ElementTree.fromstring(written("hocr", [circular]))
    areas = list(root.find(".//*[@class='ocr_page']"))
    assert [area.get("data-kind") for area in areas] == [block.kind for block in circular.blocks]
    classes = ["ocr_header", *["ocr_carea"] * 4, "ocr_table", "ocr_footer"]
    assert [area.get("class") for area in areas] == classes
    rows = [
        [
            ("".join(cell.itertext()).strip(), cell.get("rowspan"), cell.get("colspan"))
            for cell in row
        ]
        for row in root.iterfind(".//{*}tr")
    ]
    assert rows[:2] == [[("নাম", "2", "1"), ("মূল্য", "1", "2")], [("০১", "1", "1"), ("", "1", "1")]]
    words = root.iterfind(".//*[@class='ocr_par']/*[@class='ocr_line']/*")
    assert [word.text for word in words] == [word.text for word in circular.words]
    ids = [element.get("id") for element in root.iterfind(".//*[@id]")]
    assert len(set(ids)) == len(ids)


def test_alto_carries_blocks_and_cells(written, circular):
    root = ElementTree.fromstring(written("alto", [circular]))
    labels = {tag.get("ID"): tag.get("LABEL") for tag in root.find(f"{ALTO}Tags")}
    blocks = root.find(f".//{ALTO}PrintSpace")
    kinds = [block.kind for block in circular.blocks]
    assert [labels[each.get("TAGREFS")] for each in blocks] == [
        *kinds[:6],
        *["table_cell"] * 6,
        "footer",
    ]
    table, *cells = blocks[5:-1]
    assert (table.tag, table.get("TYPE")) == (f"{ALTO}ComposedBlock", "table")
    assert [cell.get("ID") for cell in cells[:2]] == ["cell_1_6_r1-2_c1-1", "cell_1_6_r1-1_c2-3"]
    words = root.iter(f"{ALTO}String")
    assert [word.get("CONTENT") for word in words] == [word.text for word in circular.words]
