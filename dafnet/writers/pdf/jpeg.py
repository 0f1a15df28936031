"""A JPEG without its metadata, such as a photo's position, and without what trails it."""

import re

_START, _END, _SCAN, _COMMENT = b"\xff\xd8", b"\xff\xd9", 0xDA, 0xFE
_APPLICATION = range(0xE0, 0xF0)
_JFIF, _ADOBE = 0xE0, 0xEE
# In coded data, FF is followed only by 00 or by a restart marker.
_MARKER = re.compile(rb"\xff[^\x00\x01\xd0-\xd7\xff]")


def bare_jpeg(data: bytes) -> bytes | None:
    """The tables and scans of the first picture, byte for byte; None if it has no end."""
    parts, position, in_scan = [_START], len(_START), False
    while marker := _MARKER.search(data, position):
        start = marker.start()
        if in_scan:
            parts.append(data[position:start])
        if marker[0] == _END:
            return b"".join([*parts, _END])
        kind, in_scan = data[start + 1], data[start + 1] == _SCAN
        position = start + 2 + max(2, int.from_bytes(data[start + 2 : start + 4]))
        body = data[start + 4 : position]
        # These two say whether the colours are RGB or YCbCr. JFIF's thumbnail is left out.
        if kind == _JFIF and body.startswith(b"JFIF\0"):
            parts.append(b"\xff\xe0\0\x10" + body[:12].ljust(14, b"\0"))
        elif kind == _ADOBE and body.startswith(b"Adobe"):
            parts.append(b"\xff\xee\0\x0e" + body[:12].ljust(12, b"\0"))
        elif kind not in _APPLICATION and kind != _COMMENT:
            parts.append(data[start:position])
    return None
