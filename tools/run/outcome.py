"""Everything that a run learned: what each report is written from."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from .errors import ERRORS_FOUND, NOT_VALIDATED
from .findings import Finding
from .process import Ending
from .text import counted

if TYPE_CHECKING:
    from .baseline import Entry


class Interruption(NamedTuple):
    """A call that a process never came back from."""

    program: str
    pid: int
    command: str

    def __str__(self) -> str:
        return f"{self.program} (pid {self.pid}) ended during {self.command}"


class Outcome:
    def __init__(self, command: Sequence[str], ending: Ending, root: Path, *, strict: bool = False) -> None:
        self.command = command
        self.ending = ending
        self.root = root  # what the paths in reports are relative to
        self.strict = strict  # warnings fail too
        self.processes = 0
        self.calls: Counter[str] = Counter()
        self.skipped: Counter[str] = Counter()  # checks, by command
        self.findings: list[Finding] = []
        self.suppressed: list[Finding] = []
        self.stale: list[Entry] = []
        self.interruptions: list[Interruption] = []
        self.problems: list[str] = []  # why the run cannot be trusted; any one fails it
        self.notes: list[str] = []

    @property
    def errors(self) -> int:
        return sum(finding.severity == "error" for finding in self.findings)

    @property
    def warnings(self) -> int:
        return len(self.findings) - self.errors

    @property
    def status(self) -> int:
        failing = any(finding.fails(self.strict) for finding in self.findings)
        return self.ending.status or (NOT_VALIDATED if self.problems else ERRORS_FOUND if failing else 0)

    @property
    def verdict(self) -> str:
        return f"failed (status {self.status})" if self.status else "passed"

    @property
    def failures(self) -> list[str]:
        """Everything other than findings that fails the run."""
        return [*filter(None, [self.ending.failure]), *self.problems]

    @property
    def remarks(self) -> list[str]:
        """Everything that is worth telling and does not fail the run by itself."""
        stale = [f"stale baseline entry: {entry} ({counted(entry.sites, 'site')} not seen)" for entry in self.stale]
        return [*map(str, self.interruptions), *stale, *self.notes]

    @property
    def tally(self) -> str:
        reasons = Counter(finding.suppressed for finding in self.suppressed)
        parts = [counted(self.errors, "error"), counted(self.warnings, "warning")]
        parts[-1] += " (--strict)" if self.strict and self.warnings else ""
        parts += [f"{reasons['ignore']:,} ignored"] if reasons["ignore"] else []
        parts += [f"{reasons['baseline']:,} in the baseline"] if reasons["baseline"] else []
        checked = f"{counted(self.calls.total(), 'call')} checked in {counted(self.processes, 'process')}"
        skipped = f"; {counted(self.skipped.total(), 'check')} skipped" if self.skipped else ""
        return f"{', '.join(parts)}; {checked}{skipped}"
