"""Translates every registered rule, and emits the tables through which the runtime finds them."""

from __future__ import annotations

import re
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ...layer.numbering import rule_number, structure_number
from ...vuids.api.caching import GATES
from ...vuids.api.inspection import OUTPUT, implicit_rule
from ...vuids.api.registration import CHECK, CHECK_RESULT, PHASES, Rule
from ...vuids.generated.commands import COMMAND_OF_ENTRY, ENTRY_NAMES
from ...vuids.generated.layouts import IMPLICIT_MODULES, LAYOUTS, STRUCTURE_OF_TYPE
from ...vuids.knowledge.capabilities import describe_instance
from .caches import DECLARATIONS, Cached, Caches, offset_definition
from .effects import is_command
from .rules import rule_prototype, translate_gate, translate_rule
from .statements import Obstacle
from .unit import Source, Unit

CALLED_BY_RUNTIME = describe_instance.__module__
_DISPATCH_PARTS = 24
_CALLED = re.compile(r"^ +(?:case \d+: return )?((?!pv_)\w+)\(call, [\w>-]+(, \w+)?\);", re.MULTILINE)
_PHASE_NAMES = ("PV_CHECK", "PV_TRACK_BEFORE", "PV_CHECK_RESULT", "PV_TRACK", "PV_TRACK_FAILURE")

Ignores = Mapping[str, frozenset[str]]


@dataclass
class Translated:
    """The outcome for one Python module."""

    files: dict[str, Source] = field(default_factory=dict)
    obstacles: dict[str, list[Obstacle]] = field(default_factory=dict)  # by C name
    writes: dict[str, tuple[int, ...]] = field(default_factory=dict)  # of each tracker
    cached: dict[str, Cached] = field(default_factory=dict)
    ignores: dict[str, frozenset[str]] = field(default_factory=dict)  # of the checks that call `ignore`

    def is_current(self) -> bool:
        return all(source.layouts.are_current() for source in self.files.values())


def translate_module(module: str, rules: list[Rule]) -> Translated:
    name = module.partition(".vuids.")[2].replace(".", "_")
    shared = Unit("the shared helpers", None)
    unit, result = Unit(module, shared), Translated()
    for owner, implicit_module in IMPLICIT_MODULES.items():
        if module.endswith(implicit_module.lstrip(".")):
            function = implicit_rule(owner)
            result.obstacles[f"implicit_{owner}"] = translate_rule(
                unit, function, owner, f"implicit_{owner}", takes_role=True
            ).obstacles
    if (
        module == CALLED_BY_RUNTIME
        and translate_rule(unit, describe_instance, "vkCreateInstance", "pv_describe_instance").obstacles
    ):
        raise ValueError("describe_instance must be translated whole, as nothing runs it in Python")
    for rule in rules:
        if rule.symbol in result.obstacles:
            raise ValueError(f"{module} has two rules named {rule.function.__name__} for {rule.owner}")
        result.obstacles[rule.symbol], result.writes[rule.symbol], cached, ignores = translate_rule(
            unit, rule.function, rule.owner, rule.symbol
        )
        if rule.function in GATES:
            translate_gate(unit, GATES[rule.function], rule.owner, _gate_of(rule))
        if cached:
            result.cached[rule.symbol] = cached
        if ignores:
            result.ignores[rule.symbol] = ignores
    result.files[f"{name}.c"] = unit.source()
    if shared.specialisations:
        result.files["shared.c"] = shared.source()
    return result


def _gate_of(check: Rule) -> str:
    return f"gate_of_{check.symbol}"


def _run(check: Rule) -> list[str]:
    return [f"*running = {rule_number(check):#x};", f"{check.symbol}(call, structure);"]


def _indented(lines: list[str]) -> list[str]:
    return [f"    {line}" for line in lines]


def _for_input(lines: list[str]) -> list[str]:
    return [f"if (!(role & {OUTPUT})) {{", *_indented(lines), "}"] if lines else []


def _run_hopefully(check: Rule) -> list[str]:
    return [f"{check.symbol}(call, structure);"]


def _behind_gates(checks: list[Rule], run: Callable[[Rule], list[str]]) -> Iterator[str]:
    families: dict[object, list[Rule]] = defaultdict(list)
    for check in checks:
        families[GATES[check.function]].append(check)
    for family in families.values():
        yield from (f"{_gate_of(family[0])}(call, structure);", "if (UNLIKELY(call->applies)) {")
        yield from (*_indented([line for check in family for line in run(check)]), "}")


def _inspector(owner: str, checks: list[Rule], caches: Caches, ignores: Ignores, hopeful: bool = False) -> str:
    """A hopeful one reports nothing, so it need not know where it is."""
    run = _run_hopefully if hopeful else _run
    ignoring = [line for rule in checks if rule.symbol in ignores for line in run(rule)]
    others = [rule for rule in checks if rule.symbol not in ignores]
    uncached = [rule for rule in others if not caches.holds(rule)]
    explicit = [line for rule in uncached if rule.function not in GATES for line in run(rule)]
    explicit += _behind_gates([rule for rule in uncached if rule.function in GATES], run)
    explicit += caches.checks([rule for rule in others if caches.holds(rule)], run)
    implicit = [*["*running = 0;"] * (not hopeful), f"implicit_{owner}(call, structure, role);"]
    lines = [*implicit * (owner in IMPLICIT_MODULES), *_for_input(explicit)]
    if any(owner in structures for structures in ignores.values()):
        lines = ["uint64_t ignored = pv_begin_ignoring(call, structure);", *lines, "call->ignored = ignored;"]
    lines = [*_for_input(ignoring), *lines]
    body = _indented(lines if hopeful else _descending(owner, lines))
    return "\n".join([f"{rule_prototype(f'inspect_{owner}', takes_role=True)} {{", *body, "}"])


