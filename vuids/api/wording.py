"""The pieces of a message: paths, values with their names, and objects."""

from __future__ import annotations

from typing import Any, TypeVar, cast

from .context import thread
from .native import native
from .records import KINDS, Tracked, object_at
from .views import Array, Form, View, raw_value, read, read_text

T = TypeVar("T")

_LONGEST_TEXT = 200


class Message(str):
    """A message that names earlier calls."""

    site = 0
    related: tuple[tuple[str, int], ...] = ()


class Advice(Message):
    """The message of a warning."""


def warning(message: str) -> str:
    """Mark a message, so that its finding is a warning and not an error."""
    advice = Advice(message)
    if isinstance(message, Message):
        advice.site, advice.related = message.site, message.related
    return advice


def located(message: str, at: int = 0, related: dict[str, int] | None = None) -> str:
    """Tie a message to earlier calls, each given by the `current.site` that a tracker kept. A site of 0 is none.

    The finding is reported `at` that call, under its command. `related` lists others, by what happened there.
    """
    marked = Advice(message) if isinstance(message, Advice) else Message(message)
    marked.site, marked.related = at, tuple((related or {}).items())
    return marked


def named(type_name: str, value: int) -> str:
    """An enumerant, or a combination of bits, by name: `named("VkFormat", image.format)`."""
    from ..generated.names import BITS_OF_FLAGS, ENUMERANTS  # large, and only needed once something is wrong

    names = ENUMERANTS.get(BITS_OF_FLAGS.get(type_name, type_name), {})
    if value in names or "Flag" not in type_name:
        return names.get(value, str(value))
    bits = [1 << position for position in range(value.bit_length()) if value >> position & 1]
    unnamed = sum(bit for bit in bits if bit not in names)
    return " | ".join([names[bit] for bit in bits if bit in names] + [hex(unnamed)] * bool(unnamed)) or "0"


def mention(subject: Tracked, name: str) -> str:
    """Name an object in a message, and list it among the finding's objects."""
    call = getattr(thread, "call", None)
    if call and subject not in call.mentioned:
        call.mentioned.append(subject)
    return f"{subject.handle_type} {subject.handle:#x}" + (f' "{name}"' if name else "")


def show(arguments: T) -> T:
    """For messages: `f"{show(region).size}"` gives "pRegions[2].size (64)", and with `!s` the path alone.

    The first thing that a message shows becomes the path of its finding.
    """
    if isinstance(arguments, Array):
        form = ("fixed", arguments._form, arguments._stride, len(arguments))
        return cast(T, _Shown(form, arguments._address, arguments._path, arguments))
    if not isinstance(arguments, View):
        raise TypeError("show takes a structure, a call or an array: write show(info).size, not show(info.size)")
    return cast(T, _Shown(("struct", type(arguments).__name__), arguments._address, arguments._path, arguments))


class _Shown:
    def __init__(self, form: Form, address: int, path: str, opened: Any = None, owner: Any = None) -> None:
        self._form, self._address, self._path = form, address, path
        self._opened, self._owner = opened, owner

    def _open(self) -> Any:
        return self._owner() if self._opened is None else self._opened

    def __getattr__(self, name: str) -> _Shown:
        view = self._open()
        if name not in view._members:
            raise AttributeError(f"{type(view).__name__} has no member {name}")
        offset, form = view._members[name]
        return _Shown(form, view._address + offset, view._path_of(name), owner=lambda: view._member(name))

    def __getitem__(self, index: int) -> _Shown:
        array = self._open()
        index += len(array) * (index < 0)
        address = array._address + index * array._stride
        return _Shown(array._form, address, f"{array._path}[{array._first + index}]", owner=lambda: array[index])

    def __str__(self) -> str:
        if thread.call.shown is None:
            thread.call.shown = self._path, self._address
        return self._path

    def __format__(self, specification: str) -> str:
        path = str(self)
        if self._form[0] in ("struct", "fixed", "chars"):
            return path
        return f"{path} ({self._describe(specification)})"

    def _describe(self, specification: str) -> str:
        kind = self._form[0]
        size = 4 if kind == "bits" else _SIZES[self._form[1]] if kind == "number" else 8
        value = raw_value(self._form, read(self._address, size), 0)
        if specification:
            return format(value, specification)
        if kind in ("number", "bits"):
            return _number(value, self._form[-1])
        if kind == "handle":
            found = object_at(native.pv_lookup(thread.call.domain, KINDS[self._form[1]], value))
            return str(found) if found else hex(value) if value else "VK_NULL_HANDLE"
        if kind == "text" and 0 <= native.pv_text_length(thread.call.address, value) <= _LONGEST_TEXT:
            return f'"{read_text(value)}"'
        return hex(value) if value else "NULL"


_SIZES = {"b": 1, "B": 1, "h": 2, "H": 2, "i": 4, "I": 4, "f": 4, "q": 8, "Q": 8, "d": 8}


def _number(value: int | float, type_name: str) -> str:
    if isinstance(value, float):
        return f"{value:.9g}"
    if type_name == "VkDeviceAddress":
        return hex(value)
    if type_name == "VkBool32":
        return {0: "VK_FALSE", 1: "VK_TRUE"}.get(value, str(value))
    return named(type_name, value) if type_name.startswith("Vk") else str(value)
