"""Workflow commands, which GitHub Actions shows as annotations on the lines of a pull request."""

from __future__ import annotations

from ..run import text
from ..run.outcome import Outcome

_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


def render(outcome: Outcome) -> str:
    lines = [_annotation("error", text.printable(failure), title="pyvalidation") for failure in outcome.failures]
    for finding in outcome.findings:
        source = finding.source
        place = {"file": text.relative(source.file, outcome.root), "line": str(source.line)} if source else {}
        body = "\n".join([text.headline(finding), *map(" ".join, text.details(finding, outcome.root))])
        lines.append(_annotation(finding.severity, body, **place, title=finding.vuid + text.remarks(finding)))
    lines += [_annotation("notice", text.printable(remark), title="pyvalidation") for remark in outcome.remarks]
    return "".join(lines)


def _annotation(level: str, message: str, **properties: str) -> str:
    listed = ",".join(f"{name}={text.printable(value).translate(_IN_PROPERTY)}" for name, value in properties.items())
    return f"::{level} {listed}::{message.translate(_IN_MESSAGE)}\n"
