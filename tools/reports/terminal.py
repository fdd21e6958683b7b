"""The summary on standard error."""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from rich.console import Console
from rich.text import Text

from ..run import text
from ..run.findings import Finding
from ..run.outcome import Outcome

_STYLES = {"error": "bold red", "warning": "bold yellow"}


def show(outcome: Outcome) -> None:
    # Left to itself, rich would keep bold and dim under NO_COLOR.
    console = Console(stderr=True, soft_wrap=True, color_system=None if os.environ.get("NO_COLOR") else "auto")
    with console.capture() as captured:
        console.print(Text("\n").join(_lines(outcome)))
    # GitHub's runner obeys this older form of its commands anywhere in a line.
    say(captured.get().replace("##[", "##\\x5b"))


def say(lines: str) -> None:
    """Write to standard error if anyone is there: a closed pipe must not change the run's status."""
    if sys.stderr:
        with contextlib.suppress(OSError), open(sys.stderr.fileno(), "wb", closefd=False) as stream:
            stream.write(lines.encode(sys.stderr.encoding, "backslashreplace"))


def _lines(outcome: Outcome) -> Iterator[Text]:
    if outcome.findings:
        yield Text()  # the command's last line may be unfinished
    for finding in outcome.findings:
        yield from _finding(finding, outcome.root)
        yield Text()
    for remark in outcome.remarks:
        yield Text.assemble("pyvalidation: ", ("note: ", "bold cyan"), text.printable(remark))
    for failure in outcome.failures:
        first, *more = map(text.printable, failure.strip().split("\n"))  # a rule file's error may have a traceback
        yield Text.assemble("pyvalidation: ", (first, _STYLES["error"]), *(f"\n  | {line}" for line in more))
    verdict = (f"failed (status {outcome.status})", _STYLES["error"]) if outcome.status else ("passed", "bold green")
    yield Text.assemble("pyvalidation: ", verdict, f": {outcome.tally}")


def _finding(finding: Finding, root: Path) -> Iterator[Text]:
    severity = f"{finding.severity}: ", _STYLES[finding.severity]
    yield Text.assemble(severity, (text.printable(finding.vuid), "bold"), text.remarks(finding))
    yield Text(f"  {text.headline(finding)}")
    for caption, value in text.details(finding, root):
        yield Text.assemble("  ", (caption, "dim"), " ", (value, "cyan" if caption == "at" else ""))
