"""The first stage: all that follows from the registry alone. After it, the package `vuids` can be imported."""

from __future__ import annotations

import dataclasses
import runpy

from ..generators import entry_points, facts, header, implicit_modules, layouts, source, spirv, stubs, tables
from ..registry import Registry
from ..registry.model import Handle
from .toolchain import write
from .workspace import C_SOURCES, INCLUDE, ROOT, VUIDS_GENERATED


def build(registry: Registry) -> None:
    from vulkan_object import get_vulkan_object

    slots, model = facts.Facts(registry), get_vulkan_object()
    implicit = implicit_modules.emit(slots)
    modules = {
        "__init__.py": source.module("What the build derives from the registry and the rules."),
        "capabilities.py": facts.emit(slots),
        "chains.py": tables.emit_chains(registry),
        "commands.py": tables.emit_commands(registry),
        "enumerants.py": facts.emit_enumerants(slots),
        "formats.py": tables.emit_formats(registry, model),
        "layouts.py": layouts.emit(registry, implicit.module_of_owner),
        "names.py": tables.emit_names(registry),
        "spirv.py": spirv.emit(slots, model),
        "sync.py": tables.emit_sync(registry, model),
        **implicit.files,
    }
    for name, text in modules.items():
        write(VUIDS_GENERATED / name, text)
    write(ROOT / "vuids" / "vk.py", stubs.emit_module(registry))

    bounds = {
        name: value for name, value in runpy.run_path(str(ROOT / "vuids/api/bounds.py")).items() if name.isupper()
    }
    write(INCLUDE / "vulkan.h", header.emit(registry))
    own_kinds = {name: Handle(name, "", False, "") for name in tables.OWN_KINDS}
    with_own_kinds = facts.Facts(dataclasses.replace(registry, handles=registry.handles | own_kinds))
    write(C_SOURCES / "numbers.h", entry_points.emit_numbers(with_own_kinds, bounds))
    write(C_SOURCES / "arguments.h", entry_points.emit_arguments(registry))
    write(C_SOURCES / "entry_points.c", entry_points.emit_entry_points(registry))
    write(C_SOURCES / "frequent_entry_points.c", entry_points.emit_frequent_entry_points(registry))
