"""Has the C library give back the memory that a large request has freed."""

from __future__ import annotations

import ctypes
import sys

_M_ARENA_MAX = -8

_libc = ctypes.CDLL(None)
_IS_GLIBC = sys.platform == "linux" and hasattr(_libc, "malloc_trim")


def share_one_heap() -> None:
    """glibc gives threads heaps of their own, and each would stay as large as its largest request.

    Python runs one thread at a time, so they lose nothing by sharing.
    """
    if _IS_GLIBC:
        _libc.mallopt(_M_ARENA_MAX, 1)


def give_back_free_memory() -> None:
    if _IS_GLIBC:
        _libc.malloc_trim(0)
