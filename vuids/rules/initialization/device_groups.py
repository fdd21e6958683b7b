"""Devices that span several physical devices."""

from ... import Findings, checks, current, show, tracks, vk
from ...api.lifetime import lookup


@tracks
def groups_found(call: vk.vkEnumeratePhysicalDeviceGroups) -> None:
    for group in call.pPhysicalDeviceGroupProperties:
        members = frozenset(group.physicalDevices.raw[i] for i in range(group.physicalDeviceCount))
        for handle in members:
            if gpu := lookup("VkPhysicalDevice", handle):
                gpu.notes["group"] = members


@checks
def members(info: vk.VkDeviceGroupDeviceCreateInfo) -> Findings:
    gpus = list(info.pPhysicalDevices)
    for i, gpu in enumerate(gpus):
        if gpu in gpus[:i]:
            yield "pPhysicalDevices-00375", f"{show(info).pPhysicalDevices[i]} repeats element {gpus.index(gpu)}"
        if "group" in gpus[0].notes and gpu.handle not in gpus[0].notes["group"]:
            yield "pPhysicalDevices-00376", f"{show(info).pPhysicalDevices[i]} is not in the device group of {gpus[0]}"
    if gpus and current.physical_device not in gpus:
        yield (
            "physicalDeviceCount-00377",
            f"{show(info).pPhysicalDevices!s} lacks {current.physical_device}, from which the device is created",
        )
