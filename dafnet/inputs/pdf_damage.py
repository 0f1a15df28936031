"""Finding the damage that pdfium passes over: it leaves out whatever it cannot decode."""

import io
import zlib
from collections.abc import Iterator
from typing import Any

import pikepdf
import pypdfium2
import simplejpeg
from pikepdf import Dictionary, Name, Stream
from PIL import Jpeg2KImagePlugin, JpegImagePlugin
from pypdfium2 import raw

BROKEN_PICTURE = "a picture in it is damaged"
_MISSING_PICTURE = "a picture in it is missing"
_BROKEN_CONTENT = "its content is damaged"
_BILEVEL_CODECS = ("CCITTFaxDecode", "JBIG2Decode")
# libjpeg's words for lost data. Its other warnings are about files that decode whole.
_JPEG_LOSSES = ("premature end", "bad huffman", "bad arithmetic", "instead of rst")
_COMPONENTS = {"/DeviceRGB": 3, "/CalRGB": 3, "/Lab": 3, "/DeviceCMYK": 4}
_MAX_DEPTH = 32


def undecodable_picture(page: pypdfium2.PdfPage) -> str | None:
    """The cause, if a picture that the page draws cannot be decoded to its end."""
    for image in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]):
        codec = (image.get_filters() or [""])[-1]
        if codec == "DCTDecode":
            whole = _is_whole_jpeg(bytes(image.get_data(decode_simple=True)))
        elif codec == "JPXDecode":
            whole = _is_whole_jpeg2000(bytes(image.get_data(decode_simple=True)))
        else:
            whole = codec not in _BILEVEL_CODECS or _decodes(image)
        if not whole:
            return BROKEN_PICTURE
    return None


def broken_stream(page: Any) -> str | None:
    """The cause, if the page's operators, or a form or bitmap that they draw, are lost or cut."""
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
        item = xobjects.get(step.operands[0])
        if not isinstance(item, Stream):
            yield _MISSING_PICTURE
        elif item.objgen not in seen:
            seen.add(item.objgen)
            size = _decoded_size(item)
            if item.get("/Subtype") == Name.Image:
                if size is None or 0 <= size < _bitmap_size(item):
                    yield BROKEN_PICTURE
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


def _is_whole_jpeg(data: bytes) -> bool:
    # pdfium skips whatever comes before the start marker. A missing end marker loses nothing.
    data = data[max(0, data.find(b"\xff\xd8")) :] + b"\xff\xd9"
    try:
        space = simplejpeg.decode_jpeg_header(data, strict=False)[2]
        space = "CMYK" if space in ("CMYK", "YCCK") else "GRAY"
        simplejpeg.decode_jpeg(data, space, min_height=1, min_width=1, strict=True)
    except ValueError as error:
        return not any(loss in str(error).lower() for loss in _JPEG_LOSSES) and _opens(data)
    return True


def _opens(jpeg: bytes) -> bool:
    try:
        JpegImagePlugin.JpegImageFile(io.BytesIO(jpeg)).load()
    except (OSError, SyntaxError, ValueError):
        return False
    return True


def _is_whole_jpeg2000(data: bytes) -> bool:
    """By its header and its end marker, which the coded data cannot contain; decoding is slow."""
    try:
        Jpeg2KImagePlugin.Jpeg2KImageFile(io.BytesIO(data))
    except (OSError, SyntaxError, ValueError):
        return False
    return data.rfind(b"\xff\xd9") > data.rfind(b"\xff\x90\0\x0a")


def _decodes(image: Any) -> bool:
    if bitmap := raw.FPDFImageObj_GetBitmap(image):
        raw.FPDFBitmap_Destroy(bitmap)
    return bool(bitmap)
