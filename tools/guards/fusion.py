"""Gathers all that a group of frequent commands runs into few C files, so that the compiler can inline across rules.

The commands' own checks move there. Those of their structures are copied, as other commands need them too. Cached
checks stay behind, and so does whatever a pNext chain leads to. Helpers that are too large to inline get files of
their own.

Trackers are copied to a second file, where they do not ask whether what they read is in doubt. Once anything is, the
originals run instead.
"""

from __future__ import annotations

import re
import zlib
from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import NamedTuple

from ...vuids.api.caching import RECALL
from ...vuids.api.registration import CHECK, CHECK_RESULT, PHASES
from .caches import DECLARATIONS, Cached
from .layouts import Layouts
from .program import Dispatch
from .rules import rule_prototype
from .unit import Source, find_homes

HEADER = "fused.h"

_LONGEST_COPIED = 4000  # characters of a helper that another file compiles anyway
_LONGEST_INLINED = 8000
_PARTS = 3
_CHECKING = (CHECK, CHECK_RESULT)
_TRACKING = tuple(phase for phase in PHASES if phase not in _CHECKING)
_CALLED = re.compile(r"\b(\w+)\(call\b")


class Files(NamedTuple):
    """C by file name."""

    ordinary: dict[str, str]
    fused: dict[str, str]


def _new_source(name: str) -> Source:
    return Source(name, Layouts(), {"verdicts": DECLARATIONS}, {}, {}, HEADER)


class _Fuser:
    def __init__(self, sources: Iterable[Source], dispatch: Dispatch, cached: Mapping[str, Cached]) -> None:
        self._dispatch, self._cached = dispatch, {name for name, each in cached.items() if each.role != RECALL}
        self._dispatchers = {name: text for each in dispatch.functions.values() for name, text in each.items()}
        self._rules = {
            name: each for each in sources for name, text in each.exports.items() if text.startswith("void ")
        }

    def _steps(self, commands: Iterable[str], phases: Container[int]) -> list[str]:
        return [f"step_{name}_{phase}" for name in commands for phase in self._dispatch.steps[name] if phase in phases]

    def own_checks(self, command: str) -> set[str]:
        tracking = self._steps([command], _TRACKING)
        code = "".join(text for name, text in self._dispatch.functions[command].items() if name not in tracking)
        return {name for name in _CALLED.findall(code) if name in self._rules and name not in self._cached}

    def fuse_checks(self, group: str, commands: Iterable[str]) -> Source:
        source = _new_source(f"the checks of the frequent commands for {group}")
        for step in self._steps(commands, _CHECKING):
            self._add_callees(source, self._dispatchers[step], None)
            source.exports[step] = self._dispatchers[step]
        return source.pruned()

    def fuse_trackers(self, group: str, commands: Iterable[str]) -> Source:
        source = _new_source(f"the trackers of the frequent commands for {group}")
        for step in self._steps(commands, _TRACKING):
            text = self._dispatchers[step]
            for name in filter(self._rules.__contains__, _CALLED.findall(text)):
                self._add_function(source, name, f"{name}_trusting")
                source.declarations[name] = f"{rule_prototype(name)};"
                call = "(call, call->arguments)"
                text = text.replace(f" {name}{call}", f" UNLIKELY(pv_wary) ? {name}{call} : {name}_trusting{call}")
            source.exports[step] = text
        return source.pruned()

    def _add_callees(self, source: Source, code: str, origin: Source | None) -> None:
        for name in _CALLED.findall(code):
            if name in source.helpers or name in source.exports:
                continue
            if origin and name in origin.helpers:
                self._add_callees(source, origin.helpers[name].body, origin)
                source.helpers[name] = origin.helpers[name]
            elif name in self._cached:
                source.declarations[name] = f"{rule_prototype(name)};"
            elif name in self._dispatchers or name in self._rules:
                self._add_function(source, name, name)

    def _add_function(self, source: Source, name: str, copy: str) -> None:
        origin = self._rules.get(name)
        text = "static inline " + (origin.exports[name] if origin else self._dispatchers[name]).replace(name, copy, 1)
        source.exports[copy] = text
        source.declarations[copy] = text.partition(" {")[0] + ";"
        if origin:
            source.layouts.update(origin.layouts)
            for key, declaration in origin.declarations.items():
                if key not in self._dispatchers:
                    source.declarations.setdefault(key, declaration)
        self._add_callees(source, text, origin)


def _parts_of(source: Source, group: str, placed: Container[str]) -> dict[str, Source]:
    """Files for the largest helpers. They compile side by side, and an edit leaves most of them as they are."""
    bound = set(source.exports)  # what calls the file's own rules must stay with them
    exports: dict[str, dict[str, str]] = defaultdict(dict)
    for name, helper in source.helpers.items():
        if not bound.isdisjoint(_CALLED.findall(helper.body)):
            bound.add(name)
        elif len(helper.body) > _LONGEST_INLINED and name not in placed:
            part = zlib.crc32(helper.origin.partition(".")[0].encode()) % _PARTS
            exports[f"frequent_{group}_{part}.c"][name] = f"{helper.prototype};"
    declarations = {key: text for key, text in source.declarations.items() if key not in source.exports}
    return {
        file: source._replace(name=f"{source.name}, in {file}", declarations=declarations, exports=prototypes)
        for file, prototypes in exports.items()
    }


def _text(source: Source, homes: Mapping[str, str]) -> str:
    """Without what only the helpers of other files call."""
    helpers = {
        name: helper if homes.get(name, source.name) == source.name else helper._replace(body=helper.prototype)
        for name, helper in source.helpers.items()
    }
    return source._replace(helpers=helpers).pruned().text(homes=homes)


def emit(
    sources: Mapping[str, Source], dispatch: Dispatch, cached: Mapping[str, Cached], groups: Mapping[str, Sequence[str]]
) -> Files:
    fuser = _Fuser(sources.values(), dispatch, cached)
    moved = {name for commands in groups.values() for command in commands for name in fuser.own_checks(command)}
    ordinary = {name: source.pruned(moved) for name, source in sources.items()}
    homes = find_homes(ordinary.values())
    fused = {}
    apart: dict[str, str] = {}  # the homes of the largest helpers, which serve all groups
    gathered = {group: fuser.fuse_checks(group, commands) for group, commands in groups.items()}
    gathered |= {f"{group}_trackers": fuser.fuse_trackers(group, commands) for group, commands in groups.items()}
    for group, source in gathered.items():
        if not source.exports:
            continue
        large = {name for name, helper in source.helpers.items() if len(helper.body) > _LONGEST_COPIED}
        elsewhere = {name: homes[name] for name in large & homes.keys()}
        parts = _parts_of(source, group, elsewhere | apart)
        apart |= {name: part.name for part in parts.values() for name in part.exports}
        for file, part in {f"frequent_{group}.c": source, **parts}.items():
            fused[file] = _text(part, elsewhere | apart)
    return Files({name: _text(source, homes) for name, source in ordinary.items()}, fused)
