"""One page that needs nothing else: no network, no other file. Without scripts it only loses its filters."""

from __future__ import annotations

import base64
import hashlib
import shlex
from collections import Counter
from pathlib import Path

import jinja2

from ..run import text
from ..run.outcome import Outcome
from .excerpts import Excerpts
from .time_lines import time_line

_PARTS = Path(__file__).with_name("page")


def render(outcome: Outcome) -> str:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_PARTS),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    script = (_PARTS / "filters.js").read_text(encoding="utf-8")
    findings = [*outcome.findings, *outcome.suppressed]
    return templates.get_template("report.html").render(
        outcome=outcome,
        findings=findings,
        command=text.printable(shlex.join(outcome.command)),
        findings_by_command=Counter(finding.command for finding in outcome.findings),
        commands=sorted({finding.command for finding in findings if finding.command}),
        text=text,
        time_line=time_line,
        excerpts=Excerpts(outcome.root),
        style=(_PARTS / "report.css").read_text(encoding="utf-8"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
