"""One `pyvalidation run`: starts the command, and makes an outcome of what its processes recorded."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from . import baseline, files, journal, symbols
from .errors import NOT_VALIDATED, Refusal
from .findings import Finding
from .gate import Gate, typos
from .outcome import Interruption, Outcome
from .process import Supervisor
from .suites import Suite
from .text import counted


def run(
    command: Sequence[str],
    gate: Gate,
    supervisor: Supervisor,
    *,
    new_baseline: Path | None = None,
    needs_calls: bool = True,
) -> Outcome:
    """Run the command. With `new_baseline`, accept all that it finds and keep that there."""
    root = _root()  # the command may delete the current folder
    try:
        scratch = tempfile.TemporaryDirectory(prefix="pyvalidation-", ignore_cleanup_errors=True)
    except OSError as error:
        raise Refusal(f"cannot make a folder for the journal: {error}", NOT_VALIDATED) from None
    with scratch as name:
        folder = Path(name).resolve()
        suite = Suite(since=folder.stat().st_mtime)
        ending = supervisor.run(command, gate.environment(folder), gate.options.timeout)
        running = {path.with_suffix(".jsonl") for path in supervisor.outwait(folder)}
        outcome = Outcome(tuple(command), ending, root, strict=gate.options.strict)
        if ending.timed_out:
            outcome.problems.append(f"the command timed out after {gate.options.timeout:g} s and was stopped")
        if not folder.is_dir():
            outcome.problems.append(f"the command deleted the journal {folder}; set TMPDIR to a folder that it spares")
        paths = journal.files(folder, nested=True)
        found = [each for path in paths for each in _gather(path, running, suite, outcome)]

    if not outcome.calls and not outcome.problems and not ending.unstartable:
        if problem := gate.why_nothing_was_validated() if needs_calls else gate.why_nothing_could_be_validated():
            outcome.problems.append(problem)
    elif outcome.calls and not outcome.calls["vkCreateDevice"]:
        advice = "" if gate.options.driver == "null" else "; if the tests skipped for want of a GPU, use --driver null"
        outcome.notes.append(f"no process created a device{advice}")
    outcome.problems = list(dict.fromkeys(outcome.problems))
    if new_baseline:
        _update_baseline(new_baseline, gate, found, outcome)
    _judge(gate, found, outcome)
    return outcome


def _root() -> Path:
    here = Path.cwd()
    workspace = os.environ.get("GITHUB_WORKSPACE")
    return files.repository(here) or (Path(workspace) if workspace else here)


def _gather(path: Path, running: set[Path], suite: Suite, outcome: Outcome) -> Iterator[Finding]:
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
            yield replace(finding, count=finding.count - expected[counter], tests=(test,) if test else ())


def _update_baseline(path: Path, gate: Gate, found: Sequence[Finding], outcome: Outcome) -> None:
    if outcome.failures:
        outcome.notes.append(f"{path} was not updated, as a run that fails may have missed findings")
        return
    findings = [finding for finding in gate.judge(found).findings if finding.suppressed != "ignore"]
    entries = baseline.entries_for(findings, path)
    try:
        files.write(path, baseline.render(entries))
    except OSError as error:
        outcome.problems.append(f"cannot write {path}: {error.strerror}")
        return
    added, removed = set(entries) - set(gate.accepted), set(gate.accepted) - set(entries)
    outcome.notes.append(
        f"{path} now accepts {counted(len(findings), 'finding')} (+{len(added)} -{len(removed)} lines)"
    )
    gate.accepted = entries


def _judge(gate: Gate, found: Sequence[Finding], outcome: Outcome) -> None:
    comparison = gate.judge(found)
    outcome.findings = [finding for finding in comparison.findings if not finding.suppressed]
    outcome.suppressed = [finding for finding in comparison.findings if finding.suppressed]
    seen = sorted({finding.vuid for finding in found})
    if not outcome.failures:  # what a broken run did not reach is not stale
        outcome.stale = comparison.stale
        unseen = sorted({entry.vuid for entry in comparison.stale})
        outcome.notes += [f"baseline: {remark}" for remark in typos(unseen, seen)]
    for entry in comparison.exceeded:
        outcome.notes.append(f"the baseline accepts {counted(entry.sites, 'site')} of {entry}; there are more now")
    for entry in comparison.broad:
        outcome.notes.append(f"the baseline accepts any caller of a wrapper, {entry}; --update-baseline narrows it")
    outcome.notes += gate.typos(seen)
    if not gate.locator.symbolizer.programs and any(finding.address for finding in found):
        outcome.notes.append(symbols.MISSING)
