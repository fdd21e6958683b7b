"""Writes generated files and compiles C, redoing only what changed."""

from __future__ import annotations

import hashlib
import os
import re
import shlex
import subprocess
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

COMMON_FLAGS = ("-std=gnu11", "-fPIC", "-fvisibility=hidden", "-fno-strict-aliasing", "-Wall", "-Wextra")


class BuildError(Exception):
    """The build cannot go on. The message names the cause."""


@dataclass(frozen=True)
class Unit:
    source: Path
    flags: tuple[str, ...] = ("-O2",)


def write(path: Path, text: str) -> Path:
    """Write a file unless it already holds this text."""
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    return path


class Toolchain:
    """The C compiler named by `CC`, with `CFLAGS` and `LDFLAGS`, and a cache of objects keyed by content."""

    def __init__(self, cache: Path, includes: Sequence[Path]) -> None:
        self.cache = cache
        self.includes = includes
        self.compiler = shlex.split(os.environ.get("CC", "cc"))
        self.user_flags = shlex.split(os.environ.get("CFLAGS", ""))
        cache.mkdir(parents=True, exist_ok=True)

    def link(self, library: Path, units: Sequence[Unit], flags: Sequence[str] = ()) -> None:
        """Compile the units on all cores, largest first, and link them into a shared library."""
        ordered = sorted(units, key=lambda unit: -unit.source.stat().st_size)
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            objects = sorted(map(str, pool.map(self._compile, ordered)))
        self._produce(library, ["-shared", *objects, *flags, *self._user_link_flags()])

    def link_program(self, program: Path, units: Sequence[Unit], flags: Sequence[str] = ()) -> None:
        self._produce(program, [*(str(self._compile(unit)) for unit in units), *flags, *self._user_link_flags()])

    def _user_link_flags(self) -> list[str]:
        return [*self.user_flags, *shlex.split(os.environ.get("LDFLAGS", ""))]

    def _compile(self, unit: Unit) -> Path:
        flags = [*COMMON_FLAGS, *unit.flags, *self.user_flags]
        digest = hashlib.sha256(repr([self.compiler, flags]).encode())
        for text in self._with_headers(unit.source, set()):
            digest.update(text)
        target = self.cache / f"{unit.source.stem}-{digest.hexdigest()[:20]}.o"
        if not target.exists():
            self._produce(target, [*flags, *(f"-I{folder}" for folder in self.includes), "-c", str(unit.source)])
        return target

    def _with_headers(self, source: Path, seen: set[Path]) -> list[bytes]:
        seen.add(source)
        texts = [source.read_bytes()]
        for name in re.findall(rb'^#include "(.+)"', texts[0][:8192], re.MULTILINE):
            candidates = (folder / name.decode() for folder in (source.parent, *self.includes))
            header = next((path for path in candidates if path.exists()), None)
            if header and header not in seen:
                texts += self._with_headers(header, seen)
        return texts

    def _produce(self, target: Path, arguments: list[str]) -> None:
        """Run the compiler and move its output in place, so that a process using the old file is unharmed."""
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=target.parent) as folder:
            output = Path(folder) / target.name
            try:
                status = subprocess.run([*self.compiler, *arguments, "-o", str(output)], check=False).returncode
            except FileNotFoundError:
                raise BuildError(f"no C compiler '{self.compiler[0]}': install one, or name it in CC") from None
            if status:
                raise BuildError(f"the C compiler failed on {target.name}")
            output.replace(target)
