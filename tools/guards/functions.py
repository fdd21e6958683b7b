"""Translates whole functions. A helper gets one version in C for each combination of constants and types."""

from __future__ import annotations

import ast
import inspect
import re
import typing
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from ...vuids.api.caching import ONCE, RARE
from ...vuids.api.inspection import separately
from ...vuids.api.records import Tracked
from ...vuids.knowledge import implicit
from . import loops, memos
from .code import Code
from .definitions import bound, definition_of
from .effects import Effects, is_command
from .inference import Knowledge, Retry, widened
from .statements import Obstacle, Statements
from .unit import RARE_MARK, Helper, Unit
from .values import (
    NONE,
    U32,
    Choice,
    Dynamic,
    Group,
    Int,
    Maybe,
    MaybeTuple,
    Record,
    Static,
    Structure,
    Type,
    Untranslatable,
    Value,
    declare,
    digest,
    identity,
    type_of,
)

# Their tables are large, so they are compiled once, for any arguments.
SHARED = (implicit.links,)

_STOPS = re.compile(r"\b(SKIP|HAND_OVER|OR_SKIP|OR_HAND_OVER|TRY|CHECKED|ASK)\b")
_SCRATCH = re.compile(r"\b(pv_scratch_take|pv_blanks|pv_scratch_memory|ASK)\(")
_DEEPEST_EXPANSION = 8


@dataclass
class Translation:
    name: str
    prototype: str
    result: Type
    constant: Static | None  # what a call can be replaced by, if it comes to nothing else
    may_stop: bool
    obstacles: list[Obstacle]
    effects: Effects


class _Scope(Statements):
    """What the function being translated and the generators expanded within it have in common."""

    line = 0  # of the `yield from` being translated
    reports = False  # whether its yields are findings

    def invoke(self, function: Any, positional: list[Value], keywords: dict[str, Value]) -> Value:
        definition_of(function)
        code, arguments = self.code, bound(function, positional, keywords)
        unit = code.unit.shared if function in SHARED else code.unit
        arguments = {
            name: _as_annotated(code, each, function.__annotations__.get(name)) for name, each in arguments.items()
        }
        if function in SHARED:
            arguments = {name: _generalised(code, each) for name, each in arguments.items()}
        translation = specialise(unit, function, arguments)
        self.obstacles += translation.obstacles
        code.effects.include(translation.effects)
        passed = [(each, widened(each.type)) for each in _dynamic_parts(Group(tuple(arguments.values())))]
        if translation.constant and all(each.code.isidentifier() for each, _ in passed):
            return translation.constant
        if unit is not code.unit:
            code.unit.declare(translation.name, translation.prototype + ";")
        place = [f"place * 31 + {self.line}" if self.reports else "0"] * inspect.isgeneratorfunction(function)
        text = f"{translation.name}({', '.join(['call', *place, *(_passed(code, *each) for each in passed)])})"
        code.unit.c_type(translation.result)
        return Dynamic(translation.result, f"TRY({text})" if translation.may_stop else text)

    def expand(self, generator: Any, positional: list[Value], keywords: dict[str, Value], body: loops.Body) -> None:
        if self.depth > _DEEPEST_EXPANSION:
            raise Untranslatable("a recursive generator needs Python")
        definition = definition_of(generator)
        with self._label_after("exhausted") as end:
            scope, arguments = _Expansion(self, generator, body, end), bound(generator, positional, keywords)
            scope.variant = tuple(
                each.value for each in arguments.values() if isinstance(each, Static) and isinstance(each.value, type)
            )
            for name, value in arguments.items():
                scope.assign_name(name, value, 0)
            scope.run(definition.body)


class _Expansion(_Scope):
    def __init__(self, caller: _Scope, generator: Any, body: loops.Body, end: str) -> None:
        super().__init__(caller.code, generator, caller.knowledge, caller.obstacles, caller.depth + 1)
        self.body, self.end = body, end

    def leave(self, value: Value) -> None:
        self.code.emit(f"goto {self.end};")

    def produce(self, node: ast.Yield | ast.YieldFrom) -> None:
        if isinstance(node, ast.YieldFrom):
            self.iterate(node.value, self.body)
        else:
            self.body(self.evaluate(node.value) if node.value else Static(None))


class _Function(_Scope):
    def __init__(self, unit: Unit, function: Any, knowledge: Knowledge) -> None:
        super().__init__(Code(unit), function, knowledge, [], 0)
        self.reports = inspect.isgeneratorfunction(function)
        self.results: list[Value] = []

    def leave(self, value: Value) -> None:
        self.results.append(value)
        self.code.emit(f"return {self.code.convert(value, self.knowledge.accommodate('result', type_of(value)))};")

    def produce(self, node: ast.Yield | ast.YieldFrom) -> None:
        if isinstance(node, ast.Yield):
            self.report(node)
        elif isinstance(node.value, ast.Call):
            self.line = node.lineno
            self._delegate(node.value)
        elif isinstance(node.value, ast.GeneratorExp):
            self.iterate(
                ast.GeneratorExp(ast.Constant(None), node.value.generators), lambda _: self.code.emit("HAND_OVER;")
            )
        elif ast.unparse(node.value) != "()":
            raise Untranslatable("`yield from` needs a call")

    def _delegate(self, node: ast.Call) -> None:
        match node:
            case ast.Call(ast.Name(name), [ast.Call() as part]) if self.function.__globals__.get(name) is separately:
                with self.code.captured() as lines:
                    self._delegate(part)
                # Inside the block, a skip jumps to this label instead of the function's.
                self.code.emit_block("", ["__label__ stopped;", *lines, "stopped: __attribute__((unused));"])
                self.code.emit("(void)TRY(call->stopped = call->needs_python);")
            case _:
                self.discard(self.call(node, delegated=True))

    def receive(self, value: Value, stem: str, parameters: list[str]) -> Value:
        """The value that a parameter has inside the function."""
        if isinstance(value, Group):
            return Group(tuple(self.receive(item, stem, parameters) for item in value.items), value.cls)
        if isinstance(value, Static):
            return value
        parameter = Dynamic(widened(type_of(value)), self.code.fresh(stem))
        parameters.append(declare(self.code.unit.c_type(parameter.type), parameter.code))
        return self.code.unpacked(parameter)


