"""Where a set layout puts its descriptors, and the address space that the buffers for them take."""

from typing import NamedTuple

from ... import Findings, checks, current, features, limits, named, show, tracks, tracks_before, vk
from ...knowledge.comparisons import needs
from ...knowledge.create_infos import buffer_usage
from ...knowledge.descriptor_kinds import BUFFER_LAYOUT, EMBEDDED_LAYOUT, PUSH_LAYOUT, VARIABLE_COUNT
from ...knowledge.descriptor_sets import definition_of

SAMPLER_USAGE = vk.VK_BUFFER_USAGE_SAMPLER_DESCRIPTOR_BUFFER_BIT_EXT
RESOURCE_USAGE = vk.VK_BUFFER_USAGE_RESOURCE_DESCRIPTOR_BUFFER_BIT_EXT
FLAGS = "VkDescriptorSetLayoutCreateFlags"


class InMemory(NamedTuple):
    """The statements on a layout whose descriptors must lie in a buffer."""

    ordinary: str
    pushed: str
    embedded: str


def lies_in_memory(statements: InMemory, flags: int, shown: object) -> Findings:
    if not flags & BUFFER_LAYOUT:
        yield statements.ordinary, f"{shown} was created without {named(FLAGS, BUFFER_LAYOUT)}"
    if flags & PUSH_LAYOUT:
        yield statements.pushed, f"{shown} has {named(FLAGS, PUSH_LAYOUT)}, so its descriptors are in no buffer"
    if flags & EMBEDDED_LAYOUT:
        yield statements.embedded, f"{shown} has {named(FLAGS, EMBEDDED_LAYOUT)}, so its descriptors are in no buffer"


OF_SIZE = InMemory(ordinary="layout-08012", pushed="layout-11811", embedded="layout-11812")
OF_OFFSET = InMemory(ordinary="layout-08014", pushed="layout-11813", embedded="layout-11814")


@checks
def size_is_defined(call: vk.vkGetDescriptorSetLayoutSizeEXT) -> Findings:
    yield from needs("None-08011", True, "descriptorBuffer", "this command")
    if features.descriptorBuffer and (definition := definition_of(call.layout.definition)):
        yield from lies_in_memory(OF_SIZE, definition.flags, show(call).layout)


@checks
def offset_is_defined(call: vk.vkGetDescriptorSetLayoutBindingOffsetEXT) -> Findings:
    yield from needs("None-08013", True, "descriptorBuffer", "this command")
    if features.descriptorBuffer and (definition := definition_of(call.layout.definition)):
        yield from lies_in_memory(OF_OFFSET, definition.flags, show(call).layout)


@tracks
def offset_retrieved(call: vk.vkGetDescriptorSetLayoutBindingOffsetEXT) -> None:
    definition = definition_of(call.layout.definition)
    binding = definition.binding(call.binding) if definition else None
    if definition and binding and binding.count and not binding.flags & VARIABLE_COUNT:
        definition.last_offset = max(definition.last_offset, call.pOffset[0])


# Address space


def _has_space(identifier: str, taken: int, limit: str, info: vk.VkBufferCreateInfo) -> Findings:
    total = current.device.descriptor_memory.total_space
    if taken + info.size > getattr(limits, limit):
        yield identifier, f"{show(info).size} and the {taken} bytes in use exceed {limit} ({getattr(limits, limit)})"
    elif total + info.size > limits.descriptorBufferAddressSpaceSize:
        yield (
            identifier,
            f"{show(info).size} and the {total} bytes in use exceed descriptorBufferAddressSpaceSize "
            f"({limits.descriptorBufferAddressSpaceSize})",
        )


@checks
def address_space(call: vk.vkCreateBuffer) -> Findings:
    info, memory = call.pCreateInfo, current.device.descriptor_memory
    if buffer_usage(info) & SAMPLER_USAGE:
        limit = "samplerDescriptorBufferAddressSpaceSize"
        yield from _has_space("VUID-VkBufferCreateInfo-usage-08097", memory.sampler_space, limit, info)
    if buffer_usage(info) & RESOURCE_USAGE:
        limit = "resourceDescriptorBufferAddressSpaceSize"
        yield from _has_space("VUID-VkBufferCreateInfo-usage-08098", memory.resource_space, limit, info)


def _take_space(usage: int, size: int) -> None:
    """A negative size gives it back."""
    memory = current.device.descriptor_memory
    if usage & SAMPLER_USAGE:
        memory.sampler_space = max(memory.sampler_space + size, 0)
    if usage & RESOURCE_USAGE:
        memory.resource_space = max(memory.resource_space + size, 0)
    if usage & (SAMPLER_USAGE | RESOURCE_USAGE):
        memory.total_space = max(memory.total_space + size, 0)


@tracks
def buffer_created(call: vk.vkCreateBuffer) -> None:
    if features.descriptorBuffer:
        _take_space(buffer_usage(call.pCreateInfo), call.pCreateInfo.size)


@tracks_before
def buffer_destroyed(call: vk.vkDestroyBuffer) -> None:
    if features.descriptorBuffer and (buffer := call.buffer):
        _take_space(buffer.usage, -buffer.size)
