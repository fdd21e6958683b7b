"""The identifiers that exist, and matching them as people write them: with globs, in any case or spelling."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from fnmatch import fnmatchcase
from functools import cache

# What the layer reports besides the specification's statements.
OWN = {
    "PY-bad-pointer": "Memory is not readable or not writable, and the specification has no identifier for that place.",
    "PY-bad-value": "A member is not valid, in a structure for which the specification states nothing.",
    "PY-dead-object": "A handle names no live object, and the specification has no identifier for that place.",
    "PY-deferred-operation-pending": "A micromap build is given a deferred operation that has not completed.",
    "PY-foreign-object": "A handle belongs to another device or instance than the call.",
    "PY-limit": "A call holds more than the layer follows, or gave more findings than it keeps.",
    "PY-missing-extension": "A command is used although its extension or Vulkan version is not enabled.",
    "PY-pNext-chain": "A chain that no statement restricts is unreadable or cyclic, or has an undefined sType.",
    "PY-shader-not-validated": "A shader declares something that is newer than SPIRV-Tools, which cannot judge it.",
    "PY-unmap-reservation-lost": "The driver let a reserving unmap succeed, but released the address range.",
    "SYNC-HAZARD-PRESENT-AFTER-WRITE": "An image is presented while earlier work may still write it.",
    "SYNC-HAZARD-READ-AFTER-WRITE": "Memory is read, and no dependency makes an earlier write visible to that read.",
    "SYNC-HAZARD-READ-RACING-WRITE": "Memory is read while another queue or subpass may write it.",
    "SYNC-HAZARD-WRITE-AFTER-PRESENT": "An image is written between its presentation and its next acquisition.",
    "SYNC-HAZARD-WRITE-AFTER-READ": "Memory is written, and no dependency makes that wait for an earlier read.",
    "SYNC-HAZARD-WRITE-AFTER-WRITE": "Memory is written, and no dependency makes an earlier write available first.",
    "SYNC-HAZARD-WRITE-RACING-READ": "Memory is written while another queue or subpass may read it.",
    "SYNC-HAZARD-WRITE-RACING-WRITE": "Memory is written while another queue or subpass may write it.",
    "UNASSIGNED-Threading-MultipleThreads-Read": "An object is used while another thread has it for itself.",
    "UNASSIGNED-Threading-MultipleThreads-Write": "Two threads are in calls that each need one object for itself.",
}

VALIDATOR_SAYS = "SPIRV-Tools says: "


def cited(message: str) -> str:
    """The identifier that SPIRV-Tools has put before its words in a finding's message, or ""."""
    identifier, bracket, _ = message.partition(f"{VALIDATOR_SAYS}[VUID-")[2].partition("]")
    return f"VUID-{identifier}" if bracket else ""


@cache
def _families() -> dict[str, list[str]]:
    """For each name in lower case that has aliases, all its spellings, today's first."""
    from ..generated.names import ALIASES

    former = defaultdict(list)
    for old, today in ALIASES.items():
        former[today.lower()].append(old.lower())
    return {name: [today, *olds] for today, olds in former.items() for name in (today, *olds)}


def spellings(vuid: str) -> list[str]:
    """The identifier in lower case, under each name that its command or structure has had, today's first."""
    parts = vuid.strip().lower().split("-", 2)
    if len(parts) < 3:
        return ["-".join(parts)]
    prefix, owner, rest = parts
    return [f"{prefix}-{name}-{rest}" for name in _families().get(owner, [owner])]


def matches(pattern: str, vuid: str) -> bool:
    return any(fnmatchcase(spelling, pattern.strip().lower()) for spelling in spellings(vuid))


def matches_any(patterns: Iterable[str], vuid: str) -> bool:
    return any(matches(pattern, vuid) for pattern in patterns)


@cache
def known() -> frozenset[str]:
    """Every identifier of today's specification."""
    from ..generated.identifiers import IDENTIFIERS

    return frozenset(IDENTIFIERS.split())
