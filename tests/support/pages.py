"""Addresses of memory that is good or bad in a chosen way. All of it is unmapped when the test ends."""

import ctypes
import itertools
import mmap

SIZE = mmap.PAGESIZE
_PROT_NONE = 0

_libc = ctypes.CDLL(None, use_errno=True)
_libc.mmap.restype = ctypes.c_void_p
_libc.mmap.argtypes = [ctypes.c_void_p, ctypes.c_size_t, ctypes.c_int, ctypes.c_int, ctypes.c_int, ctypes.c_long]
_libc.mprotect.argtypes = [ctypes.c_void_p, ctypes.c_size_t, ctypes.c_int]
_libc.munmap.argtypes = [ctypes.c_void_p, ctypes.c_size_t]
_mapped = []
_fresh = itertools.count(1 << 45, 1 << 26)


def _whole_pages(size):
    return -(-size // SIZE) * SIZE


def _protect(address, size, protection):
    if _libc.mprotect(address, size, protection):
        raise OSError(ctypes.get_errno(), "mprotect failed")


def unreadable(size=SIZE):
    """Reserved and never readable. A layer may remember good pages, so these lie where none has been."""
    address = _libc.mmap(next(_fresh), size, _PROT_NONE, mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS, -1, 0)
    _mapped.append((address, size))
    return address


def writable(size=SIZE, content=b""):
    """Page-aligned, and followed by an unreadable page."""
    size = _whole_pages(size)
    address = unreadable(size + SIZE)
    _protect(address, size, mmap.PROT_READ | mmap.PROT_WRITE)
    ctypes.memmove(address, content, len(content))
    return address


def read_only(content=b"", size=SIZE):
    size = max(size, len(content))
    address = writable(size, content)
    _protect(address, size, mmap.PROT_READ)
    return address


def at_edge(content):
    """These bytes, or so many zeros, with an unreadable page right behind them."""
    content = bytes(content)
    address = writable(len(content)) + _whole_pages(len(content)) - len(content)
    ctypes.memmove(address, content, len(content))
    return address


def release():
    while _mapped:
        _libc.munmap(*_mapped.pop())
