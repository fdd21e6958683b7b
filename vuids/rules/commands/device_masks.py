"""Which physical devices of a group run a command buffer."""

from ... import Findings, checks, current, show, vk

SAME_COUNTS = (
    ("waitSemaphoreCount", "VUID-VkDeviceGroupSubmitInfo-waitSemaphoreCount-00082"),
    ("commandBufferCount", "VUID-VkDeviceGroupSubmitInfo-commandBufferCount-00083"),
    ("signalSemaphoreCount", "VUID-VkDeviceGroupSubmitInfo-signalSemaphoreCount-00084"),
)


def _within_group(identifier: str, mask: int, shown: object) -> Findings:
    if mask >> current.device.group_size:
        yield (
            identifier,
            f"{shown:#x} names device {mask.bit_length() - 1}, "
            f"but {current.device} has {current.device.group_size} physical device(s)",
        )


@checks
def initial_mask(info: vk.VkDeviceGroupCommandBufferBeginInfo) -> Findings:
    yield from _within_group("deviceMask-00106", info.deviceMask, show(info).deviceMask)
    if not info.deviceMask:
        yield "deviceMask-00107", f"{show(info).deviceMask} names no device"


@checks
def new_mask(call: vk.vkCmdSetDeviceMask) -> Findings:
    mask, recording = call.deviceMask, call.commandBuffer.recording
    if not mask:
        yield "deviceMask-00109", f"{show(call).deviceMask} names no device"
    elif mask >> current.device.group_size:
        yield from _within_group("deviceMask-00108", mask, show(call).deviceMask)
    elif mask & ~recording.device_mask:
        yield (
            "deviceMask-00110",
            f"{show(call).deviceMask:#x} is not within the {recording.device_mask:#x} "
            f"that {call.commandBuffer} was begun with",
        )
    elif recording.in_render_pass and mask & ~recording.rendering.device_mask:
        yield (
            "deviceMask-00111",
            f"{show(call).deviceMask:#x} is not within the {recording.rendering.device_mask:#x} "
            "that the render pass instance was begun with",
        )


@checks
def submitted_mask(info: vk.VkCommandBufferSubmitInfo) -> Findings:
    yield from _within_group("deviceMask-03891", info.deviceMask, show(info).deviceMask)


@checks
def counts(batch: vk.VkSubmitInfo) -> Findings:
    if group := batch.find(vk.VkDeviceGroupSubmitInfo):
        for member, identifier in SAME_COUNTS:
            if getattr(group, member) != getattr(batch, member):
                yield identifier, f"{getattr(show(group), member)} differs from {getattr(show(batch), member)}"


@checks
def submitted_masks(group: vk.VkDeviceGroupSubmitInfo) -> Findings:
    for index, mask in enumerate(group.pCommandBufferDeviceMasks):
        yield from _within_group("pCommandBufferDeviceMasks-00086", mask, show(group).pCommandBufferDeviceMasks[index])


@checks
def semaphore_devices(group: vk.VkDeviceGroupSubmitInfo) -> Findings:
    for member in ("pWaitSemaphoreDeviceIndices", "pSignalSemaphoreDeviceIndices"):
        for index, device in enumerate(getattr(group, member)):
            if device >= current.device.group_size:
                yield (
                    "pWaitSemaphoreDeviceIndices-00085",
                    f"{getattr(show(group), member)[index]} is not below the {current.device.group_size} "
                    f"physical device(s) of {current.device}",
                )
