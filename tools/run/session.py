"""One `pyvalidation run`: starts the command, and makes an outcome of what its processes recorded."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

from . import files
from .gate import Gate
from .outcome import Outcome
from .process import Supervisor
from .scratch import scratch_folder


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
    found = []
    with scratch_folder() as folder:
        started = folder.stat().st_mtime
        ending = supervisor.run(command, gate.environment(folder), gate.options.timeout)
        in_use = supervisor.outwait(folder)
        outcome = Outcome(command, ending, root, strict=gate.options.strict)
        if ending.timed_out:
            outcome.problems.append(f"the command timed out after {gate.options.timeout:g} s and was stopped")
        if not folder.is_dir():
            outcome.problems.append(f"the command deleted the journal {folder}; set TMPDIR to a folder that it spares")
        elif any(folder.iterdir()):
            from .gathering import gather  # a suite may wrap many commands that have no use for Vulkan

            found = gather(folder, in_use, started, outcome)

    if not outcome.calls and not outcome.problems and not ending.unstartable:
        if problem := gate.why_nothing_was_validated() if needs_calls else gate.why_nothing_could_be_validated():
            outcome.problems.append(problem)
    elif outcome.calls and not outcome.calls["vkCreateDevice"]:
        advice = "" if gate.options.driver == "null" else "; if the tests skipped for want of a GPU, use --driver null"
        outcome.notes.append(f"no process created a device{advice}")
    outcome.notes += gate.notes_on_the_build() if outcome.calls else []
    outcome.problems = list(dict.fromkeys(outcome.problems))
    if new_baseline:
        gate.summon_judge().accept(found, new_baseline, outcome)
    if found or gate.judge:
        gate.summon_judge().conclude(found, outcome)
    return outcome


def _root() -> Path:
    here = Path.cwd()
    workspace = os.environ.get("GITHUB_WORKSPACE")
    return files.repository(here) or (Path(workspace) if workspace else here)
