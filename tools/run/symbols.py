"""Turns return addresses into files and lines, with the machine's `addr2line`."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
from collections import defaultdict
from collections.abc import Collection, Iterable

from .findings import Address, Frame, Source
from .text import encodable

# Both speak the same dialect. LLVM's is much faster on large programs, and reads split debug information.
_PROGRAMS = ("llvm-addr2line", "addr2line")
_PATIENCE = 300  # seconds, for one module
_LOCATION = re.compile(r"(.+):([1-9]\d*)(?: \(discriminator \d+\))?")

MISSING = "call sites have no file and line, as there is no addr2line on PATH: install binutils or LLVM"


class Symbolizer:
    def __init__(self) -> None:
        self.programs = [path for name in _PROGRAMS if (path := shutil.which(name))]
        self._known: dict[Address, list[Frame]] = {}

    def learn(self, frames: Iterable[Frame]) -> None:
        """Look many addresses up at once: each module's debug information is then read once."""
        wanted = defaultdict(set)
        for frame in frames:
            if frame.address and frame.address not in self._known:
                wanted[frame.address.module].add(frame.address)
        for module, addresses in wanted.items():
            self._known.update(self._look_up(module, addresses))

    def expanded(self, frames: Iterable[Frame]) -> list[Frame]:
        """Frames that it has learned, with their sources, and with one more for each inlined call."""
        return [each for frame in frames for each in (self._known[frame.address] if frame.address else [frame])]

    def _look_up(self, module: str, addresses: Collection[Address]) -> dict[Address, list[Frame]]:
        found = {address: [Frame(None, address)] for address in addresses}

        def lineless() -> list[Address]:
            return [address for address, frames in found.items() if not frames[0].source and address.offset]

        for program in self.programs:
            if missing := lineless():
                found |= _ask(program, module, missing)
        if self.programs and (missing := lineless()):
            from .line_tables import lines_at  # slow to import

            lines = lines_at(module, [address.offset - 1 for address in missing])
            for address in missing:
                if line := lines.get(address.offset - 1):
                    (frame,) = found[address]
                    found[address] = [frame._replace(source=Source(*line, frame.function))]
        return found


def _ask(program: str, module: str, addresses: Iterable[Address]) -> dict[Address, list[Frame]]:
    # A return address may belong to the next line; the byte before it is part of the call.
    request = "".join(f"{address.offset - 1:#x}\n" for address in addresses).encode()
    offline = {name: value for name, value in os.environ.items() if name != "DEBUGINFOD_URLS"}
    command = [program, "-a", "-f", "-i", "-C", "-e", module]
    try:
        done = subprocess.run(command, input=request, capture_output=True, env=offline, timeout=_PATIENCE)
    except (OSError, subprocess.TimeoutExpired):
        return {}
    _, *parts = re.split(r"^(0x[0-9a-f]+)\n", encodable(os.fsdecode(done.stdout)), flags=re.MULTILINE)
    answered = [Address(module, int(offset, 16) + 1) for offset in parts[::2]]
    return {address: _frames(address, block) for address, block in zip(answered, parts[1::2], strict=True)}


def _frames(address: Address, answer: str) -> list[Frame]:
    """An answer has a function and a location for each inlined frame, innermost first."""
    lines = answer.split("\n")
    functions = ["" if name == "??" else name for name in lines[:-1:2]]
    frames = [
        Frame(Source(os.path.normpath(location[1]), int(location[2]), function), address, function)
        for function, line in zip(functions, lines[1::2], strict=False)
        if (location := _LOCATION.fullmatch(line))
    ]
    return frames or [Frame(None, address, functions[-1] if functions else "")]
