"""Decides which file compiles each helper of the fused code.

One that is large stays where another file compiles it anyway, or else gets a file of its own. One that changes state
must not be left half-way, so it is never compiled as hopeful code.
"""

from __future__ import annotations

import re
import zlib
from collections import defaultdict
from collections.abc import Container, Iterable, Mapping

from .unit import ONCE_MARK, RARE_MARK, Helper, Source
from .unrolling import unrolled

HOPEFUL, TRUSTING = "hopeful", "trusting"
CALL = re.compile(r"\b(\w+)\(call\b")

_LONGEST_COPIED = 4000  # characters of a helper that another file compiles anyway
_ALWAYS_INLINED = 2500
_LONGEST_INLINED = 8000
_LONGEST_WRITER = 24000  # with all that it calls
_PARTS = 3


def _apart(source: Source, stem: str, placed: Container[str]) -> dict[str, list[str]]:
    """Files for the largest helpers. They compile side by side, and an edit leaves most of them as they are."""
    bound = set(source.exports)  # what calls the file's own rules must stay with them
    files: dict[str, list[str]] = defaultdict(list)
    for name, helper in source.helpers.items():
        if not bound.isdisjoint(CALL.findall(helper.body)):
            bound.add(name)
        elif len(helper.body) > _LONGEST_INLINED and name not in placed:
            files[f"{stem}_{zlib.crc32(helper.origin.partition('.')[0].encode()) % _PARTS}.c"].append(name)
    return files


def without_bodies(source: Source, homes: Mapping[str, str]) -> Source:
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


def _inlined_if_short(helper: Helper) -> Helper:
    """In files this large, compilers stop inlining even the smallest."""
    if len(helper.body) > _ALWAYS_INLINED or helper.prototype.startswith((ONCE_MARK, RARE_MARK)):
        return helper
    return helper._replace(prototype=f"__attribute__((always_inline)) {helper.prototype}")


def _renamed(source: Source, names: Mapping[str, str]) -> Source:
    def within(text: str) -> str:
        return re.sub(rf"\b(?:{'|'.join(names)})\b", lambda found: names[found[0]], text)

    helpers = {
        names.get(name, name): helper._replace(prototype=within(helper.prototype), body=within(helper.body))
        for name, helper in source.helpers.items()
    }
    return source._replace(helpers=helpers, exports={name: within(text) for name, text in source.exports.items()})


def _part(source: Source, file: str, helpers: Iterable[str]) -> Source:
    declarations = {key: text for key, text in source.declarations.items() if key not in source.exports}
    exports = {name: f"{source.helpers[name].prototype};" for name in sorted(helpers)}
    return source._replace(name=f"{source.name}, in {file}", declarations=declarations, exports=exports)


class Placer:
    """No two files may export one name."""

    def __init__(self, homes: Mapping[str, str]) -> None:
        self._homes = dict(homes)  # of those that any file may call
        self._hopeful: dict[str, str] = {}
        self.files: dict[str, str] = {}

    def _write(self, file: str, source: Source, homes: Mapping[str, str]) -> None:
        source = without_bodies(source, homes)
        helpers = {name: each if name in homes else _inlined_if_short(each) for name, each in source.helpers.items()}
        self.files[file] = unrolled(source._replace(helpers=helpers).text(homes=homes))

    def _homes_of(self, names: Iterable[str]) -> dict[str, str]:
        return {name: self._homes[name] for name in names if name in self._homes}

    def _place_writers(self, stem: str, whole: Source, elsewhere: Mapping[str, str]) -> Source:
        """Copies those that hopeful code calls. Gives the source, in which they have new names."""
        file, writers = f"{stem}_writers.c", _writers(whole)
        called = writers & without_bodies(whole, {**elsewhere, **dict.fromkeys(writers, "")}).helpers.keys()
        reached = {name: _part(whole, file, [name]).pruned().helpers for name in called}
        short = {name for name in called if sum(len(each.body) for each in reached[name].values()) <= _LONGEST_WRITER}
        copies = {name: f"{stem}_{name}" for name in short | called - self._homes.keys()}
        if copies:
            whole = _renamed(whole, copies)
            part = _part(whole, file, copies.values())._replace(header=f"{TRUSTING}.h")
            self._homes |= dict.fromkeys(copies.values(), part.name)
            shared = elsewhere.keys() - {callee for name in short for callee in reached[name]}
            self._write(file, part, self._homes_of([*shared, *copies.values()]))
        return whole

    def place(self, stem: str, whole: Source) -> None:
        is_hopeful = whole.header == f"{HOPEFUL}.h"
        whole = self._place_writers(stem, whole, self._homes_of(_large(whole)))
        elsewhere = self._homes_of(_large(whole) | _writers(whole))
        source = without_bodies(whole, elsewhere)
        apart = _apart(source, stem, self._homes.keys() | self._hopeful.keys())
        parts = {file: _part(source, file, helpers) for file, helpers in apart.items()}
        homes = {name: part.name for part in parts.values() for name in part.exports}
        (self._hopeful if is_hopeful else self._homes).update(homes)
        for file, part in {f"{stem}.c": source, **parts}.items():
            self._write(file, part, elsewhere | (self._hopeful if is_hopeful else homes))
