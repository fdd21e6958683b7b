"""Safe views of a call's arguments. A rule that would read a bad pointer or a dead handle is skipped.

Each member has a *form*, a tuple from tools/generators/layouts.py, which decides what it reads as.
"""

from __future__ import annotations

import struct
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, ClassVar, Generic, TypeVar, overload

from ..generated.layouts import LAYOUTS, STRUCTURE_OF_TYPE
from .bounds import MAX_CHAIN_LENGTH
from .context import thread
from .native import WORD, WORD_MASK, Skip, native
from .records import trusted

Form = tuple[Any, ...]
E = TypeVar("E")
V = TypeVar("V", bound="View")

LINK = struct.Struct("i4xQ")  # sType and pNext
_POINTER = struct.Struct("Q")


def read(address: int, size: int) -> bytes:
    data = native.read(thread.call.address, address, size)
    if data is None:
        raise Skip
    return data


def read_text(address: int) -> str:
    length = native.pv_text_length(thread.call.address, address)
    if length < 0:
        raise Skip
    return read(address, length).decode(errors="surrogateescape")


def number_at(address: int, code: str) -> Any:
    """`code` is the struct module's, such as "I"."""
    if not 0 <= address <= WORD_MASK:
        raise Skip
    return struct.unpack(code, read(address, struct.calcsize(code)))[0]


def address_of(structure: View) -> int:
    return structure._address


class View:
    """A structure, or the arguments of a command. Its members are its attributes."""

    _size: ClassVar[int]
    _stype: ClassVar[int | None]
    _members: ClassVar[dict[str, tuple[int, Form]]]

    def __init__(self, address: int, path: str, step: str = ".", data: Any = None) -> None:
        self._address = address
        self._path = path
        self._step = step  # what leads from the path to a member
        if data is None and (data := native.read(thread.call.address, address, self._size)) is None:
            raise Skip
        self._data: Any = data

    def _path_of(self, name: str) -> str:
        return self._path + self._step + name if self._path else name

    def _member(self, name: str) -> Any:
        try:
            offset, form = self._members[name]
        except KeyError:
            raise AttributeError(f"{type(self).__name__} has no member {name}") from None
        return _value(form, self, self._data, offset, self._address + offset, self._path_of(name))

    @property
    def raw(self) -> Raw:
        """Members as their bits: the address of a pointer, the value of a handle. Reading them never skips."""
        return Raw(self)

    def cast(self, structure: type[V]) -> V:
        """The same memory as another structure."""
        return structure(self._address, self._path, self._step)

    def find(self, structure: type[V]) -> V | None:
        """The first structure of this type in the pNext chain."""
        address = self.raw.pNext
        for _ in range(MAX_CHAIN_LENGTH):
            if not address:
                return None
            stype, following = LINK.unpack(read(address, LINK.size))
            if stype == structure._stype:
                return structure(address, self._path_of(f"pNext<{structure.__name__}>"))
            address = following
        raise Skip


def _decode_and_get(view: View, name: str) -> Any:
    """A class's `__getattr__` until it has its members. To keep one would slow the use of every attribute."""
    view._members  # noqa: B018
    return object.__getattribute__(view, name)


_classes: dict[str, type[View]] = {}


def view_class(name: str) -> type[View]:
    if name not in _classes:
        size, stype, members = LAYOUTS[name]
        namespace = {"_size": size, "_stype": stype, "_members": _Members(members), "__getattr__": _decode_and_get}
        _classes[name] = type(name, (View,), namespace)
    return _classes[name]


class _Members:
    """Decodes a layout when it is first needed: most of the registry never is."""

    def __init__(self, source: str) -> None:
        self.source = source

    def __get__(self, view: View | None, owner: type[View]) -> dict[str, tuple[int, Form]]:
        members: dict[str, tuple[int, Form]] = eval(self.source)
        for name, (offset, form) in members.items():
            if not hasattr(View, name):
                setattr(owner, name, _reader(name, offset, form))
        owner._members = members
        if "__getattr__" in vars(owner):  # or another thread was faster
            delattr(owner, "__getattr__")
        return members


def _reader(name: str, offset: int, form: Form) -> property:
    """As `View._member`, and several times faster for what is read most."""
    if form[0] == "array":

        def array(view: View) -> Any:
            if view._address + offset in thread.call.rejected:
                raise Skip
            return _array(form, view, _POINTER.unpack_from(view._data, offset)[0], view._path_of(name))

        return property(array)
    if form[0] != "number":
        return property(
            lambda view: _value(form, view, view._data, offset, view._address + offset, view._path_of(name))
        )
    unpack = struct.Struct(form[1]).unpack_from

    def number(view: View) -> Any:
        if view._address + offset in thread.call.rejected:
            raise Skip
        return unpack(view._data, offset)[0]

    return property(number)


