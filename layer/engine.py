"""The jobs that the C runtime hands to Python."""

from __future__ import annotations

import gc
import struct
from collections.abc import Callable
from typing import cast

from ..vuids import vk
from ..vuids.api.context import Invocation, thread
from ..vuids.api.facts import set_fact
from ..vuids.api.native import DOMAIN_INSTANCE, DOMAIN_MODES, WORD, Skip, native
from ..vuids.api.registration import CHECK
from ..vuids.api.views import read
from ..vuids.generated.capabilities import HAZARDS_SLOT
from ..vuids.generated.commands import ENTRY_NAMES
from ..vuids.generated.index import BUILD_ID
from . import bridge, checking, handover, journal, opening, sites
from .bridge import CALL_NEEDS_PYTHON, CALL_NOTICES, CALL_TRAIL, DOMAIN_SERIAL, call_word, fault, ffi, runtime
from .finding import Finding
from .messengers import Notices
from .session import Session
from .team_rules import TeamRules

_TEAMS_TRACKERS, _ALL_TRACKERS = 0xFFFE, 0xFFFF

_sessions: dict[int, Session] = {}  # by instance domain
# By the address of a call's arguments, which is the same for all its jobs.
_due: dict[int, tuple[Session, Notices, bool]] = {}
_tried: dict[int, list[Finding]] = {}
_found: dict[int, list[Finding]] = {}  # only where the Khronos layer's findings join ours
_jobs_running: list[bool] = []
jobs_run = 0  # lets a test see which calls reach Python


def start(
    services: int, builtins: dict[str, object], build_id: str, owns_interpreter: bool
) -> Callable[[int, int, int], int]:
    if build_id != BUILD_ID:
        raise RuntimeError("its library and its Python code are from different builds. Build it again.")
    bridge.connect(services, builtins)
    return _run if owns_interpreter else _run_as_guest


def _run_as_guest(job: int, address: int, argument: int) -> int:
    """A finalizer of the host must not run in the middle of a job: it may call Vulkan."""
    _jobs_running.append(gc.isenabled())
    gc.disable()
    try:
        return _run(job, address, argument)
    finally:
        if _jobs_running.pop():
            gc.enable()


def _run(job: int, address: int, argument: int) -> int:
    global jobs_run
    jobs_run += 1
    outer = getattr(thread, "call", None)
    call = thread.call = Invocation(address)
    try:
        return int(_JOBS[job](call, argument) or 0)
    except Skip:
        return 0
    except Exception as error:
        checking.blame(_JOBS[job], call, error)
        return 0
    finally:
        thread.call = outer  # type: ignore[assignment]


def _session_of(call: Invocation) -> Session:
    """A call on a handle that nobody knows belongs to no instance, so the newest hears of it."""
    domain = native.words[call.domain // WORD + DOMAIN_INSTANCE] if call.domain else runtime.pv_newest_instance()
    session = _sessions.get(domain)
    return session if session and session.serial == _serial(domain) else _catch_up(domain)


def _serial(domain: int) -> int:
    return native.words[domain // WORD + DOMAIN_SERIAL] if domain else 0


def _catch_up(domain: int) -> Session:
    """For an instance that was created before this interpreter started."""
    session = Session(domain, _serial(domain))
    if session.team_rules.has_trackers:
        fault(
            "the program has shut Python down, and with it went what your rules had noted. Destroy the instance first."
        )
    if domain in _sessions and _sessions[domain].serial == session.serial:  # another thread was faster
        return _sessions[domain]
    _sessions[domain] = session
    return session


def _open(call: Invocation, _: int) -> None:
    """Only where settings are given that may change what calls need, or that may be wrong."""
    arguments = cast("vk.vkCreateInstance", checking.arguments_of(call))
    opening.keep_requested_settings(arguments, call.domain)
    session = _sessions[call.domain] = Session(call.domain, _serial(call.domain))
    set_fact(HAZARDS_SLOT, session.settings.validate_sync)
    modes = session.team_rules.modes(session.settings.guards)
    ffi.memmove(ffi.cast("char*", call.domain_word(DOMAIN_MODES)), modes, len(modes))
    for number in session.team_rules.structures:
        runtime.pv_watch(call.domain, number)


def _try(call: Invocation, phase: int) -> bool:
    """Returns whether the team's rules have findings, which `_check` then reports."""
    findings = checking.check_for_team(call, phase, _session_of(call).team_rules)
    if findings:
        _tried[call.arguments] = findings
    return bool(findings)


def _checks_needed(call: Invocation, phase: int, session: Session) -> frozenset[int] | None:
    """None stands for all. A team's structure may lie where only a check that has not objected leads."""
    is_certain = phase == CHECK and session.settings.guards == "on" and not call_word(call.address, CALL_NEEDS_PYTHON)
    return handover.objectors(call) if is_certain and not handover.sightings(call) else None


def _check(call: Invocation, phase: int) -> bool:
    session = _session_of(call)
    findings = _tried.pop(call.arguments, None) or checking.check(
        call, phase, session.team_rules, _checks_needed(call, phase, session)
    )
    if session.folding and phase == CHECK:
        _found[call.arguments] = findings
    if not findings:
        return False
    if session.settings.guards == "verify" and not _guard_objected(call):
        _blame_guard(call, phase, findings, session)
    notices = Notices()
    blocked = session.report(call, findings, notices)
    if notices.findings:
        _due[call.arguments] = session, notices, blocked
        native.words[call.address // WORD + CALL_NOTICES] = notices.publish()
    return blocked


def _blame_guard(call: Invocation, phase: int, findings: list[Finding], session: Session) -> None:
    if session.team_rules:  # whose findings no guard knows of
        thread.call = Invocation(call.address)
        findings = checking.check(thread.call, phase, TeamRules(()), None)
    if findings and findings[0].vuid != "PY-limit":
        fault(f"the guard of {call.command} passed a call that breaks {findings[0].vuid}")


def _guard_objected(call: Invocation) -> bool:
    return bool(call_word(call.address, CALL_TRAIL) or call_word(call.address, CALL_NEEDS_PYTHON))


def _conclude(call: Invocation, _: int) -> bool:
    if call.arguments not in _due:  # a callback has shut down the interpreter that had prepared it
        return False
    session, notices, blocked = _due.pop(call.arguments)
    return session.conclude(notices) or blocked


def _track(call: Invocation, argument: int) -> None:
    position, phase = divmod(argument, 256)
    if position == _TEAMS_TRACKERS:
        checking.track(call, _session_of(call).team_rules.get((call.command, phase), ()))
    else:
        rules = checking.built_in(call.command, phase)
        checking.track(call, rules if position == _ALL_TRACKERS else rules[position : position + 1])


def _hear(call: Invocation, message: int) -> None:
    from . import khronos

    severity, data, entry = struct.unpack("2Qq", read(message, 3 * WORD))
    command = ENTRY_NAMES[entry] if entry >= 0 else ""
    finding = khronos.finding_of(command, severity, vk.VkDebugUtilsMessengerCallbackDataEXT(data, ""))
    ours = _found.get(call.arguments, []) if command and _guard_objected(call) else []
    if not khronos.is_double(finding, ours) and not _session_of(call).is_filtered(finding.vuid):
        journal.record(finding, sites.locate(call.address) if command or not call.arguments else sites.Site())


# As pv_job.
_JOBS: tuple[Callable[[Invocation, int], int | None], ...] = _open, _try, _check, _conclude, _track, _hear
