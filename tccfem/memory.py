"""Keeping freed memory for the next batch."""

import ctypes
import sys
from functools import cache

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # glibc's malloc.h


@cache
def keep_freed_memory() -> None:
    """glibc would give each batch's arrays back to the kernel, which must then clear them anew.

    That is up to a third of a study's time. The process now keeps at most 512 MB that it has freed.
    """
    if sys.platform == "linux" and (setting := getattr(ctypes.CDLL(None), "mallopt", None)):
        setting(_M_MMAP_THRESHOLD, 32 << 20)
        setting(_M_TRIM_THRESHOLD, 512 << 20)
