"""Generates and compiles the null driver, and writes its manifest."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from pathlib import Path

from ..builder import workspace
from ..builder.toolchain import Toolchain, Unit, write
from ..registry import Registry
from . import LIBRARY, MANIFEST, answers, commands, formats

CORE = Path(__file__).resolve().parent / "core"
SOURCES = workspace.C_SOURCES / "null_driver"


def build(registry: Registry) -> None:
    core = sorted(CORE.glob("*.c"))
    core_text = "".join(source.read_text(encoding="utf-8") for source in core)
    hand_written = re.findall(r"^\w+ null_(vk\w+)\(", core_text, re.MULTILINE)
    _write("generated.h", ["#pragma once", *commands.declare(registry, hand_written), *answers.declare(registry)])
    include = '#include "driver.h"'
    generated = [
        _write("commands.c", [include, *commands.emit(registry, hand_written)]),
        _write("answers.c", [include, *answers.emit(registry), *formats.emit(registry)]),
    ]
    units = [Unit(source, ("-O1", "-Wno-unused-parameter")) for source in core]
    units += [Unit(source, ("-O0",)) for source in generated]
    toolchain = Toolchain(workspace.toolchain().cache, [workspace.INCLUDE, SOURCES, CORE])
    toolchain.link(LIBRARY, units, ["-pthread", "-Wl,-z,nodelete"])
    driver = {"library_path": f"./{LIBRARY.name}", "api_version": ".".join(map(str, registry.version))}
    write(MANIFEST, json.dumps({"file_format_version": "1.0.0", "ICD": driver}, indent=4) + "\n")


def _write(name: str, lines: Iterable[str]) -> Path:
    return write(SOURCES / name, "\n".join(["/* Generated from vk.xml. */", *lines, ""]))
