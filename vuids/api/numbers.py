"""An array of 32-bit numbers that a rule fills, for a question to the driver that takes one."""

from __future__ import annotations

from .driver import blanks
from .native import WORD, Skip, native
from .views import Array


def numbers(count: int) -> Array[int]:
    """Zeroed. It has room for a whole word behind its last element, as `put` writes words."""
    return blanks(int, count + 1)[:count]


def put(array: Array[int], index: int, number: int) -> None:
    """Only into what `numbers` has made."""
    if not 0 <= index < len(array):
        raise Skip
    word, shift = array._address // WORD + index // 2, index % 2 * 32
    native.words[word] = native.words[word] & ~(0xFFFFFFFF << shift) | (number & 0xFFFFFFFF) << shift
