"""Turns return addresses into files and lines, with the machine's `addr2line`."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from .findings import Address, Finding, Source
from .text import encodable

# Both speak the same dialect. LLVM's is much faster on large programs, and reads split debug information.
_PROGRAMS = ("llvm-addr2line", "addr2line")
_PATIENCE = 300  # seconds, for one module
_LOCATION = re.compile(r"(.+):([1-9]\d*)(?: \(discriminator \d+\))?")
_BINDINGS = re.compile(r"(^|/)vulkan(_\w+)?\.(hpp|cppm)$|/ash-[\d.]+/src/")

MISSING = "call sites have no file and line, as there is no addr2line on PATH: install binutils or LLVM"


class Symbolizer:
    def __init__(self) -> None:
        self.programs = [path for name in _PROGRAMS if (path := shutil.which(name))]
        self._known: dict[Address, Source | None] = {}

    def locate(self, findings: Sequence[Finding]) -> list[Finding]:
        """The findings, with a source wherever there is debug information."""
        wanted = defaultdict(set)
        for finding in findings:
            if finding.address and finding.address not in self._known:
                wanted[finding.address.module].add(finding.address.offset)
        for module, offsets in wanted.items():
            sources = self._look_up(module, offsets)
            self._known.update({Address(module, offset): sources.get(offset) for offset in offsets})
        return [replace(each, source=self._known[each.address]) if each.address else each for each in findings]

    def _look_up(self, module: str, offsets: Iterable[int]) -> dict[int, Source]:
        # A return address may belong to the next line; the byte before it is part of the call.
        request = "".join(f"{offset - 1:#x}\n" for offset in offsets if offset).encode()
        offline = {name: value for name, value in os.environ.items() if name != "DEBUGINFOD_URLS"}
        for program in self.programs:
            command = [program, "-a", "-f", "-i", "-C", "-e", module]
            try:
                done = subprocess.run(command, input=request, capture_output=True, env=offline, timeout=_PATIENCE)
            except (OSError, subprocess.TimeoutExpired):
                continue
            if sources := _parse(encodable(os.fsdecode(done.stdout))):
                return sources
        return {}


def _parse(output: str) -> dict[int, Source]:
    """Each address is followed by a function and a location for each inlined frame, innermost first."""
    sources = {}
    _, *parts = re.split(r"^(0x[0-9a-f]+)\n", output, flags=re.MULTILINE)
    for address, block in zip(parts[::2], parts[1::2], strict=True):
        lines = block.split("\n")
        frames = [
            Source(os.path.normpath(location[1]), int(location[2]), "" if function == "??" else function)
            for function, line in zip(lines[::2], lines[1::2], strict=False)
            if (location := _LOCATION.fullmatch(line))
        ]
        if frames:
            own = (frame for frame in frames if not _BINDINGS.search(frame.file))
            sources[int(address, 16) + 1] = next(own, frames[0])
    return sources
