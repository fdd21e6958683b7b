"""Translates constants, names, attributes and items. operators.py and calls.py have the other expressions."""

from __future__ import annotations

import abc
import ast
import builtins
import functools
import operator
import types
from collections.abc import Mapping
from typing import Any

from . import arguments, constants, ignoring, intrinsics, state
from .code import Code
from .inference import join
from .values import (
    FLOAT,
    U64,
    Attribute,
    Choice,
    Container,
    Dynamic,
    Elements,
    Group,
    Record,
    Static,
    Structure,
    Tuple,
    Untranslatable,
    Value,
    is_wording,
    type_of,
    wording,
)

# The values whose attributes cannot change after the build.
_FROZEN = (types.ModuleType, type, tuple, str, int, float, frozenset, Mapping, range)


class Expressions(abc.ABC):
    """The scope of one Python function."""

    def __init__(self, code: Code, function: Any) -> None:
        self.code = code
        self.function = function
        self.names: dict[str, Value] = {}

    @abc.abstractmethod
    def assign(self, target: ast.expr, value: Value) -> None: ...

    @abc.abstractmethod
    def call(self, node: ast.Call) -> Value: ...

    @abc.abstractmethod
    def invoke(self, function: Any, positional: list[Value], keywords: dict[str, Value]) -> Value: ...

    @abc.abstractmethod
    def give_up(self, node: ast.AST, reason: Untranslatable) -> None: ...

    def evaluate(self, node: ast.expr) -> Value:
        method = getattr(self, f"_{type(node).__name__}", None)
        if method is None:
            raise Untranslatable(f"an expression of the kind {type(node).__name__} needs Python")
        value: Value = method(node)
        self.code.uses_floats |= isinstance(value, Dynamic) and value.type == FLOAT
        return value

    # Leaves

    def _Constant(self, node: ast.Constant) -> Value:
        return Static(node.value)

    def _JoinedStr(self, node: ast.JoinedStr) -> Value:
        has_text = any(isinstance(part, ast.Constant) for part in node.values)
        return Static(wording(has_text, ignoring.first_shown(node, self.names, self.function) or 0))

    def _Name(self, node: ast.Name) -> Value:
        if node.id in self.names:
            return self.names[node.id]
        code_object = self.function.__code__
        if node.id in (*code_object.co_varnames, *code_object.co_cellvars):
            raise Untranslatable(f"`{node.id}` has no value that a guard knows here")
        cells = dict(zip(code_object.co_freevars, self.function.__closure__ or (), strict=True))
        if node.id in cells:
            return Static(cells[node.id].cell_contents)
        value = self.function.__globals__.get(node.id, getattr(builtins, node.id, self))
        if value is self or (isinstance(value, dict | list | set) and not node.id.isupper()):
            raise Untranslatable(f"`{node.id}` is not a constant")
        return Static(value)

    def _NamedExpr(self, node: ast.NamedExpr) -> Value:
        value = self.evaluate(node.value)

        def build() -> Value:
            self.assign(node.target, value)
            return self.names[node.target.id]

        return self.code.inline(build)

    def _Tuple(self, node: ast.Tuple | ast.List | ast.Set) -> Value:
        items: list[Value] = []
        for part in node.elts:
            if isinstance(part, ast.Starred):
                items += map(Static, intrinsics.constant(self.evaluate(part.value)))
            else:
                items.append(self.evaluate(part))
        return grouped(items)

    def _Set(self, node: ast.Set) -> Value:
        return Static(frozenset(intrinsics.constant(self._Tuple(node))))

    # Attributes and items

    def _Attribute(self, node: ast.Attribute) -> Value:
        return self.attribute(self.evaluate(node.value), node.attr)

    def attribute(self, owner: Value, name: str) -> Value:
        code, owner = self.code, self.code.without_none(owner)
        if is_wording(owner):
            return ignoring.part_of(owner, name)
        match owner:
            case Static(value) if intrinsics.is_ambient(value):
                return intrinsics.ambient_attribute(code, value, Static(name))
            case Static(value) if isinstance(value, _FROZEN):
                return code.tabulate(owner, operator.attrgetter(name))
            case Attribute(view, "raw"):
                return arguments.raw(code, view, name)
            case Group(items, cls) if name in getattr(cls, "_fields", ()):
                return items[int(cls._fields.index(name))]
            case Group(_, cls) if isinstance(getattr(cls, name, None), property):
                return self.invoke(getattr(cls, name).fget, [owner], {})
            case Dynamic(Tuple()):
                return code.inline(lambda: self.attribute(code.keep(owner), name))
            case Dynamic(Choice(values=values)):
                is_method = any(
                    isinstance(getattr(each, name, None), types.MethodType | types.BuiltinMethodType) for each in values
                )
                return Attribute(owner, name) if is_method else code.tabulate(owner, operator.attrgetter(name))
            case Dynamic(Structure()):
                return arguments.attribute(code, owner, name, self._count)
            case Dynamic(Elements(), array) if name == "raw":
                return Dynamic(Elements(("number", "Q", "")), array)
            case Dynamic(Record()):
                return self._record_attribute(owner, name)
            case Dynamic():
                return Attribute(owner, name)
        raise Untranslatable(f"the attribute `{name}` needs Python")

    def _count(self, expression: str, view: Dynamic) -> Value:
        outer, self.names = self.names, {"s": view}
        try:
            return self.evaluate(_parsed(expression))
        finally:
            self.names = outer

    def _record_attribute(self, record: Dynamic, name: str) -> Value:
        if value := state.read_field(self.code, record, name) or state.header_field(self.code, record, name):
            return value
        member = getattr(record.type.cls, name, None)
        present = Dynamic(Record(record.type.cls), self.code.present(record))
        if isinstance(member, property):
            return self.invoke(member.fget, [present], {})
        if member is None:
            raise Untranslatable(f"`{name}` is not a native field of {record.type.cls.__name__}")
        return Attribute(present, name)

    def _Subscript(self, node: ast.Subscript) -> Value:
        owner = self.evaluate(node.value)
        if is_wording(owner):
            return ignoring.part_of(owner)
        if isinstance(node.slice, ast.Slice):
            return self._slice(owner, node.slice)
        key = self.evaluate(node.slice)
        if isinstance(owner, Static) and isinstance(owner.value, type):  # as List[int]
            return Static(owner.value[intrinsics.constant(key)])  # type: ignore[index]
        return self.item(owner, key)

    def _slice(self, owner: Value, node: ast.Slice) -> Value:
        first = self.evaluate(node.lower) if node.lower else Static(0)
        end = self.evaluate(node.upper) if node.upper else Static(U64.high)
        match owner:
            case Dynamic(Elements()) if not node.step:
                return arguments.part(self.code, owner, first, end)
            case Group(items) if not node.step:
                return grouped(list(items[intrinsics.constant(first) : intrinsics.constant(end)]))
            case Static() | Dynamic(Choice()) if not node.step:
                return self.code.tabulate(owner, operator.itemgetter(slice(*map(intrinsics.constant, (first, end)))))
        raise Untranslatable("this slice needs Python")

    def item(self, owner: Value, key: Value) -> Value:
        code, owner = self.code, self.code.without_none(owner)
        match owner, key:
            case Static(table), _:
                return constants.item(code, table, key)
            case Group(items), Static(int() as position) if -len(items) <= position < len(items):
                return items[position]
            case Group(items), Dynamic():
                return code.inline(lambda: self._pick(items, code.keep_dynamic(code.integer(key))))
            case Dynamic(Tuple()), _:
                return code.inline(lambda: self.item(code.keep(owner), key))
            case Dynamic(Choice()), Static(position):
                return code.tabulate(owner, operator.itemgetter(position))
            case Dynamic(Choice()), _:
                return constants.nested_item(code, owner, key)
            case Dynamic(Elements()), _:
                return arguments.item(code, owner, key)
            case Dynamic(Container()), _:
                return state.Elements(code, owner).item(key)
        raise Untranslatable("a guard cannot index this")

    def _pick(self, items: tuple[Value, ...], index: Dynamic) -> Value:
        both = functools.reduce(join, map(type_of, items))
        self.code.emit(f"if ({index.code} < 0 || {index.code} >= {len(items)}) HAND_OVER;")
        choices = "".join(
            f"{index.code} == {i} ? {self.code.convert(item, both)} : " for i, item in enumerate(items[:-1])
        )
        return Dynamic(both, f"({choices}{self.code.convert(items[-1], both)})")


def grouped(items: list[Value], cls: Any = tuple) -> Value:
    if all(isinstance(item, Static) for item in items):
        values = [item.value for item in items]  # type: ignore[union-attr]
        return Static(tuple(values) if cls is tuple else cls(*values))
    return Group(tuple(items), cls)


@functools.cache
def _parsed(expression: str) -> ast.expr:
    return ast.parse(expression, mode="eval").body
