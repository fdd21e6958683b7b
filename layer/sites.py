"""Where in the application a call came from. Addresses become lines later, outside it."""

from __future__ import annotations

import os
import sys
from typing import NamedTuple

from .bridge import CALL_RETURN_ADDRESS, CALL_SITE, call_word, ffi, runtime

_PYTHON_GLUE = ("libffi", "_cffi_backend", "_ctypes")
_OUR_FOLDERS = os.path.dirname(__file__) + os.sep


class Site(NamedTuple):
    description: tuple[tuple[str, str | int], ...]  # the journal's "site"
    direct: bool = False  # the call's return address alone identifies it
    in_python: bool = False


def locate(call: int) -> Site:
    if python_site := _python_site():
        return python_site
    address, bias = call_word(call, CALL_SITE), ffi.new("uint64_t*")
    found = runtime.os_module_of(address, bias)
    module = os.fsdecode(ffi.string(found)) if found else ""
    if not module or os.path.basename(module).startswith(_PYTHON_GLUE):
        return Site(())
    direct = address == call_word(call, CALL_RETURN_ADDRESS)
    return Site((("module", os.path.abspath(module)), ("offset", address - bias[0])), direct)


def _python_site() -> Site | None:
    """The innermost line of the host's own Python code, preferring the program to its installed packages."""
    frames = []
    frame = sys._getframe().f_back
    while frame:
        if not frame.f_code.co_filename.startswith((_OUR_FOLDERS, "<frozen")):
            frames.append(frame)
        frame = frame.f_back
    if not frames:
        return None
    frame = next((each for each in frames if "-packages" + os.sep not in each.f_code.co_filename), frames[0])
    code = frame.f_code
    file = code.co_filename if code.co_filename.startswith("<") else os.path.abspath(code.co_filename)
    return Site((("file", file), ("line", frame.f_lineno), ("function", code.co_name)), in_python=True)
