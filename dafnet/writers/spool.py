"""Objects that wait in an unlinked temporary file, so that memory does not grow with them."""

import os
import pickle
import threading
from contextlib import suppress
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import Any

_MAX_IN_MEMORY = 1 << 22


class Spool:
    """Raises `OSError` if the file cannot grow. Several threads may use it."""

    def __init__(self, folder: Path | None = None) -> None:
        name = str(folder) if folder else None
        self._file = SpooledTemporaryFile(_MAX_IN_MEMORY, dir=name)  # noqa: SIM115
        self._lock = threading.Lock()

    def store(self, item: object) -> int:
        """Gives the key to fetch it by."""
        with self._lock:
            offset = self._file.seek(0, os.SEEK_END)
            pickle.dump(item, self._file)
            self._file.flush()
        return offset

    def fetch(self, key: int) -> Any:
        with self._lock:
            self._file.seek(key)
            return pickle.load(self._file)

    def close(self) -> None:
        with suppress(OSError):
            self._file.close()
