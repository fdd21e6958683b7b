"""What a command asks of a range that it names by device address."""

from .. import Findings, current, limits, show, vk
from .addresses import buffer_at, buffers_at
from .resources import about_binding, has_usage

PROTECTED = vk.VK_ADDRESS_COMMAND_PROTECTED_BIT_KHR


def is_device_address(identifier: str, address: int, shown: object) -> Findings:
    buffer = buffer_at(address)
    if not buffer:
        yield identifier, f"{shown} lies in no buffer whose device address was retrieved"
    elif not buffer.is_backed:
        yield identifier, f"{shown} lies in {buffer}, which {about_binding(buffer)}"


def address_has_usage(identifier: str, address: int, usage: int, shown: object, size: int = 1) -> Findings:
    """Silent where there is no buffer. `size` only chooses among buffers that overlap."""
    if buffer := buffer_at(address, size, usage):
        yield from has_usage(identifier, buffer, usage, f"{shown} lies in {buffer}, which")


def is_address_for(identifier: str, address: int, usage: int, shown: object) -> Findings:
    yield from is_device_address(identifier, address, shown)
    yield from address_has_usage(identifier, address, usage, shown)


def address_has_room(identifier: str, address: int, size: int, shown: object) -> Findings:
    """Silent where there is no buffer."""
    room = max((buffer.address + buffer.size - address for buffer in buffers_at(address)), default=size)
    if room < size:
        yield identifier, f"{shown} is {room} bytes from the end of its buffer, but {size} are needed"


def range_has_usage(
    identifier: str, usage: int, area: vk.VkDeviceAddressRangeKHR | vk.VkStridedDeviceAddressRangeKHR
) -> Findings:
    yield from address_has_usage(identifier, area.address, usage, show(area).address, size=area.size)


def flags_may_read(identifier: str, flags: int, shown: object) -> Findings:
    if flags & PROTECTED and not current.command_buffer.protected and not limits.protectedNoFault:
        yield identifier, f"{shown} says that the range is protected, but {current.command_buffer} is not"


def flags_keep_protection(identifier: str, flags: int, shown: object) -> Findings:
    if not flags & PROTECTED and current.command_buffer.protected and not limits.protectedNoFault:
        yield identifier, f"{current.command_buffer} is protected, but {shown} does not say that the range is"


def flags_may_write(protected: str, unprotected: str, flags: int, shown: object) -> Findings:
    yield from flags_may_read(protected, flags, shown)
    yield from flags_keep_protection(unprotected, flags, shown)
