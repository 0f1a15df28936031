"""Detecting a file's type from its first bytes."""

import os
import re
from typing import BinaryIO

HEAD_BYTES = 1024
# Every picture and PDF that dafnet writes has this near its start or its end.
RESULT_MARK = b"dafnet-result"
_SIGNATURES = {
    "JPEG": rb"\xff\xd8\xff",
    "PNG": rb"\x89PNG\r\n\x1a\n",
    "TIFF": rb"II[*+]\x00|MM\x00[*+]",
    "WEBP": rb"RIFF.{4}WEBP",
    "GIF": rb"GIF8[79]a",
    "BMP": rb"BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\x00{3}",
    # A generic first brand leaves the codec to the list of compatible brands.
    "AVIF": rb".{4}ftyp(?:m[is]f1.{4}(?:.{4}){0,5})?avi[fs]",
    "HEIF": rb".{4}ftyp(?:hei[cxms]|hev[cxms]|m[is]f1)",
    "JPEG2000": rb"\x00{3}\x0cjP  \r\n\x87\n|\xff\x4f\xff\x51",
    "PPM": rb"P[1-6]\s+(?:#[^\n]*\n\s*)*\d+\s+\d+\s",
    "DjVu": rb"AT&TFORM",
    "JPEG XL": rb"\xff\x0a|\x00{3}\x0cJXL \r\n\x87\n",
    "JPEG XR": rb"II\xbc[\x00\x01]",
    "JBIG2": rb"\x97JB2\r\n\x1a\n",
    "Photoshop": rb"8BPS\x00[\x01\x02]",
    "PostScript": rb"%!PS|\xc5\xd0\xd3\xc6",
    "Microsoft Document Imaging": rb"EP\*\x00",
    "camera raw": rb".{4}ftypcrx |FUJIFILMCCD-RAW|IIR[OS]\x08\x00|IIU\x00[\x08\x18]\x00",
    # Mail and web servers leave lines before a PDF's header, and viewers allow it.
    "PDF": rb"(?:\xef\xbb\xbf|.*[\r\n])? *%PDF-\d",
}
_PATTERNS = {kind: re.compile(signature, re.DOTALL) for kind, signature in _SIGNATURES.items()}
_PICTURE_NAME = re.compile(
    r"\.(jpe?g|jpe|jfif|mpo|png|tiff?|webp|gif|bmp|avif|hei[cf]|hif|jp[2fx]|j2k|p[bgpn]m|pdf"
    r"|djvu?|jxl|jxr|wdp|jb2|jbig2?|ps[bd]|e?ps|o?xps|mdi|cb[rz]|pcx|dcx|tga|[ew]mf"
    r"|cr[23w]|nef|arw|dng|raf|orf|rw2)\Z",
    re.IGNORECASE,
)


def kind_of(head: bytes) -> str | None:
    """`PDF` or the picture format, also one that has no decoder; None for any other file."""
    return next((kind for kind, pattern in _PATTERNS.items() if pattern.match(head)), None)


def named_like_a_picture(name: str) -> bool:
    """Such a file is reported, not skipped, if its content is something else."""
    return _PICTURE_NAME.search(name) is not None


def is_result(file: BinaryIO) -> bool:
    """Whether dafnet wrote this picture or PDF."""
    file.seek(0)
    head = file.read(HEAD_BYTES)
    file.seek(max(0, file.seek(0, os.SEEK_END) - HEAD_BYTES))
    return RESULT_MARK in head or RESULT_MARK in file.read()
