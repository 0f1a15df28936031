import io
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from PIL import Image

from dafnet import InputError, UsageError


@pytest.fixture
def book():
    """Three blank pages, of which the second is much the largest."""
    first, *others = (Image.new("L", (side, side), 255) for side in (30, 200, 40))
    first.save(buffer := io.BytesIO(), "TIFF", save_all=True, append_images=others)
    return buffer.getvalue()


def test_every_kind_of_source_reads_alike_from_several_threads(ocr, render, tmp_path):
    pixels, path = render("আমার দেশ"), tmp_path / "a.png"
    Image.fromarray(pixels).save(path)
    backwards = np.ascontiguousarray(pixels[..., ::-1])[..., ::-1]
    sources = [path, str(path), path.read_bytes(), Image.fromarray(pixels), backwards]
    alone = ocr.read(pixels)
    with ThreadPoolExecutor(4) as pool:
        pages = list(pool.map(ocr.read, sources))
    assert alone.words and alone.mask.shape == pixels.shape[:2]
    assert all(page.lines == alone.lines and (page.mask == alone.mask).all() for page in pages)
    assert [page.source for page in pages] == [str(path), str(path), "", "", ""]


def test_pages_carry_their_numbers(ocr, book):
    assert [(p.page, p.width) for p in ocr.read_pages(book, pages="1,3")] == [(1, 30), (3, 40)]
    assert ocr.read(book).width == 30


def test_a_bad_page_is_raised_after_the_good_ones(ocr, book):
    pages = ocr.read_pages(book, max_pixels=2000)
    assert [next(pages).page, next(pages).page] == [1, 3]
    with pytest.raises(InputError, match="page 2: too large"):
        next(pages)


def test_a_bad_page_can_go_to_a_callback(ocr, book):
    errors = []
    assert len(list(ocr.read_pages(book, max_pixels=2000, on_error=errors.append))) == 2
    assert [error.cause[:6] for error in errors] == ["page 2"]


def test_a_wrong_call_is_raised_at_once(ocr, book):
    with pytest.raises(UsageError, match="unknown mode"):
        ocr.read_pages(book, mode="poem")
    with pytest.raises(InputError, match="empty"):
        ocr.read_pages(b"")
