"""Emits layouts.py: where each member lies, and its *form*, which decides what it reads as in a rule.

("number", struct code, type)        ("bits", shift, width, type)     ("address",)
("handle", type, nullable)           ("text", nullable)               ("chars", size)
("struct", type)                     ("pointer", type, nullable)
("fixed", element, its size, count)  ("array", element, its size, count expression, stride member, nullable)
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from typing import Any

from ..registry import Member, Registry, Struct, abi
from . import source

Form = tuple[Any, ...]


def owners(registry: Registry) -> dict[str, Struct]:
    """All that rules can be attached to: structures, and the arguments of commands."""
    return registry.structs | {name: command.arguments for name, command in registry.commands.items()}


def count_expression(registry: Registry, owner: Struct, member: Member) -> str:
    """The number of elements, as Python in which `s` is the owner."""

    def operand(match: re.Match[str]) -> str:
        name, _, inner = match[0].partition("->")
        if name in registry.constants:
            return str(registry.constants[name])
        return f"s.{name}.{inner}" if inner else f"s.{name}[0]" if owner.member(name).pointers else f"s.{name}"

    return re.sub(r"[A-Za-z]\w*(->\w+)?", operand, member.count).replace("/", "//") or "1"


def _value_form(registry: Registry, type_name: str, nullable: bool) -> Form:
    if type_name in registry.handles:
        return "handle", type_name, nullable
    if type_name in registry.structs:
        return "struct", type_name
    if type_name in registry.callbacks or registry.scalars.get(type_name) == "void*":
        return ("address",)
    return "number", abi.scalar_code(registry, type_name), type_name


def _pointer_form(registry: Registry, type_name: str, nullable: bool) -> Form:
    if type_name == "char":
        return "text", nullable
    return ("pointer", type_name, nullable) if type_name in registry.structs else ("address",)


def form_of(registry: Registry, owner: Struct, member: Member) -> Form:
    def nullable(level: int) -> bool:
        return member.is_optional(level) or not member.auto_validity

    if owner.name.startswith("Std") and member.pointers:  # video.xml gives some lengths in prose, and no optionality
        return ("address",) if member.count else _pointer_form(registry, member.type, True)
    if member.bits:
        return "bits", member.shift, member.bits, member.type
    if member.dimensions and member.type == "char":
        return "chars", member.dimensions[0]
    size = abi.size_of(registry, member.type)
    if member.dimensions:
        return "fixed", _value_form(registry, member.type, False), size, math.prod(member.dimensions)
    if not member.pointers:
        return _value_form(registry, member.type, nullable(0))
    if member.pointers > 1:
        element, size = _pointer_form(registry, member.type, nullable(1)), abi.POINTER_SIZE
    elif member.type in ("void", "char", *registry.opaque) or (member.type in registry.structs and not member.count):
        return ("address",) if member.name == "pNext" else _pointer_form(registry, member.type, nullable(0))
    else:
        element = _value_form(registry, member.type, nullable(1))
    return "array", element, size, count_expression(registry, owner, member), member.stride, nullable(0)


def structure_types(registry: Registry) -> dict[int, Struct]:
    return {int(registry.constants[each.stype]): each for each in registry.structs.values() if each.stype}


def emit(registry: Registry, implicit_modules: Mapping[str, str]) -> str:
    layouts = {
        name: (
            owner.size,
            registry.constants.get(owner.stype),
            repr({member.name: (member.offset, form_of(registry, owner, member)) for member in owner.members}),
        )
        for name, owner in owners(registry).items()
    }
    names = {stype: each.name for stype, each in structure_types(registry).items()}
    return source.module(
        "Size, sType and members of each structure and command. The members are source, to be read when needed.",
        source.table("LAYOUTS", "dict[str, tuple[int, int | None, str]]", layouts),
        source.table("STRUCTURE_OF_TYPE", "dict[int, str]", names),
        source.table("IMPLICIT_MODULES", "dict[str, str]", implicit_modules),
    )
