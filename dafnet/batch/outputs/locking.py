"""One run at a time in an output folder."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from dafnet.batch.console import one_line
from dafnet.errors import UsageError
from dafnet.writers.formats import STATE


@contextmanager
def locked(folders: Iterable[Path]) -> Iterator[None]:
    """Wait for other runs. The system drops a lock with its process, so a kill leaves none."""
    with ExitStack() as stack:
        # Always in the same order, so that two runs cannot wait for each other.
        for _, folder in sorted({folder.resolve(): folder for folder in folders}.items()):
            _lock(folder, stack)
        yield


def _lock(folder: Path, stack: ExitStack) -> None:
    from filelock import FileLock, Timeout

    lock = FileLock(folder / STATE / "lock")
    try:
        try:
            stack.enter_context(lock.acquire(blocking=False))
        except Timeout:
            print(f"waiting: another run is writing to {one_line(str(folder))}", file=sys.stderr)
            stack.enter_context(lock.acquire())
    except (OSError, NotImplementedError) as error:
        cause = getattr(error, "strerror", None) or "its file system has no locks"
        raise UsageError(f"{folder}: the output folder cannot be locked ({cause})") from error
