import io
import struct
import zlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image, TiffImagePlugin

from dafnet import InputError, UsageError
from dafnet.inputs import Decoding, list_pages, load_image, load_page

pytestmark = pytest.mark.filterwarnings("ignore:::PIL.*")
pictures = arrays(np.uint8, st.tuples(st.integers(1, 12), st.integers(1, 12), st.just(3)))


@pytest.fixture(scope="module")
def clean_text(ocr, clean):
    return ocr.read(clean).text


def test_every_kind_gives_the_clean_pixels(encoded, clean):
    kind, data = encoded
    expected = 255 - clean if "white text" in kind else clean
    pixels = load_image(data)
    assert (pixels.shape, pixels.dtype, pixels.flags.c_contiguous) == (clean.shape, np.uint8, True)
    assert np.abs(pixels.astype(int) - expected).mean() < 5


@pytest.mark.slow
def test_every_kind_gives_the_clean_text(encoded, ocr, clean_text, tmp_path):
    path = tmp_path / "আমার ছবি.TXT"
    path.write_bytes(encoded[1])
    assert len(clean_text.split()) == 4
    assert ocr.read(path).text == clean_text


def test_every_kind_is_refused_over_the_limit(encoded, clean):
    pixels = clean.shape[0] * clean.shape[1]
    load_image(encoded[1], Decoding(max_pixels=pixels))
    with pytest.raises(InputError, match="too large"):
        load_image(encoded[1], Decoding(max_pixels=pixels - 1))


