"""Matches identifiers as people write them: with globs, in any letter case, in any spelling they ever had."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable
from fnmatch import fnmatchcase
from functools import cache

from .errors import suggestion


@cache
def _families() -> dict[str, list[str]]:
    """For each name in lower case that has aliases, all its spellings, today's first."""
    from ...vuids.generated.names import ALIASES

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


def doubt(pattern: str, seen: Collection[str]) -> str | None:
    """Why a pattern looks mistyped, if it does. That is no error: other layers and rule files have identifiers."""
    if any(matches(pattern, vuid) for vuid in seen):
        return None
    if pattern.strip().upper().startswith(("PY-", "UNASSIGNED-", "SYNC-")):  # of these there is no complete list
        hint = suggestion(pattern, seen, cutoff=0.9)
        return f"'{pattern}' matches no finding{hint}" if hint else None

    from ..coverage import identifiers

    known = identifiers.load()
    if any(matches(pattern, vuid) for vuid in known):
        return None
    hint = suggestion(pattern, seen, cutoff=0.85) or suggestion(pattern, known, cutoff=0.85)
    if not hint and (longer := next((vuid for vuid in (*seen, *known) if matches(f"*{pattern}*", vuid)), None)):
        hint = f"; did you mean '*{pattern}*', which matches {longer}?"
    return f"'{pattern}' matches no identifier of the specification{hint}"
