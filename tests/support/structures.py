"""Turns Python values into the bytes of Vulkan's structures and back, by the registry's layouts."""

import ctypes
import functools
import hashlib
import importlib.metadata
import math
import os
import pickle
import struct
from pathlib import Path

from pyvalidation.tools.builder.workspace import SCRATCH
from pyvalidation.tools.registry import abi, load, reader


def _cached_registry():
    """Reading the XML would take most of the time of a short test run."""
    digest = hashlib.sha256(importlib.metadata.version("vulkan-object").encode())
    for source in (reader.SUPPLEMENT, *sorted(Path(reader.__file__).parent.glob("*.py"))):
        digest.update(source.read_bytes())
    cache = SCRATCH / f"registry-{digest.hexdigest()[:20]}.pickle"
    if not cache.exists():
        SCRATCH.mkdir(exist_ok=True)
        draft = cache.with_suffix(f".{os.getpid()}")
        draft.write_bytes(pickle.dumps(load()))
        draft.replace(cache)
    return pickle.loads(cache.read_bytes())


registry = _cached_registry()


class Struct(dict):
    """The members of a structure of a known type, which also read as attributes."""

    def __init__(self, struct_type, members=()):
        super().__init__(members)
        self.struct_type = struct_type

    def __getattr__(self, name):
        if name not in self:
            raise AttributeError(f"{name} is not set in this structure")
        return self[name]

    def copy(self):
        return Struct(self.struct_type, self)


class Handle(int):
    """A handle that remembers its `type` and the `info` that it was created with. Builders add to that."""

    def __repr__(self):
        return f"{self.type} {self:#x}"


class _Names:
    """`vk.FORMAT_R8_UNORM` is a constant, and `vk.BufferCopy(size=4)` a structure. The prefixes are optional."""

    def __getattr__(self, name):
        value = registry.constants.get(name, registry.constants.get(f"VK_{name}"))
        if value is None:
            full_name = name if name.startswith(("Vk", "Std")) else f"Vk{name}"
            full_name = registry.aliases.get(full_name, full_name)
            if full_name not in registry.structs:
                raise AttributeError(f"the registry has no constant or structure {name}")
            return lambda **members: changed(Struct(full_name), members)
        return value


vk = _Names()


def changed(members, changes):
    """A copy with changes. A key may be a path: `extent__width`, `pRegions__0__size`."""
    result = members.copy()
    for path, value in sorted(changes.items(), key=lambda change: "__" in change[0]):
        key, _, rest = path.partition("__")
        key = int(key) if isinstance(result, list) else key
        if rest:
            inner = result[key] if isinstance(result, list) else result.get(key, {})
            if not isinstance(inner, dict | list):
                raise TypeError(f"cannot follow {path}: {key} is not a dict or a list")
            value = changed(inner, {rest: value})
        result[key] = value
    return result


@functools.cache
def members_of(type_name):
    return {member.name: member for member in registry.structs[type_name].members}


@functools.cache
def size_of(type_name):
    return abi.size_of(registry, type_name)


@functools.cache
def code_of(type_name):
    return "B" if type_name == "void" or type_name in registry.opaque else abi.scalar_code(registry, type_name)


def _elements(value):
    """What a pointer points to. One structure, or one handle, stands for an array of one."""
    if isinstance(value, dict | Handle):
        return [value]
    return value if isinstance(value, list | tuple | range | bytes) else None


def with_counts(members, values):
    """The values, with the length of each array as its count where no count is given."""
    counts = {}
    for name, value in values.items():
        member = members.get(name)
        if member is None:
            raise TypeError(f"{name} is not one of: {', '.join(members)}")
        elements = _elements(value) if member.count else None
        count = member.count.removesuffix(" / 4")  # pCode
        if elements is not None and count in members and not members[count].pointers:
            scale = 4 if count != member.count and not isinstance(value, bytes) else 1
            scale = size_of(value.struct_type) if member.type == "void" and isinstance(value, Struct) else scale
            counts[count] = counts.get(count) or len(elements) * scale
    return counts | values