def _passed(code: Code, value: Dynamic, of: Type) -> str:
    return f"(const void *){value.code}" if _command_in(of) else code.convert(value, of)


def _as_annotated(code: Code, value: Value, annotation: Any) -> Value:
    """Where the type checker knows that an object is not None, so does the helper."""
    if not (isinstance(value, Dynamic) and isinstance(value.type, Record) and value.type.nullable):
        return value
    if all(
        isinstance(each, type) and issubclass(each, Tracked) for each in typing.get_args(annotation) or [annotation]
    ):
        return Dynamic(Record(value.type.cls), code.present(value))
    return value


def _generalised(code: Code, value: Value) -> Value:
    of = type_of(value)
    return Dynamic(U32, code.convert(value, U32)) if isinstance(of, Int) and of.within(U32) else value


def _dynamic_parts(value: Value) -> Iterator[Dynamic]:
    if isinstance(value, Group):
        for item in value.items:
            yield from _dynamic_parts(item)
    elif isinstance(value, Dynamic):
        yield value


def _command_in(of: Type) -> str:
    return of.name if isinstance(of, Structure) and is_command(of.name) else ""


def _description(value: Value) -> object:
    if isinstance(value, Group):
        return value.cls, tuple(map(_description, value.items))
    if isinstance(value, Static):
        return identity(value.value)
    of = widened(type_of(value))
    return replace(of, name="") if isinstance(of, Structure) and _command_in(of) else of


def specialise(unit: Unit, function: Any, arguments: dict[str, Value]) -> Translation:
    """One version serves all commands whose arguments it cannot tell apart."""
    parts = _dynamic_parts(Group(tuple(arguments.values())))
    command = next(filter(None, (_command_in(each.type) for each in parts)), "")
    key = function, unit.tracking, tuple(map(_description, arguments.values()))
    # The arguments keep alive the constants that the key knows by address.
    versions: dict[str, Translation | None] = unit.specialisations.setdefault(key, (arguments, {}))[1]
    if command in versions and versions[command] is None:
        raise Untranslatable("recursion needs Python")
    for other, version in versions.items():
        if version and version.effects.cannot_tell_apart(command, other):
            return version
    versions[command] = None
    try:
        version = _translate(unit, function, arguments)
    finally:
        del versions[command]
    if command and command in repr(version.result):
        version.effects.ask(command, type)
    versions[command] = version
    return version


def _write_body(
    unit: Unit, function: Any, arguments: dict[str, Value], knowledge: Knowledge
) -> tuple[_Function, list[str]]:
    while True:
        scope = _Function(unit, function, knowledge)
        parameters = ["pv_call *call", *["uint64_t place"] * scope.reports]
        try:
            for name, value in arguments.items():
                scope.assign_name(name, scope.receive(value, name, parameters), 0, copy=False)
            goes_on, result = scope.run(definition_of(function).body), knowledge.variables.get("result", NONE)
            if goes_on and result == NONE:
                scope.results.append(Static(None))
            elif goes_on and isinstance(result, Int | Maybe | MaybeTuple | Choice | Structure | Record):
                scope.leave(Static(None))
            return scope, parameters
        except Retry:
            continue


def _translate(unit: Unit, function: Any, arguments: dict[str, Value]) -> Translation:
    knowledge = Knowledge()
    scope, parameters = _write_body(unit, function, arguments, knowledge)
    code, result = scope.code, knowledge.variables.get("result") or NONE
    is_trivial = len(scope.results) == 1 and all(line.startswith("return") for line in code.lines)
    constant = scope.results[0] if is_trivial and isinstance(scope.results[0], Static) else None
    lines = "".join(
        f"    {line}\n" for line in (*code.variables, *["pv_use_floats(call);"] * code.uses_floats, *code.lines)
    )
    may_stop = bool(_STOPS.search(lines))
    ending = "stopped:\n" * may_stop + f"    return ({unit.c_type(result)}){{0}};\n"
    signature = f"({', '.join(parameters)})"
    name = f"{function.__name__.strip('_')}_{digest(signature + result.c + lines)}"
    prototype = f"{RARE_MARK} " * (function in RARE) + declare(result.c, name + signature)
    origin = f"/* {function.__module__.rpartition('.')[2]}.{function.__qualname__} */"
    must_finish = bool(code.effects.writes) and not scope.reports
    unit.define(name, Helper(origin, prototype, f"{{\n{lines}{ending}}}", must_finish), exported=function in SHARED)
    code.effects.uses_scratch |= bool(_SCRATCH.search(lines))
    if function in ONCE:
        name = memos.define(unit, function, list(arguments.values()), name, result, code.effects)
    return Translation(name, prototype, result, constant, may_stop, scope.obstacles, code.effects)
