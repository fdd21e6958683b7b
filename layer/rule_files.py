"""Loads a team's own rules. They are not compiled: Python runs them, beside the guards of the built-in ones."""

from __future__ import annotations

import os
import sys
import types
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from ..vuids.api import registration
from ..vuids.api.registration import Findings, Rule, complete
from ..vuids.api.views import View
from ..vuids.generated.layouts import LAYOUTS, STRUCTURE_OF_TYPE
from ..vuids.knowledge import identifiers
from .bridge import fault
from .privacy import watch_records
from .text import UnreadableFile, read_text, suggestion

_YIELDING = types.GeneratorType, list, types.NoneType, Iterator  # the last is slow to test for

_loaded: dict[tuple[str, str], frozenset[Rule]] = {}  # by path and text


def load(path: str) -> frozenset[Rule]:
    """The rules of one file, which is run once in a process. Whatever is wrong with it is a fault."""
    path = os.path.abspath(path)
    try:
        key = path, read_text(path)
    except UnreadableFile as error:
        fault(f"rules: {error}")
        return frozenset()
    if key not in _loaded:
        before = _own_rules()
        succeeded = _run(*key)
        _loaded[key] = _own_rules() - before
        if succeeded and not _loaded[key]:
            fault(f"{path} defines no rule. Mark each with @checks, from pyvalidation.vuids.")
    return _loaded[key]


def _own_rules() -> frozenset[Rule]:
    return frozenset(rule for rules in list(registration.registered.values()) for rule in rules if not rule.is_built_in)


def _run(path: str, source: str) -> bool:
    module = sys.modules[f"pyvalidation_rules_{len(_loaded)}"] = types.ModuleType(f"pyvalidation_rules_{len(_loaded)}")
    module.__file__ = path
    watch_records()
    try:
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    except SyntaxError as error:
        fault(f"{error.filename or path}:{error.lineno or 1}: {type(error).__name__}: {error.msg}")
    except (Exception, SystemExit) as error:
        fault(f"{path}:{line_in(path, error)}: {describe(error)}")
    else:
        return True
    return False


def findings_of(rule: Callable[[Any], object], view: View) -> Findings:
    """What a team's check yields, which no type checker has seen. An identifier of its own stays as it is."""
    found = rule(view)
    if not isinstance(found, _YIELDING):
        raise TypeError(f"it returned {found!r}, but must yield an identifier and a message")
    for each in found or ():
        if not (isinstance(each, tuple) and len(each) == 2 and isinstance(each[0], str)):
            error = TypeError(f"it yielded {each!r}, but must yield an identifier and a message")
            if isinstance(found, types.GeneratorType):
                found.throw(error)  # puts the line of the yield in the traceback
            raise error
        identifier, message = each
        completed = complete(identifier, type(view).__name__)
        is_short = completed != identifier and completed in identifiers.known()
        yield completed if is_short else identifier, message if isinstance(message, str) else str(message)


def line_in(path: str, error: BaseException) -> int:
    """The innermost line of a file that an exception passed through, or 0."""
    line, traceback = 0, error.__traceback__
    while traceback:
        if traceback.tb_frame.f_code.co_filename == path:
            line = traceback.tb_lineno
        traceback = traceback.tb_next
    return line


def describe(error: BaseException) -> str:
    hint = ""
    if isinstance(error, AttributeError) and error.name:
        owner = error.obj
        known = (
            getattr(type(owner), "_members", None) or vars(owner).get("_slots") if hasattr(owner, "__dict__") else None
        )
        hint = suggestion(error.name, known or [*dir(owner), *(LAYOUTS if isinstance(owner, types.ModuleType) else ())])
    elif isinstance(error, ImportError) and error.name == __name__.partition(".")[0]:
        hint = "; the rule API is in pyvalidation.vuids"
    return f"{type(error).__name__}: {error}{hint}"


def commands_holding(structures: Iterable[str]) -> set[str]:
    """Those in whose arguments one of these can occur."""
    from ..vuids.generated.chains import EXTENSIONS_OF

    found, pending = set(), set(structures)
    while pending:
        found.add(name := pending.pop())
        if name.startswith("Vk"):
            stype = LAYOUTS[name][1]
            pending |= {owner for owner, (_, _, members) in LAYOUTS.items() if f"'{name}'" in members}
            pending |= {STRUCTURE_OF_TYPE[pair >> 32] for pair in EXTENSIONS_OF if pair & 0xFFFFFFFF == stype}
            pending -= found
    return {name for name in found if name.startswith("vk")}
