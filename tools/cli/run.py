"""`pyvalidation run`."""

from __future__ import annotations

import math
import os
from pathlib import Path
from typing import Any

from .. import reports
from ..reports import terminal
from ..run import files, options, process, session
from ..run.environment import DRIVERS
from ..run.errors import Refusal
from ..run.gate import Gate
from ..run.outcome import Outcome
from ._parser import Parser


def declare(parser: Parser) -> None:
    parser.add_argument("--driver", type=str.lower, choices=DRIVERS, help="null needs no GPU.")
    parser.add_switch("--khronos", "Also run the Khronos layer, and report what it finds.")
    parser.add_switch("--hazards", "Also look for missing barriers.")
    parser.add_switch("--block", "Keep a call with an error from the driver.")
    parser.add_file("--rules", "Also check the rules in this Python file. Repeatable.", action="append")
    parser.add_argument("--timeout", type=float, metavar="SECONDS", help="Stop the command after this long.")
    for name, text in (("--ignore", "Pass over matching identifiers"), ("--skip-frames", "Report a wrapper's callers")):
        parser.add_argument(name, action="append", metavar="GLOB", help=f"{text}. Repeatable.")
    parser.add_switch("--strict", "Fail for warnings too.")
    parser.add_file("--baseline", "Fail only for findings that are not in this file.")
    parser.add_flag("--update-baseline", "Make the baseline accept exactly this run's findings.")
    parser.add_flag("--allow-no-vulkan", "Pass a command that makes no Vulkan call, if the layer works.")
    parser.add_file("--json", "Write a JSON report.")
    parser.add_file("--junit", "Write a JUnit XML report.")
    parser.add_file("--sarif", "Write a SARIF 2.1.0 report.")
    parser.add_file("--html", "Write a self-contained HTML report.")
    parser.add_switch("--github", "Print GitHub annotations. On by default in GitHub Actions.")
    parser.add_file("--validusage", "Quote the specification from this validusage.json.")
    parser.add_command()


def command(arguments: list[str], update_baseline: bool, allow_no_vulkan: bool, **given: Any) -> int:
    """Run a command under the layer, and fail if it misuses Vulkan.

    Defaults come from [tool.pyvalidation] in pyproject.toml.

    Exit status, the first that applies:
      2  wrong usage; the command was not started
      N  the command's own, if that is not 0 (128+N for signal N)
      3  nothing was validated, or the layer failed
      1  errors were found (with --strict: or warnings)
      0  no errors were found
    """
    chosen = options.configured(Path.cwd()).overridden(given)
    if chosen.timeout is not None and not 0 < chosen.timeout < math.inf:
        raise Refusal(f"--timeout must be a number of seconds above 0, not {chosen.timeout:g}")
    if update_baseline and not chosen.baseline:
        raise Refusal("--update-baseline needs --baseline FILE, or `baseline` in [tool.pyvalidation]")
    destinations = {name: path for name in reports.FORMATS if (path := getattr(chosen, name))}
    new_baseline = chosen.baseline if update_baseline else None
    _check_outputs([*destinations.values(), *filter(None, [new_baseline])], chosen, update_baseline)
    first_baseline = new_baseline and not new_baseline.exists()
    gate = Gate(chosen._replace(baseline=None) if first_baseline else chosen, os.environ)

    with process.supervising() as supervisor:
        outcome = session.run(arguments, gate, supervisor, new_baseline=new_baseline, needs_calls=not allow_no_vulkan)
        reports.write(outcome, destinations)
        if chosen.github or (chosen.github is None and os.environ.get("GITHUB_ACTIONS") == "true"):
            _show_on_github(outcome)
        else:
            terminal.show(outcome)
    return outcome.status


def _show_on_github(outcome: Outcome) -> None:
    from ..reports import github

    # A step may hold a run for each of a thousand tests, so one with nothing to tell stays out of its summary.
    if (outcome.findings or outcome.failures) and (summary := os.environ.get("GITHUB_STEP_SUMMARY")):
        github.add_to_summary(outcome, summary)
    terminal.show(outcome)
    terminal.say(github.render(outcome))  # the runner reads both streams, and standard output is the command's alone


def _check_outputs(outputs: list[Path], chosen: options.Options, update_baseline: bool) -> None:
    inputs = [*chosen.rules, chosen.validusage, None if update_baseline else chosen.baseline]
    taken = {os.path.realpath(path) for path in inputs if path}
    for path in outputs:
        files.check_writable(path)
        if os.path.realpath(path) in taken and not files.is_stream(path):
            raise Refusal(f"cannot write {path}: another option names the same file")
        taken.add(os.path.realpath(path))
