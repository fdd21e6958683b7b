"""The two accesses of a hazard and the barriers between them, in order."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from ..run import text
from ..run.findings import Finding, Frame


class Moment(NamedTuple):
    is_access: bool
    command: str
    place: str
    remark: str


def _place(call: Finding | Frame | None, root: Path) -> str:
    """Without folders, as a column is narrow."""
    return text.where(call, root).rpartition("/")[2] if call else ""


def time_line(finding: Finding, root: Path) -> list[Moment]:
    """Empty for any other finding. A hazard's first related call is the earlier access, and the barriers follow."""
    calls = [each for each in finding.related if each.label != "found in"]
    if not finding.vuid.startswith("SYNC-HAZARD-") or not calls:
        return []
    moments = [
        Moment(not position, each.command, _place(each.frame, root), each.label) for position, each in enumerate(calls)
    ]
    access = finding.vuid.split("-")[2].lower().replace("present", "presentation")
    return [*moments, Moment(True, finding.command, _place(finding, root), f"the later {access}")]
