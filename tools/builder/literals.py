"""Lists the identifiers that each rule can report, for `coverage` and `explain`: finding them takes seconds."""

from __future__ import annotations

import json
import sys
from collections import defaultdict
from functools import partial
from pathlib import Path

from ...vuids.api.registration import Rule, load_all
from ..coverage import checkers, claims
from .snapshot import Snapshot
from .stamps import cached, fingerprint, is_hand_written, modules_fingerprint, with_imports
from .toolchain import write


def build(snapshot: Snapshot) -> None:
    by_module: dict[str, list[Rule]] = defaultdict(list)
    for rule in load_all():
        if not rule.is_generated:
            by_module[rule.function.__module__].append(rule)

    def afresh(rules: list[Rule], files: list[Path]) -> list[list[str]]:
        found = [sorted(claims.literals_of(rule)) for rule in rules]
        snapshot.require_unchanged(filter(is_hand_written, files))
        return found

    reader, rows = fingerprint(Path(claims.__file__).resolve()), []
    for module, rules in sorted(by_module.items()):
        files = with_imports(Path(str(sys.modules[module].__file__)).resolve())
        stamp = reader + modules_fingerprint(files) + " ".join(rule.symbol for rule in rules)
        found = cached(f"{module}.literals", stamp, partial(afresh, rules, files), lambda _: True)
        rows += [
            checkers.Checker(_place(rule), rule.owner, each) for rule, each in zip(rules, found, strict=True) if each
        ]
    write(checkers.FILE, json.dumps(rows))


def _place(rule: Rule) -> str:
    code = rule.function.__code__
    return f"{code.co_name} in vuids/{code.co_filename.rpartition('/vuids/')[2]}:{code.co_firstlineno}"
