"""libjpeg fills in what a JPEG lacks and only warns. This finds the warnings of lost data."""

import re
from collections.abc import Iterator

import numpy as np
import simplejpeg

from dafnet.inputs.damage import CORRUPT
from dafnet.inputs.picture import CUT_SHORT

END_MARKER = b"\xff\xd9"
# Within a scan, FF 00 is data and FF D0 to FF D7 are restarts.
_MARKER = re.compile(rb"\xff[\xc0-\xcf\xd9-\xfe]")
_END, _SCAN, _FIRST_APPLICATION = 0xD9, 0xDA, 0xE0
_PROGRESSIVE = (0xC2, 0xCA)
_ALL_COEFFICIENTS = b"\x00\x3f\x00"
_LOST_DATA = re.compile(r"Corrupt JPEG data|Premature end|Inconsistent progression", re.IGNORECASE)
_UNUSED_BYTES = re.compile(r"(\d+) extraneous bytes before marker 0x(..)")
# Some cameras leave a few bytes after a scan. More show that the decoder lost synchronization.
_MAX_UNUSED_BYTES = 16
# The decoder reads this far ahead, and does not count those bytes as unused.
_LOOKAHEAD = 8


def damage_of(data: bytes, is_cmyk: bool) -> str | None:
    """The cause, if any of the picture is wrong or missing."""
    segments = list(_segments(data))
    closed = any(marker == _END for marker, _, _ in segments)
    if lacks_scans(data):
        return CUT_SHORT
    # The decoder stops at its first warning, so it gets a copy without the harmless flaws.
    progressive = any(marker in _PROGRESSIVE for marker, _, _ in segments)
    parts = [data[:2]]
    for marker, header, coded in segments:
        if marker == _SCAN:
            # A sequential scan has no use for these three values, and some phones write zeros.
            parts += [header if progressive else header[:-3] + _ALL_COEFFICIENTS, coded]
        elif marker < _FIRST_APPLICATION and marker != _END:
            parts.append(header)
    body = b"".join(parts)
    warning = _warning(body, is_cmyk)
    if unused := _UNUSED_BYTES.search(warning):
        count = int(unused[1])
        if int(unused[2], 16) != _END:
            harmless = count <= _MAX_UNUSED_BYTES
        else:
            is_padding = closed and not body[-count:].strip(b"\0\xff")
            harmless = is_padding or (
                count <= _MAX_UNUSED_BYTES and _ends_well(body, count, is_cmyk)
            )
        if harmless:
            return None
    elif not _LOST_DATA.search(warning):
        return None
    return CORRUPT if closed else CUT_SHORT


def lacks_scans(data: bytes) -> bool:
    """Whether a progressive JPEG ends before its finest detail, of which libjpeg says nothing."""
    first_component = None
    for marker, header, _ in _segments(data):
        if marker in _PROGRESSIVE:
            first_component = header[10:11]
        elif marker == _SCAN:
            if first_component is None:
                return False
            # The scan ends with the last coefficient, and leaves out none of its bits.
            if header[5:6] == first_component and header[-2] == 63 and not header[-1] & 0xF:
                return False
    return first_component is not None


def _segments(data: bytes) -> Iterator[tuple[int, bytes, bytes]]:
    """Each marker of the first picture, its segment, and the bytes up to the next marker."""
    found = _MARKER.search(data, 2)
    while found:
        start, marker = found.start(), found[0][1]
        if marker == _END:
            yield marker, END_MARKER, b""
            return
        end = start + 2 + int.from_bytes(data[start + 2 : start + 4])
        found = _MARKER.search(data, end)
        yield marker, data[start:end], data[end : found.start() if found else None]


def _ends_well(body: bytes, unused: int, is_cmyk: bool) -> bool:
    """An encoder fills its last byte with ones, so a zero there means the decoder lost sync."""
    end = len(body) - unused
    for _ in range(_LOOKAHEAD):
        if "premature" in _warning(body[: end - 1], is_cmyk):
            break
        end -= 1
    last = body[end - 1]
    lowest_zero_set = body[: end - 1] + bytes([(last | (last + 1)) & 0xFF])
    try:
        return not np.array_equal(_decode(body[:end], is_cmyk), _decode(lowest_zero_set, is_cmyk))
    except ValueError:
        return True


def _warning(body: bytes, is_cmyk: bool) -> str:
    try:
        # All coded data is read at the smallest scale too.
        _decode(body, is_cmyk, min_height=1, min_width=1)
    except ValueError as error:
        return str(error)
    return ""


def _decode(body: bytes, is_cmyk: bool, **scale: int) -> np.ndarray:
    return simplejpeg.decode_jpeg(body + END_MARKER, "CMYK" if is_cmyk else "RGB", **scale)
