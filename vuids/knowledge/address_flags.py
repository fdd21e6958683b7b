"""The VkAddressCommandFlagsKHR of a command tell the truth about the buffers at its address range."""

from typing import NamedTuple

from .. import Findings, limits, named, vk
from .addresses import buffers_at


class Usage(NamedTuple):
    bit: int
    certain: int  # the flag that says that every buffer there has it
    unknown: int
    both: str
    undeclared: str
    lacking: str


class Statements(NamedTuple):
    protected: str  # empty where no protected buffer can be valid
    unprotected: str
    usages: tuple[Usage, ...]


def statements(range_member: str, flags_member: str) -> Statements:
    """For `describe_range`. Keep the result in a global."""
    storage = Usage(
        vk.VK_BUFFER_USAGE_STORAGE_BUFFER_BIT,
        vk.VK_ADDRESS_COMMAND_STORAGE_BUFFER_USAGE_BIT_KHR,
        vk.VK_ADDRESS_COMMAND_UNKNOWN_STORAGE_BUFFER_USAGE_BIT_KHR,
        both=f"{flags_member}-13100",
        undeclared=f"{range_member}-13122",
        lacking=f"{range_member}-13123",
    )
    feedback = Usage(
        vk.VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT,
        vk.VK_ADDRESS_COMMAND_TRANSFORM_FEEDBACK_BUFFER_USAGE_BIT_KHR,
        vk.VK_ADDRESS_COMMAND_UNKNOWN_TRANSFORM_FEEDBACK_BUFFER_USAGE_BIT_KHR,
        both=f"{flags_member}-13101",
        undeclared=f"{range_member}-13124",
        lacking=f"{range_member}-13125",
    )
    return Statements(
        protected=f"{range_member}-13098", unprotected=f"{range_member}-13099", usages=(storage, feedback)
    )


def _describe_usage(usage: Usage, address: int, flags: int, shown: object) -> Findings:
    name = named("VkBufferUsageFlags", usage.bit)
    if flags & usage.unknown:
        if flags & usage.certain:
            yield usage.both, f"{shown} says both that the range has {name} and that this is unknown"
        return
    for buffer in buffers_at(address):
        if buffer.memory and buffer.usage & usage.bit and not flags & usage.certain:
            yield usage.undeclared, f"{shown} must declare {name}, or call it unknown, as {buffer} has it"
        if buffer.memory and not buffer.usage & usage.bit and flags & usage.certain:
            yield usage.lacking, f"{shown} declares {name}, which {buffer} lacks"


def describe_range(table: Statements, address: int, flags: int, shown: object) -> Findings:
    """`shown` is the member that holds the flags."""
    found = protected = unprotected = False
    for buffer in buffers_at(address):
        found = True
        protected, unprotected = protected or buffer.protected, unprotected or not buffer.protected
    for usage in table.usages:
        yield from _describe_usage(usage, address, flags, shown)
    if not found:
        return
    declared = flags & vk.VK_ADDRESS_COMMAND_PROTECTED_BIT_KHR
    if table.protected and not declared and not unprotected and not limits.protectedNoFault:
        yield table.protected, f"{shown} must say that the buffer at {address:#x} is protected"
    if declared and not protected and not limits.protectedNoFault:
        yield table.unprotected, f"{shown} must not say that the buffer at {address:#x} is protected"
