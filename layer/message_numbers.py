"""The number of an identifier, as callbacks receive it in `messageIdNumber` and `message_id_filter` takes it."""

from __future__ import annotations

import functools
import re
import struct
import zlib

_MASK = 0xFFFFFFFF
_PRIMES = 2654435761, 2246822519, 3266489917, 668265263, 374761393
_SEED = 8  # the Khronos layer's


def _turned(value: int, bits: int, factor: int) -> int:
    value &= _MASK
    return (value << bits | value >> 32 - bits) * factor & _MASK


def xxh32(data: bytes, seed: int) -> int:
    """The xxhash package is an extension module, which an application's own Python would have to have installed."""
    first, second, third, fourth, fifth = _PRIMES
    stripes, words = len(data) // 16 * 16, len(data) // 4 * 4
    lanes = [seed + first + second, seed + second, seed, seed - first]
    for stripe in struct.iter_unpack("<4I", data[:stripes]):
        lanes = [_turned(lane + word * second, 13, first) for lane, word in zip(lanes, stripe, strict=True)]
    state = sum(map(_turned, lanes, (1, 7, 12, 18), (1, 1, 1, 1))) if stripes else seed + fifth
    state += len(data)
    for (word,) in struct.iter_unpack("<I", data[stripes:words]):
        state = _turned(state + word * third, 17, fourth)
    for byte in data[words:]:
        state = _turned(state + byte * fifth, 11, first)
    state &= _MASK
    for shift, factor in ((15, second), (13, third), (16, 1)):
        state = (state ^ state >> shift) * factor & _MASK
    return state


@functools.cache
def message_number(vuid: str) -> int:
    """Signed, as its member is."""
    return (xxh32(vuid.encode(errors="replace"), _SEED) ^ 1 << 31) - (1 << 31)


def parsed(text: str) -> int | None:
    """The 32 bits of a decimal or hexadecimal number, or None if the text is neither."""
    if re.fullmatch(r"-?[0-9]{1,10}|0[xX][0-9a-fA-F]{1,8}", text):
        return int(text, 16 if "x" in text.lower() else 10) & _MASK
    return None


def numbers_of(vuid: str) -> tuple[int, int]:
    """As `parsed` gives them: today's, and the one that settings written for version 0.1 hold."""
    return message_number(vuid) & _MASK, zlib.crc32(vuid.encode(errors="replace")) >> 1
