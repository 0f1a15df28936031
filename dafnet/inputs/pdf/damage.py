"""Finding the damage that pdfium ignores: it leaves out whatever it cannot decode."""

import io
import zlib
from collections.abc import Iterator
from typing import Any, cast

import pikepdf
import pypdfium2
from pikepdf import Dictionary, Name, Stream
from PIL.Jpeg2KImagePlugin import Jpeg2KImageFile
from PIL.JpegImagePlugin import JpegImageFile
from pypdfium2 import raw

from dafnet.inputs.damage import jpeg

_BROKEN_PICTURE = "a picture in it is damaged"
_MISSING_PICTURE = "a picture in it is missing"
_BROKEN_CONTENT = "its content is damaged"
_BILEVEL_CODECS = ("CCITTFaxDecode", "JBIG2Decode")
_JPEG_START, _JPEG2000_TILE, _JPEG2000_END = b"\xff\xd8", b"\xff\x90\0\x0a", b"\xff\xd9"
_COMPONENTS = {"/DeviceRGB": 3, "/CalRGB": 3, "/Lab": 3, "/DeviceCMYK": 4}
_MAX_DEPTH = 32


def undecodable_picture(page: pypdfium2.PdfPage) -> str | None:
    """The cause, if a picture that the page draws cannot be decoded to its end."""
    whole = all(map(_is_whole, page.get_objects([raw.FPDF_PAGEOBJ_IMAGE])))
    return None if whole else _BROKEN_PICTURE


def broken_stream(page: Any) -> str | None:
    """The cause, if the page's operators, or a form or bitmap that they draw, are damaged."""
    contents = page.get("/Contents")
    streams = contents if isinstance(contents, pikepdf.Array) else [contents]
    if contents is not None and any(_decoded_size(each) is None for each in streams):
        return _BROKEN_CONTENT
    return next(_broken_xobjects(page, _inherited_resources(page), set()), None)


def _broken_xobjects(owner: Any, resources: Any, seen: set[tuple[int, int]]) -> Iterator[str]:
    xobjects = resources.get("/XObject") if isinstance(resources, Dictionary) else None
    if not isinstance(xobjects, Dictionary):
        return
    for step in pikepdf.parse_content_stream(owner, "Do"):
        item = xobjects.get(cast(Name, step.operands[0]))
        if not isinstance(item, Stream):
            yield _MISSING_PICTURE
        elif item.objgen not in seen:
            seen.add(item.objgen)
            size = _decoded_size(item)
            if item.get("/Subtype") == Name.Image:
                if size is None or 0 <= size < _bitmap_size(item):
                    yield _BROKEN_PICTURE
            elif size is None:
                yield _BROKEN_CONTENT
            else:
                yield from _broken_xobjects(item, item.get("/Resources", resources), seen)


def _inherited_resources(node: Any) -> Any:
    for _ in range(_MAX_DEPTH):
        if "/Resources" in node or "/Parent" not in node:
            break
        node = node.Parent
    return node.get("/Resources")


def _decoded_size(stream: Any) -> int | None:
    """In bytes; None if the stream is broken, and -1 if it is not plain or deflated."""
    if not isinstance(stream, Stream):
        return None
    filters: Any = stream.get("/Filter", pikepdf.Array())
    filters = list(filters) if isinstance(filters, pikepdf.Array) else [filters]
    if filters not in ([], [Name.FlateDecode]):
        return -1
    data = stream.read_raw_bytes()
    if not filters or not data:
        return len(data)
    # qpdf would accept a stream that is cut short. Some writers leave out only the checksum.
    inflater, size = zlib.decompressobj(-zlib.MAX_WBITS), 0
    try:
        for start in range(2, len(data), 1 << 14):
            size += len(inflater.decompress(data[start : start + (1 << 14)]))
    except zlib.error:
        return None
    flushed = data.rstrip(b"\r\n").endswith(b"\0\0\xff\xff")
    return size if inflater.eof or flushed else None


def _bitmap_size(image: Stream) -> int:
    """The fewest bytes that can hold its pixels."""
    space: Any = image.get("/ColorSpace")
    family = space[0] if isinstance(space, pikepdf.Array) else space
    count = int(space[1].N) if family == Name.ICCBased else _COMPONENTS.get(str(family), 1)
    bits = int(image.Width) * int(image.get("/BitsPerComponent", 1)) * count
    return int(image.Height) * -(-bits // 8)


def _is_whole(image: Any) -> bool:
    codec = (image.get_filters() or [""])[-1]
    if codec not in ("DCTDecode", "JPXDecode"):
        return codec not in _BILEVEL_CODECS or _decodes(image)
    data = bytes(image.get_data(decode_simple=True))
    try:
        if codec == "JPXDecode":
            # Decoding it twice would be slow. The coded data cannot contain these two markers.
            Jpeg2KImageFile(io.BytesIO(data))
            return data.rfind(_JPEG2000_END) > data.rfind(_JPEG2000_TILE)
        data = data[max(0, data.find(_JPEG_START)) :]
        return jpeg.damage_of(data, JpegImageFile(io.BytesIO(data)).mode == "CMYK") is None
    except (OSError, SyntaxError, ValueError):
        return _decodes(image)  # pdfium knows some headers that Pillow does not.


def _decodes(image: Any) -> bool:
    if bitmap := raw.FPDFImageObj_GetBitmap(image):
        raw.FPDFBitmap_Destroy(bitmap)
    return bool(bitmap)
