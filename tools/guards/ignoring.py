"""Lets a guard drop what Python would: the findings about members that `ignore` has named.

Python goes by a finding's path, which is the first thing that its message shows. Here that is read from the source,
as a bit for each ignorable member. Where it cannot be told there is no bit, and the guard objects.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Mapping
from typing import Any

from ...vuids.api import inspection
from ...vuids.api.ignorable import IGNORABLE
from ...vuids.api.wording import show
from .code import Code
from .intrinsics import constant, intrinsic
from .loops import Body
from .values import BOOL, U64, Dynamic, Static, Structure, Untranslatable, Value, is_wording, literal, wording

_ANY_OTHER = 1  # no finding has this bit
_BITS = {member: _ANY_OTHER << place for place, member in enumerate(IGNORABLE, 1)}
assert max(_BITS.values()) <= U64.high, "there are too many ignorable members for pv_call.ignored"


def _ignorable(shown: Value) -> int:
    return int(shown.value.ignorable) if isinstance(shown, Static) else 0


def part_of(shown: Value, member: str = "") -> Static:
    """A member or an element of what `show` has given."""
    return Static(wording(False, _ignorable(shown) | _BITS.get(member, 0)))


def first_shown(node: ast.AST, names: Mapping[str, Value], function: Any) -> int | None:
    """The bits of the path that an expression shows first, or None if it shows none."""
    match node:
        case ast.Name(name):
            return _ignorable(names[name]) if name in names and is_wording(names[name]) else None
        case ast.Call(ast.Name(name)) if function.__globals__.get(name) is show:
            return 0
        case ast.Attribute(owner, member):
            above = first_shown(owner, names, function)
            return None if above is None else above | _BITS.get(member, 0)
        case ast.Call(ast.Name("getattr"), [owner, ast.Name(name)]) if isinstance(given := names.get(name), Static):
            return first_shown(ast.Attribute(owner, given.value), names, function)
    parts = (first_shown(part, names, function) for part in ast.iter_child_nodes(node))
    first = next((bits for bits in parts if bits is not None), None)
    return 0 if first and isinstance(node, ast.IfExp | ast.BoolOp) else first


def ignore(code: Code, structure: Value, iterate: Callable[[Body], None]) -> None:
    if not (isinstance(structure, Dynamic) and isinstance(structure.type, Structure)):
        raise Untranslatable("only the members of a structure can be ignored")
    members = code.variable(U64, "members").code
    code.emit(f"{members} = 0;")

    def add(member: Value) -> None:
        code.emit(f"{members} |= {code.word(code.tabulate(member, lambda name: _BITS.get(name, _ANY_OTHER)))};")

    iterate(add)
    code.emit(f"if ({members}) pv_ignore(call, {code.present(structure)}, {members});")
    code.effects.ignores.add(structure.type.name)


@intrinsic(inspection.is_in_use)
def _is_in_use(code: Code, structure: Value, member: Value) -> Value:
    if constant(member) not in _BITS:
        raise Untranslatable(f"`{constant(member)}` is not listed in vuids/api/ignorable.py")
    return Dynamic(BOOL, f"(!(call->ignored & {literal(_BITS[constant(member)])}))")
