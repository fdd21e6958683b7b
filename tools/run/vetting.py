"""Reads the settings before the command starts, so that its processes need no Python to do so."""

from __future__ import annotations

import os
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path

from ...layer import settings
from ...layer.typos import typos

VARIABLE = settings.VARIABLE_PREFIX + "VETTED"


def vetted(environment: Mapping[str, str]) -> dict[str, str]:
    """Lists the checksums of the variables and files that can wait for the first finding. See layer/runtime/opening.c.

    A process whose settings are not all on the list reads them at once, and so reports what is wrong with them.
    """
    chosen, problems = settings.load(environment, {})
    if problems or typos(settings.named_filters(chosen)) or not _make_log(chosen.log_filename):
        return {VARIABLE: ""}
    return {VARIABLE: ",".join(f"{zlib.crc32(source):08x}" for source in _harmless_sources(environment))}


def _make_log(name: str) -> bool:
    """A run without findings leaves an empty one."""
    try:
        if name.lower() not in settings.STREAMS and not Path(name).is_fifo():
            open(name, "ab").close()
    except (OSError, UnicodeEncodeError):  # the layer says why
        return False
    return True


def _harmless_sources(environment: Mapping[str, str]) -> Iterator[bytes]:
    """Each is judged alone, since a process may have dropped the one that overrides it."""
    for name, value in environment.items():
        if name.upper().startswith(settings.VARIABLE_PREFIX) and _can_wait(settings.from_variables({name: value})):
            yield os.fsencode(f"{name}={value}")
    for path in filter(os.path.isfile, settings.candidate_files(environment)):
        problems: list[str] = []
        if _can_wait(settings.from_file(path, problems)) and not problems and os.access(path, os.R_OK):
            yield Path(path).read_bytes()


def _can_wait(assignments: list[settings.Assignment]) -> bool:
    problems: list[str] = []
    chosen = settings.resolved(assignments, problems)
    changes_calls = chosen.rules or chosen.guards != "on" or not chosen.shader_cache or chosen.validate_sync
    return not problems and not changes_calls
