"""Skips build steps whose inputs have not changed."""

from __future__ import annotations

import ast
import hashlib
import os
import pickle
import re
import shutil
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TypeVar

from .workspace import CACHE, ROOT

T = TypeVar("T")

_SOURCES = (".py", ".c", ".h", ".xml")
_RELATIVE_IMPORT = re.compile(r"from (\.+)([\w.]*) import (\([^)]*\)|.*)")


def sources(*paths: Path) -> list[Path]:
    """The hand-written files at or below some paths."""
    files = (file for path in paths for file in (path, *path.rglob("*")) if file.suffix in _SOURCES)
    return sorted(filter(is_hand_written, files))


def is_hand_written(file: Path) -> bool:
    return "generated" not in file.relative_to(ROOT).parts[:2] and file != ROOT / "vuids" / "vk.py"


def fingerprint(*paths: Path) -> str:
    return hashlib.sha256(b"".join(file.read_bytes() for file in sources(*paths))).hexdigest()


def with_imports(file: Path) -> list[Path]:
    """A module of ours, and the hand-written ones that it imports, at any depth."""
    seen, pending = set(), {file}
    while pending:
        seen.add(module := pending.pop())
        pending |= _imports(module) - seen
    return sorted(seen)


def modules_fingerprint(files: list[Path]) -> str:
    return hashlib.sha256(b"".join(map(_digest, files))).hexdigest()


@cache
def _digest(file: Path) -> bytes:
    if "state" not in file.parts[-3:-1]:
        return hashlib.sha256(file.read_bytes()).digest()
    # A translation knows which members of records it has used. So only what else such a module holds counts here.
    kept = [ast.dump(node) for node in ast.parse(file.read_bytes()).body if not _only_declares(node)]
    return hashlib.sha256("".join(kept).encode()).digest() if kept else b""


def _only_declares(node: ast.stmt) -> bool:
    if isinstance(node, ast.ClassDef):
        return "NamedTuple" not in map(ast.unparse, node.bases)
    return isinstance(node, ast.Expr | ast.If | ast.Import | ast.ImportFrom)


@cache
def _imports(file: Path) -> frozenset[Path]:
    if file.parts[-2:] == ("state", "__init__.py"):
        return frozenset()
    candidates = []
    for dots, module, names in _RELATIVE_IMPORT.findall(file.read_text(encoding="utf-8")):
        origin = file.parents[len(dots) - 1].joinpath(*module.split("."))
        candidates += [origin, *(origin / name for name in re.findall(r"\w+", names))]
    files = (path for each in candidates for path in (each.with_suffix(".py"), each / "__init__.py"))
    return frozenset(path for path in files if path.exists() and is_hand_written(path))


def cached(step: str, stamp: str, run: Callable[[], T], is_current: Callable[[T], bool]) -> T:
    """The result of a step without side effects. It may know of inputs that are not in the stamp."""
    folder = CACHE / f"{step}-{hashlib.sha256(stamp.encode()).hexdigest()[:20]}"
    for record in folder.glob("*.pickle"):
        if is_current(result := pickle.loads(record.read_bytes())):
            return result  # type: ignore[no-any-return]
    data = pickle.dumps(result := run())
    folder.mkdir(parents=True, exist_ok=True)
    draft = folder / str(os.getpid())
    draft.write_bytes(data)
    draft.replace(folder / f"{hashlib.sha256(data).hexdigest()[:20]}.pickle")
    return result


def refresh(folder: Path, stamp: str, fill: Callable[[], None]) -> None:
    """Run a step that fills a folder, unless the folder is of this stamp."""
    record = folder / ".stamp"
    if not (record.exists() and record.read_text(encoding="utf-8") == stamp):
        shutil.rmtree(folder, ignore_errors=True)
        fill()
        record.write_text(stamp, encoding="utf-8")
