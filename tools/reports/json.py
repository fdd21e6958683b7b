"""The report for programs. Keys may be added; any other change needs a new schema number."""

from __future__ import annotations

import json

from ..run.findings import Finding, Frame
from ..run.outcome import Outcome
from ..run.text import encodable

SCHEMA = 1


def render(outcome: Outcome) -> str:
    document = {
        "schema": SCHEMA,
        "status": outcome.status,
        "command": list(map(encodable, outcome.command)),
        "command_status": outcome.ending.status,
        "timed_out": outcome.ending.timed_out,
        "findings": list(map(_finding, outcome.findings)),
        "suppressed": [_finding(finding) | {"by": finding.suppressed} for finding in outcome.suppressed],
        "stale": [entry._asdict() for entry in outcome.stale],
        "in_progress": [each._asdict() for each in outcome.interruptions],
        "problems": list(map(encodable, outcome.failures)),
        "notes": list(map(encodable, outcome.notes)),
        "processes": outcome.processes,
        "calls": dict(sorted(outcome.calls.items())),
        "skipped": dict(sorted(outcome.skipped.items())),
    }
    return json.dumps(document, indent=2, ensure_ascii=False) + "\n"


def _finding(finding: Finding) -> dict[str, object]:
    return {
        "vuid": finding.vuid,
        "severity": finding.severity,
        "command": finding.command,
        "path": finding.path,
        "message": finding.message,
        "count": finding.count,
        **_place(Frame(finding.source, finding.address, finding.source.function if finding.source else "")),
        # Handles are strings, as many JSON readers round numbers above 2**53.
        "objects": [{"type": each.type, "handle": f"{each.handle:#x}", "name": each.name} for each in finding.objects],
        "labels": finding.labels,
        "programs": finding.programs,
        "layer": finding.layer,
        "link": finding.link,
        "statement": finding.statement,
        "stack": [_place(frame) | {"skipped": frame.skipped} for frame in finding.stack],
        "related": [
            {"label": each.label, "command": each.command, **_place(each.frame or Frame(None, None))}
            for each in finding.related
        ],
        "tests": finding.tests,
    }


def _place(frame: Frame) -> dict[str, object]:
    source, address = frame.source, frame.address
    return {
        "source": {"file": source.file, "line": source.line} if source else None,
        "function": frame.function or None,
        "address": {"module": encodable(address.module), "offset": address.offset} if address else None,
    }
