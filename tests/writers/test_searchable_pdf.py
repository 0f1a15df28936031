import io
import re
import shutil
import subprocess
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pikepdf
import pypdfium2
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from dafnet import Document
from dafnet.inputs import Decoding, load_image, load_page
from dafnet.inputs.kinds import is_result
from dafnet.results import Line, Page, Word, as_polygon

pytestmark = pytest.mark.slow

ROWS = [["কৌতূহলী", "বিজ্ঞান", "র\u200d্যাব", "ও"], ["পড়া", "(Tea)", None, "৳১২।"], ["কর্ম", "a", "b"]]
BLANK = Image.new("1", (1000, 1000), 1)
words = st.text("কষরতিেোৌ্ঁং়।১৳aZ7(,ৰकि्é\\<", min_size=1, max_size=9)


def searchable(path, *pages):
    document = Document(path.name)
    document.add(pages, path)
    document.write("pdf", file := io.BytesIO())
    return file.getvalue()


def by_pdfium(data, number=1):
    with closing(pypdfium2.PdfDocument(data)) as pdf:
        return pdf[number - 1].get_textpage().get_text_range().replace("\r\n", "\n")


def by_pdftotext(data):
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not installed")
    command = ["pdftotext", "-enc", "UTF-8", "-", "-"]
    done = subprocess.run(command, input=data, capture_output=True, check=True)
    assert done.stderr == b""
    return "\n".join(filter(None, done.stdout.decode().splitlines()))


def by_pdfjs(data):
    folder = Path(__file__).parents[1] / "pdfjs"
    if not (shutil.which("node") and (folder / "node_modules").is_dir()):
        pytest.skip("pdf.js is not installed; run `make pdfjs`")
    text = subprocess.check_output(["node", folder / "text.mjs"], input=data).decode()
    return "\n".join(filter(None, map(str.strip, text.splitlines())))


@pytest.fixture(scope="module")
def blank(tmp_path_factory):
    path = tmp_path_factory.mktemp("pdf") / "a.png"
    BLANK.save(path)
    return path


@pytest.mark.parametrize("extract", [by_pdfium, by_pdftotext, by_pdfjs])
@pytest.mark.parametrize("degrees", [0, 1, -2, 6, -12, 30, 90, 180, 270, 100, 262])
def test_the_text_comes_back_in_order(blank, page_of, extract, degrees):
    page = page_of(ROWS, degrees)
    text = extract(searchable(blank, page))
    if extract is by_pdfjs:  # It drops joiners.
        page = page_of([[w and w.replace("\u200d", "") for w in row] for row in ROWS], degrees)
    assert text.split() == page.text.split()
    # Where pdfium breaks the lines of text that is both turned and slanted is its own guess.
    assert text == page.text or degrees in (100, 262)


@pytest.mark.parametrize("degrees", [0, 8])
def test_pdfium_neither_joins_nor_repeats_lines_that_overlap(blank, page_of, degrees):
    left, right = page_of([ROWS[0]], degrees), page_of([[None] * 5 + ROWS[2]])
    right = replace(right.lines[0], words=right.lines[0].words[5:])
    page = replace(left, lines=(*left.lines, right))
    assert sorted(by_pdfium(searchable(blank, page)).split()) == sorted(page.text.split())


@settings(max_examples=25)
@given(row=st.lists(words, min_size=1, max_size=5), degrees=st.integers(-30, 30))
def test_any_line_comes_back(blank, page_of, row, degrees):
    page = page_of([row], degrees)
    data = searchable(blank, page)
    assert by_pdfium(data) == page.text
    assert by_pdftotext(data) == page.text