class Arena:
    """Owns the memory of arguments. An integer in place of a pointer is an address, and None is NULL."""

    def __init__(self):
        self.blocks = []

    def allocate(self, size):
        block = (ctypes.c_uint64 * (size // 8 + 1))()
        self.blocks.append(block)
        return ctypes.addressof(block), memoryview(block).cast("B")

    def pointer(self, type_name, value, depth=1):
        if isinstance(value, str):
            value = value.encode() + b"\0"
        if isinstance(value, bytes):
            address, view = self.allocate(len(value))
            view[: len(value)] = value
            return address
        elements = _elements(value)
        if elements is None:
            return value or 0
        if depth > 1:
            return self.pointer("uint64_t", [self.pointer(type_name, each, depth - 1) for each in elements])
        if elements and isinstance(elements[0], Struct):
            type_name = elements[0].struct_type
        size = size_of(type_name)
        address, view = self.allocate(size * len(elements))
        for index, element in enumerate(elements):
            self._store(view, index * size, type_name, element)
        return address

    def _chain(self, links):
        """A list of structures, which may end in an address."""
        address = 0
        for link in reversed(links):
            if isinstance(link, Struct):
                own = link.get("pNext") or []
                link = link.copy()
                link["pNext"] = self._chain([*(own if isinstance(own, list) else [own]), address]) if own else address
                address = self.pointer("void", link)
            elif isinstance(link, dict):
                raise TypeError("a structure in pNext needs a type: write vk.Name(...)")
            else:
                address = link or address
        return address

    def _store(self, view, offset, type_name, value):
        if type_name in registry.structs:
            self._store_struct(view, offset, type_name, value)
        elif (code := code_of(type_name)) in "fd":
            struct.pack_into(code, view, offset, value)
        else:
            struct.pack_into(code.upper(), view, offset, (value or 0) % (1 << 8 * size_of(type_name)))

    def _store_struct(self, view, offset, type_name, values):
        members = members_of(type_name)
        if isinstance(values, tuple):
            values = dict(zip(members, values, strict=True))
        for name, value in (_implied(type_name) | with_counts(members, values)).items():
            self._store_member(view, offset + members[name].offset, members[name], value)

    def _store_member(self, view, offset, member, value):
        if member.name == "pNext":
            struct.pack_into("Q", view, offset, self._chain(value if isinstance(value, list) else [value]))
        elif member.pointers:
            self._store(view, offset, "uint64_t", self.pointer(member.type, value, member.pointers))
        elif member.bits:
            (word,) = struct.unpack_from("I", view, offset)
            struct.pack_into("I", view, offset, word | value % (1 << member.bits) << member.shift)
        elif member.dimensions:
            elements = value.encode() if isinstance(value, str) else value
            if len(elements) > math.prod(member.dimensions):
                raise ValueError(f"too many elements for {member.name}")
            for index, element in enumerate(elements):
                self._store(view, offset + index * size_of(member.type), member.type, element)
        else:
            self._store(view, offset, member.type, value)


@functools.cache
def _implied(type_name):
    """The sType of a structure, and of those that it holds by value."""
    owner = registry.structs[type_name]
    nested = (m for m in owner.members if m.type in registry.structs and not (m.pointers or m.dimensions))
    implied = {member.name: {} for member in nested if not owner.union and _implied(member.type)}
    return implied | ({"sType": registry.constants[owner.stype]} if owner.stype else {})


@functools.cache
def _structs_by_stype():
    return {registry.constants[owner.stype]: name for name, owner in registry.structs.items() if owner.stype}


def read(type_name, address, count=None):
    """A copy of what lies at an address: one value, or a list of `count`."""
    if count is not None:
        if type_name == "void":
            return ctypes.string_at(address, count)
        return [read(type_name, address + index * size_of(type_name)) for index in range(count)]
    if type_name in registry.structs:
        result = Struct(type_name)
        for member in registry.structs[type_name].members:
            if member.pointers and registry.structs[type_name].union:  # it may hold another member
                result[member.name] = read("uint64_t", address)
            else:
                result[member.name] = _read_member(member, address + member.offset, result)
        return result
    (value,) = struct.unpack(code_of(type_name), ctypes.string_at(address, size_of(type_name)))
    if type_name in registry.handles:
        value = Handle(value)
        value.type = type_name
    return value


def _read_member(member, address, siblings):
    if member.bits:
        return read("uint32_t", address) >> member.shift & (1 << member.bits) - 1
    if member.dimensions:
        text = member.type == "char"
        return read_text(address) if text else read(member.type, address, math.prod(member.dimensions))
    if not member.pointers:
        return read(member.type, address)
    target = read("uint64_t", address)
    if member.name == "pNext":
        link_type = _structs_by_stype().get(read("int32_t", target)) if target else None
        link = read(link_type, target) if link_type else None
        return [link, *link.pop("pNext")] if link else []
    if target and member.type == "char" and member.pointers == 1:
        return read_text(target)
    return read(member.type, target, siblings[member.count]) if target and member.count in siblings else target


def read_text(address):
    return ctypes.string_at(address).decode(errors="replace")