def _descending(owner: str, lines: list[str]) -> list[str]:
    if is_command(owner):
        return ["uint32_t *running = &call->running[call->depth = 1];", *lines, "call->depth = 0;"]
    entering = "if (!pv_descend(call)) return;", "uint32_t *running = &call->running[call->depth];"
    watching = f"UNLIKELY(call->mode & PV_WATCHING) && !(role & {OUTPUT})"
    sighting = f"if ({watching}) pv_sight(call, {structure_number(owner):#x}, structure);"
    return [sighting, *entering, *lines, "call->depth--;"] if lines else [sighting]


def step_name(command: str, phase: int) -> str:
    return f"step_{command}_{phase}"


def _step(
    command: str, phase: int, rules: list[Rule], obstacles: dict[str, list[Obstacle]], caches: Caches
) -> Iterator[str]:
    yield f"void {step_name(command, phase)}(pv_call *call) {{"
    if phase == CHECK:
        yield f"    inspect_{command}(call, call->arguments, 0);"
    tracks = phase not in (CHECK, CHECK_RESULT)
    if tracks:
        yield "    pv_begin_trackers(call);"
    for position, rule in enumerate(rules if phase != CHECK else ()):
        if tracks and obstacles[rule.symbol]:
            yield f"    pv_track_in_python(call, {_PHASE_NAMES[phase]}, {position}); /* {rule.function.__name__} */"
            yield "    pv_begin_trackers(call);"
        else:
            yield f"    {rule.symbol}(call, call->arguments);"
    if tracks:
        yield "    call->tracking = false;"
        yield from (f"    {line}" for line in caches.forgetting(command, rules))
    yield "}"


def _file(definitions: list[str]) -> str:
    code = "\n".join(definitions)
    called = sorted({(name, bool(role)) for name, role in _CALLED.findall(code)})
    prototypes = (f"{rule_prototype(*each)};" for each in called)
    return "\n".join(["/* Generated: do not edit. */", '#include "guard.h"', DECLARATIONS, *prototypes, code, ""])


def _link_inspector() -> str:
    cases = (f"    case {stype}: return inspect_{name}(call, link, role);" for stype, name in STRUCTURE_OF_TYPE.items())
    head = "void pv_inspect_link(pv_call *call, const void *link, int64_t stype, uint64_t role) {\n    switch (stype) {"
    return "\n".join([head, *cases, "    }", "}"])


def _step_table(steps: dict[str, list[int]], faster: Mapping[str, str]) -> Iterator[str]:
    def function(command: str, phase: int) -> str:
        return faster.get(step_name(command, phase), step_name(command, phase))

    yield from (f"void {function(name, phase)}(pv_call *call);" for name, phases in steps.items() for phase in phases)
    yield "const pv_step pv_steps[PV_ENTRY_COUNT][PV_PHASE_COUNT] = {"
    for name, command in zip(ENTRY_NAMES, COMMAND_OF_ENTRY, strict=True):
        row = ", ".join(f"[{_PHASE_NAMES[phase]}] = {function(command, phase)}" for phase in steps[command])
        yield f"    [ENTRY_{name}] = {{{row}}},"
    yield "};"


class Dispatch(NamedTuple):
    """The functions that call the rules."""

    functions: dict[str, dict[str, str]]  # by owner, then by C name
    steps: dict[str, list[int]]  # the phases that each command has
    hopeful: dict[str, str]  # another form of each inspector, by C name
    gated: frozenset[str] = frozenset()  # the C names of the checks that lie behind a gate


def dispatch(rules: list[Rule], obstacles: dict[str, list[Obstacle]], caches: Caches, ignores: Ignores) -> Dispatch:
    attached: dict[tuple[str, int], list[Rule]] = defaultdict(list)
    for rule in rules:
        attached[rule.owner, rule.phase].append(rule)
    steps = {
        command: [phase for phase in PHASES if phase == CHECK or attached[command, phase]]
        for command in COMMAND_OF_ENTRY
    }
    functions = {
        owner: {f"inspect_{owner}": _inspector(owner, attached[owner, CHECK], caches, ignores)} for owner in LAYOUTS
    }
    for command, phases in steps.items():
        for phase in phases:
            lines = _step(command, phase, attached[command, phase], obstacles, caches)
            functions[command][step_name(command, phase)] = "\n".join(lines)
    hopeful = {
        f"inspect_{owner}": _inspector(owner, attached[owner, CHECK], caches, ignores, hopeful=True)
        for owner in LAYOUTS
    }
    return Dispatch(functions, steps, hopeful, frozenset(rule.symbol for rule in rules if rule.function in GATES))


def emit_dispatch(dispatch: Dispatch, faster: Mapping[str, str]) -> dict[str, str]:
    """By file name. Owners are spread over several files, so that a new rule compiles few of them again.

    `faster` names the functions that stand in for some steps.
    """
    parts: dict[str, list[str]] = defaultdict(list)
    for owner, functions in dispatch.functions.items():
        parts[f"dispatch{zlib.crc32(owner.encode()) % _DISPATCH_PARTS:02}.c"] += functions.values()
    parts["links.c"], parts["steps.c"] = [_link_inspector()], list(_step_table(dispatch.steps, faster))
    return {name: _file(definitions) for name, definitions in parts.items()} | {"verdicts_at.c": offset_definition()}
