"""The summary on standard error."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Iterator
from pathlib import Path

from ..run import text
from ..run.findings import Finding
from ..run.outcome import Outcome
from .styles import Style, style_for

_COLOURS = {"error": "red", "warning": "yellow"}


def show(outcome: Outcome) -> None:
    lines = "".join(f"{line}\n" for line in _lines(outcome, style_for(sys.stderr)))
    # GitHub's runner obeys this older form of its commands anywhere in a line.
    say(lines.replace("##[", "##\\x5b"))


def say(lines: str) -> None:
    """Write to standard error if anyone is there: a closed pipe must not change the run's status."""
    if sys.stderr:
        with contextlib.suppress(OSError), open(sys.stderr.fileno(), "wb", closefd=False) as stream:
            stream.write(lines.encode(sys.stderr.encoding, "backslashreplace"))


def _lines(outcome: Outcome, style: Style) -> Iterator[str]:
    if outcome.findings:
        yield ""  # the command's last line may be unfinished
    for finding in outcome.findings:
        yield from _finding(finding, outcome.root, style)
        yield ""
    for remark in outcome.remarks:
        yield f"pyvalidation: {style('note: ', 'bold', 'cyan')}{text.printable(remark)}"
    for failure in outcome.failures:
        first, *more = map(text.printable, failure.strip().split("\n"))  # a rule file's error may have a traceback
        yield "\n  | ".join([f"pyvalidation: {style(first, 'bold', 'red')}", *more])
    yield f"pyvalidation: {style(outcome.verdict, 'bold', 'red' if outcome.status else 'green')}: {outcome.tally}"


def _finding(finding: Finding, root: Path, style: Style) -> Iterator[str]:
    severity = style(f"{finding.severity}: ", "bold", _COLOURS[finding.severity])
    yield severity + style(text.printable(finding.vuid), "bold") + text.remarks(finding)
    yield f"  {text.headline(finding)}"
    for caption, value in text.details(finding, root):
        yield f"  {style(caption, 'dim')} {style(value, 'cyan') if caption == 'at' else value}"