@pytest.mark.parametrize(
    ("name", "mode", "error"),
    [
        ("a.jpg", "RGB", 0),
        ("a.jpg", "L", 0),
        ("a.jpg", "CMYK", 2),
        ("a.png", "1", 0),
        ("a.png", "RGB", 2),
    ],
)
def test_the_picture_shows_and_the_text_does_not(tmp_path, page_of, name, mode, error):
    image = Image.new("RGB", (1000, 1000), "white")
    image.paste((200, 0, 0), (0, 0, 320, 160))
    image.convert(mode).save(path := tmp_path / name, dpi=(200, 200))
    data = searchable(path, page_of(ROWS))
    shown = load_image(data, Decoding(dpi=200))
    assert np.abs(shown.astype(int) - load_image(path)).mean() <= error + 0.01
    assert (shown[200:] == 255).all() and is_result(io.BytesIO(data))
    assert (path.read_bytes() in data) == (name == "a.jpg" and mode != "CMYK")
    with pikepdf.open(io.BytesIO(data)) as pdf:
        assert pdf.check_pdf_syntax() == []


@pytest.mark.parametrize("options", [{}, {"progressive": True}, {"keep_rgb": True}], ids=str)
def test_a_jpeg_goes_in_with_its_pixels_and_nothing_else(tmp_path, page_of, options):
    image = Image.effect_noise((1000, 1000), 20).convert("RGB")
    image.paste((200, 0, 0), (0, 0, 320, 160))
    exif = Image.Exif()
    exif.get_ifd(0x8825)[27] = b"SECRET position \xff\xd9"
    hidden = {"exif": exif, "comment": b"SECRET", "xmp": b"SECRET", "icc_profile": b"SECRET"}
    image.save(path := tmp_path / "a.jpg", restart_marker_rows=1, **hidden, **options)
    path.write_bytes(path.read_bytes() + b"SECRET video\xff\xd8\xff\xd9")
    with pikepdf.open(io.BytesIO(searchable(path, page_of(ROWS)))) as pdf:
        stored = pdf.pages[0].Resources.XObject.Scan.read_raw_bytes()
    assert b"SECRET" not in stored and stored.endswith(b"\xff\xd9")
    assert np.array_equal(Image.open(io.BytesIO(stored)), Image.open(path))


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_a_pdfs_pages_are_kept_and_words_lie_in_place(tmp_path, page_of, rotation):
    with pikepdf.new() as pdf:
        for _ in range(2):
            page = pdf.add_blank_page(page_size=(400, 400))
            page.CropBox, page.Rotate = [30, 50, 270, 290], rotation
            # A page may leave its coordinates changed.
            page.Contents = pdf.make_stream(b"2 0 0 3 0 0 cm 0 0 1 rg 20 20 30 9 re f")
        pdf.docinfo["/Title"] = "Minutes"
        pdf.save(path := tmp_path / "a.pdf")
    data = searchable(path, page_of([["পানি", "Tea"]], page=2))
    assert [by_pdfium(data, 1), by_pdfium(data, 2), by_pdftotext(data)] == ["", *["পানি Tea"] * 2]
    assert np.array_equal(load_page(data, 2).pixels, load_page(path, 2).pixels)
    with pikepdf.open(io.BytesIO(data)) as pdf:
        assert pdf.docinfo["/Title"] == "Minutes"
        for stream in pdf.pages[1].Contents:
            stream.write(stream.read_bytes().replace(b"3 Tr", b"0 Tr"))
        pdf.save(visible := io.BytesIO())
    rows, columns = np.nonzero(load_page(visible.getvalue(), 2).pixels[..., 2] < 128)
    box = columns.min(), rows.min(), columns.max(), rows.max()
    assert np.allclose(box, (200, 300, 312, 330), atol=2)


def test_text_that_a_pdf_has_is_not_doubled(blank, page_of, tmp_path):
    (path := tmp_path / "a.pdf").write_bytes(searchable(blank, page_of(ROWS[:1])))
    data = searchable(path, page := page_of(ROWS))
    assert by_pdftotext(data) == page.text
    assert sorted(by_pdfium(data).split()) == sorted(page.text.split())


