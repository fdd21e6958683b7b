"""Writes findings to the journal that `pyvalidation run` reads: one line for each group, and a live count."""

from __future__ import annotations

from ..vuids.api.bounds import JOURNAL_COUNTERS
from ..vuids.knowledge.identifiers import cited
from .bridge import runtime
from .finding import Finding
from .sites import MAX_FRAMES, Site

_RESERVED = 2  # one for the overflow of each severity

_counters: dict[tuple[object, ...], int] = {}
_last_counter = -1


def _without_indices(path: str) -> str:
    head, *indexed = path.split("[")
    return head + "".join(part.partition("]")[2] for part in indexed)


def _depth() -> int:
    """How many frames tell groups apart. A helper that ten thousand tests call must not use up the counters."""
    return (
        MAX_FRAMES if _last_counter < JOURNAL_COUNTERS // 2 else 4 if _last_counter < JOURNAL_COUNTERS * 3 // 4 else 1
    )


def record(finding: Finding, site: Site) -> int:
    """Count a finding, and return its group's counter."""
    global _last_counter
    identifiers = finding.vuid, cited(finding.message)
    kind = identifiers, finding.severity, finding.command, _without_indices(finding.path), finding.recorded
    group: tuple[object, ...] = kind, site.frames
    if group not in _counters:
        site = site._replace(frames=site.frames[: _depth()])
        group = kind, site.frames
    if group not in _counters and _last_counter >= JOURNAL_COUNTERS - _RESERVED:
        message = (
            f"findings of more than {JOURNAL_COUNTERS - _RESERVED} kinds and places; the rest are only counted here"
        )
        finding, site = Finding("PY-limit", finding.severity, finding.command, "", message), Site()
        group = "PY-limit", finding.severity
    if group not in _counters:
        counter = runtime.pv_journal_new_counter()
        if counter < 0:  # other processes that share the journal took the last ones
            counter = JOURNAL_COUNTERS - 1
        else:
            _write(finding, site, counter)
        _last_counter = _counters[group] = counter
    runtime.pv_journal_count(_counters[group])
    return _counters[group]


def _write(finding: Finding, site: Site, counter: int) -> None:
    if not runtime.pv_journal_is_open():
        return
    if not _counters:
        from . import launch

        _write_event({"event": "launch", **launch.describe()})
    frames = [dict(frame) for frame in site.frames]
    _write_event(
        {
            "event": "finding",
            "counter": counter,
            **finding._asdict(),
            "objects": [subject._asdict() for subject in finding.objects],
            "site": frames[0] if frames else None,
            "callers": frames[1:],
            "recorded": dict(finding.recorded) or None,
            "related": [{**each._asdict(), "frame": dict(each.frame) or None} for each in finding.related],
        }
    )


def _write_event(event: dict[str, object]) -> None:
    import json  # a clean run should not pay for it

    line = (json.dumps(event) + "\n").encode()
    runtime.pv_journal_write(line, len(line))
