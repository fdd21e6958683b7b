"""The jobs that the C runtime hands to Python."""

from __future__ import annotations

import gc
from collections.abc import Callable

from ..vuids import capabilities
from ..vuids.api.context import Invocation, thread
from ..vuids.api.native import CHAIN_INSTANCE, CHAIN_MODES, WORD, Skip, native
from ..vuids.generated.commands import ENTRY_NAMES
from ..vuids.generated.index import BUILD_ID
from . import bridge, checking, settings
from .bridge import CALL_NOTICES, CALL_TRAIL, CALL_UNSURE, call_word, fault, ffi, runtime
from .messengers import Notices
from .session import Session

_MODES = {"on": 0, "off": 1, "verify": 2}  # as pv_mode
_ALL_TRACKERS = 0xFFFF

_sessions: dict[int, Session] = {}  # by instance chain
_due: dict[int, tuple[Session, Notices, bool]] = {}  # by the address of a call's arguments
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


def _open(call: Invocation, _: int) -> None:
    session = _sessions[call.chain] = Session(call.chain, settings.load())
    modes = bytes([_MODES[session.settings.guards]]) * len(ENTRY_NAMES)
    ffi.memmove(ffi.cast("char*", call.chain_word(CHAIN_MODES)), modes, len(modes))
    runtime.pv_forget_repeats()
    capabilities.describe_instance(checking.arguments_of(call))  # type: ignore[arg-type]


def _close(call: Invocation, _: int) -> None:
    _sessions.pop(call.chain, None)


def _check(call: Invocation, phase: int) -> bool:
    findings = checking.check(call, phase)
    if not findings:
        return False
    guard_passed = not call_word(call.address, CALL_TRAIL) and not call_word(call.address, CALL_UNSURE)
    if guard_passed and findings[0].vuid != "PY-limit":
        fault(f"the guard of {call.command} passed a call that breaks {findings[0].vuid}")
    # A call on a handle that nobody knows belongs to no instance, so the newest hears of it.
    session = _sessions[call.chain_word(CHAIN_INSTANCE)] if call.chain else next(reversed(_sessions.values()), None)
    session = session or Session(0, settings.load())
    notices = Notices()
    blocked = session.report(call, findings, notices)
    if notices.findings:
        _due[call.arguments] = session, notices, blocked
        native.words[call.address // WORD + CALL_NOTICES] = notices.publish()
    return blocked


def _conclude(call: Invocation, _: int) -> bool:
    session, notices, blocked = _due.pop(call.arguments)
    return session.conclude(notices) or blocked


def _track(call: Invocation, argument: int) -> None:
    position, phase = divmod(argument, 256)
    checking.track(call, phase, None if position == _ALL_TRACKERS else position)


_JOBS: tuple[Callable[[Invocation, int], bool | None], ...] = (_open, _check, _conclude, _track, _close)  # as pv_job
