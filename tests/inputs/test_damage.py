import io
import struct
import zlib
from unittest.mock import Mock

import cv2
import numpy as np
import pytest
from PIL import Image, TiffImagePlugin

from dafnet import InputError
from dafnet.inputs import load_image, load_page, tiff

pytestmark = pytest.mark.filterwarnings("ignore:::PIL.*")
END = b"\xff\xd9"
TOP = np.s_[:100]


@pytest.fixture(scope="module")
def page():
    pixels = np.full((480, 320, 3), 255, np.uint8)
    for row in range(16):
        cv2.putText(pixels, f"line {row}, {row * 7919}", (10, 25 + 29 * row), 0, 0.8, (0, 0, 0), 2)
    return Image.fromarray(pixels)


def difference(one, other):
    return np.abs(np.asarray(one, int) - np.asarray(other)).mean()


def spoiled(data, start):
    return data[:start] + bytes(range(100, 160)) + data[start + 60 :]


def png_of(size, interlace, rows):
    def chunk(name, body):
        return len(body).to_bytes(4) + name + body + zlib.crc32(name + body).to_bytes(4)

    header = chunk(b"IHDR", struct.pack(">IIBBBBB", *size, 8, 0, 0, 0, interlace))
    pixels = zlib.compress(b"".join(b"\0" + row.tobytes() for row in rows))
    return b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", pixels) + chunk(b"IEND", b"")


def test_a_whole_file_has_no_damage(encoded):
    assert load_page(encoded[1]).damage is None


