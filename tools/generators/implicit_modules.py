"""Emits the package of generated rules and trackers, in modules small enough to import and compile one by one."""

from __future__ import annotations

from dataclasses import dataclass, field

from . import layouts, source, trackers
from .facts import Facts
from .implicit import RuleWriter
from .ledger import Ledger
from .usage import Usage

LINES_PER_MODULE = 1200

_IMPORTS = """\
from ... import current, show, tracks, tracks_before, vk
from ...api.inspection import CHAINED, OUTPUT, inspect, is_in_use, is_text, readable, writable
from ...api.lifetime import FOREIGN, create, destroy, lookup, misuse
from ...api.registration import tracks_failure
from ...api.views import array_at
from ...knowledge.implicit import *
from .. import enumerants"""


@dataclass
class Package:
    files: dict[str, str] = field(default_factory=dict)
    module_of_owner: dict[str, str] = field(default_factory=dict)  # relative to vuids.api


def emit(facts: Facts) -> Package:
    registry, package = facts.registry, Package()
    parts: list[list[str]] = [[]]
    usage, ledger = Usage(registry), Ledger()
    for name, owner in layouts.owners(registry).items():
        writer = RuleWriter(facts, usage, ledger, owner)
        if sum(function.count("\n") for function in parts[-1]) > LINES_PER_MODULE:
            parts.append([])
        if writer.body:
            parts[-1].append("\n".join(source.block(f"def {name}(s, role)", writer.body)))
            package.module_of_owner[name] = f"..generated.implicit.part{len(parts):02}"
        if writer.command:
            parts[-1] += trackers.emit(registry, writer.command)
    for number, functions in enumerate(parts, 1):
        text = source.module("Implicit rules.", "from __future__ import annotations", _IMPORTS, *functions)
        package.files[f"implicit/part{number:02}.py"] = text
    package.files["implicit/__init__.py"] = source.module("The rules and trackers that follow from the registry.")
    package.files["claims.py"] = ledger.emit()
    return package
