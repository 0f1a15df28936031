"""What Word and Excel files have in common."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from tempfile import SpooledTemporaryFile
from typing import IO, BinaryIO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

# It comes with Windows and has Bangla and Latin letters. Other systems substitute a font.
FONT = "Nirmala UI"
_MAX_IN_MEMORY = 1 << 22
# Called with each entry's name, source and target. What it leaves unread is copied unchanged.
Editor = Callable[[str, IO[bytes], IO[bytes]], None]


@contextmanager
def undated_archive(file: BinaryIO, edit: Editor | None = None) -> Iterator[IO[bytes]]:
    """Yields a file for a ZIP archive, and copies that without dates, for reproducible bytes."""
    with SpooledTemporaryFile(_MAX_IN_MEMORY) as dated:
        yield dated
        with ZipFile(dated) as source, ZipFile(file, "w") as target:
            for name in source.namelist():
                entry = ZipInfo(name)
                entry.compress_type = ZIP_DEFLATED
                with source.open(name) as old, target.open(entry, "w") as new:
                    if edit:
                        edit(name, old, new)
                    shutil.copyfileobj(old, new)
