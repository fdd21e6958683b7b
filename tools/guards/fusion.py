"""Copies all that a group of frequent commands runs into few C files, so that the compiler can inline across rules.

The copies of checks are *hopeful*: they give up at the first thing that is not plainly valid, and the originals run
instead (layer/runtime/hopeful.h). Cached and gated checks are not copied, nor what a pNext chain leads to, nor a helper
that is rare, nor one that changes state, as it must not be left half-way.

The copies of trackers are *trusting*: they do not ask whether what they read is in doubt. Once anything is, the
originals run instead.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ...vuids.api.caching import RECALL
from ...vuids.api.registration import CHECK, CHECK_RESULT
from .caches import DECLARATIONS, Cached
from .layouts import Layouts
from .placement import CALL, HOPEFUL, TRUSTING, Placer, without_bodies
from .program import Dispatch, step_name
from .rules import END_OF_CHECK, rule_prototype
from .unit import Source, find_homes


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
                f"PV_INLINE {wrapper}\n    return has_finished;\n}}\n",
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
        for name in CALL.findall(code):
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
        linkage = "PV_INLINE" if origin else linkage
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


def emit(
    sources: Mapping[str, Source], dispatch: Dispatch, cached: Mapping[str, Cached], groups: Mapping[str, Sequence[str]]
) -> Files:
    fuser, homes = _Fuser(sources.values(), dispatch, cached), find_homes(sources.values())
    placer = Placer(homes)
    for group, commands in groups.items():
        placer.place(f"frequent_{group}", fuser.fuse_checks(group, commands))
        placer.place(f"frequent_{group}_trackers", fuser.fuse_trackers(group, commands))
    ordinary = {name: without_bodies(source, homes).text(homes=homes) for name, source in sources.items()}
    return Files(ordinary, placer.files, fuser.steps)
