"""Translates every registered rule, and emits the tables through which the runtime finds them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from ...vuids.api.inspection import OUTPUT, implicit_rule
from ...vuids.api.registration import CHECK, CHECK_RESULT, PHASES, Rule
from ...vuids.generated.commands import COMMAND_OF_ENTRY, ENTRY_NAMES
from ...vuids.generated.layouts import IMPLICIT_MODULES, LAYOUTS, STRUCTURE_OF_TYPE
from .functions import rule_prototype, translate_rule
from .statements import Obstacle
from .unit import Unit

_PHASE_NAMES = ("PV_CHECK", "PV_TRACK_BEFORE", "PV_CHECK_RESULT", "PV_TRACK", "PV_TRACK_FAILURE")


@dataclass
class Translated:
    """The outcome for one Python module."""

    files: dict[str, str] = field(default_factory=dict)
    obstacles: dict[str, list[Obstacle]] = field(default_factory=dict)  # by C name


def translate_module(module: str, rules: list[Rule]) -> Translated:
    name = module.partition(".vuids.")[2].replace(".", "_")
    shared = Unit("the shared helpers", None)
    unit, result = Unit(module, shared), Translated()
    for owner, implicit_module in IMPLICIT_MODULES.items():
        if module.endswith(implicit_module.lstrip(".")):
            function = implicit_rule(owner)
            result.obstacles[f"implicit_{owner}"] = translate_rule(
                unit, function, owner, f"implicit_{owner}", takes_role=True
            )
    for rule in rules:
        if rule.symbol in result.obstacles:
            raise ValueError(f"{module} has two rules named {rule.function.__name__} for {rule.owner}")
        result.obstacles[rule.symbol] = translate_rule(unit, rule.function, rule.owner, rule.symbol)
    result.files[f"{name}.c"] = unit.text()
    if shared.specialisations:
        result.files["shared.c"] = shared.text()
    return result


def _inspector(owner: str, checks: list[Rule]) -> str:
    implicit = f"    implicit_{owner}(call, structure, role);\n" if owner in IMPLICIT_MODULES else ""
    explicit = "".join(f"        {rule.symbol}(call, structure);\n" for rule in checks)
    explicit = f"    if (!(role & {OUTPUT})) {{\n{explicit}    }}\n" if explicit else ""
    body = (
        f"    if (!pv_descend(call)) return;\n{implicit}{explicit}    call->depth--;\n" if implicit or explicit else ""
    )
    return f"{rule_prototype(f'inspect_{owner}', takes_role=True)} {{\n{body}}}"


def _step(command: str, phase: int, rules: list[Rule], obstacles: dict[str, list[Obstacle]]) -> Iterator[str]:
    yield f"static void step_{command}_{phase}(pv_call *call) {{"
    if phase == CHECK:
        yield f"    inspect_{command}(call, call->arguments, 0);"
    for position, rule in enumerate(rules if phase != CHECK else ()):
        if phase != CHECK_RESULT and obstacles[rule.symbol]:
            yield f"    pv_track_in_python(call, {_PHASE_NAMES[phase]}, {position}); /* {rule.function.__name__} */"
        else:
            yield f"    {rule.symbol}(call, call->arguments);"
    yield "}"


def emit_dispatch(rules: list[Rule], obstacles: dict[str, list[Obstacle]]) -> str:
    attached: dict[tuple[str, int], list[Rule]] = defaultdict(list)
    for rule in rules:
        attached[rule.owner, rule.phase].append(rule)
    lines = ["/* Generated: do not edit. */", '#include "guard.h"']
    lines += (f"{rule_prototype(name, name.startswith('implicit_'))};" for name in sorted(obstacles))
    lines += (_inspector(owner, attached[owner, CHECK]) for owner in LAYOUTS)
    lines += [
        "void pv_inspect_link(pv_call *call, const void *link, int64_t stype, uint64_t role) {",
        "    switch (stype) {",
    ]
    lines += (
        f"    case {stype}: return inspect_{name}(call, link, role);" for stype, name in STRUCTURE_OF_TYPE.items()
    )
    lines += ["    }", "}"]
    steps = {
        command: [phase for phase in PHASES if phase == CHECK or attached[command, phase]]
        for command in COMMAND_OF_ENTRY
    }
    for command, phases in steps.items():
        lines += (line for phase in phases for line in _step(command, phase, attached[command, phase], obstacles))
    lines.append("const pv_step pv_steps[PV_ENTRY_COUNT][PV_PHASE_COUNT] = {")
    for name, command in zip(ENTRY_NAMES, COMMAND_OF_ENTRY, strict=True):
        row = ", ".join(f"[{_PHASE_NAMES[phase]}] = step_{command}_{phase}" for phase in steps[command])
        lines.append(f"    [ENTRY_{name}] = {{{row}}},")
    return "\n".join([*lines, "};", ""])
