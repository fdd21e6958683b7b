"""Translates statements. One that cannot be translated becomes a hand-over to Python at that point."""

from __future__ import annotations

import abc
import ast
import contextlib
from collections.abc import Iterator
from typing import Any, NamedTuple

from ...vuids.api.native import Skip
from . import ignoring, state
from .calls import Calls
from .code import Code
from .inference import Knowledge, Retry
from .values import (
    Choice,
    Container,
    Dynamic,
    Record,
    Static,
    Untranslatable,
    Value,
    digest,
    literal,
    type_of,
)


class Obstacle(NamedTuple):
    """A line that needs Python."""

    file: str
    line: int
    reason: str


class Statements(Calls):
    variant: tuple[type, ...] = ()  # the classes that an expanded generator was given, on which its variables depend

    def __init__(self, code: Code, function: Any, knowledge: Knowledge, obstacles: list[Obstacle], depth: int) -> None:
        super().__init__(code, function)
        self.knowledge, self.obstacles, self.depth = knowledge, obstacles, depth
        self._variables: dict[str, Dynamic] = {}
        self._loops: list[tuple[str, str]] = []  # the labels for `continue` and `break`

    @abc.abstractmethod
    def leave(self, value: Value) -> None: ...

    @abc.abstractmethod
    def produce(self, node: ast.Yield | ast.YieldFrom) -> None: ...

    def give_up(self, node: ast.AST, reason: Untranslatable) -> None:
        self.obstacles.append(Obstacle(self.function.__code__.co_filename, getattr(node, "lineno", 0), str(reason)))

    def run(self, statements: list[ast.stmt]) -> bool:
        """Returns whether control can reach the end."""
        for position, statement in enumerate(statements):
            try:
                with self.code.captured() as lines:
                    goes_on = self._statement(statement)
            except Untranslatable as reason:
                if not any(map(_is_yield, statements[position + 1 :])):  # else a finding follows, and Python anyway
                    self.give_up(statement, reason)
                self.code.emit("HAND_OVER;")
                return False
            self.code.lines += lines
            if not goes_on:
                return False
        return True

    def _statement(self, node: ast.stmt) -> bool:
        match node:
            case ast.Expr(ast.Yield() | ast.YieldFrom() as produced):
                self.produce(produced)
            case ast.Expr(value):
                self.discard(self.evaluate(value))
            case ast.Assign(targets, value):
                result = self.evaluate(value)
                result = self.code.keep(result, copy=True) if len(targets) > 1 else result
                for target in targets:
                    self.assign(target, result)
            case ast.AnnAssign(target, _, value) if value:
                self.assign(target, self.evaluate(value))
            case ast.AugAssign():
                self._augment(node)
            case ast.If(test, body, orelse):
                return self._branch(self.condition(test), body, orelse)
            case ast.Match():
                return self._match(node)
            case ast.For(orelse=[]):
                self._for(node)
            case ast.While(orelse=[]):
                self._while(node)
                return not _is_endless(node)
            case ast.Continue() | ast.Break():
                self.code.emit(f"goto {self._loops[-1][isinstance(node, ast.Break)]};")
                return False
            case ast.Return(value):
                self.leave(self.evaluate(value) if value else Static(None))
                return False
            case ast.Try(body, [ast.ExceptHandler(caught, None, handler)], [], []) if self._is_skip(caught):
                return self._try(body, handler)
            case ast.Raise(raised, None) if self._is_skip(raised):
                self.code.emit("SKIP;")
                return False
            case ast.Pass() | ast.AnnAssign():
                pass
            case _:
                raise Untranslatable(f"a statement of the kind {type(node).__name__} needs Python")
        return True

    def discard(self, value: Value) -> None:
        if isinstance(value, Dynamic):
            self.code.emit(f"(void){value.code};")

    # Assignment

    def bind(self, target: ast.expr, value: Value) -> None:
        if isinstance(target, ast.Name) and self._key(target.id) not in self.knowledge.first_assignments:
            self.names[target.id] = self.code.keep(value, target.id, copy=True)
        elif isinstance(target, ast.Tuple):
            for each, part in zip(target.elts, self.code.parts(value, len(target.elts)), strict=True):
                self.bind(each, part)
        else:
            self.assign(target, value)

    def _key(self, name: str) -> object:
        return self.function, self.variant, self.depth, name

    def assign(self, target: ast.expr, value: Value) -> None:
        code = self.code
        if isinstance(target, ast.Name):
            self.assign_name(target.id, value, id(target))
            return
        value = code.keep(value, copy=isinstance(target, ast.Tuple))
        match target:
            case ast.Tuple(targets):
                for each, part in zip(targets, code.parts(value, len(targets)), strict=True):
                    self.assign(each, part)
            case ast.Attribute(owner, name):
                record = self.evaluate(owner)
                if not (isinstance(record, Dynamic) and isinstance(record.type, Record)):
                    raise Untranslatable("only the fields of records can be changed")
                state.write_field(code, record, name, value)
            case ast.Subscript(owner, key):
                container = self.evaluate(owner)
                if not (isinstance(container, Dynamic) and isinstance(container.type, Container)):
                    raise Untranslatable("only the containers of records can be changed")
                state.Elements(code, container).set_item(self.evaluate(key), value)
            case _:
                raise Untranslatable("this assignment needs Python")

    def assign_name(self, name: str, value: Value, place: int, copy: bool = True) -> None:
        key, knowledge = self._key(name), self.knowledge
        if key not in knowledge.variables:
            is_loop_value = name in self.names and key not in knowledge.first_assignments
            if knowledge.first_assignments.setdefault(key, place) != place or is_loop_value:
                knowledge.variables[key] = None
                raise Retry
            self.names[name] = self.code.keep(value, name, copy)
            return
        of = knowledge.accommodate(key, type_of(value))
        if name not in self._variables:
            self._variables[name] = self.code.variable(of, name)
        self.code.emit(f"{self._variables[name].code} = {self.code.convert(value, of)};")
        self.names[name] = self.code.unpacked(self._variables[name])

    def _augment(self, node: ast.AugAssign) -> None:
        target = node.target
        if isinstance(target, ast.Attribute | ast.Subscript):  # its owner is evaluated once
            name = self.code.fresh("owner")
            self.names[name] = self.code.keep(self.evaluate(target.value))
            owner = ast.Name(name)
            target = (
                ast.Attribute(owner, target.attr)
                if isinstance(target, ast.Attribute)
                else ast.Subscript(owner, target.slice)
            )
        self.assign(target, self.binary(type(node.op), self.evaluate(target), self.evaluate(node.value)))

    # Control flow

    def _branch(self, test: Static | Dynamic, body: list[ast.stmt], orelse: list[ast.stmt]) -> bool:
        if isinstance(test, Static):
            return self.run(body if test.value else orelse)
        with self.code.captured() as yes:
            goes_on = self.run(body)
        with self.code.captured() as no:
            goes_on |= self.run(orelse)
        self.code.emit_block(f"if ({test.code})", yes)
        if no:
            self.code.emit_block(self.code.lines.pop() + " else", no)
        return goes_on

    def _is_skip(self, node: ast.expr | None) -> bool:
        return isinstance(node, ast.Name) and self.function.__globals__.get(node.id) is Skip

    def _try(self, body: list[ast.stmt], handler: list[ast.stmt]) -> bool:
        with self.code.captured() as tried:
            goes_on = self.run(body)
        # Inside the block, a skip jumps to this label instead of the function's.
        self.code.emit_block("", ["__label__ stopped;", *tried, "stopped: __attribute__((unused));"])
        with self.code.captured() as handled:
            self.code.emit("(void)TRY(call->stopped = call->needs_python);")
            goes_on |= self.run(handler)
        self.code.emit_block("if (call->stopped)", handled)
        return goes_on

    def _match(self, node: ast.Match) -> bool:
        subject = ast.Name(self.code.fresh("subject"))
        self.names[subject.id] = self.code.keep(self.evaluate(node.subject), "subject", copy=True)
        statements: list[ast.stmt] = []
        for case in reversed(node.cases):
            test = ast.BoolOp(ast.And(), [_pattern(subject, case.pattern), case.guard or ast.Constant(True)])
            statements = [ast.copy_location(ast.If(test, case.body, statements), case.pattern)]
        return self.run(statements)

    @contextlib.contextmanager
    def _label_after(self, stem: str) -> Iterator[str]:
        label, start = self.code.fresh(stem), len(self.code.lines)
        yield label
        if any(f"goto {label};" in line for line in self.code.lines[start:]):
            self.code.emit(f"{label}:;")

    def _iteration(self, body: list[ast.stmt], done: str) -> None:
        with self._label_after("next") as following:
            self._loops.append((following, done))
            self.run(body)
            self._loops.pop()

    def _for(self, node: ast.For) -> None:
        with self._label_after("done") as done:

            def step(value: Value) -> None:
                self.bind(node.target, value)
                self._iteration(node.body, done)

            self.iterate(node.iter, step)
        for name in ast.walk(node.target):
            if isinstance(name, ast.Name) and name.id not in self._variables:
                self.names.pop(name.id, None)

    def _while(self, node: ast.While) -> None:
        with self._label_after("done") as done:
            test = self.code.integer(self.condition(node.test)).code
            with self.code.captured() as lines:
                self._iteration(node.body, done)
            self.code.emit_block(f"while ({test})", lines)

    # Findings

    def report(self, node: ast.Yield) -> None:
        """Leave a mark that differs for each place and identifier, by which repeated findings are recognised."""
        if not (isinstance(node.value, ast.Tuple) and len(node.value.elts) == 2):
            self.code.emit("HAND_OVER;")
            return
        known = len(self.obstacles)
        try:
            identifier = self.evaluate(node.value.elts[0])
            del self.obstacles[known:]  # only a finding comes to these, and Python anyway
            if not isinstance(type_of(identifier), Choice):
                raise Untranslatable("the identifier is not a constant")
            mark = self.code.word(self.code.tabulate(identifier, lambda text: int(digest(str(text)), 16)))
        except Untranslatable:
            self.code.emit("HAND_OVER;")
        else:
            ignorable = ignoring.first_shown(node.value.elts[1], self.names, self.function)
            unless = f"if (!(call->ignored & {literal(ignorable)})) " if ignorable else ""
            self.code.emit(f"{unless}pv_would_report(call, place + {node.lineno} + {mark});")


def _is_endless(loop: ast.While) -> bool:
    return ast.unparse(loop.test) == "True" and not any(isinstance(node, ast.Break) for node in ast.walk(loop))


def _is_yield(statement: ast.stmt) -> bool:
    return (
        isinstance(statement, ast.Expr)
        and isinstance(statement.value, ast.Yield)
        and isinstance(statement.value.value, ast.Tuple)
    )


def _pattern(subject: ast.Name, pattern: ast.pattern) -> ast.expr:
    match pattern:
        case ast.MatchValue(value):
            return ast.Compare(subject, [ast.Eq()], [value])
        case ast.MatchOr(patterns):
            return ast.BoolOp(ast.Or(), [_pattern(subject, each) for each in patterns])
        case ast.MatchAs(None, None):
            return ast.Constant(True)
    raise Untranslatable("only patterns of constants are translated")
