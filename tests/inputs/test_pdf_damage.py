import io
import zlib

import numpy as np
import pikepdf
import pytest
from pikepdf import Dictionary, Name
from PIL import Image

from dafnet import InputError
from dafnet.inputs import load_page

NOISE = Image.fromarray(np.random.default_rng(0).integers(0, 200, (96, 96, 3), np.uint8))
DRAW = b"q 96 0 0 96 0 0 cm /I Do Q"
HARMS = {
    "cut": lambda data: data[: len(data) // 2],
    "zeroed": lambda data: bytes(300) + data[300:],
}


def encoded(codec):
    if codec in ("FlateDecode", None):
        return zlib.compress(NOISE.tobytes()) if codec else NOISE.tobytes()
    NOISE.save(file := io.BytesIO(), {"DCTDecode": "JPEG", "JPXDecode": "JPEG2000"}[codec])
    return file.getvalue()


def scan(codec, *pictures, in_form=False, content=None):
    """A page for each picture's bytes. None is a picture whose object is lost."""
    with pikepdf.new() as pdf:
        for data in pictures:
            page = pdf.add_blank_page(page_size=(96, 96))
            page.Resources = Dictionary(XObject=Dictionary())
            page.Contents = pdf.make_stream(content or DRAW)
            if content:
                page.Contents.Filter = Name.FlateDecode
            if data is not None:
                image = pdf.make_stream(data, Subtype=Name.Image, Width=96, Height=96)
                image.ColorSpace, image.BitsPerComponent = Name.DeviceRGB, 8
                if codec:
                    image.Filter = Name(f"/{codec}")
                page.Resources.XObject.I = image
            if in_form:
                entries = {"Subtype": Name.Form, "BBox": page.MediaBox, "Resources": page.Resources}
                page.Resources = Dictionary(XObject=Dictionary(F=pdf.make_stream(DRAW, **entries)))
                page.Contents = pdf.make_stream(b"/F Do")
        as_it_is = {
            "compress_streams": False,
            "stream_decode_level": pikepdf.StreamDecodeLevel.none,
        }
        pdf.save(file := io.BytesIO(), **as_it_is)
    return file.getvalue()


@pytest.mark.parametrize("in_form", [False, True])
@pytest.mark.parametrize("harm", HARMS)
@pytest.mark.parametrize("codec", ["DCTDecode", "JPXDecode", "FlateDecode"])
def test_a_broken_picture_is_damage_to_its_page_alone(codec, harm, in_form):
    data = scan(codec, encoded(codec), HARMS[harm](encoded(codec)), in_form=in_form)
    assert [load_page(data, n).damage for n in (1, 2)] == [None, "a picture in it is damaged"]


@pytest.mark.parametrize("codec", ["DCTDecode", "FlateDecode", None])
def test_what_is_left_of_a_cut_picture_is_kept(codec):
    data = scan(codec, encoded(codec), HARMS["cut"](encoded(codec)))
    whole, cut = load_page(data, 1), load_page(data, 2)
    assert cut.damage and np.array_equal(cut.pixels[:16], whole.pixels[:16])


def test_a_lost_picture_and_cut_operators_are_damage():
    assert load_page(scan(None, None)).damage == "a picture in it is missing"
    assert load_page(scan("JBIG2Decode", b"no segments at all")).damage
    cut = scan(None, encoded(None), content=zlib.compress(DRAW)[:12])
    assert load_page(cut).damage == "its content is damaged"


@pytest.mark.parametrize(("codec", "ending"), [("DCTDecode", 2), ("FlateDecode", 4)])
def test_a_missing_end_mark_or_trailing_bytes_lose_nothing(codec, ending):
    data = scan(codec, encoded(codec)[:-ending], encoded(codec) + b"\r\n\0")
    assert [load_page(data, n).damage for n in (1, 2)] == [None, None]


def test_python_is_told_of_damage_and_still_gets_the_page(ocr):
    whole = encoded("DCTDecode")
    data, errors = scan("DCTDecode", whole[:2000], whole), []
    assert [page.page for page in ocr.read_pages(data, on_error=errors.append)] == [1, 2]
    assert list(map(str, errors)) == ["<bytes>: page 1: a picture in it is damaged"]
    pages = ocr.read_pages(data)
    assert [next(pages).page, next(pages).page] == [1, 2]
    with pytest.raises(InputError, match="page 1: a picture"):
        next(pages)
    with pytest.raises(InputError, match="a picture in it is damaged"):
        ocr.read(data)
