import io

import numpy as np
import pikepdf
import pytest
from pikepdf import Dictionary, Name

from dafnet.inputs import Decoding, load_page

SCAN = np.random.default_rng(0).integers(256, size=(96, 144), dtype=np.uint8)
WHOLE = b"q 144 0 0 96 0 0 cm /Scan Do Q "
STRIPS = b"".join(b"q 144 0 0 32 0 %d cm /S%d Do Q " % (64 - 32 * n, n) for n in range(3))


def scanned(content, form=b"", scale=1, **entries):
    """A page of 144 × 96 units that may draw the scan, its strips, and `form` inside /Outer."""
    pdf = pikepdf.new()

    def image(pixels):
        size = {"Width": pixels.shape[1], "Height": len(pixels), "BitsPerComponent": 8}
        return pdf.make_stream(
            pixels.tobytes(), Subtype=Name.Image, ColorSpace=Name.DeviceGray, **size
        )

    objects = Dictionary({f"/S{n}": image(strip) for n, strip in enumerate(np.split(SCAN, 3))})
    objects.Scan = image(SCAN)
    font = Dictionary(Subtype=Name.Type1, BaseFont=Name.Helvetica)
    resources = pdf.make_indirect(Dictionary(XObject=objects, Font=Dictionary(F=font)))
    shape = {"Subtype": Name.Form, "BBox": [0, 0, 999, 999], "Resources": resources}
    resources.XObject.Inner = pdf.make_stream(form, Matrix=[scale, 0, 0, scale, 0, 0], **shape)
    resources.XObject.Outer = pdf.make_stream(b"/Inner Do", **shape)
    page = pdf.add_blank_page(page_size=(144, 96))
    page.Resources, page.Contents = resources, pdf.make_stream(content)
    for key, value in entries.items():
        page[f"/{key}"] = value
    pdf.save(buffer := io.BytesIO(), object_stream_mode=pikepdf.ObjectStreamMode.generate)
    return buffer.getvalue()


SCANS = {
    "in a form": scanned(b"/Inner Do", WHOLE),
    "in scaled forms": scanned(b"0.25 0 0 0.25 0 0 cm /Outer Do", WHOLE, scale=4),
    "over white": scanned(b"1 g 0 0 144 96 re f " + WHOLE),
    "over white ink": scanned(b"0 0 0 0 k 0 0 0 0 K 0 0 144 96 re B " + WHOLE),
    "in strips": scanned(STRIPS),
    "under hidden text": scanned(WHOLE + b"BT 3 Tr /F 9 Tf (a) Tj ET"),
    "under hidden text in a form": scanned(WHOLE + b"/Outer Do", b"BT 3 Tr /F 9 Tf (a) Tj ET"),
    "beside a space": scanned(WHOLE + b"BT /F 9 Tf ( ) Tj ET"),
    "all at once": scanned(b"/Outer Do", b"1 g 0 0 144 96 re f " + STRIPS),
}


@pytest.mark.parametrize("kind", SCANS)
def test_a_scan_keeps_its_pixels_however_it_is_wrapped(kind):
    picture = load_page(SCANS[kind], 1, Decoding(max_pixels=SCAN.size))
    assert np.array_equal(picture.pixels[..., 0], SCAN)


NOTE = Dictionary(Subtype=Name.FreeText, Rect=[0, 0, 50, 20])
OTHERS = {
    "text that shows": (scanned(WHOLE + b"/Outer Do", b"BT /F 9 Tf (a) Tj ET"), 300),
    "a drawing": (scanned(WHOLE + b"0 0 9 9 re f"), 300),
    "a typed note": (scanned(WHOLE, Annots=[NOTE]), 300),
    "layers": (scanned(WHOLE * 2), 300),
    "a logo alone": (scanned(b"12 0 0 8 0 0 cm /Scan Do"), 300),
    "a logo on the scan": (scanned(WHOLE + b"12 0 0 8 0 0 cm /Scan Do"), 72),
    "margins": (scanned(b"108 0 0 72 9 9 cm /Scan Do"), 96),
    "turned": (scanned(b"0 96 -64 0 64 0 cm /Scan Do"), 108),
    "a fax's pixels": (scanned(b"144 0 0 48 0 0 cm /Scan Do"), 144),
}


@pytest.mark.parametrize("kind", OTHERS)
def test_the_resolution_serves_all_that_shows(kind):
    data, dpi = OTHERS[kind]
    assert load_page(data).dpi == pytest.approx((dpi, dpi))


@pytest.mark.parametrize(("unit", "width"), [(2, 1200), (0.5, 300), (0, 600), (Name.Big, 600)])
def test_a_pages_own_unit_counts(unit, width):
    assert load_page(scanned(b"0 0 9 9 re f", UserUnit=unit)).pixels.shape[1] == width


def test_a_scans_dpi_follows_the_unit():
    picture = load_page(scanned(WHOLE, UserUnit=0.25))
    assert (picture.pixels.shape[:2], picture.dpi) == (SCAN.shape, (288, 288))
    assert load_page(scanned(WHOLE, UserUnit=2), 1, Decoding(dpi=72)).pixels.shape[1] == 288


@pytest.mark.parametrize("branches", [[4], [1, 3], [2, 2]])
def test_each_page_of_a_tree_has_its_own_unit(branches):
    pdf = pikepdf.new()
    pages = [pdf.add_blank_page(page_size=(10, 10)).obj for _ in range(4)]
    for unit, page in enumerate(pages, 1):
        page.UserUnit = unit
    pdf.Root.Pages.Kids = []
    for count in branches:
        kids, pages = pages[:count], pages[count:]
        branch = Dictionary(Type=Name.Pages, Parent=pdf.Root.Pages, Kids=kids, Count=count)
        pdf.Root.Pages.Kids.append(branch := pdf.make_indirect(branch))
        for page in kids:
            page.Parent = branch
    pdf.save(file := io.BytesIO())
    pictures = (load_page(file.getvalue(), number, Decoding(dpi=72)) for number in (1, 2, 3, 4))
    assert [len(picture.pixels) for picture in pictures] == [10, 20, 30, 40]
