"""Connects Python to the C runtime, through cffi's backend alone: its C parser would double the start-up time."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import _cffi_backend

from ..vuids.api.native import WORD, native

ffi: Any = _cffi_backend.FFI()

# Words of a pv_call, after those that Invocation reads.
CALL_TRAIL, CALL_NEEDS_PYTHON, CALL_RETURN_ADDRESS, CALL_CALLERS, CALL_NOTICES = range(4, 9)
DOMAIN_SERIAL = 4  # of a pv_domain, after those that rules read

_ADDRESS_SPACE = 1 << 56


class Runtime:
    """The runtime's services that rules have no use for. See layer/runtime/runtime.h."""

    pv_lock: Callable[[int], None]
    pv_unlock: Callable[[int], None]
    pv_remember_repeat: Callable[[int, list[int], int, bool], None]
    pv_journal_is_open: Callable[[], bool]
    pv_journal_write: Callable[[bytes, int], bool]
    pv_journal_new_counter: Callable[[], int]
    pv_journal_count: Callable[[int], None]
    pv_fault: Callable[[bytes], None]
    pv_handover_of: Callable[[int], int]
    pv_newest_instance: Callable[[], int]
    pv_watch: Callable[[int, int], None]
    pv_opening_of: Callable[[int], Any]
    pv_add_to_opening: Callable[[int, bytes], None]
    os_frame_holding: Callable[[int, Any], bool]
    os_module_of: Callable[[int, Any], Any]


runtime = Runtime()
recent_faults: list[str] = []


def connect(services: int, builtins: dict[str, object]) -> None:
    vars(native).update(builtins)
    row = ffi.cast("char**", services)
    while row[0]:
        name = ffi.string(row[0]).decode()
        setattr(
            runtime if name in Runtime.__annotations__ else native, name, ffi.cast(ffi.string(row[1]).decode(), row[2])
        )
        row += 3
    memory = memoryview(ffi.buffer(ffi.cast("char*", 0), _ADDRESS_SPACE))
    native.words, native.signed_words, native.floats = memory.cast("Q"), memory.cast("q"), memory.cast("d")
    native.allocate, native.call_driver = allocate, _call_driver


def call_word(call: int, word: int) -> int:
    return native.words[call // WORD + word]


def address_of(data: Any) -> int:
    return int(ffi.cast("uintptr_t", data))


def allocate(size: int) -> tuple[Any, int]:
    memory = ffi.new("char[]", size)
    return ffi.buffer(memory, size), address_of(memory)


def c_text(text: str) -> bytes:
    """Application text goes back as the bytes that it came as."""
    try:
        return text.encode(errors="surrogateescape")
    except UnicodeEncodeError:
        return text.encode(errors="backslashreplace")


def fault(message: str) -> None:
    """Say that the layer could not do its job. `pyvalidation run` then ends with status 3."""
    recent_faults[:] = [*recent_faults[-9:], message]
    runtime.pv_fault(message.encode(errors="backslashreplace"))


def _call_driver(call: int, function: int, arguments: list[int]) -> int:
    """Integers and pointers all travel in 64-bit registers or stack slots, so one signature serves."""
    callee = ffi.cast(f"uint64_t(*)({','.join(['uint64_t'] * len(arguments))})", function)
    runtime.pv_unlock(call)
    try:
        return int(callee(*arguments))
    finally:
        runtime.pv_lock(call)
