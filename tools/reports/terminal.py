"""The summary on standard error."""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Iterator
from pathlib import Path

import click

from ..run import text
from ..run.findings import Finding
from ..run.outcome import Outcome

_COLOURS = {"error": "red", "warning": "yellow"}


def show(outcome: Outcome) -> None:
    lines = "".join(f"{line}\n" for line in _lines(outcome))
    # GitHub's runner obeys this older form of its commands anywhere in a line.
    say((lines if _wants_colour() else click.unstyle(lines)).replace("##[", "##\\x5b"))


def _wants_colour() -> bool:
    is_terminal = bool(sys.stderr) and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
    return not os.environ.get("NO_COLOR") and (is_terminal or bool(os.environ.get("FORCE_COLOR")))


def say(lines: str) -> None:
    """Write to standard error if anyone is there: a closed pipe must not change the run's status."""
    if sys.stderr:
        with contextlib.suppress(OSError), open(sys.stderr.fileno(), "wb", closefd=False) as stream:
            stream.write(lines.encode(sys.stderr.encoding, "backslashreplace"))


def _lines(outcome: Outcome) -> Iterator[str]:
    if outcome.findings:
        yield ""  # the command's last line may be unfinished
    for finding in outcome.findings:
        yield from _finding(finding, outcome.root)
        yield ""
    for remark in outcome.remarks:
        yield f"pyvalidation: {_bold('note: ', 'cyan')}{text.printable(remark)}"
    for failure in outcome.failures:
        first, *more = map(text.printable, failure.strip().split("\n"))  # a rule file's error may have a traceback
        yield "\n  | ".join([f"pyvalidation: {_bold(first, 'red')}", *more])
    yield f"pyvalidation: {_bold(outcome.verdict, 'red' if outcome.status else 'green')}: {outcome.tally}"


def _finding(finding: Finding, root: Path) -> Iterator[str]:
    severity = _bold(f"{finding.severity}: ", _COLOURS[finding.severity])
    yield severity + _bold(text.printable(finding.vuid)) + text.remarks(finding)
    yield f"  {text.headline(finding)}"
    for caption, value in text.details(finding, root):
        yield f"  {click.style(caption, dim=True)} {click.style(value, fg='cyan') if caption == 'at' else value}"


def _bold(words: str, colour: str | None = None) -> str:
    return click.style(words, fg=colour, bold=True)
