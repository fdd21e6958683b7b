"""The checks of `pyvalidation doctor`, each with the fix for its fault."""

from __future__ import annotations

import ctypes
import importlib.metadata
import json
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from ... import layer
from ...layer import settings, spirv_tools
from ...layer.typos import typos
from ..run import environment, journal, registration, specification, symbols
from . import freshness, probe

OK, NOTE, FAULT = "ok", "note", "fault"

_OLDEST_LOADER = (1, 3, 207)  # the first to read VK_ADD_LAYER_PATH


class Verdict(NamedTuple):
    subject: str
    level: str
    text: str
    fix: str = ""


def examine(current: Mapping[str, str]) -> Iterator[Verdict]:
    if not (layer.MANIFEST.exists() and probe.PROGRAM.exists()):
        yield Verdict("package", FAULT, "it is not built", "Install it with pip.")
        return
    yield Verdict("package", OK, f"{layer.VERSION} in {layer.MANIFEST.parents[2]}")
    if freshness.is_stale():
        yield Verdict("build", FAULT, freshness.STALE, "Run `make build`.")
    unlayered = {name: value for name, value in current.items() if name != "VK_INSTANCE_LAYERS"}
    system = probe.ask(unlayered)
    yield _loader(system)
    if system.loader:
        yield _drivers(system)
        yield from _self_test(unlayered)
        yield _khronos(unlayered)
    yield _shader_validator()
    yield from _settings(current)
    yield from _registration(current)
    yield from _conveniences(current)


def _loader(system: probe.Answer) -> Verdict:
    if not system.loader:
        return Verdict("loader", FAULT, str(system.obstacle), "Install it (on Debian: libvulkan1).")
    if tuple(map(int, system.loader.split("."))) < _OLDEST_LOADER:
        fix = "Upgrade it, or run `pyvalidation install`."
        return Verdict("loader", NOTE, f"{system.loader}, which does not read VK_ADD_LAYER_PATH", fix)
    return Verdict("loader", OK, system.loader)


def _drivers(system: probe.Answer) -> Verdict:
    if system.gpus:
        return Verdict("drivers", OK, "; ".join(system.gpus))
    fix = "Install a driver (on Debian, mesa-vulkan-drivers has one for the CPU), or use --driver null."
    return Verdict("drivers", NOTE, (system.obstacle or "no driver offers a GPU").partition(";")[0], fix)


def _self_test(current: Mapping[str, str]) -> Iterator[Verdict]:
    """A C program breaks a rule on the null driver. The user's settings could hide the finding, so they stay out."""
    plain = {name: value for name, value in current.items() if not name.upper().startswith(settings.VARIABLE_PREFIX)}
    with tempfile.TemporaryDirectory(prefix="pyvalidation-") as scratch:
        plain |= environment.enabling(plain, driver="null")
        plain |= {environment.JOURNAL: scratch, "VK_LAYER_SETTINGS_PATH": scratch}
        answer = probe.ask(plain, layer.NAME, offend=True)
        recordings = [journal.read(path) for path in journal.files(Path(scratch))]
    faults = [fault for recording in recordings for fault in recording.faults]
    found = {finding.vuid for recording in recordings for finding in recording.findings.values()}
    if answer.obstacle:
        fix = "Run a Vulkan program with VK_LOADER_DEBUG=error,layer to hear the loader's reason."
        yield Verdict("self-test", FAULT, answer.obstacle, fix)
    elif faults:
        cause, _, fix = faults[0].rpartition("because ")[2].partition(". ")
        yield Verdict("libpython", FAULT, cause, fix)
    else:
        yield Verdict("libpython", OK, "the layer starts its interpreter in a C program")
        if found == {probe.OFFENCE}:
            yield Verdict("self-test", OK, f"a deliberate mistake was reported as {probe.OFFENCE}")
        else:
            text = f"expected {probe.OFFENCE}, but got {', '.join(sorted(found)) or 'nothing'}"
            yield Verdict("self-test", FAULT, text, "Install pyvalidation again.")


def _shader_validator() -> Verdict:
    try:
        ctypes.CDLL(str(spirv_tools.installed()))
    except importlib.metadata.PackageNotFoundError:
        needs = (each.partition(";")[0] for each in importlib.metadata.requires("vk-pyvalidation") or ())
        pinned = next((each for each in needs if each.startswith(spirv_tools.PACKAGE)), spirv_tools.PACKAGE)
        fix = f"Install {pinned.strip()} beside pyvalidation. Where it has no wheel, that takes a C++ compiler."
        return Verdict("SPIRV-Tools", FAULT, "it is missing, so a run that creates a shader ends with status 3", fix)
    except OSError as error:
        return Verdict("SPIRV-Tools", FAULT, str(error), "Install what it names (on Debian: libstdc++6).")
    return Verdict("SPIRV-Tools", OK, importlib.metadata.version(spirv_tools.PACKAGE))


def _khronos(current: Mapping[str, str]) -> Verdict:
    on_null_driver = {**current, **environment.selecting("null")}
    if probe.ask(on_null_driver, environment.KHRONOS_LAYER).obstacle:
        fix = "For --khronos, install the Vulkan SDK (on Debian: vulkan-validationlayers)."
        return Verdict("Khronos layer", NOTE, "it cannot be loaded", fix)
    return Verdict("Khronos layer", OK, "available for --khronos")


def _settings(current: Mapping[str, str]) -> Iterator[Verdict]:
    chosen, problems = settings.load(current, {})
    problems += [f"there is no rule file {path}" for path in chosen.rules if not Path(path).is_file()]
    for problem in problems:
        yield Verdict("settings", FAULT, problem, "Correct or remove that setting.")
    for remark in typos(settings.named_filters(chosen)):
        yield Verdict("settings", NOTE, f"message_id_filter: {remark}")
    if not problems:
        yield Verdict("settings", OK, settings.find_file(current) or f"no {settings.FILE_NAME}")


def _registration(current: Mapping[str, str]) -> Iterator[Verdict]:
    path = registration.manifest_path(current)
    if not path.exists():
        return
    try:
        is_current = json.loads(path.read_bytes()) == registration.manifest()
    except (OSError, ValueError):
        is_current = False
    if is_current:
        yield Verdict("registration", OK, str(path))
    else:
        fix = "Run `pyvalidation install` to register this one, or `pyvalidation uninstall`."
        yield Verdict("registration", NOTE, f"{path} is for another installation", fix)


def _conveniences(current: Mapping[str, str]) -> Iterator[Verdict]:
    if programs := symbols.Symbolizer().programs:
        yield Verdict("symbolizer", OK, str(programs[0]))
    else:
        yield Verdict("symbolizer", NOTE, "none, so findings have no file and line", "Install binutils or llvm.")
    if statements := specification.installed(current):
        yield Verdict("specification", OK, f"findings quote {statements}")
    else:
        fix = "For quotations, install the Vulkan SDK (on Debian: libvulkan-dev)."
        yield Verdict("specification", NOTE, "no validusage.json", fix)
