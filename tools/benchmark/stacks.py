"""Runs a program on lavapipe under each of the compared sets of layers."""

from __future__ import annotations

import os
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from ..builder.toolchain import BuildError, Toolchain, Unit
from ..builder.workspace import INCLUDE
from ..run import environment, journal
from ..run.errors import NOT_VALIDATED, Refusal

_SOURCES = Path(__file__).with_name("program")
_DRIVERS = Path("/usr/share/vulkan/icd.d")


class Stack(NamedTuple):
    title: str
    layer: str = ""
    disabled: str = ""


BARE = Stack("no layer")
KHRONOS = Stack("Khronos", environment.KHRONOS_LAYER)
KHRONOS_LITE = KHRONOS._replace(
    title="Khronos, no core checks", disabled="VK_VALIDATION_FEATURE_DISABLE_CORE_CHECKS_EXT"
)
OURS = Stack("pyvalidation", environment.LAYER)


class Bench:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._program = folder / "benchmark"
        lavapipe = os.pathsep.join(map(str, _DRIVERS.glob("lvp_icd*.json")))
        if not lavapipe:
            raise Refusal("the benchmark needs lavapipe (on Debian: mesa-vulkan-drivers)", NOT_VALIDATED)
        self._environment = {name: value for name, value in os.environ.items() if not name.startswith("VK_")}
        self._environment |= {"VK_ICD_FILENAMES": lavapipe, "VK_LAYER_SETTINGS_PATH": str(folder)}
        self._environment.setdefault("XDG_RUNTIME_DIR", str(folder))
        try:
            units = [Unit(source) for source in _SOURCES.glob("*.c")]
            Toolchain(folder, [INCLUDE]).link_program(self._program, units, ["-pthread", "-l:libvulkan.so.1"])
        except BuildError as error:
            raise Refusal(f"cannot build the benchmark: {error}", NOT_VALIDATED) from None

    def figures(self, stack: Stack, *arguments: str, valid: bool = True) -> dict[str, float]:
        """What the benchmark's own program prints. A run that is not what it claims to be is refused."""
        output, findings = self._run(stack, [str(self._program), *arguments], {})
        if valid and (findings or "VUID" in output):
            raise Refusal(f"{stack.title} objects to the benchmark: {findings or output}", NOT_VALIDATED)
        figures = {name: float(value) for name, _, value in (line.partition("\t") for line in output.splitlines())}
        if stack.layer and stack.layer not in figures:
            raise Refusal(f"the benchmark needs {stack.layer}, which did not load", NOT_VALIDATED)
        return {name: value for name, value in figures.items() if not name.startswith("VK_LAYER_")}

    def seconds(self, stack: Stack, command: Sequence[str], variables: Mapping[str, str]) -> float:
        start = time.perf_counter()
        self._run(stack, command, variables)
        return time.perf_counter() - start

    def _run(self, stack: Stack, command: Sequence[str], variables: Mapping[str, str]) -> tuple[str, list[str]]:
        """Our layer keeps a journal, as it does under `pyvalidation run`."""
        with tempfile.TemporaryDirectory(dir=self._folder) as scratch:
            chosen = {**self._environment, **variables, "VK_LAYER_DISABLES": stack.disabled}
            chosen |= {"VK_INSTANCE_LAYERS": stack.layer, environment.JOURNAL: scratch}
            chosen |= environment.enabling(chosen) if stack == OURS else {}
            try:
                done = subprocess.run(command, env=chosen, capture_output=True, text=True, errors="replace")
            except OSError as error:
                raise Refusal(f"the benchmark cannot run {command[0]}: {error.strerror}", NOT_VALIDATED) from None
            recordings = [journal.read(path) for path in journal.files(Path(scratch))]
        problems = [done.stderr or f"status {done.returncode}"] if done.returncode else []
        problems += [fault for each in recordings for fault in each.faults]
        if problems or (stack == OURS and not recordings):
            cause = problems[0] if problems else "the layer did not load"
            raise Refusal(f"{command[0]} failed under {stack.title}: {cause}", NOT_VALIDATED)
        return done.stdout, [finding.message for each in recordings for finding in each.findings.values()]
