"""Watches the layer's Python side, which runs in this very process."""

import contextlib
import sys
import threading


def _engine():
    return sys.modules.get("pyvalidation.layer.engine")


def visits():
    """How many jobs Python has run for the layer."""
    return _engine().jobs_run if _engine() else 0


def take_faults():
    """What the layer has blamed itself for: a rule's exception, or a guard that passed a broken call."""
    if not _engine():
        return []
    bridge, checking = _engine().bridge, _engine().checking
    faults, bridge.recent_faults[:] = list(bridge.recent_faults), []
    checking.blamed.clear()
    return faults


class _Allowance:
    depth = 0


@contextlib.contextmanager
def may_enter_python():
    """For the rare valid call that only Python can judge, such as a reserving unmap."""
    _Allowance.depth += 1
    try:
        yield
    finally:
        _Allowance.depth -= 1


def is_allowed():
    """With several threads, a visit may be another call's."""
    return _Allowance.depth > 0 or any(not thread.daemon for thread in threading.enumerate()[1:])