def test_a_pdf_keeps_its_restrictions(tmp_path, page_of):
    with pikepdf.new() as pdf:
        pdf.add_blank_page(page_size=(240, 240))
        rules = pikepdf.Encryption(owner="o", allow=pikepdf.Permissions(print_highres=False))
        pdf.save(path := tmp_path / "a.pdf", encryption=rules)
    data = searchable(path, page_of([["পানি"]]))
    with pikepdf.open(io.BytesIO(data)) as pdf:
        assert not pdf.allow.print_highres
    assert by_pdfium(data) == "পানি"


def printed(rows, degrees, size=2400):
    """Rows of (top, height, left, texts), in crowded and roomy words, turned about the middle."""
    cosine, sine = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    lines = []
    for top, height, left, texts in rows:
        line = []
        for number, text in enumerate(texts):
            right = left + len(text) * (7 if number < len(texts) / 2 else 15)
            box = np.array([(left, top), (right, top), (right, top + height), (left, top + height)])
            polygon = as_polygon((box - size / 2) @ [[cosine, sine], [-sine, cosine]] + size / 2)
            line.append(Word(polygon, "bangla", 1, text, 1))
            left = right + 12
        lines.append(Line(line[0].polygon, tuple(line)))
    return Page(size, size, tuple(lines))


@pytest.fixture(scope="module")
def sheet(tmp_path_factory):
    """One pixel is one point."""
    Image.new("1", (2400, 2400), 1).save(
        path := tmp_path_factory.mktemp("pdf") / "a.tif", dpi=(72, 72)
    )
    return path


@pytest.mark.parametrize("degrees", [0, 1, -1, 4, -4, 90, 180, 183, 270])
def test_hidden_words_stay_in_place_along_a_long_line(sheet, degrees):
    page = printed([(1200, 50, 200, ["সন্ন্যাসী", "किताब", "café", "ৰাতি"] * 6)], degrees)
    data, places = searchable(sheet, page), [np.mean(word.polygon, 0) for word in page.words]
    assert by_pdfium(data) == by_pdftotext(data) == by_pdfjs(data) == page.text
    with closing(pypdfium2.PdfDocument(data)) as pdf:
        layer = pdf[0].get_textpage()
        for match, place in zip(re.finditer(r"\S+", page.text), places, strict=True):
            x, y = np.reshape([layer.get_charbox(n) for n in range(*match.span())], (-1, 2)).mean(0)
            assert np.allclose((x, 2400 - y), place, atol=12)
    if degrees not in (4, -4, 183):  # Poppler has no slanted text.
        boxes = subprocess.check_output(["pdftotext", "-bbox", "-", "-"], input=data).decode()
        corners = np.array(re.findall(r'[xy]M\w\w="(.*?)"', boxes), float).reshape(-1, 2, 2)
        assert np.allclose(corners.mean(1), places, atol=12)


@pytest.mark.parametrize("extract", [by_pdfium, by_pdftotext, by_pdfjs])
@pytest.mark.parametrize("degrees", [90, 180, 270, 271])
def test_a_turned_pages_lines_and_paragraphs_keep_their_order(sheet, extract, degrees):
    tops, heights = (300, 420, 470, 520, 700, 750, 800), (60, 30, 35, 28, 33, 30, 36)
    rows = [
        (*row, 300, [f"{word}{row[0]}" for word in "abcdef"])
        for row in zip(tops, heights, strict=True)
    ]
    page = printed(rows, degrees)
    assert extract(searchable(sheet, page)).split() == page.text.split()


@pytest.mark.parametrize("degrees", [90, 270])
def test_a_turned_pages_columns_are_not_mixed(sheet, degrees):
    places = [(top, 30, left) for left in (300, 900) for top in (350, 395, 440)]
    rows = [(*place, [f"{word}{n}x" for word in "abcdefgh"]) for n, place in enumerate(places)]
    page = printed([(250, 30, 300, ["heading"] * 12), *rows], degrees)
    text = " ".join(by_pdftotext(searchable(sheet, page)).split())
    for column in (page.lines[1:4], page.lines[4:]):
        assert " ".join(line.text for line in column) in text
