"""Skips build steps whose inputs have not changed."""

from __future__ import annotations

import hashlib
import os
import pickle
import re
import shutil
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TypeVar

from .workspace import CACHE

T = TypeVar("T")

_SOURCES = (".py", ".c", ".h", ".xml")
_RELATIVE_IMPORT = re.compile(r"from (\.+)([\w.]*) import (\([^)]*\)|.*)")


def fingerprint(*paths: Path) -> str:
    """A hash of the source files at or below some paths."""
    files = sorted(file for path in paths for file in (path, *path.rglob("*")) if file.suffix in _SOURCES)
    return hashlib.sha256(b"".join(file.read_bytes() for file in files if file.parent.name != "generated")).hexdigest()


def module_fingerprint(file: Path) -> str:
    """A hash of a module of ours, and of the hand-written ones that it imports, at any depth."""
    seen, pending = set(), {file}
    while pending:
        seen.add(module := pending.pop())
        pending |= _imports(module) - seen
    return hashlib.sha256(b"".join(map(_digest, sorted(seen)))).hexdigest()


@cache
def _digest(file: Path) -> bytes:
    return hashlib.sha256(file.read_bytes()).digest()


@cache
def _imports(file: Path) -> frozenset[Path]:
    candidates = []
    for dots, module, names in _RELATIVE_IMPORT.findall(file.read_text(encoding="utf-8")):
        origin = file.parents[len(dots) - 1].joinpath(*module.split("."))
        candidates += [origin, *(origin / name for name in re.findall(r"\w+", names))]
    files = (path for each in candidates for path in (each.with_suffix(".py"), each / "__init__.py"))
    return frozenset(path for path in files if path.exists() and "generated" not in path.parts[-3:])


def cached(step: str, stamp: str, run: Callable[[], T]) -> T:
    """The result of a step without side effects."""
    record = CACHE / f"{step}-{hashlib.sha256(stamp.encode()).hexdigest()[:20]}.pickle"
    if record.exists():
        return pickle.loads(record.read_bytes())  # type: ignore[no-any-return]
    result = run()
    CACHE.mkdir(parents=True, exist_ok=True)
    draft = record.with_suffix(f".{os.getpid()}")
    draft.write_bytes(pickle.dumps(result))
    draft.replace(record)
    return result


def refresh(folder: Path, stamp: str, fill: Callable[[], None]) -> None:
    """Run a step that fills a folder, unless the folder is of this stamp."""
    record = folder / ".stamp"
    if not (record.exists() and record.read_text(encoding="utf-8") == stamp):
        shutil.rmtree(folder, ignore_errors=True)
        fill()
        record.write_text(stamp, encoding="utf-8")
