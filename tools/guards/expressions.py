"""Translates expressions."""

from __future__ import annotations

import abc
import ast
import builtins
import functools
import operator
import types
from collections.abc import Callable, Mapping
from typing import Any

from . import arguments, arithmetic, constants, intrinsics, loops, state, texts
from .code import Code
from .values import (
    BOOL,
    FLOAT,
    LOCAL_SET,
    MESSAGE,
    NONE,
    U64,
    WORDING,
    AnyStructure,
    Attribute,
    Choice,
    Container,
    Dynamic,
    Elements,
    Group,
    Maybe,
    MaybeTuple,
    Record,
    Static,
    Structure,
    Tuple,
    Untranslatable,
    Value,
    Wording,
    is_wording,
    join,
    type_of,
)

_COMPARISONS: dict[type[ast.AST], tuple[str, Callable[[Any, Any], Any]]] = {
    ast.Eq: ("==", operator.eq),
    ast.Lt: ("<", operator.lt),
    ast.LtE: ("<=", operator.le),
    ast.Gt: (">", operator.gt),
    ast.GtE: (">=", operator.ge),
    ast.Is: ("==", operator.is_),
}
_NEGATIONS: dict[type[ast.AST], type[ast.AST]] = {ast.NotEq: ast.Eq, ast.IsNot: ast.Is, ast.NotIn: ast.In}
_UNARY: dict[type[ast.AST], Callable[[Any], Any]] = {
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Invert: operator.invert,
}

# The values whose attributes cannot change after the build.
_FROZEN = (types.ModuleType, type, tuple, str, int, float, frozenset, Mapping, range)


