import gc
import io
import shutil
import subprocess
import time
from dataclasses import replace
from zipfile import ZipFile

import docx
import openpyxl
import pytest
from openpyxl.utils.escape import unescape

ODD_TEXTS = ["=1+1", "+880", "-5", "@a", "#N/A", "01", "০১", "1e3", "1/2", "TRUE", "_x0041_"]
ODD_TEXTS += ["http://a.b/c", "<r><t>a</t></r>", "&amp;", "a\x00\ufffe\ud800"]
KEPT_TEXTS = [*ODD_TEXTS[:-1], "a\ufffd\ufffd\ufffd"]


@pytest.fixture
def word(written):
    return lambda *pages: docx.Document(io.BytesIO(written("docx", pages)))


@pytest.fixture
def excel(written):
    return lambda *pages: openpyxl.load_workbook(io.BytesIO(written("xlsx", pages)))


@pytest.fixture
def odd_table(page_with):
    cells = [(text, row, 0) for row, text in enumerate(ODD_TEXTS)]
    return page_with(("table", len(cells), 1, *cells), source="<\x1b>.png")


@pytest.fixture(scope="module")
def libreoffice(tmp_path_factory):
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    folder = tmp_path_factory.mktemp("office")

    def convert(data, name, target):
        (folder / name).write_bytes(data)
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        call = ["soffice", profile, "--headless", "--convert-to", target, name]
        subprocess.run(call, cwd=folder, check=True, capture_output=True)
        return (folder / name).with_suffix(f".{target[:3]}").read_text("utf-8-sig")

    return convert


def test_each_kind_of_block_has_its_word_style(word, circular):
    document = word(circular)
    assert [(each.style.name, each.text) for each in document.paragraphs if each.text] == [
        ("Heading 1", "বিজ্ঞপ্তি"),
        ("Normal", "অফিস বন্ধ থাকবে। See page 2"),
        ("List", "০১।\tপ্রথম শর্ত"),
        ("List", "(ক)\tভিতরে"),
    ]
    assert [each.text for each in document.sections[0].header.paragraphs] == ["গেজেট"]


def test_bangla_is_a_complex_script_with_its_font_size_and_language(word, circular):
    document = word(circular)
    runs = [(run.text, run.font.complex_script) for run in document.paragraphs[1].runs]
    assert runs == [("অফিস বন্ধ থাকবে।", True), (" See page 2", None)]
    assert document.paragraphs[1]._p.xpath(".//w:lang/@w:bidi") == ["bn-BD"]
    assert document.styles["Normal"].element.xpath(".//w:rFonts/@w:cs") == ["Nirmala UI"]
    heading = document.styles["Heading 1"]
    assert heading.font.cs_bold and not heading.element.xpath(".//w:rFonts")
    assert heading.element.xpath(".//w:szCs/@w:val") == heading.element.xpath(".//w:sz/@w:val")


def test_a_word_table_has_merged_cells_and_the_scans_proportions(word, circular, grid):
    merged, plain = word(circular, replace(grid, page=3)).tables
    rows = [[cell.text for cell in row.cells] for row in merged.rows]
    assert rows == [["নাম", "মূল্য", "মূল্য"], ["নাম", "০১", ""], ["01", "=1+1", "3.50"]]
    narrow, wide, middling = (column.width for column in plain.columns)
    assert wide / middling == pytest.approx(455 / 95, abs=0.01) and narrow < middling


def test_a_table_too_wide_for_word_becomes_tabbed_text(word, page_with):
    document = word(page_with(("table", 1, 64, *((str(n), 0, n) for n in range(64)))))
    assert not document.tables
    assert document.paragraphs[0].text == "\t".join(map(str, range(64)))


def test_pages_do_not_break_and_wide_ones_lie_on_their_side(word, page_of):
    pages = [page_of([["ক"]]), page_of([], page=2), replace(page_of([["গ"]], page=3), width=2000)]
    document = word(*pages)
    assert not document.element.xpath("//w:br")
    assert [each.page_width > each.page_height for each in document.sections] == [False, True]
    assert document.paragraphs[-1].text == "গ"


