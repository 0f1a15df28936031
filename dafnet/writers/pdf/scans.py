"""A picture as a PDF stores it, and a file that many of them wait in."""

import zlib
from collections.abc import Sequence
from tempfile import TemporaryFile

import cv2
import numpy as np
import pikepdf
from pikepdf import Dictionary

from dafnet.inputs import Picture
from dafnet.inputs.pdf.rendering import POINTS_PER_INCH
from dafnet.inputs.resolution import DEFAULT_DPI
from dafnet.writers.pdf.jpeg import bare_jpeg
from dafnet.writers.pdf.page import Scan
from dafnet.writers.rasters import JPEG_MAX_SIDE, fit, jpeg

_PAGE_SIDES = (3, 14_400)  # The range that viewers accept, in points.


def scan_of(picture: Picture, file: bytes = b"") -> Scan:
    """`file` is the picture's own, whose coded pixels are kept if it is a plain JPEG."""
    pixels = picture.pixels
    height, width = pixels.shape[:2]
    points = np.array([width, height]) * POINTS_PER_INCH / (picture.dpi or DEFAULT_DPI)
    points = np.maximum(points * min(1, _PAGE_SIDES[1] / points.max()), _PAGE_SIDES[0])
    size = round(float(points[0]), 4), round(float(points[1]), 4)
    if picture.jpeg_mode and not picture.damage and (data := bare_jpeg(file)):
        return Scan(data, width, height, picture.jpeg_mode == "L", 8, size)
    black, white = (cv2.inRange(pixels, (shade,) * 3, (shade,) * 3) for shade in (0, 255))
    if cv2.countNonZero(black) + cv2.countNonZero(white) == width * height:
        bits = np.packbits(white > 0, axis=1)
        return Scan(zlib.compress(bits.data), width, height, True, 1, size)
    pixels = fit(pixels, JPEG_MAX_SIDE)
    return Scan(jpeg(pixels), pixels.shape[1], pixels.shape[0], False, 8, size)


def image_entries(scan: Scan) -> bytes:
    """Of the dictionary of its stream."""
    colours = b"DeviceGray" if scan.grey else b"DeviceRGB"
    coding = b"FlateDecode" if scan.bits == 1 else b"DCTDecode"
    size = b"/Width %d/Height %d/BitsPerComponent %d" % (scan.width, scan.height, scan.bits)
    return b"/Type/XObject/Subtype/Image%s/ColorSpace/%s/Filter/%s" % (size, colours, coding)


def show_image(
    pdf: pikepdf.Pdf, page: pikepdf.Page, image: pikepdf.Object, matrix: Sequence[float]
) -> None:
    """Make the image all of the page's content."""
    page.Resources = Dictionary(XObject=Dictionary(Scan=image))
    page.Contents = pdf.make_stream(b"%.4f " * 6 % tuple(matrix) + b"cm /Scan Do\n")


class ScanFile:
    """A temporary PDF without pages, whose objects are images.

    qpdf holds every new stream in memory, but copies those of an opened file one at a time.
    """

    def __init__(self) -> None:
        self._file = TemporaryFile()  # noqa: SIM115
        self._file.write(b"%PDF-1.5\n")
        self._offsets: list[int] = []
        self._add_object(b"<</Type/Catalog/Pages 2 0 R>>")
        self._add_object(b"<</Type/Pages/Kids[]/Count 0>>")

    def add(self, scan: Scan) -> int:
        """Gives the number of its object."""
        start = b"<<%s/Length %d>>\nstream\n" % (image_entries(scan), len(scan.data))
        return self._add_object(start + scan.data + b"\nendstream")

    def open(self) -> pikepdf.Pdf:
        table, size = self._file.tell(), len(self._offsets) + 1
        self._file.write(b"xref\n0 %d\n0000000000 65535 f \n" % size)
        self._file.writelines(b"%010d 00000 n \n" % offset for offset in self._offsets)
        self._file.write(
            b"trailer\n<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n" % (size, table)
        )
        self._file.seek(0)
        return pikepdf.open(self._file, access_mode=pikepdf.AccessMode.stream)

    def close(self) -> None:
        self._file.close()

    def _add_object(self, content: bytes) -> int:
        self._offsets.append(self._file.tell())
        self._file.write(b"%d 0 obj\n%s\nendobj\n" % (len(self._offsets), content))
        return len(self._offsets)
