"""Gives the memory of a parsed model back to the system."""

import ctypes
import sys


def return_freed_memory() -> None:
    """glibc keeps what the parser frees, and Python's own objects cannot use it: they would be stacked on top."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(ctypes.c_size_t(0))