def is_tabular(value: Value) -> bool:
    return isinstance(value, Static) or (isinstance(value, Dynamic) and isinstance(value.type, Choice))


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

    def condition(self, node: ast.expr) -> Static | Dynamic:
        if isinstance(node, ast.BoolOp):
            return self._short_circuit(node)
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not):
            return _negated(self.condition(node.operand))
        return self.code.truth(self.evaluate(node))

    # Leaves

    def _Constant(self, node: ast.Constant) -> Value:
        return Static(node.value)

    def _JoinedStr(self, node: ast.JoinedStr) -> Value:
        return Static(MESSAGE if any(isinstance(part, ast.Constant) for part in node.values) else WORDING)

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

    # Attributes and items

    def _Attribute(self, node: ast.Attribute) -> Value:
        return self.attribute(self.evaluate(node.value), node.attr)

    def attribute(self, owner: Value, name: str) -> Value:
        code, owner = self.code, self.code.without_none(owner)
        if is_wording(owner):
            return Static(WORDING)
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
            return Static(WORDING)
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

    # Operators

    def _BinOp(self, node: ast.BinOp) -> Value:
        return self.binary(type(node.op), self.evaluate(node.left), self.evaluate(node.right))

    def binary(self, kind: type[ast.AST], left: Value, right: Value) -> Value:
        if is_wording(left) or is_wording(right):
            return Static(WORDING)
        if isinstance(left, Static) and isinstance(right, Static):
            return self.code.tabulate(left, lambda value: arithmetic.OPERATORS[kind][1](value, right.value))
        return arithmetic.binary(self.code, kind, left, right)

    def _UnaryOp(self, node: ast.UnaryOp) -> Value:
        if isinstance(node.op, ast.Not):
            return self.condition(node)
        operand = self.evaluate(node.operand)
        if isinstance(operand, Static):
            return self.code.tabulate(operand, _UNARY[type(node.op)])
        return arithmetic.unary(self.code, type(node.op), operand)

    def _short_circuit(self, node: ast.BoolOp) -> Static | Dynamic:
        decisive = isinstance(node.op, ast.Or)
        tests: list[str] = []
        for operand in node.values:
            try:
                test = self.condition(operand)
            except Untranslatable as reason:
                if not tests:
                    raise
                self.give_up(operand, reason)
                tests.append("({ HAND_OVER; 0; })")
                break
            if isinstance(test, Dynamic):
                tests.append(test.code)
            elif test.value == decisive:
                if not tests:
                    return test
                tests.append(str(int(decisive)))
                break
        return Dynamic(BOOL, f"({(' || ' if decisive else ' && ').join(tests)})") if tests else Static(not decisive)

    def _BoolOp(self, node: ast.BoolOp) -> Value:
        first, *rest = node.values
        following = rest[0] if len(rest) == 1 else ast.BoolOp(node.op, rest)
        is_or = isinstance(node.op, ast.Or)

        def build() -> Value:
            value = self.code.keep(self.evaluate(first))
            test = self.code.truth(value)
            if not is_or and isinstance(type_of(value), Structure | Record | MaybeTuple):
                return self._select(test, lambda: self.evaluate(following), lambda: Static(None))
            branches = (lambda: value), (lambda: self.evaluate(following))
            return self._select(test, *(branches if is_or else branches[::-1]))

        return self.code.inline(build)

    def _IfExp(self, node: ast.IfExp) -> Value:
        return self._select(
            self.condition(node.test), lambda: self.evaluate(node.body), lambda: self.evaluate(node.orelse)
        )

    def _select(self, test: Static | Dynamic, yes: Callable[[], Value], no: Callable[[], Value]) -> Value:
        if isinstance(test, Static):
            return yes() if test.value else no()
        a, b = self.code.inline(yes), self.code.inline(no)
        both = join(type_of(a), type_of(b))
        return Dynamic(both, f"({test.code} ? {self.code.convert(a, both)} : {self.code.convert(b, both)})")

    def _Compare(self, node: ast.Compare) -> Value:
        def domain(left: Value, position: int) -> Value:
            right = self.evaluate(node.comparators[position])
            if position + 1 == len(node.ops):
                return self.compare(type(node.ops[position]), left, right)
            right = self.code.keep(right)
            test = self.code.truth(self.compare(type(node.ops[position]), left, right))
            return self._select(test, lambda: domain(right, position + 1), lambda: Static(False))

        return self.code.inline(lambda: domain(self.evaluate(node.left), 0))

    def _Set(self, node: ast.Set) -> Value:
        return Static(frozenset(intrinsics.constant(self._Tuple(node))))

    def compare(self, kind: type[ast.AST], left: Value, right: Value) -> Value:
        code = self.code
        if kind in _NEGATIONS:
            return _negated(code.truth(self.compare(_NEGATIONS[kind], left, right)))
        if kind is ast.In:
            return self._contains(right, left)
        symbol, function = _COMPARISONS[kind]
        if isinstance(right, Static) and is_tabular(left):
            return code.tabulate(left, lambda value: function(value, right.value))
        if isinstance(left, Static) and is_tabular(right):
            return code.tabulate(right, lambda value: function(left.value, value))
        return self._equal(left, right) if symbol == "==" else arithmetic.compare(code, symbol, left, right)

    def _equal(self, left: Value, right: Value) -> Value:
        code, a, b = self.code, type_of(left), type_of(right)
        if (isinstance(a, Tuple) or isinstance(b, Tuple)) and b != NONE:
            return code.inline(lambda: self._equal_tuples(left, right, len((a if isinstance(a, Tuple) else b).parts)))  # type: ignore[union-attr]
        if isinstance(left, Dynamic) and isinstance(right, Dynamic):
            if isinstance(a, Choice) and isinstance(b, Choice):
                return constants.same(code, left, right)
            if isinstance(a, Record) and isinstance(b, Record):
                return Dynamic(BOOL, f"({state.pointer_to(code, left)} == {state.pointer_to(code, right)})")
        if b == NONE and isinstance(left, Group):
            return Static(False)
        if b == NONE and isinstance(left, Dynamic):
            if isinstance(a, MaybeTuple):
                return _negated(code.truth(left))
            if isinstance(a, Structure | AnyStructure | Record | Maybe):
                return Dynamic(BOOL, f"({left.code} == {'PV_NONE' if isinstance(a, Maybe) else 'NULL'})")
            return Dynamic(BOOL, f"((void){left.code}, {int(a == NONE)})")
        if texts.is_text(left) or texts.is_text(right):
            return texts.equal(code, left, right)
        if isinstance(a, Maybe) or isinstance(b, Maybe):
            both = join(a, b)
            return Dynamic(BOOL, f"({code.convert(left, both)} == {code.convert(right, both)})")
        return arithmetic.compare(code, "==", left, right)

    def _equal_tuples(self, left: Value, right: Value, count: int) -> Value:
        pairs = zip(
            self.code.parts(self.code.keep(left), count), self.code.parts(self.code.keep(right), count), strict=True
        )
        return Dynamic(BOOL, f"({' && '.join(self.code.integer(self.compare(ast.Eq, a, b)).code for a, b in pairs)})")

    def _contains(self, collection: Value, key: Value) -> Value:
        code = self.code
        match collection:
            case Static(table) if not isinstance(table, Wording):
                return constants.contains(code, table, key)
            case Dynamic(Choice()) if isinstance(key, Static):
                return code.tabulate(collection, lambda table: key.value in table)
            case Dynamic(Container(field)) if field.key:
                return Dynamic(BOOL, f"({state.Elements(code, collection).find(key)} != NULL)")
            case Dynamic(Record(cls)) if hasattr(cls, "__contains__"):
                code.unit.layouts.member(cls, "__contains__")
                return code.truth(self.invoke(cls.__contains__, [collection, key], {}))
            case Dynamic(of, local_set) if of == LOCAL_SET:
                return Dynamic(BOOL, f"(pv_map_find(*{local_set}, {state.number_set(code)}, {code.word(key)}) != NULL)")

        def build() -> Value:
            wanted = code.keep(key)
            return self.search(
                lambda found: loops.over(
                    code, collection, lambda each: found(code.truth(self.compare(ast.Eq, each, wanted)))
                )
            )

        return code.inline(build)

    def search(self, iterate: Callable[[Callable[[Static | Dynamic], None]], None]) -> Dynamic:
        """Whether any of the tests that a loop produces holds. The loop ends at the first that does."""
        code = self.code
        result, done = code.variable(BOOL, "found"), code.fresh("found")
        code.emit(f"{result.code} = 1;")
        iterate(lambda test: code.emit(f"if ({code.integer(test).code}) goto {done};"))
        code.emit(f"{result.code} = 0;")
        code.emit(f"{done}:;")
        return result


def grouped(items: list[Value], cls: Any = tuple) -> Value:
    if all(isinstance(item, Static) for item in items):
        values = [item.value for item in items]  # type: ignore[union-attr]
        return Static(tuple(values) if cls is tuple else cls(*values))
    return Group(tuple(items), cls)


def _negated(test: Static | Dynamic) -> Static | Dynamic:
    return Static(not test.value) if isinstance(test, Static) else Dynamic(BOOL, f"(!{test.code})")


@functools.cache
def _parsed(expression: str) -> ast.expr:
    return ast.parse(expression, mode="eval").body
