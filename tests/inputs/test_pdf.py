import io
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pikepdf
import pypdfium2
import pytest
from PIL import Image

from dafnet import InputError
from dafnet.inputs import Decoding, list_pages, load_image, load_page


def typed_pdf(*contents, size=(144, 72), **saving):
    pdf = pikepdf.new()
    font = pikepdf.Dictionary(Subtype=pikepdf.Name.Type1, BaseFont=pikepdf.Name.Helvetica)
    for content in contents:
        page = pdf.add_blank_page()
        page.MediaBox = [0, 0, *size]
        page.Resources = pikepdf.Dictionary(Font=pikepdf.Dictionary(F=font))
        page.Contents = pdf.make_stream(content)
    pdf.save(buffer := io.BytesIO(), **saving)
    return buffer.getvalue()


def test_a_typed_page_is_read(ocr):
    assert ocr.read(typed_pdf(b"BT /F 14 Tf 20 30 Td (Fresh Bread) Tj ET")).text == "Fresh Bread"


def test_pages_are_drawn_in_rgb_on_white_at_the_dpi():
    data = typed_pdf(b"1 0 0 rg 0 36 72 36 re f")
    assert load_image(data).shape == (300, 600, 3)
    pixels = load_image(data, Decoding(dpi=50.5))
    assert pixels.shape[1] == 101
    assert (pixels[5, 5].tolist(), pixels[-5, -5].tolist()) == ([255, 0, 0], [255, 255, 255])


def test_a_scan_keeps_its_own_pixels_unless_told_otherwise(save):
    scan = Image.fromarray(np.random.default_rng(0).random((90, 131)) < 0.5)
    data = save(scan, "PDF", resolution=150)
    assert np.array_equal(load_image(data), scan.convert("RGB"))
    assert load_image(data, Decoding(dpi=300)).shape == (180, 262, 3)


def test_a_huge_page_is_refused():
    with pytest.raises(InputError, match=r"60000 x 60000 .* lower --dpi"):
        load_image(typed_pdf(b"", size=(14_400, 14_400)))


def test_a_huge_picture_on_a_small_page_is_refused(save):
    data = save(Image.new("1", (2000, 2000)), "PDF", resolution=2000)
    with pytest.raises(InputError, match="2000 x 2000"):
        load_image(data, Decoding(dpi=100, max_pixels=10**6))


def test_only_a_password_for_opening_stops_reading():
    with pytest.raises(InputError, match="password-protected"):
        list_pages(typed_pdf(b"", encryption=pikepdf.Encryption(user="u", owner="o")))
    assert list_pages(typed_pdf(b"", encryption=pikepdf.Encryption(owner="o"))).numbers == (1,)


def test_a_long_pdf_is_parsed_once_until_it_changes(tmp_path, monkeypatch):
    def shades():
        return [load_page(path, n, Decoding(dpi=9)).pixels[0, 0, 0] for n in (1, 2, 3, 1)]

    opened, real = [], pypdfium2.PdfDocument
    monkeypatch.setattr(pypdfium2, "PdfDocument", lambda *a: opened.append(1) or real(*a))
    black, white = b"0 g 0 0 144 72 re f", b"1 g 0 0 144 72 re f"
    (path := tmp_path / "a.pdf").write_bytes(typed_pdf(black, white, black))
    assert shades() == [0, 255, 0, 0] and len(opened) == 1
    path.write_bytes(typed_pdf(white, black, black))
    assert shades() == [255, 0, 0, 255] and len(opened) == 2
    monkeypatch.setattr("dafnet.inputs.pdf.documents._CACHE_BYTES", -(1 << 30))
    assert shades() == [255, 0, 0, 255] and len(opened) > 4


@pytest.mark.slow
def test_a_pdf_that_stays_parsed_is_closed_in_silence_at_exit():
    # After an earlier finalizer, such as a temporary folder's, pdfium is shut down before any runs.
    program = "import sys, weakref, dafnet.inputs as i; weakref.finalize(i, int); "
    program += "i.load_page(sys.stdin.buffer.read())"
    data = typed_pdf(b"", b"")
    done = subprocess.run([sys.executable, "-c", program], input=data, capture_output=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")


def test_an_opened_pdf_stays_locked_to_other_callers():
    data = typed_pdf(b"", b"", encryption=pikepdf.Encryption(user="u", owner="o"))
    assert list_pages(data, Decoding(password="u")).numbers == (1, 2)
    with pytest.raises(InputError, match="does not open it"):
        list_pages(data, Decoding(password="x"))


def test_a_pdf_that_opens_without_its_end_is_still_reported():
    data = typed_pdf(b"", b"")
    assert list_pages(b"Content-Type: application/pdf\r\n\r\n" + data + bytes(99)).fault is None
    assert "cut short" in list_pages(data[: data.rindex(b"startxref")]).fault


def test_threads_can_draw_pages_at_once():
    data = typed_pdf(*(b"%f g 0 0 144 72 re f" % (n / 255) for n in range(1, 41)))
    with ThreadPoolExecutor(4) as pool:
        pages = pool.map(lambda n: load_page(data, n, Decoding(dpi=72)), range(1, 41))
    assert [page.pixels[9, 9, 0] for page in pages] == list(range(1, 41))
