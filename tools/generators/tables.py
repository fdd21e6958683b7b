"""Emits the plain tables: commands and handles, names of values, pNext chains, formats and synchronization."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from ..registry import Registry, Struct
from . import layouts, source, usage

STRICT, UNIQUE = 1, 2

# The loader adds these to the application's chains.
LOADER_LINKS = {
    "VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO": "VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO",
    "VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO": "VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO",
}
LINK_SIZE = 16
# Tracked like handles, though the application never sees them.
OWN_KINDS = ("Spirv", "Shader", "EmbeddedSampler")


def emit_commands(registry: Registry) -> str:
    entries: dict[str, tuple[int, ...]] = {}
    for number, (_, command) in enumerate(registry.entry_points):
        entries[command.name] = (*entries.get(command.name, ()), number)
    dispatchers = {name: registry.dispatcher(command) for name, command in registry.commands.items()}
    object_types = {int(registry.constants[each.object_type]): name for name, each in registry.handles.items()}
    queries = [
        name for name, handle in dispatchers.items() if handle == "VkPhysicalDevice" and name != "vkCreateDevice"
    ]
    return source.module(
        "The numbering of entry points and of kinds of handle.",
        "from ..api.tables import Table",
        source.sequence("ENTRY_NAMES", "tuple[str, ...]", (name for name, _ in registry.entry_points)),
        source.sequence("COMMAND_OF_ENTRY", "tuple[str, ...]", (command.name for _, command in registry.entry_points)),
        source.table("ENTRIES_OF_COMMAND", "dict[str, tuple[int, ...]]", entries),
        source.sequence(
            "INSTANCE_COMMANDS",
            "frozenset[str]",
            (name for name, handle in dispatchers.items() if not registry.is_device_level(handle)),
            "frozenset",
        ),
        source.sequence("PHYSICAL_DEVICE_QUERIES", "frozenset[str]", queries, "frozenset"),
        source.sequence("HANDLES", "tuple[str, ...]", (*registry.handles, *OWN_KINDS)),
        source.sequence("OBJECT_TYPES", "tuple[int, ...]", object_types),
        source.table("HANDLE_OF_OBJECT_TYPE", "Table[int, str]", object_types, "Table"),
    )


def emit_names(registry: Registry) -> str:
    enumerants = {
        name: {value: enumerant for enumerant, value in reversed(enum.values.items())}
        for name, enum in registry.enums.items()
    }
    return source.module(
        "Names for messages.",
        source.table("ENUMERANTS", "dict[str, dict[int, str]]", enumerants),
        source.table("BITS_OF_FLAGS", "dict[str, str]", {name: each.bits for name, each in registry.flags.items()}),
        source.table("ALIASES", "dict[str, str]", registry.aliases),
    )


def chain_guarantees(head: Struct) -> int:
    """The specification restricts the chain only of a structure that cannot itself be chained, and not of all those."""
    is_free = head.extends or any(member.name == "pNext" and not member.auto_validity for member in head.members)
    return 0 if is_free else STRICT | (UNIQUE if head.extended_by else 0)


def emit_chains(registry: Registry) -> str:
    structures = layouts.structure_types(registry)
    stypes = {each.name: stype for stype, each in structures.items()}
    links = {int(registry.constants[head]): int(registry.constants[link]) for head, link in LOADER_LINKS.items()}
    pairs = [
        (stype, stypes[name]) for stype, head in structures.items() for name in usage.chainable(registry, head.name)
    ]
    sizes = {stype: each.size for stype, each in structures.items()} | dict.fromkeys(links.values(), LINK_SIZE)
    repeatable = [stype for stype, each in structures.items() if each.allow_duplicate]
    return source.module(
        "What pNext chains may hold, by sType. A pair is the head's sType in the high half, and the link's in the low.",
        f"STRICT, UNIQUE = {STRICT}, {UNIQUE}",
        source.table(
            "HEADS", "dict[int, int]", {k: chain_guarantees(v) for k, v in structures.items() if not v.extends}
        ),
        source.table("SIZES", "dict[int, int]", sizes),
        source.sequence(
            "EXTENSIONS_OF", "frozenset[int]", (a << 32 | b for a, b in (*pairs, *links.items())), "frozenset"
        ),
        source.sequence("REPEATABLE", "frozenset[int]", (*repeatable, *links.values()), "frozenset"),
    )


class _Code(str):
    def __repr__(self) -> str:
        return self


def _row(row_type: str, *fields: object) -> _Code:
    return _Code(f"{row_type}({', '.join(map(repr, fields))})")


def emit_formats(registry: Registry, model: Any) -> str:
    """`model` is the VulkanObject of the package vulkan-object."""
    classes = list(dict.fromkeys(each.className for each in model.formats.values()))
    rows = {0: _row("Format", "VK_FORMAT_UNDEFINED", 0, 0, 1, 1, 1, 1, "", "", (), ())}
    for name, each in model.formats.items():
        if name not in registry.constants:
            continue
        components = (
            _row("Component", c.type, int(c.bits) if c.bits.isdigit() else 0, c.numericFormat) for c in each.components
        )
        planes = (_row("Plane", p.widthDivisor, p.heightDivisor, registry.constants[p.compatible]) for p in each.planes)
        rows[int(registry.constants[name])] = _row(
            "Format",
            name,
            classes.index(each.className) + 1,
            each.blockSize,
            each.texelsPerBlock,
            *map(int, each.blockExtent or (1, 1, 1)),
            each.compressed or "",
            each.chroma or "",
            tuple(components),
            tuple(planes),
        )
    return source.module(
        "The properties of each VkFormat.",
        "from ..api.tables import Component, Format, Plane, Table",
        source.table("FORMATS", "Table[int, Format]", rows, "Table"),
    )


def _logical_order(registry: Registry, model: Any) -> tuple[dict[int, int], dict[int, int]]:
    """By stage, those up to it and those from it on. A stage that has no place in the order is on both sides."""
    earlier: dict[int, int] = defaultdict(int)
    later: dict[int, int] = defaultdict(int)
    for pipeline in model.syncPipeline:
        stages = [(int(registry.constants[each.value]), each.order is not None) for each in pipeline.stages]
        for (first, first_floats), (second, second_floats) in itertools.combinations_with_replacement(stages, 2):
            earlier[second] |= first
            later[first] |= second
            if first_floats or second_floats:
                earlier[first] |= second
                later[second] |= first
    return earlier, later


def emit_sync(registry: Registry, model: Any) -> str:
    def mask(flags: Iterable[Any] | None, unrestricted: bool) -> int:
        values = {int(registry.constants[getattr(flag, "name", flag)]) for flag in flags or ()}
        return 0 if unrestricted else sum(values)

    earlier, later = _logical_order(registry, model)
    stages = {
        each.flag.value: _row(
            "Stage",
            mask(each.support.queues, each.support.max),
            mask(each.equivalent.stages, each.equivalent.max),
            earlier[each.flag.value],
            later[each.flag.value],
        )
        for each in model.syncStage
        if each.flag.value
    }
    names = {each.flag.name for each in model.syncAccess}
    catch_alls = {
        f"VK_ACCESS_2_MEMORY_{kind}_BIT": mask((name for name in names if f"_{kind}_" in name), False)
        for kind in ("READ", "WRITE")
    }
    accesses = {
        each.flag.value: _row(
            "Access",
            mask(each.support.stages, each.support.max),
            catch_alls.get(each.flag.name) or mask(each.equivalent.accesses, each.equivalent.max),
        )
        for each in model.syncAccess
        if each.flag.value
    }
    return source.module(
        "Which queues each VkPipelineStageFlagBits2 needs, and which stages each VkAccessFlagBits2 does.",
        "from ..api.tables import Access, Stage, Table",
        source.table("STAGES", "Table[int, Stage]", stages, "Table"),
        source.table("ACCESSES", "Table[int, Access]", accesses, "Table"),
    )
