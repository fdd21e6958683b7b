"""Translates calls, and the iterables that calls produce."""

from __future__ import annotations

import abc
import ast
import functools
import inspect
import types
from collections.abc import Mapping
from typing import Any

from ...vuids.api import inspection
from ...vuids.api.records import Row
from . import arguments, arithmetic, built_ins, constants, ignoring, intrinsics, loops, questions, ranges, state, texts  # noqa: F401 (questions registers intrinsics)
from .expressions import grouped
from .intrinsics import INTRINSICS, constant
from .operators import Operators
from .values import (
    BOOL,
    FLOAT,
    LOCAL_SET,
    NONE,
    WIDE,
    WORDING,
    Attribute,
    Choice,
    Container,
    Dynamic,
    Group,
    Int,
    Plain,
    Record,
    Static,
    Structure,
    Untranslatable,
    Value,
    is_wording,
    type_of,
)

_REDUCTIONS = (any, all, sum, min, max)
# Safe to call at build time on constants.
_PURE_FUNCTIONS = (len, abs, bool, int, float, range, tuple, frozenset, sorted, isinstance, type, divmod, *_REDUCTIONS)
_PURE_METHODS = ("get", "items", "keys", "values", "index", "count", "bit_count", "bit_length")


def _is_pure(function: Any) -> bool:
    owner = getattr(function, "__self__", None)
    if isinstance(function, types.BuiltinMethodType) and not isinstance(owner, types.ModuleType):
        return isinstance(owner, str) or function.__name__ in _PURE_METHODS
    return function in _PURE_FUNCTIONS


