"""How the C library's allocator serves a process that reads pages, trains or makes batches."""

import ctypes
import sys


def keep_freed_memory(most: int = 2**31 - 1) -> None:
    """Stop glibc from handing each large array back to the kernel, only to fault it in again.

    Up to `most` free bytes are kept. This holds for the whole process, so only commands call it.
    """
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "mallopt"):
        trim_threshold, mmap_threshold = -1, -3
        libc.mallopt(trim_threshold, most)
        libc.mallopt(mmap_threshold, 2**25)
