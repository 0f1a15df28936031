"""The entries of an LMDB file."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from dafnet.errors import DataError, InputError

# A process may have a database open only once, and must not carry it across a fork.
_LOCK = threading.Lock()


@contextmanager
def entries(path: Path) -> Iterator[Callable[[str], bytes]]:
    """A function from a key to its value. Nothing is written, not even a lock file."""
    import lmdb

    def value(key: str) -> bytes:
        if (found := transaction.get(key.encode())) is None:
            raise DataError(f"{path}: has no entry {key!r}")
        return bytes(found)

    options = {"subdir": False, "readonly": True, "lock": False, "readahead": False}
    try:
        with _LOCK, lmdb.open(str(path), **options) as store:
            # Reading beyond the end of a mapped file would kill the process.
            if path.stat().st_size < (store.info()["last_pgno"] + 1) * store.stat()["psize"]:
                raise DataError(f"{path}: the file is cut short; copy it again")
            with store.begin() as transaction:
                yield value
    except lmdb.Error as error:
        raise DataError(f"{path}: damaged, or not an LMDB file ({error})") from error


def load_entry(path: Path, key: str) -> np.ndarray:
    """The picture under `key`, as uint8 RGB (H, W, 3)."""
    from dafnet.inputs import load_image

    with entries(path) as value:
        data = value(key)
    try:
        return load_image(data)
    except InputError as error:
        raise DataError(f"{path}, {key}: {error.cause}") from error
