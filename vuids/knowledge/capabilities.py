"""Works out the facts of a new instance or device: its extensions, features, limits and valid values."""

from .. import Array, vk
from ..api.containers import List, scratch
from ..api.driver import ask, blank, blank_link, can_ask
from ..api.facts import fact, instance_fact, set_fact
from ..api.native import WORD_MASK, Skip
from ..api.views import address_of, number_at
from ..generated.capabilities import FIRST_ENTRY_SLOT, VERSIONS
from ..state import PhysicalDevice
from ..state.devices import Capabilities
from . import fact_tables as tables
from .chains import each_link

_PATCH_BITS = 12
_NEWEST = max(VERSIONS.values())
_UNDEFINED, _ALWAYS = 0, 1  # the first two conditions
_CORE_LIMITS = tables.limits_of("VkPhysicalDeviceLimits")
_SPARSE_LIMITS = tables.limits_of("VkPhysicalDeviceSparseProperties")

# Sets of extensions and versions


def add_names(into: Capabilities, names: Array[str]) -> bool:
    """Returns whether the registry knows them all."""
    all_known = True
    for name in names:
        all_known &= into.add_extension(name)
    return all_known


def includes(version: int, other: int) -> bool:
    """Whether an API version includes another, which is 0 for an extension."""
    return 0 < other <= max(version, vk.VK_API_VERSION_1_0)


def add_versions(into: Capabilities, version: int) -> None:
    for each in tables.INTERFACES:
        if includes(version, each.version):
            into.slots.add(each.slot)


def _add_device_extensions(into: Capabilities) -> None:
    for each in tables.INTERFACES:
        if each.of_device:
            into.slots.add(each.slot)


def with_predecessors(interfaces: Capabilities) -> Capabilities:
    result = scratch(Capabilities)
    for each in tables.INTERFACES:
        if each.slot in interfaces.slots or any(successor in interfaces.slots for successor in each.successors):
            result.slots.add(each.slot)
    return result


# Instances and devices


def describe_instance(call: vk.vkCreateInstance) -> None:
    """The runtime calls this before the command's checks, which need its facts."""
    listed, callable_, all_known = scratch(Capabilities), scratch(Capabilities), True
    try:
        all_known = add_names(listed, call.pCreateInfo.ppEnabledExtensionNames)
        application = call.pCreateInfo.pApplicationInfo
        add_versions(listed, application.apiVersion if application else 0)
    except Skip:
        for each in tables.INTERFACES:
            listed.slots.add(each.slot)
    callable_.slots = listed.slots
    _add_device_extensions(callable_)  # physical-device commands may use whatever the device supports, enabled or not
    _set_interfaces(listed, callable_)
    _set_values(callable_, _NEWEST, not all_known)


def describe_device(info: vk.VkDeviceCreateInfo, gpu: PhysicalDevice) -> None:
    listed, all_known = scratch(Capabilities), True
    for each in tables.INTERFACES:
        if instance_fact(each.listed_slot) and (not each.version or includes(gpu.api_version, each.version)):
            listed.slots.add(each.slot)
    try:
        all_known = add_names(listed, info.ppEnabledExtensionNames)
    except Skip:
        _add_device_extensions(listed)
    _set_interfaces(listed, listed)
    _set_values(listed, gpu.api_version, not all_known or gpu.api_version >> _PATCH_BITS > _NEWEST >> _PATCH_BITS)
    for extension, feature in tables.IMPLIED_FEATURES:
        if extension in listed.slots:
            set_fact(feature, True)
    _set_limits(gpu, listed)
    for slot in requested_features(info).slots:
        set_fact(slot, True)


def _set_interfaces(listed: Capabilities, callable_: Capabilities) -> None:
    enabled = with_predecessors(listed)
    for each in tables.INTERFACES:
        set_fact(each.listed_slot, each.slot in listed.slots)
        set_fact(each.slot, each.slot in enabled.slots)
    for slot, providers in enumerate(tables.ENTRY_PROVIDERS, FIRST_ENTRY_SLOT):
        set_fact(slot, any(provider in callable_.slots for provider in providers))


def _set_values(callable_: Capabilities, supported_version: int, beyond_registry: bool) -> None:
    """Commands need their version to be requested. For an enumerant it is enough that the device supports it."""
    supported = scratch(Capabilities)
    supported.slots = callable_.slots
    add_versions(supported, supported_version)
    available = with_predecessors(supported)
    for slot, providers in enumerate(tables.CONDITIONS):
        set_fact(slot, any(provider in available.slots for provider in providers))
    set_fact(_UNDEFINED, beyond_registry)
    set_fact(_ALWAYS, True)
    for slot, bits in tables.MASKS:
        undefined = WORD_MASK & ~sum(bit for bit, _ in bits) if beyond_registry else 0
        set_fact(slot, undefined | sum(bit for bit, condition in bits if fact(condition)))


# Features


def _add_features(into: Capabilities, address: int, members: tuple[tuple[int, int], ...]) -> None:
    for offset, slot in members:
        if number_at(address + offset, "I"):
            into.slots.add(slot)


def requested_features(info: vk.VkDeviceCreateInfo) -> Capabilities:
    """The features that a new device is to have, under each of their names."""
    requested = scratch(Capabilities)
    if info.pEnabledFeatures:
        _add_features(requested, address_of(info.pEnabledFeatures), tables.CORE_FEATURES)
    if chained := info.find(vk.VkPhysicalDeviceFeatures2):
        _add_features(requested, address_of(chained.features), tables.CORE_FEATURES)
    for stype, address in each_link(info):
        _add_features(requested, address, tables.CHAINED_FEATURES.get(stype, ()))
    return requested


# Limits


def _set_limits(gpu: PhysicalDevice, listed: Capabilities) -> None:
    core = blank(vk.VkPhysicalDeviceProperties)
    ask(vk.vkGetPhysicalDeviceProperties, gpu, core)
    note_limits(address_of(core.limits), _CORE_LIMITS)
    note_limits(address_of(core.sparseProperties), _SPARSE_LIMITS)
    addresses, chain = scratch(List[int]), 0
    for each in tables.PROPERTIES:
        if is_known := any(provider in listed.slots for provider in each.providers):
            chain = blank_link(each.stype, each.size, chain)
        addresses.append(chain if is_known else 0)
    if chain and can_ask(vk.vkGetPhysicalDeviceProperties2):
        ask(vk.vkGetPhysicalDeviceProperties2, gpu, blank(vk.VkPhysicalDeviceProperties2, pNext=chain))
        for position, address in enumerate(addresses):
            if address:
                note_limits(address, tables.PROPERTIES[position].limits)


def note_limits(address: int, limits: tuple[tables.Limit, ...]) -> None:
    for limit in limits:
        _note_limit(address + limit.offset, limit.code, limit.length, limit.slot)


def _note_limit(address: int, code: str, count: int, slot: int) -> None:
    set_fact(slot, True)
    for candidate, size in tables.NUMBER_SIZES:
        for position in range(count if code == candidate else 0):
            set_fact(slot + 1 + position, number_at(address + position * size, candidate))
