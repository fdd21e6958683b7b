"""What a command asks of a range that it names by device address."""

from .. import Findings, current, limits, show, vk
from .addresses import buffer_at
from .resources import has_usage

PROTECTED = vk.VK_ADDRESS_COMMAND_PROTECTED_BIT_KHR


def range_has_usage(
    identifier: str, usage: int, area: vk.VkDeviceAddressRangeKHR | vk.VkStridedDeviceAddressRangeKHR
) -> Findings:
    if buffer := buffer_at(area.address, area.size, usage):
        yield from has_usage(identifier, buffer, usage, f"{show(area).address} is in {buffer}, which")


def flags_may_read(identifier: str, flags: int, shown: object) -> Findings:
    if flags & PROTECTED and not current.command_buffer.protected and not limits.protectedNoFault:
        yield identifier, f"{shown} says that the range is protected, but {current.command_buffer} is not"


def flags_keep_protection(identifier: str, flags: int, shown: object) -> Findings:
    if not flags & PROTECTED and current.command_buffer.protected and not limits.protectedNoFault:
        yield identifier, f"{current.command_buffer} is protected, but {shown} does not say that the range is"


def flags_may_write(protected: str, unprotected: str, flags: int, shown: object) -> Findings:
    yield from flags_may_read(protected, flags, shown)
    yield from flags_keep_protection(unprotected, flags, shown)
