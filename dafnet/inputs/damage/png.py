"""Pillow does not compare a PNG's pixel data with its checksums."""

import struct
import zlib

_SIGNATURE_BYTES = 8
_CHUNK_HEADER = struct.Struct(">I4s")


def fails_checksum(data: bytes) -> bool:
    view, start = memoryview(data), _SIGNATURE_BYTES
    while start + _CHUNK_HEADER.size <= len(data):
        length, name = _CHUNK_HEADER.unpack_from(data, start)
        end = start + _CHUNK_HEADER.size + length
        if name == b"IEND" or end + 4 > len(data):
            break
        stated = int.from_bytes(view[end : end + 4])
        if name == b"IDAT" and zlib.crc32(view[start + 4 : end]) != stated:
            return True
        start = end + 4
    return False
