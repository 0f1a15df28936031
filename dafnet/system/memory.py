"""Tuning glibc's allocator and the garbage collector for inference and training."""

import atexit
import ctypes
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_PER_COLLECTION = 10_000


def keep_freed_memory(max_bytes: int = 2**31 - 1) -> None:
    """Stop glibc from handing each large array back to the kernel, only to fault it in again.

    Up to `max_bytes` are kept. This holds for the whole process, so only commands call it.
    """
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "mallopt"):
        trim_threshold, mmap_threshold = -1, -3
        libc.mallopt(trim_threshold, max_bytes)
        libc.mallopt(mmap_threshold, 2**25)


@contextmanager
def starting_up() -> Iterator[None]:
    """Collect no garbage within the block, nor at the process's end. Only commands use it.

    Loading modules and models leaves almost none, and scanning them takes a fifth of a short run.
    Afterwards it is collected less often, as a page makes many small objects and few cycles.
    """
    atexit.unregister(gc.freeze)
    atexit.register(gc.freeze)
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.set_threshold(_OBJECTS_PER_COLLECTION)
        if collecting:
            gc.enable()