@pytest.mark.parametrize(
    ("kind", "mode", "options"),
    [
        *(("JPEG", mode, {"quality": 95}) for mode in ("RGB", "L", "CMYK")),
        ("JPEG", "RGB", {"quality": 95, "progressive": True}),
        *(("PNG", mode, {}) for mode in ("RGB", "1", "P", "RGBA")),
        ("AVIF", "RGB", {"quality": 90, "speed": 10, "max_threads": 1}),
        *((kind, "L", {}) for kind in ("GIF", "TIFF", "PPM")),
    ],
)
def test_a_cut_file_keeps_its_top(page, save, kind, mode, options, capfd):
    data = save(page.convert(mode), kind, **options)
    picture = load_page(data[: len(data) * 3 // 4])
    assert "cut short" in picture.damage and picture.jpeg_mode is None
    assert difference(picture.pixels[TOP], load_page(data).pixels[TOP]) < 3
    assert capfd.readouterr().err == ""


def test_what_is_lost_takes_the_colour_of_the_paper(page, save):
    data = save(page, "BMP")  # Its rows run upwards.
    pixels = load_page(data[: len(data) // 2]).pixels
    assert (pixels[TOP] == 255).all() and np.array_equal(pixels[300:], np.asarray(page)[300:])


@pytest.mark.parametrize("kind", ["JPEG", "TIFF"])
def test_a_cut_file_is_turned_upright(page, save_oriented, kind):
    data = save_oriented(page, 6, kind)
    pixels = load_page(data[: len(data) // 2]).pixels
    assert difference(pixels[:, -100:], np.asarray(page)[:, -100:]) < 3


@pytest.mark.parametrize("mode", ["RGB", "L", "CMYK"])
@pytest.mark.parametrize("stray", [b"", b"stray"])
def test_an_end_marker_does_not_hide_a_cut(page, save, mode, stray):
    data = save(page.convert(mode), "JPEG", quality=95).replace(b"\xff\xda", stray + b"\xff\xda", 1)
    picture = load_page(data[: len(data) // 2] + END)
    assert picture.damage and picture.jpeg_mode is None
    assert difference(picture.pixels[TOP], np.asarray(page)[TOP]) < 3


def test_a_progressive_jpeg_that_ends_between_scans_is_cut(page, save):
    data = save(page, "JPEG", progressive=True)
    assert "cut short" in load_page(data[: data.rindex(b"\xff\xc4")] + END).damage


@pytest.mark.parametrize(
    "ending", [b"", bytes(500) + END, b"stray bytes" + END, END + b"\xff\xda a video"]
)
def test_an_odd_ending_that_costs_nothing_is_no_damage(page, save, ending):
    data = save(page, "JPEG")
    picture = load_page(data[:-2] + ending)
    assert picture.damage is None and np.array_equal(picture.pixels, load_page(data).pixels)


def test_a_jpeg_with_a_block_of_other_bytes_is_damaged(page, save):
    data = save(page, "JPEG")
    middle = len(data) // 2
    picture = load_page(data[:middle] + bytes(2048) + data[middle + 2048 :])
    assert "damaged" in picture.damage
    assert np.array_equal(picture.pixels[TOP], load_page(data).pixels[TOP])


def test_a_png_is_held_to_its_checksum(page, save):
    data = save(page, "PNG", compress_level=0)
    assert "damaged" in load_page(spoiled(data, len(data) - 500)).damage


def test_a_png_with_too_few_rows_is_cut_and_a_black_end_is_not(page):
    grey = np.array(page.convert("L"))
    assert "cut short" in load_page(png_of(page.size, 0, grey[:200])).damage
    grey[200:] = 0
    assert load_page(png_of(page.size, 0, grey)).damage is None


def test_an_interlaced_png_is_filled_from_its_earlier_passes(page):
    grey = np.asarray(page.convert("L"))
    passes = (0, 0, 8, 8), (0, 4, 8, 8), (4, 0, 8, 4), (0, 2, 4, 4), (2, 0, 4, 2), (0, 1, 2, 2)
    rows = [row for y, x, down, across in passes for row in grey[y::down, x::across]]
    picture = load_page(png_of(page.size, 1, rows))
    assert picture.damage and np.array_equal(picture.pixels[..., 0], grey[::2].repeat(2, axis=0))


@pytest.mark.parametrize("compression", ["tiff_lzw", "tiff_adobe_deflate"])
def test_a_bad_strip_of_a_tiff_costs_no_other(page, save, compression, capfd):
    data = save(page, "TIFF", compression=compression)
    offsets = Image.open(io.BytesIO(data)).tag_v2[273]
    picture = load_page(spoiled(data, offsets[3]))
    assert "damaged" in picture.damage and capfd.readouterr().err == ""
    for part in (TOP, np.s_[-100:]):
        assert np.array_equal(picture.pixels[part], np.asarray(page)[part])


def test_a_fax_with_bad_codes_is_damaged(page, save):
    data = save(page.convert("1", dither=Image.Dither.NONE), "TIFF", compression="group4")
    picture = load_page(data[:600] + b"\x02\x00" * 30 + data[660:])
    assert "damaged" in picture.damage
    assert np.array_equal(picture.pixels[:30], load_page(data).pixels[:30])


@pytest.mark.parametrize("library", [Mock(side_effect=OSError), Mock(return_value=object())])
def test_a_sound_fax_opens_where_pillow_hides_libtiff(page, save, monkeypatch, library):
    monkeypatch.setattr("ctypes.CDLL", library)
    monkeypatch.setattr(tiff, "_take_libtiffs_errors", tiff._take_libtiffs_errors.__wrapped__)
    fax = page.convert("1", dither=Image.Dither.NONE)
    pixels = load_image(save(fax, "TIFF", compression="group4"))
    assert library.called and np.array_equal(pixels, fax.convert("RGB"))


@pytest.mark.parametrize(("compression", "mode"), [("group4", "1"), ("tiff_lzw", "L")])
def test_a_scanners_tiff_of_one_cut_strip_keeps_its_top(page, save, compression, mode):
    image = page.convert(mode, dither=Image.Dither.NONE)
    data = save(image, "TIFF", compression=compression, strip_size=1 << 30)
    tags = Image.open(io.BytesIO(data)).tag_v2
    (start,), (length,) = tags[273], tags[279]
    directory = TiffImagePlugin.ImageFileDirectory_v2()
    directory.update({**tags, 273: 0})
    directory.save(file := io.BytesIO())
    picture = load_page(file.getvalue() + data[start : start + length // 2])
    assert "cut short" in picture.damage
    assert np.array_equal(picture.pixels[TOP], load_page(data).pixels[TOP])
    assert (picture.pixels[-100:] == 255).all()


@pytest.mark.parametrize(
    ("kind", "length"), [("PNG", 45), ("WEBP", 32), ("WEBP", -100), ("JPEG", 300)]
)
def test_a_file_of_which_nothing_shows_is_an_error(page, save, kind, length):
    with pytest.raises(InputError, match="cut short"):
        load_page(save(page, kind)[:length])
