"""Where in the application a call came from. Addresses become lines later, outside it."""

from __future__ import annotations

import itertools
import os
import sys
from collections.abc import Iterator
from typing import NamedTuple

from ..vuids.api.wording import Message
from ..vuids.generated.commands import ENTRY_NAMES
from .bridge import CALL_CALLERS, call_word, ffi, runtime
from .finding import Finding, Frame, Related

MAX_FRAMES = 32  # as PV_MAX_CALLERS
_ADDRESS_BITS = 48  # of a `current.site`; the rest is its entry point, plus one

_PYTHON_GLUE = ("libffi", "_cffi_backend", "_ctypes")
_BETWEEN = ("libvulkan.", "libVkLayer")
_OUR_FOLDERS = os.path.dirname(__file__) + os.sep


class Site(NamedTuple):
    frames: tuple[Frame, ...] = ()  # innermost first
    in_python: bool = False


def locate(call: int) -> Site:
    if frames := tuple(itertools.islice(_python_frames(), MAX_FRAMES)):
        return Site(frames, in_python=True)
    callers = call_word(call, CALL_CALLERS)
    addresses = itertools.takewhile(bool, (call_word(callers, depth) for depth in range(MAX_FRAMES)))
    return Site(tuple(itertools.takewhile(bool, map(_native_frame, addresses))))


def placed(finding: Finding, message: str) -> Finding:
    """The finding, with the earlier calls that its message names. See `located`."""
    if not isinstance(message, Message):
        return finding
    related = tuple(Related(label, *_recorded(site)) for label, site in message.related if site)
    if not message.site:
        return finding._replace(related=related)
    command, frame = _recorded(message.site)
    return finding._replace(command=command, recorded=frame, found_in=finding.command, related=related)


def _recorded(site: int) -> tuple[str, Frame]:
    """The command of a `current.site`, and its caller unless that is only on the way from the application."""
    entry, address = divmod(site, 1 << _ADDRESS_BITS)
    return ENTRY_NAMES[entry - 1], _native_frame(address, _PYTHON_GLUE + _BETWEEN)


def _native_frame(address: int, nowhere: tuple[str, ...] = _PYTHON_GLUE) -> Frame:
    bias = ffi.new("uint64_t*")
    found = runtime.os_module_of(address, bias)
    module = os.fsdecode(ffi.string(found)) if found else ""
    if not module or os.path.basename(module).startswith(nowhere):
        return ()
    return ("module", os.path.abspath(module)), ("offset", address - bias[0])


def _python_frames() -> Iterator[Frame]:
    """The lines of the host's own Python code."""
    frame = sys._getframe().f_back
    while frame:
        code = frame.f_code
        if not code.co_filename.startswith((_OUR_FOLDERS, "<frozen")):
            file = code.co_filename if code.co_filename.startswith("<") else os.path.abspath(code.co_filename)
            yield ("file", file), ("line", frame.f_lineno), ("function", code.co_name)
        frame = frame.f_back
