import io
import struct
import zlib

import cv2
import numpy as np
import pytest
from PIL import Image

from dafnet.inputs import Picture, list_pages, load_page

IMAGE = Image.linear_gradient("L").resize((40, 24))


def exif_of(tags):
    exif = Image.Exif()
    exif.update(tags)
    return exif


@pytest.mark.parametrize(
    ("kind", "options", "dpi"),
    [
        ("JPEG", {}, None),
        ("JPEG", {"exif": exif_of({271: "a camera"})}, None),
        ("JPEG", {"exif": exif_of({282: 0, 283: 0, 296: 2})}, None),
        ("JPEG", {"exif": exif_of({282: 72, 283: 72, 296: 1})}, None),
        ("JPEG", {"exif": exif_of({282: 72, 283: 72, 296: 2})}, (72, 72)),
        ("JPEG", {"exif": exif_of({282: 200, 283: 100})}, (200, 100)),
        ("JPEG", {"exif": exif_of({282: 100, 283: 100, 296: 3})}, (254, 254)),
        ("JPEG", {"exif": exif_of({271: "a camera"}), "dpi": (150, 150)}, (150, 150)),
        ("PNG", {"dpi": (204, 98)}, (204, 98)),
        ("BMP", {"dpi": (204, 98)}, (204, 98)),
        ("TIFF", {}, None),
        ("TIFF", {"dpi": (3000, 30)}, None),
        ("TIFF", {"resolution_unit": 1, "x_resolution": 2, "y_resolution": 1}, (300, 150)),
    ],
)
def test_only_a_stated_resolution_counts(save, kind, options, dpi):
    assert load_page(save(IMAGE, kind, **options)).dpi == (dpi and pytest.approx(dpi, abs=0.1))


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("kind", ["TIFF", "JPEG", "PNG"])
def test_the_dpi_turns_with_the_picture(save_oriented, kind, orientation):
    data = save_oriented(IMAGE, orientation, kind, dpi=(204, 98))
    for picture in (load_page(data), load_page(Image.open(io.BytesIO(data)))):
        assert picture.pixels.shape[:2] == (24, 40)
        assert picture.dpi == pytest.approx((98, 204) if orientation >= 5 else (204, 98), abs=0.1)


@pytest.mark.parametrize("squeeze", [(1, 0.4), (0.4, 1)])
@pytest.mark.slow
def test_pixels_are_read_square_and_reported_as_they_are(ocr, render, save, squeeze):
    square = render("আমার দেশের নদী ও মাঠ\nMarket opens at nine", em=48, margin=60)
    fax = cv2.resize(square, None, fx=squeeze[0], fy=squeeze[1], interpolation=cv2.INTER_AREA)
    page = ocr.read(save(Image.fromarray(fax), "TIFF", dpi=tuple(250 * s for s in squeeze)))
    expected = ocr.read(square)
    assert page.text == expected.text
    assert page.mask.shape == (page.height, page.width) == fax.shape[:2]
    assert set(np.unique(page.mask)) == {0, 255}
    assert np.mean((page.mask == 0) != (fax[..., 0] < 138)) < 0.02
    for part in ("words", "lines", "blocks"):
        got, wanted = ([each.polygon for each in getattr(p, part)] for p in (page, expected))
        assert np.abs(np.divide(got, squeeze) - wanted).max() < 12


def test_squaring_stays_within_the_limit():
    picture = Picture(np.zeros((100, 200, 3), np.uint8), (200, 50))
    assert picture.square_size() == (200, 400)
    assert picture.square_size(max_pixels=20_000) == (100, 200)


def big_endian_big_tiff(pages, deflated, orientation):
    data = bytearray(b"MM\0+\0\x08\0\0" + bytes(8))
    link = 8
    for page in pages:
        strip = zlib.compress(page.tobytes()) if deflated else page.tobytes()
        tags = {256: page.shape[1], 257: len(page), 258: 8, 259: 8 if deflated else 1, 262: 1}
        tags |= {273: len(data), 274: orientation, 278: len(page), 279: len(strip)}
        data += strip + bytes(len(strip) % 2)
        struct.pack_into(">Q", data, link, len(data))
        data += struct.pack(">Q", len(tags))
        data += b"".join(struct.pack(">2HQH6x", tag, 3, 1, value) for tag, value in tags.items())
        link = len(data)
        data += bytes(8)
    return bytes(data)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("orientation", "turns"), [(1, 0), (3, 2), (6, 1)])
@pytest.mark.parametrize("deflated", [False, True])
def test_a_big_endian_big_tiff_opens(deflated, orientation, turns):
    pages = np.random.default_rng(0).integers(256, size=(2, 9, 14), dtype=np.uint8)
    data = big_endian_big_tiff(np.rot90(pages, turns, (1, 2)), deflated, orientation)
    assert list_pages(data).numbers == (1, 2)
    for number, page in enumerate(pages, 1):
        assert np.array_equal(load_page(data, number).pixels[..., 0], page)