def chained_class(stype: int) -> type[View] | None:
    name = STRUCTURE_OF_TYPE.get(stype)
    return view_class(name) if name else None


def raw_value(form: Form, data: Any, offset: int) -> Any:
    if form[0] == "bits":
        return struct.unpack_from("I", data, offset)[0] >> form[1] & (1 << form[2]) - 1
    return struct.unpack_from(form[1] if form[0] == "number" else "Q", data, offset)[0]


class Raw:
    def __init__(self, view: View) -> None:
        self._view = view

    def __getattr__(self, name: str) -> int:
        offset, form = self._view._members[name]
        if form[0] in ("struct", "fixed", "chars"):
            return self._view._address + offset
        return raw_value(form, self._view._data, offset)  # type: ignore[no-any-return]


class Array(Generic[E]):
    """The elements behind a pointer and its count. A rule that reads past the end is skipped."""

    _first = 0  # of a slice: the index that paths give its first element

    def __init__(self, form: Form, size: int, address: int, count: int, path: str, stride: int | None = None) -> None:
        self._form, self._size, self._address, self._count, self._path = form, size, address, count, path
        self._stride = size if stride is None else stride
        span = (count - 1) * self._stride + size
        if count and (span > WORD_MASK or not native.pv_probe(thread.call.address, address, span, False)):
            raise Skip

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, index: int) -> E: ...
    @overload
    def __getitem__(self, index: slice) -> Array[E]: ...
    def __getitem__(self, index: int | slice) -> E | Array[E]:
        return self._part(index) if isinstance(index, slice) else self._element(index + self._count * (index < 0))

    def _part(self, bounds: slice) -> Array[E]:
        first, end, step = bounds.indices(self._count)
        if step != 1:
            raise ValueError("a slice of an array takes no step")
        address = self._address + first * self._stride
        part: Array[E] = Array(self._form, self._size, address, max(end - first, 0), self._path, self._stride)
        part._first = self._first + first
        return part

    def _element(self, index: int) -> E:
        call = thread.call
        call.reads_left -= 1
        if not 0 <= index < self._count or call.reads_left < 0:
            raise Skip
        address = self._address + index * self._stride
        path = f"{self._path}[{self._first + index}]"
        if self._form[0] == "struct":
            return view_class(self._form[1])(address, path)  # type: ignore[return-value]
        return _value(self._form, None, read(address, self._size), 0, address, path)  # type: ignore[no-any-return]

    def __iter__(self) -> Iterator[E]:
        return map(self._element, range(self._count))

    @property
    def raw(self) -> Array[int]:
        """Handles and pointers as their bits."""
        return Array(("number", "Q", ""), WORD, self._address, self._count, self._path, self._stride)


def array_at(structure: type[V], address: int, count: int, path: str) -> Array[V]:
    """Structures at an address whose type or count the registry does not give. `path` names it in messages."""
    return Array(("struct", structure.__name__), structure._size, address, count, path)


@cache
def _counter(expression: str) -> Callable[[View], int]:
    return eval(f"lambda s: {expression}")  # type: ignore[no-any-return]


def _array(form: Form, owner: View, address: int, path: str) -> Array[Any]:
    _, element, size, count, stride, nullable = form
    length = _counter(count)(owner) if address or not nullable else 0
    return Array(element, size, address, length, path, owner._member(stride) if stride else None)


def _value(form: Form, owner: Any, data: Any, offset: int, address: int, path: str) -> Any:
    kind = form[0]
    if kind == "struct":
        structure = view_class(form[1])
        return structure(address, path, data=memoryview(data)[offset : offset + structure._size])
    if kind == "fixed":
        return Array(form[1], form[2], address, form[3], path)
    call = thread.call
    if address in call.rejected:
        raise Skip
    if kind == "chars":
        return bytes(data[offset : offset + form[1]]).partition(b"\0")[0].decode(errors="surrogateescape")
    bits = raw_value(form, data, offset)
    if kind in ("number", "bits", "address"):
        return bits
    if kind == "array":
        return _array(form, owner, bits, path)
    if not bits and form[-1]:  # it may be null
        return "" if kind == "text" else None
    if kind == "text":
        return read_text(bits)
    if kind == "pointer":
        return view_class(form[1])(bits, path, "->")
    found = trusted(form[1], bits)
    if found is None:
        raise Skip
    return found
