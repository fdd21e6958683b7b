"""Emits vulkan.h: the types, constants and prototypes of every platform, with no other header needed."""

from __future__ import annotations

from collections.abc import Iterator

from ..registry import Command, Registry, abi

_INTEGERS = {"i": "int32_t", "I": "uint32_t", "Q": "uint64_t"}

_PREAMBLE = """\
/* Generated from vk.xml. */
#pragma once
#include <stddef.h>
#include <stdint.h>

#define VKAPI_ATTR
#define VKAPI_CALL
#define VKAPI_PTR
#define VK_NULL_HANDLE NULL
#define VK_MAKE_API_VERSION(variant, major, minor, patch) \\
    ((uint32_t)(variant) << 29 | (uint32_t)(major) << 22 | (uint32_t)(minor) << 12 | (uint32_t)(patch))
"""


def parameter_list(command: Command) -> str:
    return ", ".join(param.declaration for param in command.params) or "void"


def declarations(registry: Registry) -> Iterator[str]:
    """Every type, and a `PFN_` type for every command, in C that cffi reads too."""
    for name, c_type in registry.scalars.items():
        yield f"typedef {c_type} {name};"
    for name in sorted(registry.opaque):
        yield f"typedef struct {name} {name};"
    for name in registry.handles:
        yield f"typedef struct {name}_T *{name};"
    for name in (*registry.enums, *registry.flags):
        yield f"typedef {_INTEGERS[abi.scalar_code(registry, name)]} {name};"
    for name, owner in registry.structs.items():
        yield f"typedef {'union' if owner.union else 'struct'} {name} {name};"
    for name, callback in registry.callbacks.items():
        yield f"typedef {callback.result} (*{name})({parameter_list(callback)});"
    for name, owner in registry.structs.items():
        members = "".join(f"    {member.declaration};\n" for member in owner.members)
        yield f"{'union' if owner.union else 'struct'} {name} {{\n{members}}};"
    for alias, name in registry.aliases.items():
        if name not in registry.commands:
            yield f"typedef {name} {alias};"
    for name, command in registry.entry_points:
        yield f"typedef {command.result} (*PFN_{name})({parameter_list(command)});"


def _constants(registry: Registry) -> Iterator[str]:
    yield f"#define VK_HEADER_VERSION_COMPLETE VK_MAKE_API_VERSION(0, {', '.join(map(str, registry.version))})"
    for version in registry.versions:
        major, minor = version.split("_")[-2:]
        yield f"#define VK_API_VERSION_{major}_{minor} VK_MAKE_API_VERSION(0, {major}, {minor}, 0)"
    for name, value in registry.constants.items():
        suffix = "f" if isinstance(value, float) else "ull" if value >= 1 << 32 else "u" if value >= 1 << 31 else ""
        yield f"#define {name} ({value}{suffix})"


def emit(registry: Registry) -> str:
    prototypes = (f"{command.result} {name}({parameter_list(command)});" for name, command in registry.entry_points)
    lines = [_PREAMBLE, *_constants(registry), *declarations(registry), "#ifndef VK_NO_PROTOTYPES", *prototypes]
    return "\n".join([*lines, "#endif", ""])
