"""Finds, by the registry's layouts, every place in a call's arguments where a mutation can go."""

import ctypes
import functools
import math
import re
from typing import NamedTuple

from tests.support import pages, registry
from tests.support.specimens import is_union, members_in
from tests.support.structures import Arena, code_of, size_of

_REGION_SIZE = 1 << 26
_FIRST_ELEMENTS = 4  # of a longer array, these and the last have slots
STRUCTURE_OF_TYPE = {registry.constants[each.stype]: name for name, each in registry.structs.items() if each.stype}


def peek(address, size=8):
    return int.from_bytes(ctypes.string_at(address, size), "little")


def poke(address, value, size=8):
    ctypes.memmove(address, (value % (1 << 8 * size)).to_bytes(size, "little"), size)


class Region(Arena):
    """Arguments lie apart from the heap, newest first: past an array come older arguments, then an unreadable page."""

    def __init__(self):
        super().__init__()
        self.end = self.cursor = pages.writable(_REGION_SIZE) + _REGION_SIZE
        self.sizes = {}

    def allocate(self, size):
        room = size // 8 * 8 + 8
        if self.end - self.cursor + room > _REGION_SIZE:
            raise MemoryError("the arguments of this scenario are too large")
        self.cursor -= room
        self.sizes[self.cursor] = size
        ctypes.memset(self.cursor, 0, room)
        return self.cursor, memoryview((ctypes.c_char * room).from_address(self.cursor)).cast("B")

    def holding(self, content):
        address, view = self.allocate(len(content))
        view[: len(content)] = content
        return address


class Slot(NamedTuple):
    kind: str  # the method of Mutator that changes it
    path: str
    address: int
    size: int
    type: str  # of a pNext, the structure at the head of its chain
    shapes: bool = False  # whether it decides which memory is read or written
    arrays: tuple = ()  # of a count: the offset from it to each pointer that it counts


@functools.cache
def _kind(type_name):
    tables = {"handle": registry.handles, "flags": registry.flags, "enum": registry.enums}
    if type_name in registry.callbacks:
        return "callback"
    if kind := next((kind for kind, table in tables.items() if type_name in table), None):
        return kind
    return "real" if code_of(type_name) in "fd" else "integer"


@functools.cache
def _layout(owner):
    """Each member with its offset, whether it shapes the rest, and the arrays that it counts. An argument is a word."""
    members = members_in(owner)
    offsets = {each.name: each.offset if owner in registry.structs else 8 * i for i, each in enumerate(members)}
    shaping = {name for each in members for name in re.findall(r"\w+", f"{each.count} {each.stride} {each.selector}")}
    shaping |= {"sType", *(offsets if is_union(owner) and any(each.pointers for each in members) else ())}
    # These count an array of their command.
    shaping |= {"commandBufferCount", "descriptorSetCount", "geometryCount"}
    return [
        (
            member,
            offsets[member.name],
            member.name in shaping,
            tuple(offsets[each.name] - offsets[member.name] for each in members if each.count == member.name),
        )
        for member in members
    ]


class Slots(list):
    """Those of a command whose arguments are the words at an address, or of a structure there."""

    def __init__(self, region, owner, address, path=""):
        self._sizes, self._visited = region.sizes, set()
        self._members(owner, address, path, owner)

    def _members(self, owner, base, path, head, is_output=False):
        for member, offset, shapes, arrays in _layout(owner):
            address, name = base + offset, path + member.name
            if member.name == "pNext":
                self._chain(address, name, head, is_output)
            elif member.pointers:
                writes = is_output or (member.is_output and owner in registry.commands)
                self._pointer(member.type, member.pointers, address, name, shapes, writes)
            elif is_output and not shapes:
                continue
            elif member.bits:
                self.append(Slot("integer", name, address, 4, "uint32_t"))
            elif member.dimensions:
                self._elements(member.type, 0, address, math.prod(member.dimensions), name, shapes, is_output)
            elif arrays and member.type not in registry.structs:
                self.append(Slot("count", name, address, size_of(member.type), member.type, True, arrays))
            else:
                self._value(member.type, address, name, shapes, is_output)

    def _value(self, type_name, address, path, shapes, is_output):
        if type_name in registry.structs:
            self._members(type_name, address, path + ".", type_name, is_output)
        else:
            self.append(Slot(_kind(type_name), path, address, size_of(type_name), type_name, shapes or is_output))

    def _target(self, pointer):
        """Only what the region holds is followed, and only once."""
        target = peek(pointer)
        is_new = target in self._sizes and target not in self._visited
        self._visited.add(target)
        return target if is_new else 0

    def _chain(self, address, path, head, is_output):
        self.append(Slot("chain", path, address, 8, head, True))
        target = self._target(address)
        link = STRUCTURE_OF_TYPE.get(peek(target, 4)) if target else None
        if link and size_of(link) <= self._sizes[target]:
            self._members(link, target, f"{path}<{link}>.", head, is_output)

    def _pointer(self, type_name, depth, address, path, shapes, is_output):
        self.append(Slot("pointer", path, address, 8, type_name, True))
        if target := self._target(address):
            if type_name == "void" and depth == 1:
                type_name, shapes = "uint64_t", True  # it may hold handles and pointers
            count = self._sizes[target] // (8 if depth > 1 else size_of(type_name))
            self._elements(type_name, depth - 1, target, count, path, shapes or type_name == "char", is_output)

    def _elements(self, type_name, depth, base, count, path, shapes, is_output):
        size = 8 if depth else size_of(type_name)
        for index in range(count) if count <= _FIRST_ELEMENTS else (*range(_FIRST_ELEMENTS), count - 1):
            if depth:
                self._pointer(type_name, depth, base + index * size, f"{path}[{index}]", shapes, is_output)
            else:
                self._value(type_name, base + index * size, f"{path}[{index}]", shapes, is_output)
