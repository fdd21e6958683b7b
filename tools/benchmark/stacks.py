"""Runs a program under each of the compared sets of layers."""

from __future__ import annotations

import os
import re
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from .. import null_driver
from ..builder.snapshot import BuildError
from ..builder.toolchain import Toolchain, Unit
from ..builder.workspace import INCLUDE
from ..run import environment, journal
from ..run.errors import NOT_VALIDATED, Refusal

_SOURCES = Path(__file__).with_name("program")
_DRIVERS = Path("/usr/share/vulkan/icd.d")


class Stack(NamedTuple):
    title: str
    layer: str = ""
    variables: tuple[tuple[str, str], ...] = ()

    def having(self, title: str = "", **variables: str) -> Stack:
        return Stack(title or self.title, self.layer, (*self.variables, *variables.items()))

    @property
    def on_null_driver(self) -> Stack:
        return self.having(VK_ICD_FILENAMES=str(null_driver.MANIFEST), NULL_DRIVER=str(null_driver.LIBRARY))


BARE = Stack("no layer")
KHRONOS = Stack("Khronos", environment.KHRONOS_LAYER)
OURS = Stack("pyvalidation", environment.LAYER)
STACKS = BARE, KHRONOS, OURS
HAZARD_STACKS = (
    BARE,
    KHRONOS.having(VK_LAYER_ENABLES="VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT"),
    OURS.having(VK_PY_VALIDATION_VALIDATE_SYNC="true"),
)

Figures = dict[str, float]


def medians(stacks: Sequence[Stack], rounds: int, measure: Callable[[Stack], Figures]) -> list[Figures]:
    """Of each stack's figures. The stacks take turns, so that a busy spell hits them alike."""
    results = [[measure(stack) for stack in stacks] for _ in range(rounds)]
    return [
        {name: statistics.median(each[name] for each in runs) for name in runs[0]}
        for runs in zip(*results, strict=True)
    ]


class Bench:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.program = folder / "benchmark"
        lavapipe = os.pathsep.join(map(str, _DRIVERS.glob("lvp_icd*.json")))
        if not lavapipe:
            raise Refusal("the benchmark needs lavapipe (on Debian: mesa-vulkan-drivers)", NOT_VALIDATED)
        self._environment = {name: value for name, value in os.environ.items() if not name.startswith("VK_")}
        self._environment |= {"VK_ICD_FILENAMES": lavapipe, "VK_LAYER_SETTINGS_PATH": str(folder)}
        self._environment["XDG_CACHE_HOME"] = str(folder / "cache")
        self._environment.setdefault("XDG_RUNTIME_DIR", str(folder))
        try:
            units = [Unit(source) for source in _SOURCES.glob("*.c")]
            Toolchain(folder, [INCLUDE]).link_program(self.program, units, ["-pthread", "-ldl", "-l:libvulkan.so.1"])
        except BuildError as error:
            raise Refusal(f"cannot build the benchmark: {error}", NOT_VALIDATED) from None
        self._compile_shaders()

    def _compile_shaders(self) -> None:
        if not shutil.which("glslangValidator"):
            raise Refusal("the benchmark needs glslangValidator (on Debian: glslang-tools)", NOT_VALIDATED)
        for source in (*_SOURCES.glob("*.vert"), *_SOURCES.glob("*.frag")):
            command = ["glslangValidator", "--quiet", "-V", source, "-o", self._folder / f"{source.name}.spv"]
            subprocess.run(list(map(str, command)), check=True)

    def empty_caches(self) -> None:
        """Both layers remember which shaders were valid."""
        shutil.rmtree(self._folder / "cache", ignore_errors=True)
        (self._folder / "cache").mkdir()

    def figures(self, stack: Stack, *arguments: str, valid: bool = True) -> dict[str, float]:
        """What the benchmark's own program prints. A run that is not what it claims to be is refused."""
        output, findings, _ = self._run(stack, [str(self.program), *arguments], {})
        if valid and (findings or "VUID" in output or "SYNC-" in output):
            raise Refusal(f"{stack.title} objects to the benchmark: {(findings or [output])[0][:500]}", NOT_VALIDATED)
        figures = {name: float(value) for name, value in re.findall(r"(?m)^(.*)\t(.*)$", output)}
        if stack.layer and stack.layer not in figures:
            raise Refusal(f"the benchmark needs {stack.layer}, which did not load", NOT_VALIDATED)
        return {name: value for name, value in figures.items() if not name.startswith("VK_LAYER_")}

    def seconds(self, stack: Stack, command: Sequence[str], variables: Mapping[str, str]) -> float:
        return self._run(stack, command, variables)[2]

    def _run(self, stack: Stack, command: Sequence[str], variables: Mapping[str, str]) -> tuple[str, list[str], float]:
        """Our layer keeps a journal, as it does under `pyvalidation run`."""
        with tempfile.TemporaryDirectory(dir=self._folder) as scratch:
            chosen = {**self._environment, **variables, **dict(stack.variables)}
            chosen |= {"VK_INSTANCE_LAYERS": stack.layer, environment.JOURNAL: scratch}
            chosen |= environment.enabling(chosen) if stack.layer == OURS.layer else {}
            start = time.perf_counter()
            try:
                done = subprocess.run(
                    command, env=chosen, cwd=self._folder, capture_output=True, text=True, errors="replace"
                )
            except OSError as error:
                raise Refusal(f"the benchmark cannot run {command[0]}: {error.strerror}", NOT_VALIDATED) from None
            seconds = time.perf_counter() - start
            recordings = [journal.read(path) for path in journal.files(Path(scratch))]
        problems = [done.stderr or f"status {done.returncode}"] if done.returncode else []
        problems += [fault for each in recordings for fault in each.faults]
        if problems or (stack.layer == OURS.layer and not recordings):
            cause = problems[0] if problems else "the layer did not load"
            raise Refusal(f"{command[0]} failed under {stack.title}: {cause}", NOT_VALIDATED)
        return done.stdout, [finding.message for each in recordings for finding in each.findings.values()], seconds
