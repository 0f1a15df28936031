import io
import json
import os
import threading
from dataclasses import replace

import docx
import numpy as np
import pikepdf
import pytest
from PIL import Image

from dafnet import OCR, Document, InputError, UsageError
from dafnet.document import SUFFIXES
from tests.printed_pages import FULL, HEIGHT, OPEN, WIDTH, Sheet

SHEETS = {
    10: Sheet().add("heading", "Floods").text(*FULL, OPEN),
    20: Sheet().text("Us.").add("figure", area=(100, 400, 400, 600)),
}


@pytest.fixture
def reader(monkeypatch):
    """Reads a picture's first grey value as the page of `SHEETS`."""
    monkeypatch.setattr(
        "dafnet.ocr._build", lambda *_: lambda image, _: SHEETS[image[0, 0, 0]].page()
    )
    return OCR()


@pytest.fixture
def book(tmp_path):
    first, second = (Image.new("L", (WIDTH, HEIGHT), shade) for shade in SHEETS)
    first.save(
        path := tmp_path / "book.tif", save_all=True, append_images=[second], compression="packbits"
    )
    return path


def test_a_document_has_its_pages_text_and_markdown(reader, book):
    document = reader.read_document(book)
    assert [(page.page, page.source) for page in document.pages] == [(1, str(book)), (2, str(book))]
    assert (document.pages[0].blocks[0].level, document.pages[1].blocks[0].continues) == (1, True)
    assert document.text == "\f".join(f"{page.text}\n" for page in reader.read_pages(book))
    assert document.markdown == f"# Floods\n\n{' '.join(FULL)} {OPEN} Us.\n\n![]()\n"
    assert [page.page for page in reader.read_document(book, pages="2").pages] == [2]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_it_is_saved_by_the_suffix(reader, book, suffix, tmp_path):
    starts = {
        ".pdf": b"%PDF",
        ".txt": b"Floods",
        ".md": b"# Floods",
        ".json": b"{",
        ".csv": b"\xef",
    }
    starts |= dict.fromkeys((".docx", ".epub", ".xlsx"), b"PK") | dict.fromkeys(
        (".hocr", ".xml"), b"<?xml"
    )
    reader.read_document(book).save(path := tmp_path / "new" / f"a{suffix.upper()}")
    assert path.read_bytes().startswith(starts[suffix])


def test_its_json_holds_its_pages(reader, book, tmp_path):
    (document := reader.read_document(book)).save(tmp_path / "a.json")
    assert json.loads((tmp_path / "a.json").read_text())["pages"] == [
        p.to_dict() for p in document.pages
    ]


def test_bytes_an_array_and_a_pipe_give_a_pdf(reader, book, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_bytes, args=[book.read_bytes()]).start()
    array = np.full((HEIGHT, WIDTH, 3), 10, np.uint8)
    for source, count in ((pipe, 2), (book.read_bytes(), 2), (array, 1)):
        reader.read_document(source).save(tmp_path / "a.pdf")
        with pikepdf.open(tmp_path / "a.pdf") as pdf:
            assert len(pdf.pages) == count


def test_figures_outlast_the_input_and_a_pdf_of_another_file_is_refused(reader, book, tmp_path):
    document = reader.read_document(book)
    book.write_bytes(book.read_bytes() + b"\0")
    document.save(tmp_path / "a.docx")
    assert len(docx.Document(tmp_path / "a.docx").inline_shapes) == 1
    with pytest.raises(InputError, match=r"book\.tif: was changed"):
        document.save(tmp_path / "a.pdf")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.docx", "book.tif"]


def test_a_wrong_name_is_refused_and_nothing_is_lost(reader, book, tmp_path):
    scan = book.rename(tmp_path / "scan.pdf")
    document, before = reader.read_document(scan), scan.read_bytes()
    for path, message in ((scan, "is an input"), (tmp_path / "a.odt", "unknown suffix")):
        with pytest.raises(UsageError, match=message):
            document.save(path)
    assert list(tmp_path.iterdir()) == [scan] and scan.read_bytes() == before


def test_a_bad_page_raises_or_goes_to_on_error(reader, book):
    with pytest.raises(InputError, match="page 1: too large"):
        reader.read_document(book, max_pixels=10)
    document = reader.read_document(book, max_pixels=10, on_error=(faults := []).append)
    assert (len(faults), document.pages, document.text, document.markdown) == (2, [], "\f", "")
    with pytest.raises(UsageError, match="no page"):
        document.write("docx", io.BytesIO())


def test_corrected_pages_and_their_source_make_a_document(reader, book, tmp_path):
    first, second = reader.read_pages(book)
    corrected = Sheet().text("Them.").add("figure", area=(100, 400, 400, 600)).page(2)
    document = Document("book")
    document.add([first, replace(corrected, source=second.source)], book)
    document.save(tmp_path / "a.md")
    assert "beside Them." in (tmp_path / "a.md").read_text()
    assert Image.open(tmp_path / "a.figures/p0002-2.jpg").getpixel((5, 5)) == (20, 20, 20)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["hyphenation.png", "running_header.pdf", "table_across_pages.pdf"]
)
def test_the_cases_of_books_read_right(ocr, shared, name):
    path = shared / "cases" / name
    assert ocr.read_document(path).markdown == path.with_suffix(".expected.md").read_text("utf-8")


@pytest.mark.slow
def test_a_form_with_colons_is_read_row_by_row(ocr, shared):
    path = shared / "cases" / "mended" / "form.png"
    expected = path.with_suffix(".expected.txt").read_text("utf-8")
    assert ocr.read_document(path).text.split() == expected.split()
