"""Adds what the command's processes have recorded to the outcome of a run."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from . import journal
from .findings import Finding
from .outcome import Interruption, Outcome
from .suites import Suite


def gather(folder: Path, in_use: set[Path], started: float, outcome: Outcome) -> list[Finding]:
    """Returns the findings, which are yet to be judged. `in_use` are the files of processes that still run."""
    running, suite = {path.with_suffix(".jsonl") for path in in_use}, Suite(since=started)
    paths = journal.files(folder, nested=True)
    return [finding for path in paths for finding in _of_process(path, running, suite, outcome)]


def _of_process(path: Path, running: set[Path], suite: Suite, outcome: Outcome) -> Iterator[Finding]:
    """Add one process to the outcome, and give its findings, less those that a pytest marker expected."""
    recording = journal.read(path)
    outcome.processes += 1
    outcome.calls += recording.calls
    outcome.skipped += recording.skipped
    outcome.problems += recording.faults
    if path in running:
        process = f"{recording.program} (pid {recording.pid})"
        outcome.notes.append(f"{process} outlived the command; what it does from now on is not in this report")
    else:
        outcome.problems += recording.lost
        calls = dict.fromkeys(recording.in_progress)
        outcome.interruptions += [Interruption(recording.program, recording.pid, command) for command in calls]
    if not recording.findings:
        return
    expected, test = journal.excused(path), suite.test_of(recording.launch)
    for counter, finding in recording.findings.items():
        if finding.count > expected[counter]:
            yield finding._replace(count=finding.count - expected[counter], tests=(test,) if test else ())
