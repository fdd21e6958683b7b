"""Lets a rule put a question to the driver. A call that has the device's lock gives it up meanwhile."""

from __future__ import annotations

import struct
from typing import Any, TypeVar

from ..generated import capabilities
from ..generated.commands import ENTRIES_OF_COMMAND, INSTANCE_COMMANDS
from .bounds import MAX_GUARDED_STRUCTURES
from .context import thread
from .facts import fact
from .native import DOMAIN_INSTANCE, WORD_MASK, Skip, native
from .records import Tracked
from .views import LINK, Array, Form, View, view_class

V = TypeVar("V", bound=View)
E = TypeVar("E")

_FAILURE = 1 << 31  # the sign of a VkResult


def _bits(value: Any) -> Any:
    if isinstance(value, Tracked):
        return value.handle
    return value._address if isinstance(value, View | Array) else value or 0


def _allocate(size: int) -> tuple[Any, int]:
    data, address = native.allocate(max(size, 1))
    thread.call.kept.append(data)
    return data, address


def _fill(view: View, members: dict[str, Any]) -> None:
    for name, value in members.items():
        offset, form = view._members[name]
        code, bits = form[1] if form[0] == "number" else "Q", _bits(value)
        if form[0] == "struct":
            data = bytes(value._data)
        else:
            data = (
                struct.pack(code, bits) if code in "fd" else struct.pack("Q", bits & WORD_MASK)[: struct.calcsize(code)]
            )
        view._data[offset : offset + len(data)] = data


def element_of(element: type) -> tuple[Form, int]:
    """The form and size of what `blanks` makes."""
    return (("struct", element.__name__), element._size) if issubclass(element, View) else (("number", "I", ""), 4)


def enumerated_by(command: type[View]) -> tuple[Form, int]:
    """The form and size of the elements of a command's last parameter."""
    form = [form for name, (_, form) in command._members.items() if name != "result"][-1]
    return form[1], form[2]


def stype_of(form: Form) -> int | None:
    return view_class(form[1])._stype if form[0] == "struct" else None


def _blanks(form: Form, size: int, count: int) -> Array[Any]:
    if not 0 <= count <= MAX_GUARDED_STRUCTURES:
        raise Skip
    data, address = _allocate(size * count)
    if (stype := stype_of(form)) is not None:
        for index in range(count):
            struct.pack_into("i", data, index * size, stype)
    return Array(form, size, address, count, "")


def blanks(element: type[E], count: int) -> Array[E]:
    """An array for the driver to fill: of structures like those of `blank`, or for `int` of 32-bit numbers."""
    return _blanks(*element_of(element), count)


def chained_blanks(structure: type[V], link: type[View], count: int) -> Array[V]:
    """As `blanks`, with a blank `link` in the chain of each element."""
    links = blanks(link, count)
    data, address = _allocate(structure._size * count)
    for index in range(count):
        LINK.pack_into(data, index * structure._size, structure._stype, links[index]._address)
    return Array(*element_of(structure), address, count, "")


def blank(structure: type[V], **members: Any) -> V:
    """A zeroed structure with its sType, for `ask`. A member is a number, an object, a structure or an array."""
    data, address = _allocate(structure._size)
    view = structure(address, "", data=memoryview(data))
    _fill(view, members if structure._stype is None else {"sType": structure._stype, **members})
    return view


def blank_link(stype: int, size: int, following: int) -> int:
    """The address of a zeroed member of a chain, for a structure that is chosen at run time."""
    data, address = _allocate(size)
    LINK.pack_into(data, 0, stype, following)
    return address


def linked(original: V, following: View | None) -> V:
    """A copy of one of the application's structures with another pNext, for the chain of a question."""
    copy = blank(type(original))
    copy._data[:] = bytes(original._data)
    _fill(copy, {"pNext": following})
    return copy


def _callee(command: type[View]) -> int:
    call = thread.call
    domain = call.domain_word(DOMAIN_INSTANCE) if command.__name__ in INSTANCE_COMMANDS else call.domain
    for entry in ENTRIES_OF_COMMAND[command.__name__]:
        if fact(capabilities.FIRST_ENTRY_SLOT + entry) and (function := native.pv_next_function(domain, entry)):
            return function
    return 0


def can_ask(command: type[View]) -> bool:
    """Whether the application has enabled one of a command's names."""
    return bool(_callee(command))


def ask(command: type[View], *arguments: Any) -> int:
    """Call the next layer. Unless `can_ask`, the rule is skipped.

    Returns the command's result, or 0. Other threads may change tracked state meanwhile.
    """
    if not (function := _callee(command)):
        raise Skip
    result = native.call_driver(thread.call.address, function, [_bits(value) & WORD_MASK for value in arguments])
    if "result" not in command._members:
        return 0
    code = command._members["result"][1][1]
    return (
        (result & 0xFFFFFFFF ^ _FAILURE) - _FAILURE if code == "i" else result & 0xFFFFFFFF if code == "I" else result
    )


def ask_all(command: type[View], *arguments: Any, element: type[E]) -> Array[E]:
    """Run an enumeration whose last two parameters are a count and an array of `element`. A failure skips the rule."""
    count = blanks(int, 1)
    if ask(command, *arguments, count, None) < 0:
        raise Skip
    elements = _blanks(*enumerated_by(command), count[0])
    if elements and ask(command, *arguments, count, elements) < 0:
        raise Skip
    return elements[: count[0]]
