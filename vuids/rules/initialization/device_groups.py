"""Devices that span several physical devices."""

from ... import Findings, checks, current, show, tracks, vk
from ...api.containers import Map, scratch
from ...api.lifetime import lookup
from ...state import PhysicalDevice


@tracks
def groups_found(call: vk.vkEnumeratePhysicalDeviceGroups) -> None:
    for group in call.pPhysicalDeviceGroupProperties:
        handles = group.physicalDevices.raw[: group.physicalDeviceCount]
        for handle in handles:
            if (found := lookup("VkPhysicalDevice", handle)) and (gpu := found.to(PhysicalDevice)):
                for member in handles:
                    gpu.group.add(member)


@checks
def members(info: vk.VkDeviceGroupDeviceCreateInfo) -> Findings:
    gpus, positions = info.pPhysicalDevices, scratch(Map[PhysicalDevice, int])
    for i, gpu in enumerate(gpus):
        positions[gpu] = positions.get(gpu, i)
        if positions[gpu] != i:
            yield "pPhysicalDevices-00375", f"{show(info).pPhysicalDevices[i]} repeats element {positions[gpu]}"
        if gpus[0].group and gpu.handle not in gpus[0].group:
            yield "pPhysicalDevices-00376", f"{show(info).pPhysicalDevices[i]} is not in the device group of {gpus[0]}"
    if gpus and current.physical_device not in gpus:
        yield (
            "physicalDeviceCount-00377",
            f"{show(info).pPhysicalDevices!s} lacks {current.physical_device}, from which the device is created",
        )
