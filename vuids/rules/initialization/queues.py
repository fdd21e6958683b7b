"""Requesting queues with a device, retrieving them, and their performance hints."""

from typing import NamedTuple

from ... import Findings, checks, current, features, limits, named, show, vk
from ...api.containers import Map, scratch
from ...knowledge.capabilities import requested_features
from .support import properties, supports_maintenance9

PROTECTED = vk.VK_DEVICE_QUEUE_CREATE_PROTECTED_BIT
CoreControl = vk.VkDeviceQueueShaderCoreControlCreateInfoARM

FLAG_FEATURES = (
    ("VUID-VkDeviceQueueCreateInfo-flags-02861", PROTECTED, "protectedMemory"),
    (
        "VUID-VkDeviceQueueCreateInfo-internallySynchronizedQueues-12348",
        vk.VK_DEVICE_QUEUE_CREATE_INTERNALLY_SYNCHRONIZED_BIT_KHR,
        "internallySynchronizedQueues",
    ),
)


class Retrieval(NamedTuple):
    no_family: str
    other_flags: str
    past_end: str


RETRIEVALS = {
    vk.vkGetDeviceQueue: Retrieval(
        no_family="queueFamilyIndex-00384", other_flags="flags-01841", past_end="queueIndex-00385"
    ),
    vk.VkDeviceQueueInfo2: Retrieval(
        no_family="queueFamilyIndex-01842", other_flags="flags-06225", past_end="queueIndex-01843"
    ),
}

MAX_HINT_SCALE = 100

# Requests


@checks
def family_has_the_queues(info: vk.VkDeviceQueueCreateInfo) -> Findings:
    families = current.physical_device.queue_families
    if info.queueFamilyIndex >= len(families):
        yield (
            "queueFamilyIndex-00381",
            f"{show(info).queueFamilyIndex} is not below the number of queue families ({len(families)})",
        )
        return
    family = families[info.queueFamilyIndex]
    if info.flags & PROTECTED and not family.capabilities & vk.VK_QUEUE_PROTECTED_BIT:
        yield (
            "flags-06449",
            f"{show(info).flags} needs VK_QUEUE_PROTECTED_BIT, which family {info.queueFamilyIndex} lacks",
        )
    if info.queueCount > family.queue_count:
        yield (
            "queueCount-00382",
            f"{show(info).queueCount} exceeds the {family.queue_count} queues of family {info.queueFamilyIndex}",
        )


@checks
def priorities(info: vk.VkDeviceQueueCreateInfo) -> Findings:
    for i, priority in enumerate(info.pQueuePriorities):
        if not 0 <= priority <= 1:
            yield "pQueuePriorities-00383", f"{show(info).pQueuePriorities[i]} is not between 0 and 1"


@checks
def flags_are_enabled(info: vk.VkDeviceCreateInfo) -> Findings:
    for request in info.pQueueCreateInfos:
        for identifier, flag, feature in FLAG_FEATURES:
            if request.flags & flag and feature not in requested_features(info):
                yield identifier, f"{show(request).flags} needs the {feature} feature, which is not enabled"


@checks
def has_queues(info: vk.VkDeviceCreateInfo) -> Findings:
    if not info.queueCreateInfoCount and not supports_maintenance9():
        yield "None-10778", f"{show(info).queueCreateInfoCount!s} is 0, but the device does not support maintenance9"


def _global_priority(request: vk.VkDeviceQueueCreateInfo) -> int:
    given = request.find(vk.VkDeviceQueueGlobalPriorityCreateInfo)
    return given.globalPriority if given else vk.VK_QUEUE_GLOBAL_PRIORITY_MEDIUM


@checks
def requests_for_one_family(info: vk.VkDeviceCreateInfo) -> Findings:
    requests = info.pQueueCreateInfos
    first_of_kind, first_of_family = scratch(Map[int, int]), scratch(Map[int, int])
    for i, request in enumerate(requests):
        family = request.queueFamilyIndex
        twin = first_of_kind[family << 32 | request.flags] = first_of_kind.get(family << 32 | request.flags, i)
        first = first_of_family[family] = first_of_family.get(family, i)
        if twin != i:
            yield (
                "queueFamilyIndex-02802",
                f"{show(request).queueFamilyIndex} was already requested, with the same flags, by "
                f"{show(requests[twin])}",
            )
        priority, earlier = _global_priority(request), _global_priority(requests[first])
        if priority != earlier:
            yield (
                "pQueueCreateInfos-06654",
                f"{show(request)} gives family {family} {named('VkQueueGlobalPriority', priority)}, but "
                f"{show(requests[first])} gives it {named('VkQueueGlobalPriority', earlier)}",
            )


