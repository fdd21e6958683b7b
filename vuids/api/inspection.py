"""Runs the implicit rules of structures, and probes the application's memory."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Iterable

from ..generated.layouts import IMPLICIT_MODULES
from .bounds import MAX_NESTING, MAX_STRUCTURES
from .context import thread
from .native import WORD_MASK, Skip, native
from .registration import Findings, complete
from .views import View, chained_class
from .wording import show, warning

# How a structure is reached.
INPUT, OUTPUT, CHAINED = 0, 1, 2

_STEPS = str.maketrans(dict.fromkeys(".-<>[]", " "))


class TooMuch(Exception):
    """The call is past what the layer follows. Its checks end, with this as the message of a finding."""


def readable(address: int, size: int) -> bool:
    return 0 <= address | size <= WORD_MASK and native.pv_probe(thread.call.address, address, size, False)


def writable(address: int, size: int) -> bool:
    return 0 <= address | size <= WORD_MASK and native.pv_probe(thread.call.address, address, size, True)


def is_mapped(address: int, size: int) -> bool:
    """Whether the whole range is taken in the address space, accessible or not."""
    return native.pv_is_mapped(thread.call.address, address, size)


def file_identity(descriptor: int) -> int | None:
    """Equal for all descriptors of one shared memory object; 0 where that cannot be told, None if it is not open."""
    identity = native.os_file_identity(descriptor)
    return None if identity < 0 else identity


def is_text(address: int) -> bool:
    """Whether a string ends within readable memory and is UTF-8."""
    return native.pv_is_text(thread.call.address, address)


def implicit_rule(owner: str) -> Callable[[View, int], Findings] | None:
    module = IMPLICIT_MODULES.get(owner)
    return getattr(importlib.import_module(module, __package__), owner) if module else None


def inspect(structure: View, role: int = INPUT) -> Findings:
    """Check a structure by all its rules. Needed only behind pointers that the registry cannot vouch for."""
    call, owner = thread.call, type(structure).__name__
    call.structures += 1
    if call.depth >= MAX_NESTING:
        raise TooMuch(f"{show(structure)} is nested more than {MAX_NESTING} structures deep")
    if call.structures > MAX_STRUCTURES:
        raise TooMuch(
            warning(f"the call has over {MAX_STRUCTURES} structures: from {show(structure)} on they are unchecked")
        )
    if not role & OUTPUT:
        call.inspected.append(structure)
    rule = implicit_rule(owner)
    call.depth += 1
    try:
        for identifier, message in rule(structure, role) if rule else ():
            yield complete(identifier, owner), message
    except Skip:
        call.shown, call.mentioned = None, []
    finally:
        call.depth -= 1


def separately(findings: Findings) -> Findings:
    """A part of a rule, such as that for one element, which can be skipped without the rest."""
    try:
        yield from findings
    except Skip:
        thread.call.shown, thread.call.mentioned = None, []


def ignore(structure: View, members: Iterable[str]) -> None:
    """Drop the call's findings about members with these names, at any depth below a structure.

    A guard runs a check that calls this before all other rules of its owner, so that check must inspect nothing.
    """
    thread.call.ignored.append((structure._path, frozenset(members)))


def is_in_use(structure: View, member: str) -> bool:
    """False spares a look at what lies below an ignored member."""
    return not is_ignored(structure._path_of(member))


def is_ignored(path: str) -> bool:
    return any(
        path.startswith(above) and not members.isdisjoint(path[len(above) :].translate(_STEPS).split())
        for above, members in thread.call.ignored
    )


def inspect_link(head: View, address: int, stype: int, role: int) -> Findings:
    """Check one readable member of a pNext chain."""
    if structure := chained_class(stype):
        yield from inspect(structure(address, head._path_of(f"pNext<{structure.__name__}>")), role | CHAINED)
