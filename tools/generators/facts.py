"""Emits capabilities.py: the slot of each fact about a device, and what is needed to fill them in."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator
from string import ascii_uppercase

from ..registry import Enum, Member, Registry, Struct, abi
from . import source

UNDEFINED, ALWAYS = 0, 1  # the first two conditions

# Structures of limits that are not part of the VkPhysicalDeviceProperties2 chain.
OTHER_LIMITS = ("VkPhysicalDeviceLimits", "VkPhysicalDeviceSparseProperties", "VkDeviceGeneratedCommandsLimitsNVX")
OTHER_FEATURES = ("VkPhysicalDeviceFeatures",)


def _named_members(structures: list[Struct]) -> Iterator[tuple[str, Member]]:
    """Each member by its name, and by its name and vendor where several structures share it."""
    uses = Counter(member.name for structure in structures for member in structure.members)
    for structure in structures:
        vendor = vendor_of(structure.name)
        for member in structure.members:
            if member.name not in ("sType", "pNext") and not member.pointers:
                yield member.name, member
                if vendor and uses[member.name] > 1:
                    yield member.name + vendor, member


class Facts:
    """Numbers the slots. Conditions come first, so that a condition's number is its slot."""

    def __init__(self, registry: Registry) -> None:
        self.registry = registry
        self.conditions: dict[tuple[str, ...], int] = {("<undefined>",): UNDEFINED, (): ALWAYS}
        self.enumerants = {name: self._conditions_of(enum) for name, enum in registry.enums.items()}
        slots = itertools.count(len(self.conditions))
        self.masks = {name: next(slots) for name, enum in registry.enums.items() if enum.bitmask}
        self.extensions = {name: next(slots) for name in (*registry.versions, *registry.extensions)}
        self.listed = {name: next(slots) for name in self.extensions}
        self.feature_structures = self._extending("VkPhysicalDeviceFeatures2", OTHER_FEATURES)
        self.features = {name: next(slots) for name in dict(_named_members(self.feature_structures))}
        self.limits: dict[str, tuple[int, str, int]] = {}
        free = next(slots)
        for name, member in _named_members(self._extending("VkPhysicalDeviceProperties2", OTHER_LIMITS)):
            if name not in self.limits and (shape := self._shape(member)):
                self.limits[name] = free, *shape
                free += 1 + max(shape[1], 1)
        self.hazards = free  # of an instance: the setting `validate_sync`
        self.first_entry = free + 1
        self.count = self.first_entry + len(registry.entry_points)

    def _conditions_of(self, enum: Enum) -> dict[int, int]:
        keys = {
            value: () if "VK_VERSION_1_0" in each else tuple(sorted(each)) for value, each in enum.providers.items()
        }
        return {value: self.conditions.setdefault(key, len(self.conditions)) for value, key in keys.items()}

    def _extending(self, head: str, others: tuple[str, ...]) -> list[Struct]:
        return [self.registry.structs[name] for name in (*others, *self.registry.structs[head].extended_by)]

    def _shape(self, member: Member) -> tuple[str, int] | None:
        """The struct code and count of a limit that is a number, or a few of them."""
        if member.type in ("VkExtent2D", "VkExtent3D"):
            return "I", len(self.registry.structs[member.type].members)
        if member.type in self.registry.structs or (member.dimensions and member.dimensions[0] > 4):
            return None
        return abi.scalar_code(self.registry, member.type), member.dimensions[0] if member.dimensions else 0

    def bits(self, name: str) -> tuple[tuple[int, int], ...]:
        """Each defined bit with its condition. A bit that only a combined value covers is not defined."""
        return tuple((value, condition) for value, condition in self.enumerants[name].items() if value.bit_count() == 1)

    def catch_all(self, name: str) -> tuple[int, int] | None:
        """A value such as VK_SHADER_STAGE_ALL, and those of its bits that have no name of their own."""
        named = sum(bit for bit, _ in self.bits(name))
        return next(((value, value & ~named) for value in self.enumerants[name] if value & ~named), None)

    def entry_providers(self) -> list[tuple[str, ...]]:
        """The loader may call an instance-level command by another of its names than the application did."""
        registry = self.registry
        names = (
            [name] if registry.is_device_level(registry.dispatcher(command)) else command.names
            for name, command in registry.entry_points
        )
        return [tuple(sorted({each for name in group for each in registry.providers.get(name, ())})) for group in names]


def vendor_of(name: str) -> str:
    """The capitals that end a name, as "KHR"."""
    return name[len(name.rstrip(ascii_uppercase)) :]


def version_number(name: str) -> int:
    major, minor = map(int, name.split("_")[-2:])
    return major << 22 | minor << 12


def emit(facts: Facts) -> str:
    registry = facts.registry
    promotions = {name: each.promoted_to for name, each in registry.extensions.items() if each.promoted_to}
    dependencies = {name: each.depends for name, each in registry.extensions.items() if each.depends}
    properties = registry.structs["VkPhysicalDeviceProperties2"].extended_by
    return source.module(
        "The slots of a device's facts.",
        f"HAZARDS_SLOT = {facts.hazards}",
        f"FIRST_ENTRY_SLOT = {facts.first_entry}",
        source.table("VERSIONS", "dict[str, int]", {name: version_number(name) for name in registry.versions}),
        source.table("EXTENSIONS", "dict[str, int]", facts.extensions),
        source.table("LISTED_EXTENSIONS", "dict[str, int]", facts.listed),
        source.table("FEATURES", "dict[str, int]", facts.features),
        source.table("LIMITS", "dict[str, tuple[int, str, int]]", facts.limits),
        source.table(
            "MASKS",
            "dict[str, tuple[int, tuple[tuple[int, int], ...]]]",
            {name: (slot, facts.bits(name)) for name, slot in facts.masks.items()},
        ),
        source.sequence("CONDITIONS", "tuple[tuple[str, ...], ...]", facts.conditions),
        source.sequence("ENTRY_PROVIDERS", "tuple[tuple[str, ...], ...]", facts.entry_providers()),
        source.table("PROMOTIONS", "dict[str, str]", promotions),
        source.table("DEPENDENCIES", "dict[str, str]", dependencies),
        source.sequence(
            "DEVICE_EXTENSIONS",
            "frozenset[str]",
            (name for name, each in registry.extensions.items() if not each.instance),
            "frozenset",
        ),
        source.sequence(
            "FEATURE_STRUCTURES", "frozenset[str]", (s.name for s in facts.feature_structures), "frozenset"
        ),
        source.table(
            "PROPERTY_STRUCTURES",
            "dict[str, tuple[str, ...]]",
            {name: tuple(sorted(registry.providers_of(name))) for name in properties},
        ),
    )


def emit_enumerants(facts: Facts) -> str:
    tables = (source.table(name, "dict[int, int]", values) for name, values in facts.enumerants.items())
    return source.module("For each enumeration, the condition under which each value may be used.", *tables)
