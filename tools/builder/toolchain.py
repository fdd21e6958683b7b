"""Writes generated files and compiles C, redoing only what changed."""

from __future__ import annotations

import hashlib
import os
import re
import shlex
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from .snapshot import BuildError, Snapshot

COMMON_FLAGS = ("-std=gnu11", "-fPIC", "-fvisibility=hidden", "-fno-strict-aliasing", "-Wall", "-Wextra")


class _Crash(BuildError):
    """The compiler died of a signal."""


@dataclass(frozen=True)
class Unit:
    source: Path
    flags: tuple[str, ...] = ("-O2",)
    header: Path | None = None  # what it includes first, as many do: that is parsed once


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
        self.rule_flags = shlex.split(os.environ.get("PYVALIDATION_RULE_CFLAGS", ""))  # for the translated rules alone
        self._digests: dict[Path, bytes] = {}
        self._inputs: dict[Path, set[Path]] = {}  # of a file: itself, and the headers that it includes
        self._snapshot = Snapshot()
        self._precompiling = threading.Lock()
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
        flags = [*COMMON_FLAGS, *unit.flags, *(self.rule_flags if unit.header else ()), *self.user_flags]
        target = self.cache / f"{unit.source.stem}-{self._key(unit.source, flags)}.o"
        if not target.exists():
            folders = [self._precompile(unit.header, flags), *self.includes] if unit.header else self.includes
            arguments = [*flags, *(f"-I{folder}" for folder in folders), "-c", str(unit.source)]
            try:
                self._produce(target, arguments, self._inputs[unit.source])
            except _Crash:  # as the optimiser of Clang 22 does on one guard
                print(f"pyvalidation: compiling {unit.source.name} again, unoptimised", file=sys.stderr)
                self._produce(target, [*arguments, "-O0"], self._inputs[unit.source])
        return target

    def _precompile(self, header: Path, flags: list[str]) -> Path:
        """The folder in which the compiler finds the result. One that cannot use it reads the header itself."""
        target = self.cache / f"{header.stem}-{self._key(header, flags)}" / f"{header.name}.gch"
        with self._precompiling:
            if not target.exists():
                includes = (f"-I{folder}" for folder in self.includes)
                self._produce(target, [*flags, "-w", *includes, "-x", "c-header", str(header)], self._inputs[header])
        return target.parent

    def _key(self, source: Path, flags: list[str]) -> str:
        return hashlib.sha256(repr([self.compiler, flags]).encode() + self._digest(source)).hexdigest()[:20]

    def _digest(self, source: Path) -> bytes:
        """Of a file and the headers of ours that it includes."""
        if source not in self._digests:
            self._snapshot.add(source)
            digest, inputs = hashlib.sha256(text := source.read_bytes()), {source}
            for name in re.findall(rb'^#include "(.+)"', text, re.MULTILINE):
                candidates = (folder / name.decode() for folder in (source.parent, *self.includes))
                if header := next((path for path in candidates if path.exists()), None):
                    digest.update(self._digest(header))
                    inputs |= self._inputs[header]
            self._inputs[source] = inputs
            self._digests[source] = digest.digest()
        return self._digests[source]

    def _produce(self, target: Path, arguments: list[str], inputs: Iterable[Path] = ()) -> None:
        """Run the compiler and move its output in place, so that a process using the old file is unharmed."""
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=target.parent) as folder:
            output = Path(folder) / target.name
            try:
                status = subprocess.run([*self.compiler, *arguments, "-o", str(output)], check=False).returncode
            except FileNotFoundError:
                raise BuildError(f"no C compiler '{self.compiler[0]}': install one, or name it in CC") from None
            if status < 0 or status > 128:
                raise _Crash(f"the C compiler crashed on {target.name}")
            if status:
                raise BuildError(f"the C compiler failed on {target.name}")
            self._snapshot.require_unchanged(inputs)
            output.replace(target)
