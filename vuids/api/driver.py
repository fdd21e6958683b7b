"""Lets a rule put a question to the driver. Such a rule always runs in Python, so keep it off hot commands."""

from __future__ import annotations

import struct
from typing import Any, TypeVar

from ..generated import capabilities
from ..generated.commands import ENTRIES_OF_COMMAND, INSTANCE_COMMANDS
from .context import thread
from .facts import fact
from .native import CHAIN_INSTANCE, WORD_MASK, Skip, native
from .records import Tracked
from .views import View

V = TypeVar("V", bound=View)

_FAILURE = 1 << 31  # the sign of a VkResult


def _bits(value: Any) -> Any:
    if isinstance(value, Tracked):
        return value.handle
    return value._address if isinstance(value, View) else value or 0


def _fill(view: View, members: dict[str, Any]) -> None:
    for name, value in members.items():
        offset, form = view._members[name]
        if form[0] == "struct":
            view._data[offset : offset + value._size] = bytes(value._data)
        else:
            struct.pack_into(form[1] if form[0] == "number" else "Q", view._data, offset, _bits(value))
    vars(view)["_kept"] = members


def blanks(structure: type[V], count: int) -> list[V]:
    """An array of structures like those of `blank`. The first stands for it."""
    size = structure._size
    data, address = native.allocate(size * count)
    views = [structure(address + i * size, "", data=memoryview(data)[i * size : (i + 1) * size]) for i in range(count)]
    for view in views:
        _fill(view, {} if structure._stype is None else {"sType": structure._stype})
    return views


def blank(structure: type[V], **members: Any) -> V:
    """A zeroed structure with its sType, for `ask`. A member is given as a number, an object or a structure."""
    (view,) = blanks(structure, 1)
    _fill(view, members)
    return view


def linked(original: V, following: View | None) -> V:
    """A copy of one of the application's structures with another pNext, for the chain of a question."""
    copy = blank(type(original))
    copy._data[:] = bytes(original._data)
    _fill(copy, {"pNext": following})
    return copy


def ask(command: type[View], *arguments: Any) -> int:
    """Call the next layer, by a name that the application has enabled. Without one the rule is skipped.

    Returns the command's result, or 0. Other threads may change tracked state meanwhile.
    """
    call = thread.call
    chain = call.chain_word(CHAIN_INSTANCE) if command.__name__ in INSTANCE_COMMANDS else call.chain
    for entry in ENTRIES_OF_COMMAND[command.__name__]:
        if fact(capabilities.FIRST_ENTRY_SLOT + entry) and (function := native.pv_next_function(chain, entry)):
            result = native.call_driver(call.address, function, [_bits(value) & WORD_MASK for value in arguments])
            if "result" not in command._members:
                return 0
            return (result & 0xFFFFFFFF ^ _FAILURE) - _FAILURE if command._members["result"][1][1] == "i" else result
    raise Skip


def ask_all(command: type[View], *arguments: Any, element: type[V]) -> list[V]:
    """Run an enumeration whose last two parameters are a count and an array. A failure skips the rule."""
    count, count_address = native.allocate(4)
    if ask(command, *arguments, count_address, 0) < 0:
        raise Skip
    elements = blanks(element, struct.unpack("I", count)[0])
    if elements and ask(command, *arguments, count_address, elements[0]) < 0:
        raise Skip
    return elements[: struct.unpack("I", count)[0]]
