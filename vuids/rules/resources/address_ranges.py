"""A range of device addresses lies within one buffer, and the flags that are bound with it describe that."""

from ... import Findings, checks, current, show, vk
from ...knowledge.address_flags import describe_range, statements
from ...knowledge.addresses import buffer_at
from ...knowledge.resources import about_binding

ADDRESS_FLAGS = statements("addressRange", "addressFlags")


@checks
def within_a_buffer(given: vk.VkDeviceAddressRangeKHR | vk.VkStridedDeviceAddressRangeKHR) -> Findings:
    if not given.size:
        return
    shown = show(given).address
    if not given.address:
        yield "size-11411", f"{shown!s} is 0, but {show(given).size} is not"
        return
    buffer = buffer_at(given.address, given.size)
    if not buffer and given.address in current.device.acceleration_addresses:  # its buffer's need not be known
        return
    if not buffer:
        yield "VUID-VkDeviceAddress-size-11364", f"{shown} lies in no live buffer whose address has been retrieved"
        return
    if not buffer.is_backed:
        yield "VUID-VkDeviceAddress-None-10894", f"{shown} lies in {buffer}, which {about_binding(buffer)}"
    room = buffer.address + buffer.size - given.address
    if given.size > room:
        yield "address-11365", f"{show(given).size} exceeds the {room} bytes that {buffer} has from {shown}"


@checks
def stride(given: vk.VkStridedDeviceAddressRangeKHR) -> Findings:
    if given.stride > given.size:
        yield "stride-10957", f"{show(given).stride} exceeds {show(given).size}"


@checks
def flags_of_bindings(info: vk.VkBindVertexBuffer3InfoKHR | vk.VkBindTransformFeedbackBuffer2InfoEXT) -> Findings:
    yield from describe_range(ADDRESS_FLAGS, info.addressRange.address, info.addressFlags, show(info).addressFlags)
