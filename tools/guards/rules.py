"""The C function through which the runtime runs one rule for one owner."""

from __future__ import annotations

import inspect
from typing import Any, NamedTuple

from ...vuids.api.caching import CACHED, ROLES
from .caches import Cached, require_state_only
from .definitions import bound
from .functions import Translation, specialise
from .statements import Obstacle
from .unit import Unit
from .values import U32, Dynamic, Structure, Untranslatable, Value, digest

END_OF_CHECK = "call->stopped = false;"


class Outcome(NamedTuple):
    obstacles: list[Obstacle]  # the lines at which it hands over to Python
    writes: tuple[int, ...] = ()  # of a tracker
    cached: Cached | None = None
    ignores: frozenset[str] = frozenset()  # the structures in which it may ignore members


def translate_rule(unit: Unit, function: Any, owner: str, name: str, takes_role: bool = False) -> Outcome:
    """Define `void name(call, arguments[, role])`."""
    values: list[Value] = [Dynamic(Structure(owner), "structure"), *[Dynamic(U32, "role")] * takes_role]
    unit.tracking = not inspect.isgeneratorfunction(function)
    try:
        translation = specialise(unit, function, bound(function, values, {}))
        outcome = Outcome(list(dict.fromkeys(translation.obstacles)), translation.effects.writes * unit.tracking)
        outcome = outcome._replace(ignores=frozenset(translation.effects.ignores))
        if (function in CACHED or function in ROLES) and not outcome.obstacles:
            require_state_only(name, translation.effects.questions)
            reads = frozenset(translation.effects.read)
            outcome = outcome._replace(cached=Cached(translation.name, reads, ROLES.get(function, "")))
        lines = _tracker(unit, translation) if unit.tracking else _check(translation, name, takes_role)
        uses_scratch = translation.effects.uses_scratch
    except Untranslatable as reason:
        obstacle = Obstacle(function.__code__.co_filename, function.__code__.co_firstlineno, str(reason))
        outcome, lines, uses_scratch = Outcome([obstacle]), ["call->needs_python = true;"], False
    _export(unit, name, rule_prototype(name, takes_role), lines, uses_scratch)
    return outcome


def translate_gate(unit: Unit, gate: Any, owner: str, name: str) -> None:
    """Define `void name(call, structure)`, which says in `call->applies` whether the gate's checks must run."""
    unit.tracking = False
    translation = specialise(unit, gate, bound(gate, [Dynamic(Structure(owner), "structure")], {}))
    lines = [f"call->applies = {translation.name}(call, structure) || call->stopped;", END_OF_CHECK]
    _export(unit, name, rule_prototype(name), lines, translation.effects.uses_scratch)


def _export(unit: Unit, name: str, prototype: str, lines: list[str], uses_scratch: bool) -> None:
    if uses_scratch:
        lines = ["const pv_scratch *kept = call->scratch;", *lines, "pv_scratch_release(call, kept);"]
    body = "".join(f"    {line}\n" for line in lines)
    unit.export(name, f"{prototype} {{\n{body}}}\n")


def _check(translation: Translation, name: str, takes_role: bool) -> list[str]:
    return [f"{translation.name}(call, 0x{digest(name)}, structure{', role' * takes_role});", END_OF_CHECK]


def _tracker(unit: Unit, translation: Translation) -> list[str]:
    writes = unit.table([*translation.effects.writes, 0], "uint64_t")
    return ["call->twin = NULL;", f"{translation.name}(call, structure);", f"pv_end_tracker(call, {writes});"]


def rule_prototype(name: str, takes_role: bool = False) -> str:
    return f"void {name}(pv_call *call, const void *structure{', uint64_t role' * takes_role})"
