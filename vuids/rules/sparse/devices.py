"""What physical devices support of sparse resources, and which of a group a binding is for."""

from ... import Findings, checks, current, named, show, vk
from ...api.driver import ask, blank
from ...knowledge.tolerance import tolerated
from ...state import DeviceMemory

Question = vk.vkGetPhysicalDeviceSparseImageFormatProperties | vk.VkPhysicalDeviceSparseImageFormatInfo2

UNSUPPORTED_SAMPLES = {
    vk.vkGetPhysicalDeviceSparseImageFormatProperties: "samples-01094",
    vk.VkPhysicalDeviceSparseImageFormatInfo2: "samples-01095",
}


@checks
def samples_are_supported(question: Question) -> Findings:
    """For an image that is not supported at all there are no sample counts to compare."""
    if question.samples == vk.VK_SAMPLE_COUNT_1_BIT or question.tiling == vk.VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT:
        return
    most, kind = blank(vk.VkImageFormatProperties), (question.format, question.type, question.tiling, question.usage)
    result = ask(vk.vkGetPhysicalDeviceImageFormatProperties, current.physical_device, *kind, 0, most)
    if result == vk.VK_SUCCESS and not most.sampleCounts & question.samples:
        identifier, counts = UNSUPPORTED_SAMPLES[type(question)], named("VkSampleCountFlags", most.sampleCounts)
        yield identifier, tolerated(identifier, f"{show(question).samples} is not in the {counts} of such an image")


@checks
def devices_exist(group: vk.VkDeviceGroupBindSparseInfo) -> Findings:
    for member in ("resourceDeviceIndex", "memoryDeviceIndex"):
        if getattr(group, member) >= (count := current.device.group_size):
            yield (
                "resourceDeviceIndex-01118",
                f"{getattr(show(group), member)} must be less than the {count} physical device(s) of {current.device}",
            )


def _has_instance(memory: DeviceMemory | None, group: vk.VkDeviceGroupBindSparseInfo) -> Findings:
    """Memory of a heap with a single instance serves every device."""
    index = min(group.memoryDeviceIndex, vk.VK_MAX_DEVICE_GROUP_SIZE)
    if memory and memory.heap_flags & vk.VK_MEMORY_HEAP_MULTI_INSTANCE_BIT and not memory.device_mask >> index & 1:
        yield (
            "VUID-VkDeviceGroupBindSparseInfo-memoryDeviceIndex-01119",
            f"{show(group).memoryDeviceIndex} is not in the device mask ({memory.device_mask:#b}) of {memory}",
        )


@checks
def instances_exist(info: vk.VkBindSparseInfo) -> Findings:
    group = info.find(vk.VkDeviceGroupBindSparseInfo)
    if not group or group.memoryDeviceIndex >= current.device.group_size:
        return
    for of_buffer in info.pBufferBinds:
        for bind in of_buffer.pBinds:
            yield from _has_instance(bind.memory, group)
    for opaque in info.pImageOpaqueBinds:
        for bind in opaque.pBinds:
            yield from _has_instance(bind.memory, group)
    for resident in info.pImageBinds:
        for region in resident.pBinds:
            yield from _has_instance(region.memory, group)
