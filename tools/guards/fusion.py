"""Copies all that a group of frequent commands runs into few C files, so that the compiler can inline across rules.

The copies of checks are *hopeful*: they give up at the first thing that is not plainly valid, and the originals run
instead (layer/runtime/hopeful.h). Cached and gated checks are not copied, nor what a pNext chain leads to, nor a helper
that is rare, nor one that changes state, as it must not be left half-way.

The copies of trackers are *trusting*: they do not ask whether what they read is in doubt. Once anything is, the
originals run instead.

Helpers that are too large to inline get files of their own.
"""

from __future__ import annotations

import re
import zlib
from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import NamedTuple

from ...vuids.api.caching import RECALL
from ...vuids.api.registration import CHECK, CHECK_RESULT
from .caches import DECLARATIONS, Cached
from .layouts import Layouts
from .program import Dispatch, step_name
from .rules import END_OF_CHECK, rule_prototype
from .unit import Source, find_homes
from .unrolling import unrolled

HOPEFUL, TRUSTING = "hopeful", "trusting"

_LONGEST_COPIED = 4000  # characters of a helper that another file compiles anyway
_LONGEST_INLINED = 8000
_PARTS = 3
_CALLED = re.compile(r"\b(\w+)\(call\b")


class Files(NamedTuple):
    ordinary: dict[str, str]  # C, by file name
    fused: dict[str, str]
    steps: dict[str, str]  # the fused functions that stand in for steps


def header_of(fused: str) -> str:
    return fused.partition('#include "')[2].partition('"')[0]


class _Fuser:
    def __init__(self, sources: Iterable[Source], dispatch: Dispatch, cached: Mapping[str, Cached]) -> None:
        self._dispatch = dispatch
        self._uncopied = {name for name, each in cached.items() if each.role != RECALL} | dispatch.gated
        self._rules = {
            name: each for each in sources for name, text in each.exports.items() if text.startswith("void ")
        }
        self.steps: dict[str, str] = {}

    def fuse_checks(self, group: str, commands: Iterable[str]) -> Source:
        source = _new_source(f"the checks of the frequent commands for {group}", HOPEFUL)
        for command in commands:
            step, inspector = step_name(command, CHECK), f"inspect_{command}"
            self._add_check(source, inspector, "__attribute__((noinline)) static")
            source.declarations[step] = f"void {step}(pv_call *call);"
            self._add_step(source, step, HOPEFUL, [f"PV_HOPE(call, {inspector}, {step});"])
        return source.pruned()

    def fuse_trackers(self, group: str, commands: Iterable[str]) -> Source:
        source = _new_source(f"the trackers of the frequent commands for {group}", TRUSTING)
        for command in commands:
            for phase in set(self._dispatch.steps[command]) - {CHECK, CHECK_RESULT}:
                step = step_name(command, phase)
                if "pv_track_in_python" not in (text := self._dispatch.functions[command][step]):
                    self._add_step(source, step, TRUSTING, self._trusting(source, text.splitlines()[1:-1]))
        return source.pruned()

    def _trusting(self, source: Source, lines: list[str]) -> list[str]:
        """A step twice over: it goes on among the originals once a copy has ended early."""
        copies, originals = ["if (UNLIKELY(!pv_may_trust(call))) goto wary;"], ["return;", "wary:"]
        for position, line in enumerate(map(str.strip, lines)):
            originals.append(line)
            if (name := line.partition("(")[0]) not in self._rules:
                copies.append(line)
                continue
            wrapper = self._rules[name].exports[name].replace(f"void {name}", f"bool {name}_trusting").rstrip("}\n")
            wrapper = wrapper.replace("pv_end_tracker(", "bool has_finished = pv_has_finished(")
            self._add(
                source,
                f"{name}_trusting",
                f"static inline {wrapper}\n    return has_finished;\n}}\n",
                self._rules[name],
            )
            source.declarations[name] = f"{rule_prototype(name)};"
            copies.append(f"if (UNLIKELY(!{name}_trusting(call, call->arguments))) goto after_{position};")
            originals.append(f"after_{position}:")
        return copies + originals

    def _add_step(self, source: Source, step: str, manner: str, lines: list[str]) -> None:
        name = self.steps[step] = f"{manner}_{step}"
        source.exports[name] = "\n    ".join([f"void {name}(pv_call *call) {{", *lines]) + "\n}"

    def _add_callees(self, source: Source, code: str, origin: Source | None) -> None:
        for name in _CALLED.findall(code):
            if name in source.helpers or name in source.exports:
                continue
            if origin and name in origin.helpers:
                self._add_callees(source, origin.helpers[name].body, origin)
                source.helpers[name] = origin.helpers[name]
            elif name in self._uncopied:
                source.declarations[name] = f"{rule_prototype(name)};"
            elif name in self._dispatch.hopeful or name in self._rules:
                self._add_check(source, name)

    def _add_check(self, source: Source, name: str, linkage: str = "static inline") -> None:
        origin = self._rules.get(name)
        text = origin.exports[name] if origin else self._dispatch.hopeful[name]
        self._add(source, name, f"{linkage} {text.replace(END_OF_CHECK, 'HOPE(!call->stopped);')}", origin)

    def _add(self, source: Source, name: str, text: str, origin: Source | None) -> None:
        source.exports[name] = text
        source.declarations[name] = text.partition(" {")[0] + ";"
        if origin:
            source.layouts.update(origin.layouts)
            for key, declaration in origin.declarations.items():
                if key not in self._dispatch.hopeful:
                    source.declarations.setdefault(key, declaration)
        self._add_callees(source, text, origin)


