"""How this process was started, from which `pyvalidation run` can tell the test that it belongs to."""

from __future__ import annotations

import contextlib
import os

_MAX_ANCESTORS = 16


def describe() -> dict[str, object]:
    """Its arguments, and those and the folder of the process that CTest started, which may be a script above it."""
    described: dict[str, object] = {}
    with contextlib.suppress(OSError, ValueError, IndexError):
        pid = os.getpid()
        described["arguments"] = _arguments(pid)
        for _ in range(_MAX_ANCESTORS):
            parent = int(_read(pid, "stat").rpartition(")")[2].split()[1])
            if _read(parent, "comm").strip() == "ctest":
                folders = [os.readlink(f"/proc/{each}/cwd") for each in (pid, parent)]
                described["ctest"] = {"arguments": _arguments(pid), "folders": folders}
                break
            pid = parent
    return described


def _arguments(pid: int) -> list[str]:
    return _read(pid, "cmdline").split("\0")[:-1]


def _read(pid: int, name: str) -> str:
    with open(f"/proc/{pid}/{name}", "rb") as file:
        return os.fsdecode(file.read())
