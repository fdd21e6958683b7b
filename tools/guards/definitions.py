"""The source and the parameters of a Python function."""

from __future__ import annotations

import ast
import contextlib
import functools
import inspect
import types
from pathlib import Path
from typing import Any

from ...vuids.knowledge import implicit
from .values import (
    Group,
    Static,
    Untranslatable,
    Value,
)

_API = implicit.__name__.replace("knowledge.implicit", "api.")


@functools.cache
def _definitions(file: str) -> dict[int, ast.FunctionDef]:
    found, pending = {}, list(ast.parse(Path(file).read_text(encoding="utf-8")).body)
    while pending:
        node = pending.pop()
        if isinstance(node, ast.FunctionDef):
            found[min([node.lineno, *(each.lineno for each in node.decorator_list)])] = node
        pending += getattr(node, "body", ())
    return found


def definition_of(function: Any) -> ast.FunctionDef:
    name = getattr(function, "__name__", "this")
    is_ours = isinstance(function, types.FunctionType) and not function.__module__.startswith(_API)
    is_table_method = getattr(function, "__module__", "") == _API + "tables"
    if is_ours or is_table_method:
        with contextlib.suppress(OSError, KeyError):
            node = _definitions(function.__code__.co_filename)[function.__code__.co_firstlineno]
            if node.name == name:
                return node
    raise Untranslatable(f"`{name}` needs Python")


_signature = functools.cache(inspect.signature)


def bound(function: Any, positional: list[Value], keywords: dict[str, Value]) -> dict[str, Value]:
    signature = _signature(function)
    try:
        given = signature.bind(*positional, **keywords).arguments
    except TypeError as error:
        raise Untranslatable(f"`{function.__name__}`: {error}") from None
    return {
        name: Group(given.get(name, ()))
        if parameter.kind == parameter.VAR_POSITIONAL
        else given.get(name, Static(parameter.default))
        for name, parameter in signature.parameters.items()
    }