class Calls(Operators):
    @abc.abstractmethod
    def bind(self, target: ast.expr, value: Value) -> None:
        """Name the value of a loop."""

    @abc.abstractmethod
    def expand(self, generator: Any, positional: list[Value], keywords: dict[str, Value], body: loops.Body) -> None:
        """Put a generator's code in place, with `body` at each of its yields."""

    def _Call(self, node: ast.Call) -> Value:
        return self.call(node)

    def _arguments(self, node: ast.Call) -> tuple[list[Value], dict[str, Value]]:
        if any(keyword.arg is None for keyword in node.keywords):
            raise Untranslatable("`**` in a call needs Python")
        positional: list[Value] = []
        for argument in node.args:
            if not isinstance(argument, ast.Starred):
                positional.append(self.evaluate(argument))
            elif isinstance(spread := self.evaluate(argument.value), Group):
                positional += spread.items
            else:
                positional += map(Static, constant(spread))
        return positional, {str(keyword.arg): self.evaluate(keyword.value) for keyword in node.keywords}

    def call(self, node: ast.Call, delegated: bool = False) -> Value:
        """`delegated` is whether this is the operand of `yield from`."""
        callee = self.evaluate(node.func)
        function = callee.value if isinstance(callee, Static) else None
        if function is inspection.ignore and len(node.args) == 2:
            structure, members = node.args
            ignoring.ignore(
                self.code, self.code.keep(self.evaluate(structure)), functools.partial(self.iterate, members)
            )
            return Static(None)
        if is_wording(callee) or function in intrinsics.WORDING_FUNCTIONS or _is_joining(function):
            return Static(WORDING)
        if function in _REDUCTIONS and len(node.args) == 1:
            return self.code.inline(lambda: self._reduce(function, node))
        positional, keywords = self._arguments(node)
        function, positional = self._unbound(callee, positional)
        if inspect.isgeneratorfunction(function) and not delegated:
            raise Untranslatable("a generator can only be used in `yield from` or in a loop")
        if isinstance(function, Attribute):
            return self._method(function.receiver, function.name, positional)
        return self._function(function, positional, keywords)

    def _unbound(self, callee: Value, positional: list[Value]) -> tuple[Any, list[Value]]:
        """Turn a method that is written in Python into its function."""
        match callee:
            case Static(types.MethodType() as method):
                return method.__func__, [Static(method.__self__), *positional]
            case Static(function):
                return function, positional
            case Attribute(Dynamic(Record(cls)), name) if (
                name not in ("to", "children") and getattr(cls, name) is not Row.reset
            ):
                return getattr(cls, name), [callee.receiver, *positional]
            case Attribute(Dynamic(Choice(values=values)), name):
                method = next(getattr(type(each), name) for each in values if hasattr(each, name))
                if isinstance(method, types.FunctionType):
                    return method, [callee.receiver, *positional]
            case Dynamic() | Group():
                raise Untranslatable("the function to call is not a constant")
        return callee, positional

    def _function(self, function: Any, positional: list[Value], keywords: dict[str, Value]) -> Value:
        code = self.code
        if _is_pure(function) and all(isinstance(each, Static) for each in (*positional, *keywords.values())):
            named = {name: constant(value) for name, value in keywords.items()}
            return code.tabulate(Static(function), lambda pure: pure(*map(constant, positional), **named))
        if function in INTRINSICS:
            return INTRINSICS[function](code, *positional, **keywords)
        if function in (min, max) and not keywords:
            return functools.reduce(
                functools.partial(arithmetic.extreme, code, "<" if function is min else ">"), positional
            )
        if function is getattr and len(positional) == 2:
            owner, name = positional
            if isinstance(owner, Static) and intrinsics.is_ambient(owner.value):
                return intrinsics.ambient_attribute(code, owner.value, name)
            return self.attribute(owner, constant(name))
        if function is set and not positional:
            return Dynamic(LOCAL_SET, f"((pv_block **)OR_SKIP(pv_scratch_take(call, {state.number_set(code)})))")
        if isinstance(getattr(function, "__self__", None), Mapping) and function.__name__ == "get":
            return self._get(function.__self__, *positional)
        if isinstance(function, type) and issubclass(function, tuple) and hasattr(function, "_fields"):
            return grouped([*positional, *(keywords[name] for name in function._fields[len(positional) :])], function)
        return self.invoke(function, positional, keywords)

    def _get(self, table: Mapping[Any, Any], key: Value, default: Value | None = None) -> Value:
        if default is None or isinstance(default, Static):
            return constants.get(self.code, table, key, default.value if default else None)

        def build() -> Value:
            kept = self.code.keep(key)
            found = self.code.truth(constants.contains(self.code, table, kept))
            return self._select(found, lambda: constants.item(self.code, table, kept), lambda: default)

        return self.code.inline(build)

    def _method(self, receiver: Dynamic, name: str, positional: list[Value]) -> Value:
        code = self.code
        match receiver.type, name, positional:
            case Structure(), "find", [structure]:
                return arguments.find(receiver, constant(structure).__name__)
            case Structure(), "cast", [structure]:
                return arguments.cast(receiver, constant(structure).__name__)
            case Record(), "to", [cls]:
                return state.of_class(code, receiver.code, constant(cls))
            case Record(), "reset", []:
                return state.reset(code, receiver)
            case Plain("string"), "startswith", [prefix]:
                return texts.starts_with(code, receiver, prefix)
            case Container(field), _, _ if field.form == "ranges":
                return code.inline(lambda: ranges.Ranges(code, code.keep_dynamic(receiver)).call(name, positional))
            case Container(), _, _:
                return state.Elements(code, receiver).call(name, positional)
            case Int(), _, []:
                return built_ins.method_of_integer(code, name, receiver)
            case Choice(), _, _ if all(isinstance(each, Static) for each in positional):
                return code.tabulate(receiver, lambda each: _call_pure(getattr(each, name), positional))
            case of, "add", [element] if of == LOCAL_SET:
                return Dynamic(
                    NONE, f"(OR_SKIP(pv_map_add({receiver.code}, {state.number_set(code)}, {code.word(element)})), 0)"
                )
        raise Untranslatable(f"the method `{name}` needs Python")

    # Iteration

    def iterate(self, node: ast.expr, body: loops.Body) -> None:
        if isinstance(node, ast.GeneratorExp):
            outer = dict(self.names)
            self._comprehend(node.generators, lambda: body(self.evaluate(node.elt)))
            self.names = outer
        elif not (isinstance(node, ast.Call) and self._iterate_call(node, body)):
            loops.over(self.code, self.evaluate(node), body)

    def _comprehend(self, clauses: list[ast.comprehension], innermost: Any) -> None:
        if not clauses:
            innermost()
            return

        def filtered(tests: list[ast.expr]) -> None:
            test = self.condition(tests[0]) if tests else None
            if test is None:
                self._comprehend(clauses[1:], innermost)
            elif isinstance(test, Dynamic):
                with self.code.captured() as lines:
                    filtered(tests[1:])
                self.code.emit_block(f"if ({test.code})", lines)
            elif test.value:
                filtered(tests[1:])

        def step(value: Value) -> None:
            self.bind(clauses[0].target, value)
            filtered(clauses[0].ifs)

        self.iterate(clauses[0].iter, step)

    def _iterate_call(self, node: ast.Call, body: loops.Body) -> bool:
        code, callee = self.code, self.evaluate(node.func)
        if isinstance(callee, Static) and callee.value is enumerate:
            source, *rest = [*node.args, *(keyword.value for keyword in node.keywords)]
            start = code.keep(self.evaluate(rest[0])) if rest else Static(0)
            loops.enumerated(code, start, lambda step: self.iterate(source, step), body, self._is_unrolled(source))
            return True
        positional, keywords = self._arguments(node)
        function, positional = self._unbound(callee, positional)
        if function is range and not all(isinstance(each, Static) for each in positional):
            start, stop, step = (
                (Static(0), *positional, Static(1))[:3] if len(positional) == 1 else (*positional, Static(1))[:3]
            )
            loops.counted(code, start, stop, constant(step), body)
        elif function is zip:
            loops.zipped(code, positional, constant(keywords.get("strict", Static(False))), body)
        elif isinstance(function, Attribute) and function.name == "children":
            loops.over_children(code, function.receiver, constant(positional[0]), body)
        elif (
            isinstance(function, Attribute)
            and isinstance(function.receiver.type, Container)
            and function.name in ranges.LOOPS
        ):
            ranges.Ranges(code, code.keep_dynamic(function.receiver, "ranges")).loop(function.name, positional, body)
        elif (
            isinstance(function, Attribute)
            and function.name in ("items", "values")
            and isinstance(function.receiver.type, Container)
        ):
            loops.over(code, function.receiver, body, function.name)
        elif inspect.isgeneratorfunction(function):
            self.expand(function, positional, keywords, body)
        else:
            return False
        return True

    def _is_unrolled(self, node: ast.expr) -> bool:
        if isinstance(node, ast.Call | ast.GeneratorExp):
            return False
        value = self.evaluate(node)
        return isinstance(value, Group) or (isinstance(value, Static) and len(value.value) <= loops.LONGEST_UNROLLED)

    def _reduce(self, function: Any, node: ast.Call) -> Value:
        code, source = self.code, node.args[0]
        if function in (any, all):
            if isinstance(source, ast.GeneratorExp):  # only the truth of the element matters
                source = ast.GeneratorExp(ast.UnaryOp(ast.Not(), source.elt), source.generators)
            inverted = isinstance(source, ast.GeneratorExp) == (function is any)

            def test(value: Value) -> Static | Dynamic:
                return code.truth(self.compare(ast.Eq, code.truth(value), Static(not inverted)))

            found = self.search(lambda stop_if: self.iterate(source, lambda value: stop_if(test(value))))
            return found if function is any else Dynamic(BOOL, f"(!{found.code})")
        total, seen = code.variable(WIDE, "total"), code.variable(BOOL, "seen").code
        code.emit(f"{total.code} = {seen} = 0;")

        def step(value: Value) -> None:
            if type_of(value) == FLOAT:
                raise Untranslatable(f"`{function.__name__}` of many floats needs Python")
            item = code.keep_dynamic(code.integer(value))
            if function is sum:
                code.emit(f"{total.code} = CHECKED(add, {total.code}, {item.code});")
            else:
                better = arithmetic.compare(code, "<" if function is min else ">", item, total).code
                code.emit(f"if (!{seen} || {better}) {total.code} = {item.code}, {seen} = 1;")

        self.iterate(source, step)
        if function is not sum:
            default = self._arguments(ast.Call(node.func, [], node.keywords))[1]
            if default.keys() - {"default"}:
                raise Untranslatable("`key` needs Python")
            if_empty = f"{total.code} = {code.integer(default['default']).code}" if default else "HAND_OVER"
            code.emit(f"if (!{seen}) {if_empty};")
        return total


def _is_joining(function: Any) -> bool:
    return isinstance(getattr(function, "__self__", None), str) and function.__name__ in ("join", "format")


def _call_pure(method: Any, positional: list[Value]) -> Any:
    if not _is_pure(method):
        raise Untranslatable(f"the method `{method.__name__}` needs Python")
    return method(*map(constant, positional))
