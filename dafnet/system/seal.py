"""A checksum inside a file, by which dafnet tells whether somebody has corrected it since."""

import hashlib
import re

# Stands in a file's content where `sealed` is to put the checksum.
BLANK_SEAL = "dafnet-seal:" + "0" * 16
_SEAL = re.compile(rb"dafnet-seal:[0-9a-f]{16}")


def sealed(data: bytes) -> bytes:
    blank = _SEAL.sub(BLANK_SEAL.encode(), data, count=1)
    digest = hashlib.blake2b(blank, digest_size=8).hexdigest()
    return _SEAL.sub(f"dafnet-seal:{digest}".encode(), data, count=1)


def is_untouched(data: bytes) -> bool:
    return _SEAL.search(data) is not None and sealed(data) == data
