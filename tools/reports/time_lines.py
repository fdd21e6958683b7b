"""The two accesses of a hazard and the barriers between them, in order."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from ..run import text
from ..run.findings import Finding


class Moment(NamedTuple):
    is_access: bool
    command: str
    place: str
    remark: str


def time_line(finding: Finding, root: Path) -> list[Moment]:
    """Empty for any other finding. A hazard's first related call is the earlier access, and the barriers follow."""
    calls = [each for each in finding.related if each.label != "found in"]
    if not finding.vuid.startswith("SYNC-HAZARD-") or not calls:
        return []
    moments = [
        Moment(not position, each.command, text.where(each.frame, root) if each.frame else "", each.label)
        for position, each in enumerate(calls)
    ]
    access = finding.vuid.split("-")[2].lower().replace("present", "presentation")
    return [*moments, Moment(True, finding.command, text.where(finding, root), f"the later {access}")]