@pytest.mark.slow
def test_libreoffice_shows_the_numbers_that_were_read(written, page_with, libreoffice):
    items = [f"{number} x" for number in ["3.", "4.", "a)", "5.", "9.", "1)", "01.", "০২।"]]
    data = written("docx", [page_with(*(("list_item", item) for item in items))])
    text = libreoffice(data, "a.docx", "txt:Text (encoded):UTF8")
    assert [" ".join(line.split()) for line in text.splitlines()] == items
    styles = [each.style.name for each in docx.Document(io.BytesIO(data)).paragraphs]
    assert styles.count("List Number") == 5


def test_read_text_stays_text_in_word(word, odd_table):
    assert [row.cells[0].text for row in word(odd_table).tables[0].rows] == KEPT_TEXTS


def test_read_text_stays_text_in_excel(excel, odd_table):
    cells = excel(odd_table).active["A"]
    assert [unescape(cell.value) for cell in cells] == KEPT_TEXTS
    assert {(c.data_type, c.number_format, c.hyperlink) for c in cells} == {("s", "@", None)}


@pytest.mark.slow
def test_libreoffice_computes_nothing(written, odd_table, libreoffice):
    text = libreoffice(
        written("xlsx", [odd_table]), "a.xlsx", "csv:Text - txt - csv (StarCalc):9,,76"
    )
    assert text.splitlines() == KEPT_TEXTS


def test_each_table_is_a_sheet_with_its_merged_cells(excel, circular, page_of):
    assert excel(circular).sheetnames == ["Table 1"]
    book = excel(circular, page_of([["ক"]], page=2), replace(circular, page=3))
    assert book.sheetnames == ["Page 1 table 1", "Page 3 table 1"]
    sheet = book["Page 3 table 1"]
    assert list(sheet.values) == [("নাম", "মূল্য", None), (None, "০১", None), ("01", "=1+1", "3.50")]
    assert set(map(str, sheet.merged_cells.ranges)) == {"A1:A2", "B1:C1"}


def test_a_long_text_in_a_merged_cell_gets_a_higher_row(excel, page_with):
    sheet = excel(page_with(("table", 1, 2, ("word " * 10, 0, 0, 1, 2)))).active
    assert sheet.row_dimensions[1].height > 60


def test_without_a_table_a_sheet_says_so(excel, page_of):
    (sheet,) = excel(page_of([["ক"]]))
    assert list(sheet.values) == [("No table was found in a.png.",)]


@pytest.mark.parametrize("name", ["docx", "xlsx"])
def test_the_bytes_do_not_depend_on_the_time(written, circular, name, monkeypatch):
    first, later = written(name, [circular]), time.time() + 86_400
    monkeypatch.setattr(time, "time", lambda: later)
    assert written(name, [circular]) == first
    assert time.strftime("%Y-").encode() not in ZipFile(io.BytesIO(first)).read("docProps/core.xml")


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_a_temporary_file_that_cannot_grow_is_an_ordinary_write_error(written, page_with):
    resource = pytest.importorskip("resource")
    page = page_with(("table", 500, 1, *(("ঘর", row, 0) for row in range(500))))
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2000, before[1]))
    try:
        with pytest.raises(OSError):
            written("xlsx", [page])
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
        gc.collect()


def test_a_text_too_long_for_excels_highest_row_gets_wider_columns(excel, page_with):
    sheet = excel(page_with(("table", 1, 2, ("word " * 200, 0, 0, 1, 2)))).active
    height, width = sheet.row_dimensions[1].height, 2 * sheet.column_dimensions["A"].width
    assert height <= 409 and height // 16 * width > 1000
    longer = excel(page_with(("table", 1, 2, ("word " * 4000, 0, 0, 1, 2)))).active
    assert (longer.row_dimensions[1].height, longer.column_dimensions["A"].width) == (409, 255)


def test_merged_cells_shift_nothing_in_tabbed_text(word, page_with):
    document = word(page_with(("table", 1, 64, ("a", 0, 0, 1, 63), ("b", 0, 63))))
    assert document.paragraphs[0].text == "a" + "\t" * 63 + "b"
