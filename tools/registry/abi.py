"""Sizes and offsets under the 64-bit C ABI. The generated C asserts that the compiler agrees."""

from __future__ import annotations

import math
import struct

from .model import Member, Registry, Struct

POINTER_SIZE = 8

# C type -> its code in the `struct` module
CODES = {
    "char": "B", "int8_t": "b", "uint8_t": "B", "int16_t": "h", "uint16_t": "H", "int": "i", "int32_t": "i",
    "uint32_t": "I", "int64_t": "q", "uint64_t": "Q", "size_t": "Q", "float": "f", "double": "d", "void*": "Q",
}  # fmt: skip

# The registry leaves these to each platform's headers. Any other such type is opaque.
PLATFORM_SCALARS = {
    **dict.fromkeys(("DWORD", "xcb_visualid_t", "xcb_window_t", "zx_handle_t", "GgpStreamDescriptor"), "uint32_t"),
    **dict.fromkeys(("VisualID", "Window", "RROutput", "GgpFrameToken"), "uint64_t"),
    **dict.fromkeys(("HINSTANCE", "HWND", "HMONITOR", "HANDLE", "LPCWSTR"), "void*"),
}


def scalar_code(registry: Registry, type_name: str) -> str:
    """The `struct` code of a type that is neither a structure nor opaque."""
    if type_name in registry.handles or type_name in registry.callbacks:
        return "Q"
    if flags := registry.flags.get(type_name):
        return "Q" if flags.width == 64 else "I"
    if enum := registry.enums.get(type_name):
        return "Q" if enum.width == 64 else "I" if enum.bitmask else "i"
    return CODES[registry.scalars.get(type_name, type_name)]


def size_of(registry: Registry, type_name: str) -> int:
    """The size of a type. `void` and opaque types count as one byte."""
    if type_name in registry.structs:
        return registry.structs[type_name].size
    if type_name == "void" or type_name in registry.opaque:
        return 1
    return struct.calcsize(scalar_code(registry, type_name))


def _size_and_alignment(registry: Registry, member: Member) -> tuple[int, int]:
    if member.pointers:
        return POINTER_SIZE, POINTER_SIZE
    size = size_of(registry, member.type)
    nested = registry.structs.get(member.type)
    return size * math.prod(member.dimensions), nested.alignment if nested else size


def lay_out(registry: Registry, owner: Struct) -> None:
    """Fill in the offsets and size of a structure whose nested structures are laid out."""
    end = 0
    word_offset, word_bits = 0, 32  # the word that bit fields are being packed into
    for member in owner.members:
        if member.bits and word_bits + member.bits <= 32:
            member.offset, member.shift = word_offset, word_bits
            word_bits += member.bits
            continue
        size, alignment = _size_and_alignment(registry, member)
        member.offset = 0 if owner.union else end + -end % alignment
        word_offset, word_bits = member.offset, member.bits or 32
        end = max(end, member.offset + size)
        owner.alignment = max(owner.alignment, alignment)
    owner.size = end + -end % owner.alignment
