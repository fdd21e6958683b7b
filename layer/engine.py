"""The jobs that the C runtime hands to Python."""

from __future__ import annotations

import gc
import struct
from collections.abc import Callable
from typing import cast

from ..vuids import vk
from ..vuids.api.context import Invocation, thread
from ..vuids.api.native import CHAIN_INSTANCE, CHAIN_MODES, WORD, Skip, native
from ..vuids.api.registration import CHECK
from ..vuids.api.views import read
from ..vuids.generated.commands import COMMAND_OF_ENTRY
from ..vuids.generated.index import BUILD_ID
from . import bridge, checking, instance_info, journal, rule_files, settings, sites
from .bridge import CALL_NOTICES, CALL_TRAIL, CALL_UNSURE, call_word, fault, ffi, runtime
from .finding import Finding
from .messengers import Memory, Notices
from .session import Session

_ALL_TRACKERS = 0xFFFF

_sessions: dict[int, Session] = {}  # by instance chain
# By the address of a call's arguments, which is the same for all its jobs.
_due: dict[int, tuple[Session, Notices, bool]] = {}
_found: dict[int, list[Finding]] = {}  # only where the Khronos layer's findings join ours
_jobs_running: list[bool] = []
jobs_run = 0  # lets a test see which calls reach Python


def start(services: int, build_id: str, owns_interpreter: bool) -> Callable[[int, int, int], int]:
    if build_id != BUILD_ID:
        raise RuntimeError("its library and its Python code are from different builds. Build it again.")
    bridge.connect(services)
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
    session = _sessions.get(call.chain_word(CHAIN_INSTANCE)) if call.chain else next(reversed(_sessions.values()), None)
    return session or Session(0, settings.Settings())


def _open(call: Invocation, _: int) -> int:
    """Returns the VkInstanceCreateInfo to pass down if the layers below are to be heard, else 0."""
    arguments = cast("vk.vkCreateInstance", checking.arguments_of(call))
    environment = bridge.environment()
    chosen, problems = settings.load(environment, instance_info.requested_settings(arguments))
    for problem in problems:
        fault(problem)
    session = _sessions[call.chain] = Session(call.chain, chosen)
    session.chained_callbacks = instance_info.chained_callbacks(arguments)
    session.own_rules = frozenset().union(*map(rule_files.load, chosen.rules))

    interpreted = rule_files.commands_concerned(session.own_rules) if session.own_rules else set()
    modes = bytes(
        settings.GUARD_MODES.index("off" if name in interpreted else chosen.guards) for name in COMMAND_OF_ENTRY
    )
    ffi.memmove(ffi.cast("char*", call.chain_word(CHAIN_MODES)), modes, len(modes))
    runtime.pv_forget_repeats()
    if environment.get(settings.VARIABLE_PREFIX + "FOLD_KHRONOS") != "1":
        return 0
    from . import khronos

    session.folding = Memory()
    return khronos.with_debug_utils(arguments.pCreateInfo, session.folding)


def _close(call: Invocation, _: int) -> None:
    _sessions.pop(call.chain, None)


def _check(call: Invocation, phase: int) -> bool:
    session = _session_of(call)
    findings = checking.check(call, phase, session.own_rules)
    if session.folding and phase == CHECK:
        _found[call.arguments] = findings
    if not findings:
        return False
    if not _guard_objected(call) and findings[0].vuid != "PY-limit":
        fault(f"the guard of {call.command} passed a call that breaks {findings[0].vuid}")
    notices = Notices()
    blocked = session.report(call, findings, notices)
    if notices.findings:
        _due[call.arguments] = session, notices, blocked
        native.words[call.address // WORD + CALL_NOTICES] = notices.publish()
    return blocked


def _guard_objected(call: Invocation) -> bool:
    return bool(call_word(call.address, CALL_TRAIL) or call_word(call.address, CALL_UNSURE))


def _conclude(call: Invocation, _: int) -> bool:
    session, notices, blocked = _due.pop(call.arguments)
    return session.conclude(notices) or blocked


def _track(call: Invocation, argument: int) -> None:
    position, phase = divmod(argument, 256)
    checking.track(call, phase, None if position == _ALL_TRACKERS else position, _session_of(call).own_rules)


def _hear(call: Invocation, message: int) -> None:
    from . import khronos

    severity, data = struct.unpack("2Q", read(message, 2 * WORD))
    finding = khronos.finding_of(call, severity, vk.VkDebugUtilsMessengerCallbackDataEXT(data, ""))
    ours = _found.get(call.arguments, []) if call.arguments and _guard_objected(call) else []
    if not khronos.is_double(finding, ours) and not _session_of(call).is_filtered(finding.vuid):
        journal.record(finding, sites.locate(call.address))


_JOBS: tuple[Callable[[Invocation, int], int | None], ...] = (
    _open,
    _check,
    _conclude,
    _track,
    _close,
    _hear,
)  # as pv_job
