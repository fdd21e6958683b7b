"""Notices a source file that is edited during a build, whose result the cache would keep under a wrong key."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path


class BuildError(Exception):
    """The build cannot go on. The message names the cause."""


def _state(file: Path) -> tuple[int, ...]:
    try:
        found = file.stat()
    except FileNotFoundError:
        return ()
    return found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns


class Snapshot:
    """Files as they were before anything read them."""

    def __init__(self, files: Iterable[Path] = ()) -> None:
        self._states = {file: _state(file) for file in files}

    def add(self, file: Path) -> None:
        self._states.setdefault(file, _state(file))

    def require_unchanged(self, files: Iterable[Path]) -> None:
        for file in files:
            if _state(file) != self._states.get(file):
                raise BuildError(f"{file} has changed during the build: build again")
