"""The registry's tables of capabilities, with slots and offsets in place of names, as compiled code can use them."""

import struct
from collections.abc import Iterable, Iterator
from string import ascii_uppercase
from typing import NamedTuple

from ..api.views import view_class
from ..generated import capabilities as tables

# Features that became part of a core structure, and that the extension alone still switches on.
_IMPLIED_FEATURES = {
    "VK_KHR_shader_draw_parameters": ("shaderDrawParameters",),
    "VK_KHR_draw_indirect_count": ("drawIndirectCount",),
    "VK_KHR_sampler_mirror_clamp_to_edge": ("samplerMirrorClampToEdge",),
    "VK_EXT_descriptor_indexing": ("descriptorIndexing",),
    "VK_EXT_sampler_filter_minmax": ("samplerFilterMinmax",),
    "VK_EXT_shader_viewport_index_layer": ("shaderOutputViewportIndex", "shaderOutputLayer"),
    "VK_KHR_push_descriptor": ("pushDescriptor",),
}


class Interface(NamedTuple):
    """An extension or a version."""

    slot: int
    listed_slot: int
    version: int  # 0 for an extension
    of_device: bool
    successors: tuple[int, ...]  # what it was promoted to, and what that was


class Limit(NamedTuple):
    offset: int
    code: str  # the struct module's
    length: int
    slot: int


class Properties(NamedTuple):
    stype: int
    size: int
    providers: tuple[int, ...]
    limits: tuple[Limit, ...]


def _slots(names: Iterable[str]) -> tuple[int, ...]:
    return tuple(tables.EXTENSIONS[name] for name in names if name in tables.EXTENSIONS)


def _successors(name: str) -> Iterator[str]:
    while name := tables.PROMOTIONS.get(name, ""):
        yield name


def _spellings(structure: str) -> Iterator[tuple[str, str]]:
    """Each member under its own name, and with the structure's vendor suffix."""
    suffixes = dict.fromkeys(["", structure[len(structure.rstrip(ascii_uppercase)) :]])
    return ((member + suffix, member) for member in view_class(structure)._members for suffix in suffixes)


def _features(structure: str) -> tuple[tuple[int, int], ...]:
    members = view_class(structure)._members
    known = ((name, member) for name, member in _spellings(structure) if name in tables.FEATURES)
    return tuple((members[member][0], tables.FEATURES[name]) for name, member in known)


def limits_of(structure: str) -> tuple[Limit, ...]:
    found = []
    for name, member in _spellings(structure):
        offset, form = view_class(structure)._members[member]
        if name not in tables.LIMITS or form[0] not in ("number", "fixed", "struct"):
            continue
        if form[0] == "struct":
            code, count = "I", len(view_class(form[1])._members)
        else:
            code, count = (form[1], 1) if form[0] == "number" else (form[1][1], form[3])
        slot, _, expected = tables.LIMITS[name]
        if count == max(expected, 1):  # vendors may give one name different shapes
            found.append(Limit(offset, code, count, slot))
    return tuple(found)


def _stype(structure: str) -> int:
    return view_class(structure)._stype or 0


INTERFACES = tuple(
    Interface(
        slot,
        tables.LISTED_EXTENSIONS[name],
        tables.VERSIONS.get(name, 0),
        name in tables.DEVICE_EXTENSIONS,
        _slots(_successors(name)),
    )
    for name, slot in tables.EXTENSIONS.items()
)
ENTRY_PROVIDERS = tuple(map(_slots, tables.ENTRY_PROVIDERS))
CONDITIONS = tuple(map(_slots, tables.CONDITIONS))
MASKS = tuple(tables.MASKS.values())

IMPLIED_FEATURES = tuple(
    (tables.EXTENSIONS[extension], tables.FEATURES[name])
    for extension, names in _IMPLIED_FEATURES.items()
    for name in names
)
CORE_FEATURES = _features("VkPhysicalDeviceFeatures")
"""The offset and the slot of each."""
CHAINED_FEATURES = {_stype(name): _features(name) for name in sorted(tables.FEATURE_STRUCTURES) if _stype(name)}
"""The same, by sType."""

PROPERTIES = tuple(
    Properties(_stype(name), view_class(name)._size, _slots(providers), limits_of(name))
    for name, providers in tables.PROPERTY_STRUCTURES.items()
)
NUMBER_SIZES = tuple((code, struct.calcsize(code)) for code in "BHiIqQf")
