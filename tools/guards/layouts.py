"""What a unit of C knows of tracked state.

Translated code names fields, and never says where they lie. So it stays valid while records change around them.
"""

from __future__ import annotations

import ast
import functools
import inspect
import textwrap
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from ...vuids.api.fields import CLASSES, FieldType, layout_of
from ...vuids.api.records import Tracked, object_class
from .values import declare

_FIELD_TYPES = {"int": "uint{}_t", "bool": "uint{}_t", "signed": "int{}_t", "float": "double", "object": "pv_ref"}


def field_c_type(of: FieldType) -> str:
    return (
        f"struct {of.record.__name__}"
        if of.form == "row"
        else _FIELD_TYPES.get(of.form, "pv_block *").format(8 * of.size)
    )


def symbol(of: FieldType) -> str:
    """Names a shape in C. Unlike `FieldType.name`, it does not change with the layout."""
    return of.spell(lambda row: row.__name__)


def _spelled(of: FieldType | None) -> str:
    if not of:
        return ""
    return f"{of._replace(record=getattr(of.record, '__name__', ''), key=None, value=None)}" + "".join(
        f"[{_spelled(part)}]" for part in (of.key, of.value)
    )


@functools.cache
def _meaning(owner: str, name: str) -> str:
    """Of a member of a class; or, with no name, which class a handle type has."""
    if not name:
        return object_class(owner).__name__
    if owner not in CLASSES:
        return ""
    if found := layout_of(CLASSES[owner]).fields.get(name):
        return _spelled(found.type)
    member = getattr(CLASSES[owner], name, None)
    function = member.fget if isinstance(member, property) else member
    return ast.dump(ast.parse(textwrap.dedent(inspect.getsource(function)))) if inspect.isfunction(function) else ""


@dataclass
class Layouts:
    """The records, members and shapes that one unit has met."""

    records: set[str] = field(default_factory=set)
    members: dict[tuple[str, str], str] = field(default_factory=dict)  # each with its meaning then
    shapes: set[str] = field(default_factory=set)

    def record(self, cls: Any) -> None:
        self.records.add(cls.__name__)

    def member(self, cls: Any, name: str) -> FieldType | None:
        """Its type, if it is a native field."""
        self.record(cls)
        self.members[cls.__name__, name] = _meaning(cls.__name__, name)
        found = layout_of(cls).fields.get(name)
        return found.type if found else None

    def class_of(self, handle_type: str) -> type[Tracked]:
        self.members[handle_type, ""] = _meaning(handle_type, "")
        return object_class(handle_type)

    def shape(self, of: FieldType) -> str:
        self.shapes.add(symbol(of))
        return f"&shape_{symbol(of)}"

    def element_words(self, of: FieldType) -> str:
        self.shapes.add(symbol(of))
        return f"words_{symbol(of)}"

    def update(self, other: Layouts) -> None:
        self.records |= other.records
        self.members |= other.members
        self.shapes |= other.shapes

    def are_current(self) -> bool:
        return self.records <= CLASSES.keys() and all(_meaning(*key) == then for key, then in self.members.items())

    def fixed(self, words: Callable[[str], int]) -> Iterator[str]:
        """Declarations from which the compiler knows each layout. `words` gives the size of a shape."""
        yield "#define FIELD(record, Class, name) (record)->name##_"
        defined: dict[str, str] = {}
        for name in sorted(self.records):
            _define(CLASSES[name], defined)
        yield from defined.values()
        for name in sorted(self.shapes):
            yield f"extern const pv_shape shape_{name};\nenum {{ words_{name} = {words(name)} }};"

    def linked(self) -> Iterator[str]:
        """Declarations that leave layouts to shapes.c: slower code, but a changed record compiles nothing else."""
        yield "#define FIELD(record, Class, name) (*(type_##Class##_##name *)((char *)(record) + at_##Class##_##name))"
        fields = [(owner, name, layout_of(CLASSES[owner]).fields.get(name)) for owner, name in self.members if name]
        rows = {found.type.record.__name__ for _, _, found in fields if found and found.type.form == "row"}
        yield from (f"struct {name} {{ pv_object header; }};" for name in sorted(self.records | rows))
        for owner, name, found in sorted(fields, key=lambda each: each[:2]):
            if found:
                yield f"typedef {declare(field_c_type(found.type), f'type_{owner}_{name}')};"
                yield f"extern const uint32_t at_{owner}_{name};"
        for name in sorted(self.shapes):
            yield f"extern const pv_shape shape_{name};\n#define words_{name} shape_{name}.words"


def _define(cls: Any, defined: dict[str, str]) -> None:
    if cls.__name__ in defined:
        return
    members = ["pv_object header"] if issubclass(cls, Tracked) else []
    for name, each in layout_of(cls).fields.items():
        if each.type.form == "row":
            _define(each.type.record, defined)
        members.append(declare(field_c_type(each.type), f"{name}_"))
    defined[cls.__name__] = (
        f"struct __attribute__((aligned(8))) {cls.__name__} {{\n"
        + "".join(f"    {member};\n" for member in members)
        + "};"
    )
