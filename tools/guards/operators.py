"""Translates operators, comparisons and conditions."""

from __future__ import annotations

import ast
import operator
from collections.abc import Callable
from typing import Any

from . import arithmetic, constants, loops, state, texts
from .expressions import Expressions
from .inference import join
from .values import (
    BOOL,
    LOCAL_SET,
    NONE,
    WORDING,
    AnyStructure,
    Choice,
    Container,
    Dynamic,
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


def _is_tabular(value: Value) -> bool:
    return isinstance(value, Static) or (isinstance(value, Dynamic) and isinstance(value.type, Choice))


class Operators(Expressions):
    def condition(self, node: ast.expr) -> Static | Dynamic:
        if isinstance(node, ast.BoolOp):
            return self._short_circuit(node)
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not):
            return _negated(self.condition(node.operand))
        return self.code.truth(self.evaluate(node))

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
        def chained(left: Value, position: int) -> Value:
            right = self.evaluate(node.comparators[position])
            if position + 1 == len(node.ops):
                return self.compare(type(node.ops[position]), left, right)
            right = self.code.keep(right)
            test = self.code.truth(self.compare(type(node.ops[position]), left, right))
            return self._select(test, lambda: chained(right, position + 1), lambda: Static(False))

        return self.code.inline(lambda: chained(self.evaluate(node.left), 0))

    def compare(self, kind: type[ast.AST], left: Value, right: Value) -> Value:
        code = self.code
        if kind in _NEGATIONS:
            return _negated(code.truth(self.compare(_NEGATIONS[kind], left, right)))
        if kind is ast.In:
            return self._contains(right, left)
        symbol, function = _COMPARISONS[kind]
        if isinstance(right, Static) and _is_tabular(left):
            return code.tabulate(left, lambda value: function(value, right.value))
        if isinstance(left, Static) and _is_tabular(right):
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


def _negated(test: Static | Dynamic) -> Static | Dynamic:
    return Static(not test.value) if isinstance(test, Static) else Dynamic(BOOL, f"(!{test.code})")
