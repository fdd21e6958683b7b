"""Shader code as a block of memory, and SPIRV-Tools' verdict on it. See layer/runtime/shaders.h."""

from __future__ import annotations

from .containers import List
from .context import thread
from .native import Skip, native
from .records import Row

_LONGEST_COMPLAINT = 2000


class Counter(Row):
    """Only `add_to` may change it."""

    value: int


def add_to(counter: Counter, step: int) -> int:
    """Add to it atomically, and give the sum. What this thread has written before is then visible to all."""
    return native.pv_add_to(counter._address, step)


def digest_at(address: int, size: int) -> int:
    """64 bits, never 0, that stand for the contents of the application's memory."""
    if digest := native.pv_digest_at(thread.call.address, address, size):
        return digest
    raise Skip


def copy_memory(target: List[int], address: int, size: int) -> None:
    """Fill a list with the application's memory, eight bytes to an element."""
    if not native.pv_copy_memory(thread.call.address, target._address, address, size):
        raise Skip


def lock_device() -> None:
    """Have the device's lock until this call's rules end, whatever the command."""
    native.pv_lock_device(thread.call.address)


def validate(code: List[int], count: int, options: int) -> int:
    """VALID, INVALID or NO_VALIDATOR, for `count` words of 32 bits. Other threads may have the lock meanwhile."""
    return native.pv_validate(thread.call.address, code._address, count, options, 0, 0)


def complaint(code: List[int], count: int, options: int) -> str:
    """The validator's words."""
    text, address = native.allocate(_LONGEST_COMPLAINT)
    native.pv_validate(thread.call.address, code._address, count, options, address, _LONGEST_COMPLAINT)
    return bytes(text).partition(b"\0")[0].decode(errors="surrogateescape").strip()
