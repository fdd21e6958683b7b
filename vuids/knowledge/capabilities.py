"""Works out the facts of a new instance or device: its extensions, features, limits and valid values."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from .. import vk
from ..api.bounds import MAX_CHAIN_LENGTH
from ..api.context import thread
from ..api.driver import ask, blank
from ..api.facts import memory_for
from ..api.native import CHAIN_FACTS, CHAIN_INSTANCE, WORD, WORD_MASK, Skip, native
from ..api.views import LINK, View, chained_class, raw_value, read, view_class
from ..generated import capabilities as tables
from ..state import PhysicalDevice

# Features that became part of a core structure, and that the extension alone still switches on.
IMPLIED_FEATURES = {
    "VK_KHR_shader_draw_parameters": ("shaderDrawParameters",),
    "VK_KHR_draw_indirect_count": ("drawIndirectCount",),
    "VK_KHR_sampler_mirror_clamp_to_edge": ("samplerMirrorClampToEdge",),
    "VK_EXT_descriptor_indexing": ("descriptorIndexing",),
    "VK_EXT_sampler_filter_minmax": ("samplerFilterMinmax",),
    "VK_EXT_shader_viewport_index_layer": ("shaderOutputViewportIndex", "shaderOutputLayer"),
    "VK_KHR_push_descriptor": ("pushDescriptor",),
}

_PATCH_BITS = 12


def describe_instance(call: vk.vkCreateInstance) -> None:
    listed: set[str] = set()
    try:
        listed.update(call.pCreateInfo.ppEnabledExtensionNames)
        application = call.pCreateInfo.pApplicationInfo
        listed |= versions_up_to(application.apiVersion if application else 0)
    except Skip:
        listed = set(tables.EXTENSIONS)
    # Physical-device commands may use whatever the device supports, enabled or not.
    _set_interfaces(listed, listed | tables.DEVICE_EXTENSIONS, set(tables.VERSIONS), newer=False)


def describe_device(info: vk.VkDeviceCreateInfo, gpu: PhysicalDevice) -> None:
    instance_facts = native.words[thread.call.chain_word(CHAIN_INSTANCE) // WORD + CHAIN_FACTS] // WORD
    supported = versions_up_to(gpu.api_version)
    listed = {
        name
        for name, slot in tables.LISTED_EXTENSIONS.items()
        if native.words[instance_facts + slot] and (name in supported or name not in tables.VERSIONS)
    }
    try:
        listed.update(info.ppEnabledExtensionNames)
    except Skip:
        listed |= tables.DEVICE_EXTENSIONS
    newer = gpu.api_version >> _PATCH_BITS > max(tables.VERSIONS.values()) >> _PATCH_BITS
    _set_interfaces(listed, listed, supported, newer)
    for name in (name for extension in listed for name in IMPLIED_FEATURES.get(extension, ())):
        _set(tables.FEATURES[name], True)
    _set_limits(gpu, listed)
    for name in requested_features(info):
        _set(tables.FEATURES[name], True)


def _set(first_slot: int, *values: int) -> None:
    for position, value in enumerate(values, thread.call.facts + first_slot):
        native.words[position] = value


def versions_up_to(version: int) -> set[str]:
    return {
        name for name, number in tables.VERSIONS.items() if number <= max(version, tables.VERSIONS["VK_VERSION_1_0"])
    }


def with_predecessors(interfaces: set[str]) -> set[str]:
    predecessors = {name for name, successor in tables.PROMOTIONS.items() if successor in interfaces}
    return interfaces if predecessors <= interfaces else with_predecessors(interfaces | predecessors)


def _set_interfaces(listed: set[str], callable_: set[str], supported_versions: set[str], newer: bool) -> None:
    """Commands need their version to be requested. For an enumerant it is enough that the device supports it."""
    for name in listed & tables.EXTENSIONS.keys():
        _set(tables.LISTED_EXTENSIONS[name], True)
    for name in with_predecessors(listed) & tables.EXTENSIONS.keys():
        _set(tables.EXTENSIONS[name], True)
    _set(tables.FIRST_ENTRY_SLOT, *(not callable_.isdisjoint(providers) for providers in tables.ENTRY_PROVIDERS))

    available = with_predecessors(callable_ | supported_versions)
    beyond_registry = newer or not listed <= tables.EXTENSIONS.keys()
    holds = [beyond_registry, True, *(not available.isdisjoint(providers) for providers in tables.CONDITIONS[2:])]
    _set(0, *holds)
    for slot, bits in tables.MASKS.values():
        undefined = WORD_MASK & ~sum(bit for bit, _ in bits) if beyond_registry else 0
        _set(slot, undefined | sum(bit for bit, condition in bits if holds[condition]))


def chain_of(head: View) -> Iterator[View]:
    """The structures in a pNext chain that the registry knows."""
    address = head.raw.pNext
    for _ in range(MAX_CHAIN_LENGTH):
        if not address:
            return
        stype, following = LINK.unpack(read(address, LINK.size))
        if structure := chained_class(stype):
            yield structure(address, head._path_of(f"pNext<{structure.__name__}>"))
        address = following


def _spellings(structure: View) -> list[tuple[str, str]]:
    """Each member under its own name, and with the structure's vendor suffix."""
    name = type(structure).__name__
    suffixes = dict.fromkeys(["", name[len(name.rstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ")) :]])
    return [(member + suffix, member) for member in structure._members for suffix in suffixes]


def requested_features(info: vk.VkDeviceCreateInfo) -> Iterator[str]:
    """The features that a new device is to have, under each of their names."""

    def switched_on(structure: View) -> Iterator[str]:
        return (name for name, member in _spellings(structure) if name in tables.FEATURES and structure._member(member))

    if info.pEnabledFeatures:
        yield from switched_on(info.pEnabledFeatures)
    for structure in chain_of(info):
        if isinstance(structure, vk.VkPhysicalDeviceFeatures2):
            yield from switched_on(structure.features)
        elif type(structure).__name__ in tables.FEATURE_STRUCTURES:
            yield from switched_on(structure)


def _set_limits(gpu: PhysicalDevice, listed: set[str]) -> None:
    core = blank(vk.VkPhysicalDeviceProperties)
    ask(vk.vkGetPhysicalDeviceProperties, gpu, core)
    structures: list[View] = []
    for name, providers in tables.PROPERTY_STRUCTURES.items():
        if not listed.isdisjoint(providers):
            structures.append(blank(view_class(name), pNext=structures[-1] if structures else None))
    try:
        if structures:
            ask(vk.vkGetPhysicalDeviceProperties2, gpu, blank(vk.VkPhysicalDeviceProperties2, pNext=structures[-1]))
    except Skip:
        structures = []
    note_limits(core.limits, core.sparseProperties, *structures)


def note_limits(*structures: View) -> None:
    facts = thread.call.facts
    for structure in structures:
        for name, member in _spellings(structure):
            if name in tables.LIMITS:
                slot, code, count = tables.LIMITS[name]
                values = _numbers(structure, member)
                if len(values) == max(count, 1):  # vendors may give one name different shapes
                    native.words[facts + slot] = True
                    for position, value in enumerate(values, facts + slot + 1):
                        memory_for(code)[position] = value


def _numbers(structure: View, member: str) -> list[Any]:
    offset, form = structure._members[member]
    if form[0] == "number":
        return [raw_value(form, structure._data, offset)]
    value = structure._member(member)
    return [value._member(name) for name in value._members] if isinstance(value, View) else list(value)