@checks
def requests_fit_together(info: vk.VkDeviceCreateInfo) -> Findings:
    for index, family in enumerate(current.physical_device.queue_families):
        total = sum(each.queueCount for each in info.pQueueCreateInfos if each.queueFamilyIndex == index)
        if total > family.queue_count and sum(each.queueFamilyIndex == index for each in info.pQueueCreateInfos) > 1:
            yield (
                "pQueueCreateInfos-06755",
                f"{show(info).pQueueCreateInfos!s} requests {total} queues of family {index}, which has "
                f"{family.queue_count}",
            )


# Shader cores


@checks
def core_control_is_supported(info: vk.VkDeviceCreateInfo | vk.VkDeviceQueueCreateInfo) -> Findings:
    if control := info.find(CoreControl):
        supported = properties(vk.VkPhysicalDeviceSchedulingControlsPropertiesARM, "VK_ARM_scheduling_controls")
        if not supported.schedulingControlsFlags & vk.VK_PHYSICAL_DEVICE_SCHEDULING_CONTROLS_SHADER_CORE_COUNT_ARM:
            identifier = "pNext-09397" if isinstance(info, vk.VkDeviceCreateInfo) else "pNext-09398"
            yield (
                identifier,
                f"{show(control)} sets a number of shader cores, which schedulingControlsFlags does not allow",
            )


@checks
def core_control_is_given_once(info: vk.VkDeviceCreateInfo) -> Findings:
    for request in info.pQueueCreateInfos:
        if (control := request.find(CoreControl)) and info.find(CoreControl):
            yield "pNext-09396", f"{show(control)} must not be given, as the device's own chain has that structure"


@checks
def core_count(control: CoreControl) -> Findings:
    cores = properties(
        vk.VkPhysicalDeviceShaderCoreBuiltinsPropertiesARM, "VK_ARM_shader_core_builtins"
    ).shaderCoreCount
    if not control.shaderCoreCount or 0 < cores < control.shaderCoreCount:
        yield (
            "shaderCoreCount-09399",
            f"{show(control).shaderCoreCount} is not between 1 and the device's {cores} cores",
        )


# Retrieval


@checks
def queue_was_requested(wanted: vk.vkGetDeviceQueue | vk.VkDeviceQueueInfo2) -> Findings:
    no_family, other_flags, past_end = RETRIEVALS[type(wanted)]
    flags = wanted.flags if isinstance(wanted, vk.VkDeviceQueueInfo2) else 0
    device, has_family, count = current.device, False, 0
    for request in device.queue_requests:
        if request.family == wanted.queueFamilyIndex:
            has_family = True
            count += request.count if request.flags == flags else 0
    if not has_family:
        yield no_family, f"{show(wanted).queueFamilyIndex} is not a family that {device} was created with"
    elif not count:
        yield (
            other_flags,
            f"{device} has queues of {show(wanted).queueFamilyIndex}, but none that were created with flags "
            f"{named('VkDeviceQueueCreateFlags', flags)}",
        )
    elif wanted.queueIndex >= count:
        yield past_end, f"{show(wanted).queueIndex} is not below the {count} queues that were requested of that family"


# Performance hints


@checks
def queue_takes_hints(call: vk.vkQueueSetPerfHintQCOM) -> Findings:
    if not features.queuePerfHint:
        yield "queuePerfHint-12387", "this command needs the queuePerfHint feature, which is not enabled"
    if not call.queue.capabilities & limits.supportedQueuesQCOM:
        yield "queue-12388", f"{show(call).queue} has none of {named('VkQueueFlags', limits.supportedQueuesQCOM)}"


@checks
def hint_scale(info: vk.VkPerfHintInfoQCOM) -> Findings:
    if info.scale and info.type != vk.VK_PERF_HINT_TYPE_FREQUENCY_SCALED_QCOM:
        yield "type-12389", f"{show(info).scale} must be 0 with {show(info).type}"
    if info.scale > MAX_HINT_SCALE:
        yield "scale-12390", f"{show(info).scale} exceeds {MAX_HINT_SCALE}"
