"""`pyvalidation run`."""

from __future__ import annotations

import math
import os
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import click

from .. import reports
from ..reports import terminal
from ..run import files, options, process, session
from ..run.environment import DRIVERS
from ..run.errors import Refusal
from ..run.gate import Gate
from ..run.outcome import Outcome

_Function = TypeVar("_Function", bound=Callable[..., Any])


def _file(name: str, text: str, *, multiple: bool = False) -> Callable[[_Function], _Function]:
    kind = click.Path(path_type=Path, readable=False)
    return click.option(name, type=kind, metavar="FILE", multiple=multiple, help=text)


def _seconds(context: click.Context, parameter: click.Parameter, value: float | None) -> float | None:
    if value is not None and not 0 < value < math.inf:
        raise click.BadParameter("it must be a number of seconds above 0")
    return value


@click.command("run", context_settings={"allow_interspersed_args": False}, options_metavar="[OPTIONS] --")
@click.option("--driver", type=click.Choice(DRIVERS, case_sensitive=False), help="null needs no GPU.")
@click.option("--khronos/--no-khronos", default=None, help="Also run the Khronos layer, and report what it finds.")
@click.option("--hazards/--no-hazards", default=None, help="Also look for missing barriers.")
@click.option("--block/--no-block", default=None, help="Keep a call with an error from the driver.")
@_file("--rules", "Also check the rules in this Python file. Repeatable.", multiple=True)
@click.option("--timeout", type=float, callback=_seconds, metavar="SECONDS", help="Stop the command after this long.")
@click.option("--ignore", multiple=True, metavar="GLOB", help="Pass over matching identifiers. Repeatable.")
@click.option("--skip-frames", multiple=True, metavar="GLOB", help="Report the callers of this wrapper. Repeatable.")
@click.option("--strict/--no-strict", default=None, help="Fail for warnings too.")
@_file("--baseline", "Fail only for findings that are not in this file.")
@click.option("--update-baseline", is_flag=True, help="Make the baseline accept exactly this run's findings.")
@click.option("--allow-no-vulkan", is_flag=True, help="Pass a command that makes no Vulkan call, if the layer works.")
@_file("--json", "Write a JSON report.")
@_file("--junit", "Write a JUnit XML report.")
@_file("--sarif", "Write a SARIF 2.1.0 report.")
@_file("--html", "Write a self-contained HTML report.")
@click.option("--github/--no-github", default=None, help="Print GitHub annotations. On by default in GitHub Actions.")
@_file("--validusage", "Quote the specification from this validusage.json.")
@click.argument("arguments", nargs=-1, required=True, type=click.UNPROCESSED, metavar="COMMAND...")
def command(arguments: tuple[str, ...], update_baseline: bool, allow_no_vulkan: bool, **given: Any) -> None:
    """Run a command under the layer, and fail if it misuses Vulkan.

    Defaults come from [tool.pyvalidation] in pyproject.toml.

    \b
    Exit status, the first that applies:
      2  wrong usage; the command was not started
      N  the command's own, if that is not 0 (128+N for signal N)
      3  nothing was validated, or the layer failed
      1  errors were found (with --strict: or warnings)
      0  no errors were found
    """
    chosen = options.configured(Path.cwd()).overridden(given)
    if update_baseline and not chosen.baseline:
        raise Refusal("--update-baseline needs --baseline FILE, or `baseline` in [tool.pyvalidation]")
    destinations = {name: path for name in reports.FORMATS if (path := getattr(chosen, name))}
    new_baseline = chosen.baseline if update_baseline else None
    _check_outputs([*destinations.values(), *filter(None, [new_baseline])], chosen, update_baseline)
    first_baseline = new_baseline and not new_baseline.exists()
    gate = Gate(replace(chosen, baseline=None) if first_baseline else chosen, os.environ)

    with process.supervising() as supervisor:
        outcome = session.run(arguments, gate, supervisor, new_baseline=new_baseline, needs_calls=not allow_no_vulkan)
        reports.write(outcome, destinations)
        if chosen.github or (chosen.github is None and os.environ.get("GITHUB_ACTIONS") == "true"):
            _show_on_github(outcome)
        else:
            terminal.show(outcome)
    sys.exit(outcome.status)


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
