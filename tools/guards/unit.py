"""One C file: the functions translated for one Python module, with the types and tables that they use."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from . import shapes
from .layouts import Layouts
from .values import I64, U64, Int, MaybeTuple, Record, Tuple, Type, Untranslatable, declare, digest, literal, quoted

# Prototypes start with these for `@once` and `@rare`. Each header of guards says what they mean there.
ONCE_MARK, RARE_MARK = "PV_ONCE", "PV_RARE"

_NUMBERS_PER_LINE = 24
_LONGEST_REPEATED = 800  # characters of a helper
_DIGESTED = re.compile(r"\b\w+_[0-9a-f]{8}\b")


class Helper(NamedTuple):
    """A translated function. Its name holds a digest of it, so equal names in two units are the same function."""

    origin: str
    prototype: str
    body: str
    must_finish: bool  # it changes state, which must not be left half-way

    @property
    def is_rare(self) -> bool:
        return self.prototype.startswith(RARE_MARK)


class Source(NamedTuple):
    """A translated unit, which lacks only the layouts of the records that it uses."""

    name: str
    layouts: Layouts
    declarations: dict[str, str]
    helpers: dict[str, Helper]  # callees first
    exports: dict[str, str]
    header: str = "guard.h"

    def pruned(self) -> Source:
        """Without what the exports do not use."""
        used = set(_DIGESTED.findall("\n".join(self.exports.values())))
        for name, helper in reversed(self.helpers.items()):
            if name in used:
                used.update(_DIGESTED.findall(helper.body))
        return self._replace(
            declarations={
                key: text for key, text in self.declarations.items() if key in used or not _DIGESTED.fullmatch(key)
            },
            helpers={name: helper for name, helper in self.helpers.items() if name in used},
        )

    def text(self, quick: bool = False, homes: Mapping[str, str] | None = None) -> str:
        """`homes` names the one unit that compiles each of the helpers that several have."""
        layouts = self.layouts.linked() if quick else self.layouts.fixed(shapes.words)
        functions = []
        for name, (origin, prototype, body, _) in self.helpers.items():
            home = (homes or {}).get(name)
            is_elsewhere = home is not None and home != self.name
            linkage = "" if home else "static " if prototype.startswith(ONCE_MARK) else "static inline "
            functions.append(f"{prototype};" if is_elsewhere else f"{origin}\n{linkage}{prototype} {body}\n")
        head = f"/* Generated from {self.name}: do not edit. */", f'#include "{self.header}"'
        return "\n".join([*head, *layouts, *self.declarations.values(), "", *functions, *self.exports.values()])


def find_homes(sources: Iterable[Source]) -> dict[str, str]:
    """A small helper is better off inlined wherever it is used. A rare one gets a home, so that it is never copied."""
    users: dict[str, list[str]] = defaultdict(list)
    for source in sources:
        for name, helper in source.helpers.items():
            if helper.is_rare or len(helper.body) > _LONGEST_REPEATED:
                users[name] += [source.name] * (2 if helper.is_rare else 1)
    return {name: min(units) for name, units in users.items() if len(units) > 1}


class Unit:
    def __init__(self, name: str, shared: Unit | None) -> None:
        self.name = name
        self.shared = shared or self  # the home of helpers whose tables are too large to repeat in every file
        self.tracking = False  # the rule that is being translated is a tracker
        self.specialisations: dict[object, Any] = {}
        self.memo: dict[object, Any] = {}
        self.layouts = Layouts()
        self._declarations: dict[str, str] = {}
        self._helpers: dict[str, Helper] = {}
        self._exports: dict[str, str] = {}

    def source(self) -> Source:
        """Without what only abandoned attempts at a translation have used."""
        return Source(self.name, self.layouts, self._declarations, self._helpers, self._exports).pruned()

    def declare(self, key: str, declaration: str) -> str:
        self._declarations.setdefault(key, declaration)
        return key

    def define(self, name: str, helper: Helper, exported: bool) -> None:
        if exported:
            self.export(name, f"{helper.origin}\n{helper.prototype} {helper.body}\n")
        else:
            self._helpers.setdefault(name, helper)

    def export(self, name: str, definition: str) -> None:
        self._exports.setdefault(name, definition)

    def c_type(self, of: Type) -> str:
        """The C spelling of a type, which is declared if need be."""
        if isinstance(of, Record):
            self.layouts.record(of.cls)
        elif isinstance(of, MaybeTuple):
            self.c_type(of.pair)
        elif isinstance(of, Tuple):
            members = " ".join(declare(self.c_type(part), f"part{i};") for i, part in enumerate(of.parts))
            self.declare(of.c, f"{of.c} {{ {members} }};")
        return of.c

    def table(self, numbers: Sequence[int | float], c_type: str = "") -> str:
        """A constant array, named after its contents."""
        if any(isinstance(number, float) for number in numbers):
            c_type = "double"
        elif not c_type:
            bounds = Int(int(min(numbers)), int(max(numbers)))
            small = next((f"uint{bits}_t" for bits in (8, 16, 32) if bounds.within(Int(0, 2**bits - 1))), "")
            c_type = small or bounds.c
        literals = list(map(literal, numbers))
        lines = (", ".join(literals[i : i + _NUMBERS_PER_LINE]) for i in range(0, len(literals), _NUMBERS_PER_LINE))
        body = ",\n    ".join(lines)
        name = f"table_{digest(c_type + body)}"
        return self.declare(name, f"static const {c_type} {name}[] __attribute__((unused)) = {{\n    {body}}};")

    def strings(self, texts: Sequence[str]) -> str:
        body = "".join(f"    {quoted(text)},\n" for text in texts)
        name = f"strings_{digest(body)}"
        return self.declare(name, f"static const char *const {name}[] __attribute__((unused)) = {{\n{body}    NULL}};")

    def switch(self, cases: Mapping[int, int], default: int, key_type: Int) -> str:
        """A function from integers to small results."""
        if not key_type.within(U64) and not key_type.within(I64):
            key_type = Int(-(2**127), 2**127 - 1)
        by_result: dict[int, list[int]] = {}
        for key, result in sorted(cases.items()):
            if not Int(key, key).within(U64) and not Int(key, key).within(I64):
                raise Untranslatable("a table's key is too large")
            if result != default and key_type.low <= key <= key_type.high:
                by_result.setdefault(result, []).append(key)
        body = "".join(f"    {' '.join(_labels(keys))} return {result};\n" for result, keys in by_result.items())
        body = f"({key_type.c} key) {{\n    switch (key) {{\n{body}    default: return {default};\n    }}\n}}"
        name = f"look_up_{digest(body)}"
        return self.declare(name, f"static inline uint64_t {name}{body}")


def _labels(keys: list[int]) -> Iterable[str]:
    runs: list[list[int]] = []
    for key in keys:
        if runs and runs[-1][1] == key - 1:
            runs[-1][1] = key
        else:
            runs.append([key, key])
    return (f"case {literal(a)}:" if a == b else f"case {literal(a)} ... {literal(b)}:" for a, b in runs)