def _new_source(name: str, manner: str) -> Source:
    return Source(name, Layouts(), {"verdicts": DECLARATIONS}, {}, {}, f"{manner}.h")


def _apart(source: Source, stem: str, placed: Container[str]) -> dict[str, list[str]]:
    """Files for the largest helpers. They compile side by side, and an edit leaves most of them as they are."""
    bound = set(source.exports)  # what calls the file's own rules must stay with them
    files: dict[str, list[str]] = defaultdict(list)
    for name, helper in source.helpers.items():
        if not bound.isdisjoint(_CALLED.findall(helper.body)):
            bound.add(name)
        elif len(helper.body) > _LONGEST_INLINED and name not in placed:
            files[f"{stem}_{zlib.crc32(helper.origin.partition('.')[0].encode()) % _PARTS}.c"].append(name)
    return files


def _without_bodies(source: Source, homes: Mapping[str, str]) -> Source:
    """Without what only the helpers of other files call."""
    helpers = {
        name: helper if homes.get(name, source.name) == source.name else helper._replace(body=helper.prototype)
        for name, helper in source.helpers.items()
    }
    return source._replace(helpers=helpers).pruned()


def _large(source: Source) -> set[str]:
    return {name for name, helper in source.helpers.items() if helper.is_rare or len(helper.body) > _LONGEST_COPIED}


def _writers(source: Source) -> set[str]:
    return {name for name, helper in source.helpers.items() if helper.must_finish and source.header == f"{HOPEFUL}.h"}


def _part(source: Source, file: str, helpers: Iterable[str]) -> Source:
    declarations = {key: text for key, text in source.declarations.items() if key not in source.exports}
    exports = {name: f"{source.helpers[name].prototype};" for name in sorted(helpers)}
    return source._replace(name=f"{source.name}, in {file}", declarations=declarations, exports=exports)


class _Placer:
    """Decides which file compiles each helper. No two may export one name."""

    def __init__(self, homes: Mapping[str, str]) -> None:
        self._homes = dict(homes)  # of those that any file may call
        self._hopeful: dict[str, str] = {}
        self.files: dict[str, str] = {}

    def _write(self, file: str, source: Source, homes: Mapping[str, str]) -> None:
        self.files[file] = unrolled(_without_bodies(source, homes).text(homes=homes))

    def _homes_of(self, names: Iterable[str]) -> dict[str, str]:
        return {name: self._homes[name] for name in names if name in self._homes}

    def place(self, stem: str, whole: Source) -> None:
        is_hopeful, writers = whole.header == f"{HOPEFUL}.h", _writers(whole)
        elsewhere = self._homes_of(_large(whole))
        source = _without_bodies(whole, elsewhere | dict.fromkeys(writers, ""))
        if homeless := (writers & source.helpers.keys()) - self._homes.keys():
            part = _part(whole, f"{stem}_writers.c", homeless)._replace(header=f"{TRUSTING}.h")
            self._homes |= dict.fromkeys(homeless, part.name)
            self._write(f"{stem}_writers.c", part, elsewhere | self._homes_of(homeless))
        elsewhere |= self._homes_of(writers)
        apart = _apart(source, stem, self._homes.keys() | self._hopeful.keys())
        parts = {file: _part(source, file, helpers) for file, helpers in apart.items()}
        homes = {name: part.name for part in parts.values() for name in part.exports}
        (self._hopeful if is_hopeful else self._homes).update(homes)
        for file, part in {f"{stem}.c": source, **parts}.items():
            self._write(file, part, elsewhere | (self._hopeful if is_hopeful else homes))


def emit(
    sources: Mapping[str, Source], dispatch: Dispatch, cached: Mapping[str, Cached], groups: Mapping[str, Sequence[str]]
) -> Files:
    fuser, homes = _Fuser(sources.values(), dispatch, cached), find_homes(sources.values())
    placer = _Placer(homes)
    for group, commands in groups.items():
        placer.place(f"frequent_{group}", fuser.fuse_checks(group, commands))
        placer.place(f"frequent_{group}_trackers", fuser.fuse_trackers(group, commands))
    ordinary = {name: _without_bodies(source, homes).text(homes=homes) for name, source in sources.items()}
    return Files(ordinary, placer.files, fuser.steps)
