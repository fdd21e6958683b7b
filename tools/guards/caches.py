"""Derives the dirty bits of cached checks from the fields that each reads and each tracker writes.

A command buffer has a bit for each such check. The check sets it by passing, and a tracker that may write one of
its fields clears it. Python never looks at the bits, so `guards = verify` tests them.

A new pipeline or render pass instance clears most bits. So a pipeline keeps the keys of the situations in which it has
passed, and one look at those sets the bits of all checks that read nothing but what a key is made of.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from ...vuids.api.caching import RECALL, REMEMBER
from ...vuids.api.fields import layout_of, token_of
from ...vuids.api.records import Tracked
from ...vuids.api.registration import Rule
from ...vuids.api.views import view_class
from ...vuids.state.bound import Bound, ShaderObject, Verdicts
from ...vuids.state.command_buffers import CommandBuffer, Recording
from ...vuids.state.devices import Device
from ...vuids.state.objects import Object
from ...vuids.state.pipelines import Pipeline

_SUBJECT = "commandBuffer"
_WORD_BITS = 64
_PENDING = "VERDICTS(0)"
_LOOKED = 1 << _WORD_BITS  # the first bit: a key has been looked for since much was spoilt
_WORTH_A_KEY = 12  # so many checks cost as much as making one
_PATH = ((CommandBuffer, "recording"), (Recording, "bound"), (Bound, "verdicts"))

DECLARATIONS = """\
extern const uint32_t pv_verdicts_at;
#define VERDICTS(word) ((uint64_t *)((char *)call->subject + pv_verdicts_at))[word]"""
IS_CLEAN = "!call->trail && !call->needs_python && !call->suspicion"


class Cached(NamedTuple):
    """One translation of a cached check. All owners that share it share its bit."""

    translation: str
    reads: frozenset[int]  # tokens
    role: str = ""  # RECALL or REMEMBER, which have no bit


def require_state_only(name: str, questions: Iterable[object]) -> None:
    if members := sorted(each for each in questions if isinstance(each, str) and each not in (_SUBJECT, "raw")):
        raise ValueError(f"{name} is cached, so it must not read the call's {', '.join(members)}")


def offset_definition() -> str:
    offset = sum(layout_of(record).fields[name].offset for record, name in _PATH)
    return f"#include <stdint.h>\nconst uint32_t pv_verdicts_at = {offset};\n"


def _words(mask: int) -> list[tuple[int, str]]:
    parts = (mask >> word * _WORD_BITS & (1 << _WORD_BITS) - 1 for word in range(layout_of(Verdicts).words))
    return [(word, f"{part:#x}ull") for word, part in enumerate(parts) if part]


def _is_due(mask: int) -> str:
    return " | ".join(f"(~VERDICTS({word}) & {part})" for word, part in _words(mask))


def _passed(mask: int) -> list[str]:
    return [f"VERDICTS({word}) |= {part};" for word, part in _words(mask)]


def _block(condition: str, lines: list[str]) -> list[str]:
    return [f"if ({condition}) {{", *(f"    {line}" for line in lines), "}"] if lines else []


def _tokens_within(roots: Iterable[Any], through_objects: bool) -> set[int]:
    """Of all the rows that these records hold, and of their fields. What every object has is left out."""
    tokens, waiting = set(), list(roots)
    while waiting:
        record = waiting.pop()
        if record is Object or token_of(record) in tokens:
            continue
        tokens.add(token_of(record))
        for name, field in layout_of(record).fields.items():
            if name in record.__annotations__:
                tokens.add(token_of(record, name))
                held = (each.record for each in _kinds(field.type) if each.form in ("row", "object"))
                waiting += (each for each in held if through_objects or not issubclass(each, Tracked))
    return tokens


def _kinds(of: Any) -> Iterator[Any]:
    yield of
    for part in filter(None, (of.key, of.value)):
        yield from _kinds(part)


class Caches:
    """`cached` and `writes` are by the C name of a rule. A tracker that is not in `writes` may write anything."""

    def __init__(self, cached: Mapping[str, Cached], writes: Mapping[str, Iterable[int]]) -> None:
        distinct = sorted({each for each in cached.values() if not each.role}, key=lambda each: each.translation)
        self._bits = {each: _LOOKED << place for place, each in enumerate(distinct, 1)}
        if _LOOKED << len(distinct) >> layout_of(Verdicts).words * _WORD_BITS:
            raise ValueError(
                f"there are {len(distinct)} cached checks: add a field to Verdicts in vuids/state/bound.py"
            )
        self._cached, self._writes = cached, writes
        keys = [each.reads for each in cached.values() if each.role == RECALL]
        # A key is only made for a pipeline, so no shader object is bound.
        settled = _tokens_within((Pipeline, ShaderObject), True) - _tokens_within((CommandBuffer,), False)
        settled |= {token_of(Device), token_of(Device, "physical_device")}
        self.keyed = settled.union(frozenset.intersection(*keys)) if keys else set()
        self._recalled = sum(bit for check, bit in self._bits.items() if keys and check.reads <= self.keyed)

    def holds(self, check: Rule) -> bool:
        return check.symbol in self._cached

    def checks(self, rules: list[Rule], run: Callable[[Rule], list[str]]) -> list[str]:
        """The C that runs those of these cached checks whose verdict is not kept."""
        roles = {role: rule for rule in rules if (role := self._cached[rule.symbol].role)}
        bits = {rule: self._bits[self._cached[rule.symbol]] for rule in rules if rule not in roles.values()}
        every = sum(set(bits.values()))
        recalled = every & self._recalled if roles else 0

        def each_of(mask: int) -> list[str]:
            lines = []
            for rule, bit in bits.items():
                body = [*run(rule), *_block(IS_CLEAN, _passed(bit))]
                lines += _block(_is_due(bit), body) if bit & mask else []
            return lines

        lines = _block(_is_due(every & ~recalled), each_of(~recalled)) if recalled else each_of(every)
        if recalled:
            found = _block(f"!{_PENDING}", _passed(recalled))
            look = [*_passed(_LOOKED), f"{_PENDING} = 1;", *run(roles[RECALL]), *found]
            keep = _block(f"{_PENDING} && {IS_CLEAN}", run(roles[REMEMBER]))
            lines += [f"{_PENDING} = 0;", *_block(f"{_is_due(_LOOKED)} && {IS_CLEAN}", look)]
            lines += _block(_is_due(recalled), [*each_of(recalled), *keep])
        return _block(f"call->subject && ({_is_due(every)})", lines)

    def spoiled_by(self, trackers: Iterable[Rule]) -> int:
        mask = 0
        for tracker in trackers:
            written = self._writes.get(tracker.symbol)
            for check, bit in self._bits.items():
                mask |= bit if written is None or not check.reads.isdisjoint(written) else 0
        return mask | (_LOOKED if (mask & self._recalled).bit_count() >= _WORTH_A_KEY else 0)

    def forgetting(self, command: str, trackers: list[Rule]) -> list[str]:
        """The C that follows a command's trackers."""
        if next(iter(view_class(command)._members), "") != _SUBJECT:
            return []
        return [f"if (call->subject) VERDICTS({word}) &= ~{part};" for word, part in _words(self.spoiled_by(trackers))]
