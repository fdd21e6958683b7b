"""Notices that the build in a checkout is not of its sources, so that its guards pass what the rules would not."""

from __future__ import annotations

import os
import zlib
from collections.abc import Iterator
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
STALE = "the sources have changed since the layer was built, so it may miss findings"

_FOLDERS = ("vuids", "layer/runtime", "tools/generators", "tools/guards", "tools/registry")
_NOT_COMPILED = {"__pycache__", "generated", "unchecked", "vk.py"}
_STAMP = "layer/generated/sources.stamp"  # a line each: the checksum, the time of the folders, and their names


def _walk(root: Path) -> Iterator[tuple[str, list[str]]]:
    for top in _FOLDERS:
        for folder, folders, files in os.walk(root / top):
            folders[:] = set(folders) - _NOT_COMPILED
            sources = [name for name in set(files) - _NOT_COMPILED if name.endswith((".py", ".c", ".h", ".xml"))]
            yield os.path.relpath(folder, root), sources


def checksum(root: Path = CHECKOUT) -> str:
    """Take it before a build reads the sources, and `keep` it once that has succeeded."""
    paths = (f"{folder}/{name}" for folder, names in _walk(root) for name in names if not name.startswith("."))
    return str(sum(zlib.crc32(os.fsencode(path) + (root / path).read_bytes()) for path in paths))


def _time_of(folders: list[str], root: Path) -> str:
    return str(sum(os.stat(f"{root}/{folder}").st_ctime_ns for folder in folders))


def keep(taken: str, root: Path = CHECKOUT) -> None:
    folders = [folder for folder, _ in _walk(root)]
    (root / _STAMP).write_bytes(os.fsencode("\n".join([taken, _time_of(folders, root), *folders])))


def _stamp(root: Path) -> list[str]:
    return os.fsdecode((root / _STAMP).read_bytes()).split("\n")


def is_stale(root: Path = CHECKOUT) -> bool:
    """An installed package never is."""
    try:
        return (root / "pyproject.toml").exists() and _stamp(root)[0] != checksum(root)
    except OSError:
        return True


def seems_changed(root: Path = CHECKOUT) -> bool:
    """Quick enough for every run. It sees that a file was replaced, as Git does it, but not that one was written to."""
    try:
        _, time, *folders = _stamp(root)
        return time != _time_of(folders, root)
    except (OSError, ValueError):
        return True
