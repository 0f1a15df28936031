import codecs
import csv
import io

from hypothesis import given, settings
from hypothesis import strategies as st

from dafnet.writers.words_csv import TableWriter

texts = st.text('কি্=+-@ \t\r\n",;1', min_size=1, max_size=6)


def rows_of(*pages):
    writer = TableWriter(file := io.BytesIO())
    for page in pages:
        writer.add(page)
    assert file.getvalue().rfind(codecs.BOM_UTF8) == 0
    return list(csv.DictReader(io.StringIO(file.getvalue().decode("utf-8-sig"), newline="")))


def test_a_row_a_word(page_of):
    first, unread = rows_of(page_of([["পানি"], [None]], page=2), page_of([]))
    page = page_of([])
    cells = f"a.png,2,1,1,পানি,0.875,bangla,0.99,200,300,255,330,{page.width},{page.height},"
    assert ",".join(first.values()) == cells
    assert [unread[key] for key in ("line", "text", "confidence")] == ["2", "", ""]


@settings(max_examples=60)
@given(text=texts, name=texts)
def test_no_cell_is_a_formula_and_no_text_is_lost(page_of, text, name):
    (row,) = rows_of(page_of([[text]], source=name))
    for cell, original in ((row["text"], text), (row["source"], name)):
        assert cell.removeprefix("'") == original
        assert not cell.lstrip().startswith(tuple("=+-@"))
