"""Finds the identifiers that the registered rules can report, by reading their source.

From a rule, it follows global names into helpers and tables. Where the code asks what type the rule's argument has
(`isinstance`, or a table indexed with `type(...)`), it follows only what applies to the owner at hand.
"""

from __future__ import annotations

import ast
import functools
import inspect
import linecache
import re
from collections.abc import Mapping
from types import FunctionType, ModuleType
from typing import Any

from ...vuids.api.registration import CHECK, CHECK_RESULT, Rule

_IDENTIFIER = re.compile(
    r"VUID-\w+-[\w:-]+|commonparent|[\w:]+-(\d{5}|parameter|parent|arraylength|\w+bitmask|sType|pNext)"
)
_MACHINERY = re.compile(r".*\.vuids\.(api|generated|vk)\b")
_OPENED = (tuple, list, set, frozenset, dict, FunctionType)
_UNKNOWN = object()


@functools.cache
def _definitions(file: str) -> dict[int, ast.FunctionDef]:
    """By first line, which is that of the first decorator."""
    tree = ast.parse("".join(linecache.getlines(file)))
    functions = (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef))
    return {node.decorator_list[0].lineno if node.decorator_list else node.lineno: node for node in functions}


class _Reach:
    """What one function or table leads to directly. `subjects` are the parameters that hold the rule's own argument."""

    def __init__(self, value: Any, subjects: frozenset[str], owner: str) -> None:
        self._value, self._owner = value, owner  # the value is kept, since it is remembered by its address
        self.depends_on_owner = False
        self.literals: set[str] = set()
        self.further: dict[tuple[int, frozenset[str]], Any] = {}
        if not isinstance(value, FunctionType):
            for element in [*value, *value.values()] if isinstance(value, dict) else value:
                self.enter(element)
        elif not _MACHINERY.match(value.__module__):
            code = value.__code__
            if definition := _definitions(code.co_filename).get(code.co_firstlineno):
                _Body(self, value, subjects).block(definition.body)
            for each in (*(value.__defaults__ or ()), *(cell.cell_contents for cell in value.__closure__ or ())):
                self.enter(each)

    @property
    def owner(self) -> str:
        self.depends_on_owner = True
        return self._owner

    def enter(self, value: Any, subjects: frozenset[str] = frozenset()) -> None:
        if isinstance(value, str):
            self.literals.update([value] if _IDENTIFIER.fullmatch(value) else [])
        elif isinstance(value, _OPENED):
            self.further[id(value), subjects] = value


_reaches: dict[tuple[int, frozenset[str], str], _Reach] = {}


def _reach_of(value: Any, subjects: frozenset[str], owner: str) -> _Reach:
    """Most are the same for all owners, of which a rule may have thirty."""
    reach = _reaches.get((id(value), subjects, "")) or _reaches.get((id(value), subjects, owner))
    if not reach:
        reach = _Reach(value, subjects, owner)
        _reaches[id(value), subjects, owner if reach.depends_on_owner else ""] = reach
    return reach


def literals_of(rule: Rule) -> set[str]:
    """The identifiers, as they are written, that a rule reaches for its owner. A tracker reports none."""
    if rule.phase not in (CHECK, CHECK_RESULT):
        return set()
    literals: set[str] = set()
    pending = {(id(rule.function), frozenset(rule.function.__code__.co_varnames[:1])): rule.function}
    seen = set(pending)
    while pending:
        (_, subjects), value = pending.popitem()
        reach = _reach_of(value, subjects, rule.owner)
        literals |= reach.literals
        pending |= {key: each for key, each in reach.further.items() if key not in seen}
        seen.update(reach.further)
    return literals


class _Body(ast.NodeVisitor):
    def __init__(self, reach: _Reach, function: FunctionType, subjects: frozenset[str]) -> None:
        self.reach, self.function, self.subjects = reach, function, subjects

    def block(self, statements: list[ast.stmt]) -> None:
        for statement in statements:
            self.visit(statement)
            if isinstance(statement, ast.If):
                taken = {True: statement.body, False: statement.orelse, None: []}[self._truth(statement.test)]
                if taken and isinstance(taken[-1], ast.Return):
                    return

    def _global(self, node: ast.expr) -> Any:
        if isinstance(node, ast.Name) and node.id not in self.function.__code__.co_varnames:
            return self.function.__globals__.get(node.id, _UNKNOWN)
        if isinstance(node, ast.Attribute) and isinstance(holder := self._global(node.value), ModuleType | tuple):
            return getattr(holder, node.attr, _UNKNOWN)
        return _UNKNOWN

    def _asks_about_subject(self, node: ast.expr, function: str) -> bool:
        match node:
            case ast.Call(ast.Name(name), [ast.Name(argument), *_]):
                return name == function and argument in self.subjects
        return False

    def _truth(self, test: ast.expr) -> bool | None:
        """What a condition comes to for this owner, where the owner alone decides it."""
        match test:
            case ast.UnaryOp(ast.Not(), operand):
                return None if (truth := self._truth(operand)) is None else not truth
            case ast.BoolOp(operator, operands):
                decisive, truths = isinstance(operator, ast.Or), set(map(self._truth, operands))
                return decisive if decisive in truths else None if None in truths else not decisive
            case ast.Call(args=[_, types]) if self._asks_about_subject(test, "isinstance"):
                named = [self._global(each) for each in ast.walk(types) if isinstance(each, ast.Attribute)]
                return any(getattr(each, "__name__", "") == self.reach.owner for each in named) if named else None
        return None

    def _follow_row(self, table: ast.expr, key: ast.expr) -> bool:
        rows = self._global(table)
        if not (isinstance(rows, Mapping) and self._asks_about_subject(key, "type")):
            return False
        for owner, row in rows.items():
            if owner.__name__ == self.reach.owner:
                self.reach.enter(row)
        return True

    def visit_If(self, node: ast.If) -> None:
        truth = self._truth(node.test)
        self.visit(node.test)
        self.block(node.body if truth is not False else [])
        self.block(node.orelse if truth is not True else [])

    def visit_IfExp(self, node: ast.IfExp) -> None:
        truth = self._truth(node.test)
        for branch in [node.test, node.body, node.orelse] if truth is None else [node.body if truth else node.orelse]:
            self.visit(branch)

    def visit_Subscript(self, node: ast.Subscript) -> None:
        if not self._follow_row(node.value, node.slice):
            self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> None:
        callee, method = self._global(node.func), node.func if isinstance(node.func, ast.Attribute) else None
        if isinstance(callee, FunctionType):
            passed = [*zip(callee.__code__.co_varnames, node.args, strict=False)]
            passed += [(keyword.arg, keyword.value) for keyword in node.keywords if keyword.arg]
            self.reach.enter(
                callee, frozenset(name for name, each in passed if getattr(each, "id", "") in self.subjects)
            )
        elif not (method and method.attr == "get" and node.args and self._follow_row(method.value, node.args[0])):
            self.visit(node.func)
        for argument in (*node.args, *node.keywords):
            self.visit(argument)

    def visit_Attribute(self, node: ast.Attribute) -> None:
        if (value := self._global(node)) is _UNKNOWN or (inspect.isroutine(value) and not inspect.isfunction(value)):
            self.generic_visit(node)
        else:
            self.reach.enter(value)

    def visit_Name(self, node: ast.Name) -> None:
        self.reach.enter(self._global(node))

    def visit_Constant(self, node: ast.Constant) -> None:
        self.reach.enter(node.value)

    def visit_JoinedStr(self, node: ast.JoinedStr) -> None:
        """A message holds no identifier."""
