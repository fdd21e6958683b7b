"""The device addresses of buffers."""

from ... import Findings, checks, current, features, show, tracks, tracks_before, vk
from ...api.facts import listed_extensions
from ...knowledge import addresses
from ...knowledge.resources import about_binding, has_usage
from .buffers import ADDRESS_REPLAY


def works_across_devices(identifier: str) -> Findings:
    count = current.device.group_size
    if count > 1 and not features.bufferDeviceAddressMultiDevice:
        yield identifier, f"{current.device} has {count} physical devices, which needs bufferDeviceAddressMultiDevice"


@checks
def buffer_is_addressable(info: vk.VkBufferDeviceAddressInfo) -> Findings:
    yield from has_usage("buffer-02601", info.buffer, vk.VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT, show(info).buffer)


@checks
def address_query(call: vk.vkGetBufferDeviceAddress) -> Findings:
    yield from works_across_devices("device-03325")
    buffer = call.pInfo.buffer
    if not features.bufferDeviceAddress:
        yield "bufferDeviceAddress-03324", "the bufferDeviceAddress feature is not enabled"
    elif not buffer.is_backed and not (
        listed_extensions.VK_EXT_buffer_device_address and buffer.flags & ADDRESS_REPLAY
    ):
        yield "bufferDeviceAddress-03324", f"{show(call).pInfo.buffer} {about_binding(buffer)}"


@checks
def capture_query(call: vk.vkGetBufferOpaqueCaptureAddress) -> Findings:
    yield from works_across_devices("device-03327")
    if not (features.bufferDeviceAddress and features.bufferDeviceAddressCaptureReplay):
        yield "None-03326", "the features bufferDeviceAddress and bufferDeviceAddressCaptureReplay must both be enabled"
    if not call.pInfo.buffer.flags & ADDRESS_REPLAY:
        yield (
            "pInfo-10725",
            f"{show(call).pInfo.buffer} was created without VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT",
        )


@checks
def strided_region(region: vk.VkStridedDeviceAddressRegionKHR) -> Findings:
    start = region.deviceAddress
    buffer = addresses.buffer_at(start, region.size) if region.size else None
    if not buffer:
        return
    if start + region.size > buffer.address + buffer.size:
        room = buffer.address + buffer.size - start
        yield "size-04631", f"{show(region).size} exceeds the {room} bytes that {buffer} has from {start:#x}"
    if all(region.stride > each.size for each in addresses.buffers_at(start)):
        yield "size-04632", f"{show(region).stride} exceeds the size ({buffer.size}) of {buffer}"


@tracks
def address_retrieved(call: vk.vkGetBufferDeviceAddress) -> None:
    buffer = call.pInfo.buffer
    if not buffer.address and call.result:
        buffer.address = call.result
        addresses.file(buffer)


@tracks_before
def buffer_destroyed(call: vk.vkDestroyBuffer) -> None:
    if (buffer := call.buffer) and buffer.address:
        addresses.withdraw(buffer)