def test_every_kind_says_when_it_is_cut_off(encoded, capfd):
    try:
        cause = load_page(encoded[1][: len(encoded[1]) // 2]).damage
    except InputError as error:
        cause = error.cause
    assert "cut short" in cause
    assert capfd.readouterr().err == ""


@settings(max_examples=12)
@given(changes=st.lists(st.tuples(st.floats(0, 1, exclude_max=True), st.integers(0, 255))))
@pytest.mark.slow
def test_damage_gives_a_picture_or_our_error(encoded, changes):
    data = bytearray(encoded[1])
    for place, value in changes:
        data[int(place**3 * len(data))] = value
    try:
        pixels = load_image(data, Decoding(max_pixels=500_000))
    except InputError as error:
        assert error.cause and "\n" not in str(error)
    else:
        assert (pixels.dtype, pixels.shape[2:]) == (np.uint8, (3,))


@given(pixels=pictures, number=st.integers(1, 8), kind=st.sampled_from(["PNG", "TIFF", "WEBP"]))
@pytest.mark.slow
def test_orientation_is_undone_exactly(save_oriented, pixels, number, kind):
    data = save_oriented(Image.fromarray(pixels), number, kind, lossless=True)
    assert np.array_equal(load_image(data), pixels)
    assert np.array_equal(load_image(Image.open(io.BytesIO(data))), pixels)


@pytest.mark.parametrize("number", [3, 5, 6])
def test_orientation_in_a_container_is_applied_once(save_oriented, clean, number):
    pillow_heif = pytest.importorskip("pillow_heif")
    image = Image.fromarray(clean)
    stored = Image.open(io.BytesIO(save_oriented(image, number, "PNG")))
    heic, exif = io.BytesIO(), stored.getexif().tobytes()
    pillow_heif.encode("RGB", stored.size, stored.tobytes(), heic, quality=90, exif=exif)
    avif = save_oriented(image, number, "AVIF", speed=10, max_threads=1)
    for data in (heic.getvalue(), avif):
        assert np.abs(load_image(data).astype(int) - clean).mean() < 3


@pytest.mark.parametrize("mode", ["RGB", "L", "1", "P", "CMYK"])
def test_strips_join_without_a_seam(mode):
    noise = np.random.default_rng(0).integers(0, 256, (701, 803, 3), np.uint8)
    image = Image.fromarray(noise).convert(mode)
    assert np.array_equal(load_image(image), np.asarray(image.convert("RGB")))


@pytest.mark.parametrize("padding", [b"", b"stray bytes"])
def test_a_jpeg_with_or_without_a_harmless_flaw_gives_pillows_pixels(save, padding, capfd):
    noise = np.random.default_rng(0).integers(0, 256, (31, 45, 3), np.uint8)
    data = save(Image.fromarray(noise), "JPEG")
    flawed = data.replace(b"\xff\xda", padding + b"\xff\xda", 1)
    assert np.array_equal(load_image(flawed), Image.open(io.BytesIO(data)))
    assert capfd.readouterr().err == ""


def test_dark_and_white_text_both_show_on_one_transparent_picture():
    pixels = np.zeros((4, 3, 4), np.uint8)
    pixels[:, 0, 3], pixels[:, 2] = 255, 255
    assert load_image(pixels)[0, :, 0].tolist() == [0, 128, 255]


def test_white_is_zero_at_16_bits(save):
    image = Image.fromarray(np.array([[0, 65535]], np.uint16))
    black_is_zero = struct.pack("<HHII", 262, 3, 1, 1)
    data = save(image, "TIFF").replace(black_is_zero, black_is_zero[:-4] + bytes(4))
    assert load_image(data)[0, :, 0].tolist() == [255, 0]


def test_a_huge_picture_is_refused_from_its_header_alone(save):
    data = save(Image.new("1", (1, 1)), "PNG")
    header = b"IHDR" + struct.pack(">II", 20_000, 13_000) + data[24:29]
    with pytest.raises(InputError, match="20000 x 13000 pixels is over the limit of 256 mega"):
        load_image(data[:12] + header + zlib.crc32(header).to_bytes(4) + data[33:])


@pytest.mark.parametrize("kind", ["TIFF", "JPEG", "PNG", "WEBP", "GIF", "BMP"])
def test_our_limit_holds_in_place_of_pillows(save, monkeypatch, kind):
    data = save(Image.new("L", (40, 30)), kind)
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 100)
    assert load_image(data).shape == (30, 40, 3)


@pytest.mark.parametrize(
    ("content", "cause"), [(b"", "is empty"), (b"BMW notes", "not a picture"), (None, "No such")]
)
def test_errors_name_the_file_and_the_cause(tmp_path, content, cause):
    path = tmp_path / "a.jpg"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(InputError, match=cause) as caught:
        load_image(path)
    assert caught.value.source == str(path)


@pytest.mark.parametrize(
    "array", [np.zeros((4, 4, 3)), np.zeros((0, 4, 3), np.uint8), np.zeros((3, 9, 9), np.uint8)]
)
def test_a_wrong_array_is_described(array):
    with pytest.raises(InputError, match="must be uint8"):
        load_image(array)


def test_a_wrong_type_is_a_wrong_call():
    with pytest.raises(UsageError, match="cannot read a int"):
        load_image(3)


@pytest.fixture
def book(save):
    first, *others = (Image.new("L", (20 + n, 10), 10 * n) for n in range(1, 5))
    return save(first, "TIFF", save_all=True, append_images=others)


def test_tiff_pages_are_chosen_by_number(book):
    assert list_pages(book, Decoding(pages="4, 1-2,2,9-")).numbers == (1, 2, 4)
    assert [load_page(book, n).pixels[0, 0, 0] for n in (4, 1, 2)] == [40, 10, 20]
    with pytest.raises(InputError, match="has no page 5-; its last page is 4"):
        list_pages(book, Decoding(pages="5-"))


def test_a_cut_tiff_keeps_its_first_pages(book):
    cut = book[: len(book) // 2 + 30]
    contents = list_pages(cut)
    assert contents.numbers == (1, 2) and "cut short" in contents.fault
    assert load_page(cut, 2).pixels.shape == (10, 22, 3)


def test_a_bad_tiff_page_does_not_hide_later_ones(book):
    width_of_second = struct.pack("<HHII", 256, 4, 1, 22)
    damaged = book.replace(width_of_second, b"\xff" + width_of_second[1:])
    assert list_pages(damaged).numbers == (1, 2, 3, 4)
    with pytest.raises(InputError, match="damaged"):
        load_page(damaged, 2)
    assert load_page(damaged, 3).pixels.shape == (10, 23, 3)


@pytest.mark.parametrize("tags", [{254: 1}, {255: 2}])
def test_a_tiffs_leading_thumbnail_is_no_page(tags):
    with TiffImagePlugin.AppendingTiffWriter(file := io.BytesIO()) as writer:
        for side, info in ((4, tags), (40, {})):
            Image.new("L", (side, side)).save(writer, "TIFF", tiffinfo=info)
            writer.newFrame()
    assert not list_pages(file.getvalue()).paged
    assert load_image(file.getvalue()).shape == (40, 40, 3)


def test_a_raw_files_thumbnail_does_not_pass_for_its_picture(save):
    with pytest.raises(InputError, match="only its thumbnail"):
        load_image(save(Image.new("L", (4, 4)), "TIFF", tiffinfo={254: 1, 330: 8}))


def test_a_tiffs_thumbnail_is_no_page(save):
    small = Image.new("L", (4, 4))
    data = save(small, "TIFF", save_all=True, append_images=[small], tiffinfo={254: 1})
    assert not list_pages(data).paged


@pytest.mark.parametrize(
    "wrong",
    [{"pages": text} for text in ("", "0", "3-1", "a", "1,,2", "-2")]
    + [{"dpi": 0}, {"dpi": float("nan")}, {"max_pixels": 0}],
)
def test_wrong_settings_are_a_wrong_call(wrong):
    with pytest.raises(UsageError):
        Decoding(**wrong)
