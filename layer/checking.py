"""Runs the rules and trackers of one call in the interpreter."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, cast

from ..vuids.api.bounds import MAX_ELEMENT_READS, MAX_FINDINGS
from ..vuids.api.context import Invocation
from ..vuids.api.inspection import TooMuch, inspect, is_ignored
from ..vuids.api.native import Skip
from ..vuids.api.records import object_at
from ..vuids.api.registration import CHECK, Findings, Rule, complete, rules_of
from ..vuids.api.trust import run_tracker
from ..vuids.api.views import View, view_class
from ..vuids.api.wording import Advice, named, warning
from ..vuids.generated.commands import ENTRY_NAMES
from ..vuids.state import CommandBuffer, Object
from . import handover
from .bridge import fault
from .finding import ERROR, WARNING, Finding, Subject
from .rule_files import describe, findings_of, line_in
from .sites import placed
from .team_rules import TeamRules

# After one of these, a rule that reads the value would only report the same mistake in other words.
_REJECTIONS = ("-parameter", "bitmask", "-arraylength", "parent", "PY-foreign-object", "PY-bad-pointer", "PY-bad-value")

# Stand in a message for the path of a structure that is known only by its address, and for what leads to its members.
# No text of the application's decodes to these.
_SOMEWHERE, _STEP = "\ud800{}\ud801", "\ud802"

_Check = Callable[[Any], Findings]

blamed: set[object] = set()


def arguments_of(call: Invocation) -> View:
    return view_class(call.command)(call.arguments, "")


def check(call: Invocation, phase: int, team: TeamRules, only: frozenset[int] | None) -> list[Finding]:
    """Run the implicit rules, the built-in checks with these numbers or else all, and the team's."""
    findings = _collected(call, _run_checks(call, phase, team, only))
    findings += [_finding(call, *each) for each in _mistaken_links(call)]
    return [finding for finding in findings if not is_ignored(finding.path)]


def check_for_team(call: Invocation, phase: int, team: TeamRules) -> list[Finding]:
    """Run only the team's checks, on a call that its guard has passed."""
    findings = _collected(call, _run_teams_checks(call, phase, team))
    if not findings or phase != CHECK:
        return findings
    # Only the built-in rules know the paths of the structures, and which members mean nothing.
    _collected(call, _run_checks(call, phase, TeamRules(()), None))
    located = (_with_paths(finding, call.inspected) for finding in findings)
    return [finding for finding in located if not is_ignored(finding.path)]


def _collected(call: Invocation, found: Findings) -> list[Finding]:
    findings: list[Finding] = []
    call.reads_left = MAX_ELEMENT_READS
    try:
        for identifier, message in found:
            findings.append(_finding(call, identifier, message))
            if len(findings) == MAX_FINDINGS:
                break
    except TooMuch as excess:
        findings.append(_finding(call, "PY-limit", excess.args[0]))
    if call.reads_left < 0:
        message = f"the rules have read {MAX_ELEMENT_READS} elements of this call's arrays; the rest is unchecked"
        findings.append(_finding(call, "PY-limit", warning(message)))
    return findings


def track(call: Invocation, rules: Iterable[Rule]) -> None:
    for rule in rules:
        try:
            run_tracker(rule, arguments_of(call))
        except Exception as error:
            blame(rule.function, call, error)


def built_in(owner: str, phase: int) -> list[Rule]:
    return [rule for rule in rules_of(owner, phase) if rule.is_built_in]


def _run_checks(call: Invocation, phase: int, team: TeamRules, only: frozenset[int] | None) -> Findings:
    arguments = arguments_of(call)
    if phase == CHECK:
        yield from _shielded(inspect, arguments, call, _completed)
    else:
        call.inspected.append(arguments)
    for view in call.inspected:  # grows where a rule inspects more
        owner = type(view).__name__
        for rule in built_in(owner, phase) if only is None else handover.checks_among(only, owner):
            yield from _shielded(rule.function, view, call, _completed)
        for rule in team.get((owner, phase), ()):
            yield from _shielded(rule.function, view, call, findings_of)


def _run_teams_checks(call: Invocation, phase: int, team: TeamRules) -> Findings:
    for rule in team.get((call.command, phase), ()):
        yield from _shielded(rule.function, arguments_of(call), call, findings_of)
    for number, address in handover.sightings(call) if team.structures else ():
        owner = team.structures.get(number, "")
        for rule in team.get((owner, phase), ()):
            view = view_class(owner)(address, _SOMEWHERE.format(f"{owner}{address}"), _STEP)
            yield from _shielded(rule.function, view, call, findings_of)


def _with_paths(finding: Finding, views: list[View]) -> Finding:
    path, message = finding.path, finding.message
    for view in views:
        place = _SOMEWHERE.format(f"{type(view).__name__}{view._address}")
        path, message = (
            text.replace(place + _STEP, view._path_of("")).replace(place, view._path) for text in (path, message)
        )
    return finding._replace(path=path, message=message)


def _mistaken_links(call: Invocation) -> Findings:
    for path, address, stype in call.strays:
        from .declarations import declaration_at

        declared = declaration_at(address)
        if declared and stype != (proper := view_class(declared.structure)._stype or 0):
            call.shown = f"{path}->sType", 0
            yield (
                complete("sType-sType", declared.structure),
                f"{path} points to `{declared.name}`, whose sType ({stype}) must be {named('VkStructureType', proper)}",
            )


def _completed(rule: _Check, view: View) -> Findings:
    for identifier, message in rule(view) or ():
        yield complete(identifier, type(view).__name__), message if isinstance(message, str) else str(message)


def _shielded(rule: _Check, view: View, call: Invocation, run: Callable[[_Check, View], Findings]) -> Findings:
    call.shown, call.mentioned = None, []
    try:
        yield from run(rule, view)
    except Skip:
        return
    except TooMuch:
        raise
    except Exception as error:
        blame(rule, call, error)


def blame(rule: Callable[..., Any], call: Invocation, error: Exception) -> None:
    """Report a rule's exception, once, as the layer's own fault."""
    if rule in blamed:
        return
    blamed.add(rule)
    file = rule.__code__.co_filename
    line = line_in(file, error) or rule.__code__.co_firstlineno
    fault(f"{file}:{line}: the rule {rule.__name__} failed in {call.command}: {describe(error)}")


def _finding(call: Invocation, identifier: str, message: str) -> Finding:
    path, address = call.shown or ("", 0)
    if address and identifier.endswith(_REJECTIONS):
        call.rejected.add(address)
    subject = object_at(call.subject)
    objects = cast("list[Object]", [*call.mentioned, *([subject] if subject and subject not in call.mentioned else [])])
    call.shown, call.mentioned = None, []
    finding = Finding(
        identifier,
        WARNING if isinstance(message, Advice) else ERROR,
        ENTRY_NAMES[call.entry],
        path,
        str(message),
        tuple(Subject(each.handle_type, each.handle, each.name) for each in objects),
        tuple(label.name for label in subject.recording.labels) if isinstance(subject, CommandBuffer) else (),
    )
    return placed(finding, message)
