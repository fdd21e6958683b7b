"""Skips build steps whose inputs have not changed."""

from __future__ import annotations

import hashlib
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from .workspace import SCRATCH

T = TypeVar("T")

_SOURCES = (".py", ".c", ".h", ".xml")


def fingerprint(*paths: Path) -> str:
    """A hash of the source files at or below some paths."""
    files = sorted(file for path in paths for file in (path, *path.rglob("*")) if file.suffix in _SOURCES)
    return hashlib.sha256(b"".join(file.read_bytes() for file in files if file.parent.name != "generated")).hexdigest()


def cached(step: str, stamp: str, run: Callable[[], T]) -> T:
    record = SCRATCH / "steps" / step
    if record.exists() and (stored := record.read_bytes()).startswith(stamp.encode()):
        return pickle.loads(stored[len(stamp) :])  # type: ignore[no-any-return]
    forget(step)
    result = run()
    record.parent.mkdir(parents=True, exist_ok=True)
    record.write_bytes(stamp.encode() + pickle.dumps(result))
    return result


def forget(step: str) -> None:
    (SCRATCH / "steps" / step).unlink(missing_ok=True)
