"""Derives the dirty bits of cached checks from the fields that each reads and each tracker writes.

A command buffer has a bit for each such check. The check sets it by passing, and a tracker that may write one of
its fields clears it. Python never looks at the bits, so `guards = verify` tests them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from ...vuids.api.records import layout_of
from ...vuids.api.registration import Rule
from ...vuids.api.views import view_class
from ...vuids.state.bound import Bound, Verdicts
from ...vuids.state.command_buffers import CommandBuffer, Recording

_SUBJECT = "commandBuffer"
_WORD_BITS = 64
_PATH = ((CommandBuffer, "recording"), (Recording, "bound"), (Bound, "verdicts"))

DECLARATIONS = """\
extern const uint32_t pv_verdicts_at;
#define VERDICTS(word) ((uint64_t *)((char *)call->subject + pv_verdicts_at))[word]"""
IS_CLEAN = "!call->trail && !call->needs_python && !call->suspicion"


class Cached(NamedTuple):
    """One translation of a cached check. All owners that share it share its bit."""

    translation: str
    reads: frozenset[int]  # tokens


def require_state_only(name: str, questions: Iterable[object]) -> None:
    if members := sorted(each for each in questions if isinstance(each, str) and each not in (_SUBJECT, "raw")):
        raise ValueError(f"{name} is cached, so it must not read the call's {', '.join(members)}")


def offset_definition() -> str:
    offset = sum(layout_of(record).fields[name].offset for record, name in _PATH)
    return f"#include <stdint.h>\nconst uint32_t pv_verdicts_at = {offset};\n"


def _words(mask: int) -> list[tuple[int, str]]:
    parts = (mask >> word * _WORD_BITS & (1 << _WORD_BITS) - 1 for word in range(layout_of(Verdicts).words))
    return [(word, f"{part:#x}ull") for word, part in enumerate(parts) if part]


class Caches:
    """`cached` and `writes` are by the C name of a rule. A tracker that is not in `writes` may write anything."""

    def __init__(self, cached: Mapping[str, Cached], writes: Mapping[str, Iterable[int]]) -> None:
        distinct = sorted(set(cached.values()), key=lambda each: each.translation)
        if len(distinct) > layout_of(Verdicts).words * _WORD_BITS:
            raise ValueError(
                f"there are {len(distinct)} cached checks: add a field to Verdicts in vuids/state/bound.py"
            )
        self._bits = {each: 1 << place for place, each in enumerate(distinct)}
        self._cached, self._writes = cached, writes

    def holds(self, check: Rule) -> bool:
        return check.symbol in self._cached

    def checks(self, rules: list[Rule], run: Callable[[Rule], list[str]]) -> list[str]:
        """The C that runs those of these cached checks whose verdict is not kept."""
        if not rules:
            return []
        bits = [self._bits[self._cached[rule.symbol]] for rule in rules]
        is_due = " | ".join(f"(~VERDICTS({word}) & {part})" for word, part in _words(sum(set(bits))))
        lines = [f"if (call->subject && ({is_due})) {{"]
        for rule, bit in zip(rules, bits, strict=True):
            ((word, part),) = _words(bit)
            body = [*run(rule), f"if ({IS_CLEAN}) VERDICTS({word}) |= {part};"]
            lines += [f"    if (!(VERDICTS({word}) & {part})) {{", *(f"        {line}" for line in body), "    }"]
        return [*lines, "}"]

    def spoiled_by(self, trackers: Iterable[Rule]) -> int:
        mask = 0
        for tracker in trackers:
            written = self._writes.get(tracker.symbol)
            for check, bit in self._bits.items():
                mask |= bit if written is None or not check.reads.isdisjoint(written) else 0
        return mask

    def forgetting(self, command: str, trackers: list[Rule]) -> list[str]:
        """The C that follows a command's trackers."""
        if next(iter(view_class(command)._members), "") != _SUBJECT:
            return []
        return [f"if (call->subject) VERDICTS({word}) &= ~{part};" for word, part in _words(self.spoiled_by(trackers))]
