"""For GitHub Actions: annotations on the lines of a pull request, and the job's summary."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from html import escape

from ..run import text
from ..run.findings import Finding
from ..run.outcome import Outcome

_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})
_SHOWN = 10  # of each level in a step; GitHub drops the rest without a word
_SUMMARY_BYTES = 1_000_000  # GitHub drops a step's whole summary beyond 1 MiB


def render(outcome: Outcome) -> str:
    lines = {"error": [_remark("error", failure) for failure in outcome.failures], "warning": []}
    for finding in outcome.findings:
        lines[finding.severity].append(_finding(finding, outcome))
    lines["notice"] = [_remark("notice", remark) for remark in outcome.remarks]
    return "".join(line for level, annotations in lines.items() for line in _capped(level, annotations))


def _capped(level: str, annotations: Sequence[str]) -> Sequence[str]:
    if len(annotations) <= _SHOWN:
        return annotations
    left = text.counted(len(annotations) - _SHOWN + 1, f"more {level}")
    rest = f"{left}: GitHub shows {_SHOWN} in a step. See the job summary, or this step's log."
    return [*annotations[: _SHOWN - 1], _remark(level, rest)]


def _finding(finding: Finding, outcome: Outcome) -> str:
    source = finding.source
    place = {"file": text.relative(source.file, outcome.root), "line": str(source.line)} if source else {}
    body = "\n".join([text.headline(finding), *map(" ".join, text.details(finding, outcome.root))])
    return _annotation(finding.severity, body, **place, title=finding.vuid + text.remarks(finding))


def _remark(level: str, message: str) -> str:
    return _annotation(level, text.printable(message), title="pyvalidation")


def _annotation(level: str, message: str, **properties: str) -> str:
    listed = ",".join(f"{name}={text.printable(value).translate(_IN_PROPERTY)}" for name, value in properties.items())
    return f"::{level} {listed}::{message.translate(_IN_MESSAGE)}\n"


def add_to_summary(outcome: Outcome, path: str) -> None:
    """Other commands of the step may write to the same file, so it is appended to, as far as there is room."""
    try:
        with open(path, "ab") as file:
            file.write(b"".join(_summary(outcome, _SUMMARY_BYTES - os.fstat(file.fileno()).st_size)))
    except OSError as error:
        outcome.notes.append(f"cannot write the job summary {path}: {error.strerror}")


def _summary(outcome: Outcome, room: int) -> Iterator[bytes]:
    if room <= 0:
        return
    yield f"\n### Vulkan validation {outcome.verdict}\n\n{outcome.tally}\n\n".encode()
    findings = [text.paragraph(finding, outcome.root) for finding in outcome.findings]
    entries = [*map(text.printable, outcome.failures), *findings, *map(text.printable, outcome.remarks)]
    for written, entry in enumerate(entries):
        block = f"<pre>{escape(entry)}</pre>\n\n".encode()  # Markdown means nothing in it
        if (room := room - len(block)) < 0:
            yield f"{len(entries) - written:,} more are in the step's log.\n".encode()
            return
        yield block
