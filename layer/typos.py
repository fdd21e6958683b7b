"""Notices an identifier that is probably mistyped."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable

from .text import suggestion

_TEAMS_PREFIX = r"(?i)(?!vuid-|vk)[a-z]+-"


def typos(patterns: Iterable[str], seen: Iterable[str] = ()) -> list[str]:
    """Remarks on the patterns that look mistyped. That is no error: other layers and rule files have identifiers."""
    identifiers = sorted(set(seen))
    return [remark for pattern in patterns if (remark := _typo(pattern, identifiers))]


def _typo(pattern: str, seen: Collection[str]) -> str | None:
    from ..vuids.knowledge import identifiers  # slow to import, and most runs have no pattern
    from ..vuids.knowledge.identifiers import OWN, matches

    if any(matches(pattern, vuid) for vuid in seen):
        return None
    if pattern.strip().upper().startswith(("PY-", "UNASSIGNED-", "SYNC-")):  # of these there is no complete list
        hint = "" if any(matches(pattern, name) for name in OWN) else suggestion(pattern, [*seen, *OWN], cutoff=0.9)
        return f"'{pattern}' matches no finding{hint}" if hint else None

    if pattern.strip() in identifiers.known():
        return None
    known = sorted(identifiers.known())
    if any(matches(pattern, vuid) for vuid in known):
        return None
    hint = suggestion(pattern, seen, cutoff=0.85) or suggestion(pattern, known, cutoff=0.85)
    if not hint and (longer := next((vuid for vuid in (*seen, *known) if matches(f"*{pattern}*", vuid)), None)):
        hint = f"; did you mean '*{pattern}*', which matches {longer}?"
    if not hint and re.match(_TEAMS_PREFIX, pattern.strip()):
        return None
    return f"'{pattern}' matches no identifier of the specification{hint}"
