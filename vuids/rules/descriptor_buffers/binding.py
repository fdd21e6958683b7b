"""Binding descriptor buffers, pointing sets into them, and binding the sets of embedded samplers."""

from ... import Findings, checks, current, features, limits, named, show, tracks, vk
from ...generated.capabilities import MASKS
from ...knowledge.address_ranges import address_has_usage
from ...knowledge.addresses import buffer_at
from ...knowledge.bits import each_bit
from ...knowledge.bound import is_certain, why_unbound
from ...knowledge.comparisons import at_most, below, is_aligned, needs
from ...knowledge.create_infos import buffer_usage
from ...knowledge.descriptor_kinds import EMBEDDED_LAYOUT, SAMPLER, SAMPLERS, VARIABLE_COUNT
from ...knowledge.descriptor_sets import definition_of
from ...knowledge.implicit import about_bits, stray_bits
from ...state.descriptor_memory import BoundBuffer
from ...state.descriptors import Definition
from .layouts import FLAGS, RESOURCE_USAGE, SAMPLER_USAGE, InMemory, lies_in_memory

Offsets = vk.vkCmdSetDescriptorBufferOffsetsEXT | vk.VkSetDescriptorBufferOffsetsInfoEXT
Embedding = vk.vkCmdBindDescriptorBufferEmbeddedSamplersEXT | vk.VkBindDescriptorBufferEmbeddedSamplersInfoEXT

PUSH_USAGE = vk.VK_BUFFER_USAGE_PUSH_DESCRIPTORS_DESCRIPTOR_BUFFER_BIT_EXT
ANY_USAGE = SAMPLER_USAGE | RESOURCE_USAGE | PUSH_USAGE
USAGE, USAGE_MASK = "VkBufferUsageFlags2", MASKS["VkBufferUsageFlagBits"][0]
USAGES = (("usage-08122", SAMPLER_USAGE), ("usage-08123", RESOURCE_USAGE), ("usage-08124", PUSH_USAGE))
OF_SETS = InMemory(ordinary="firstSet-09006", pushed="firstSet-11803", embedded="firstSet-11804")
NEED_THE_FEATURE = {
    vk.vkCmdBindDescriptorBuffersEXT: "None-08047",
    vk.vkCmdSetDescriptorBufferOffsetsEXT: "None-08060",
    vk.vkCmdSetDescriptorBufferOffsets2EXT: "descriptorBuffer-09470",
    vk.vkCmdBindDescriptorBufferEmbeddedSamplersEXT: "None-08068",
    vk.vkCmdBindDescriptorBufferEmbeddedSamplers2EXT: "descriptorBuffer-09472",
}


@checks
def is_enabled(
    call: vk.vkCmdBindDescriptorBuffersEXT
    | vk.vkCmdSetDescriptorBufferOffsetsEXT
    | vk.vkCmdSetDescriptorBufferOffsets2EXT
    | vk.vkCmdBindDescriptorBufferEmbeddedSamplersEXT
    | vk.vkCmdBindDescriptorBufferEmbeddedSamplers2EXT,
) -> Findings:
    yield from needs(NEED_THE_FEATURE[type(call)], True, "descriptorBuffer", "this command")


# Buffers


@checks
def usage_is_valid(info: vk.VkDescriptorBufferBindingInfoEXT) -> Findings:
    is_narrow = not info.find(vk.VkBufferUsageFlags2CreateInfo)
    if is_narrow and not info.usage:
        yield "None-09500", f"{show(info).usage} must have at least one bit"
    elif is_narrow and stray_bits(info.usage, USAGE_MASK):
        yield "None-09499", about_bits(show(info).usage, "VkBufferUsageFlagBits")
    elif not buffer_usage(info) & ANY_USAGE:
        yield (
            "usage-10998",
            f"the usage of {show(info)} ({named(USAGE, buffer_usage(info))}) has no bit for descriptors",
        )


@checks
def address_suits(info: vk.VkDescriptorBufferBindingInfoEXT) -> Findings:
    shown = show(info).address
    yield from is_aligned("address-08057", info.address, "descriptorBufferOffsetAlignment", shown)
    for identifier, usage in USAGES:
        if info.address and buffer_usage(info) & usage:
            if not buffer_at(info.address):
                yield identifier, f"{shown} lies in no live buffer whose address has been retrieved"
            yield from address_has_usage(identifier, info.address, usage, shown)


@checks
def buffer_for_pushes(info: vk.VkDescriptorBufferBindingInfoEXT) -> Findings:
    given = info.find(vk.VkDescriptorBufferBindingPushDescriptorBufferHandleEXT)
    if given and limits.bufferlessPushDescriptors:
        yield (
            "VUID-VkDescriptorBufferBindingPushDescriptorBufferHandleEXT-bufferlessPushDescriptors-08059",
            f"{show(given)} must not be chained, as bufferlessPushDescriptors is VK_TRUE",
        )
    if not given and buffer_usage(info) & PUSH_USAGE and not limits.bufferlessPushDescriptors:
        yield (
            "bufferlessPushDescriptors-08056",
            f"{show(info)} is for push descriptors, so it needs a "
            "VkDescriptorBufferBindingPushDescriptorBufferHandleEXT in its chain",
        )


def _count(call: vk.vkCmdBindDescriptorBuffersEXT, usage: int) -> int:
    return sum(buffer_usage(info) & usage != 0 for info in call.pBindingInfos)


@checks
def number_of_buffers(call: vk.vkCmdBindDescriptorBuffersEXT) -> Findings:
    yield from at_most("bufferCount-08051", call.bufferCount, "maxDescriptorBufferBindings", show(call).bufferCount)
    samplers, resources, pushes = _count(call, SAMPLER_USAGE), _count(call, RESOURCE_USAGE), _count(call, PUSH_USAGE)
    yield from at_most(
        "maxSamplerDescriptorBufferBindings-08048",
        samplers,
        "maxSamplerDescriptorBufferBindings",
        f"the number of {show(call).pBindingInfos!s} for samplers ({samplers})",
    )
    yield from at_most(
        "maxResourceDescriptorBufferBindings-08049",
        resources,
        "maxResourceDescriptorBufferBindings",
        f"the number of {show(call).pBindingInfos!s} for resources ({resources})",
    )
    if pushes > 1:
        yield "None-08050", f"{pushes} of {show(call).pBindingInfos!s} are for push descriptors, but only one may be"


def _is_in_one_buffer(address: int, usage: int) -> bool:
    buffer = buffer_at(address, 1, usage)
    return buffer is not None and buffer.usage & usage == usage


@checks
def one_buffer_has_the_usage(call: vk.vkCmdBindDescriptorBuffersEXT) -> Findings:
    """Other bits are ignored, and a bit that no buffer has at all has a statement of its own."""
    for info in call.pBindingInfos:
        address, usage = info.address, buffer_usage(info) & ANY_USAGE
        if usage.bit_count() < 2 or _is_in_one_buffer(address, usage):
            continue
        if all(_is_in_one_buffer(address, each) for each in each_bit(usage)):
            yield (
                "pBindingInfos-08055",
                f"{show(info).address} is in several buffers, none of which has all of {named(USAGE, usage)}",
            )


@tracks
def buffers_bound(call: vk.vkCmdBindDescriptorBuffersEXT) -> None:
    bound = call.commandBuffer.recording.descriptor_buffers
    bound.clear()
    for info in call.pBindingInfos:
        kept = bound.add()
        kept.address, kept.usage = info.address, buffer_usage(info) & ANY_USAGE


@tracks
def buffers_lost(call: vk.vkCmdExecuteCommands | vk.vkCmdBindResourceHeapEXT | vk.vkCmdBindSamplerHeapEXT) -> None:
    if features.descriptorBuffer:
        call.commandBuffer.recording.descriptor_buffers.clear()


# Sets


@checks
def buffers_are_bound(offsets: Offsets) -> Findings:
    recording = current.command_buffer.recording
    count = len(recording.descriptor_buffers)
    for position in range(offsets.setCount):
        index, shown = offsets.pBufferIndices[position], show(offsets).pBufferIndices[position]
        offset, shown_offset = offsets.pOffsets[position], show(offsets).pOffsets[position]
        yield from is_aligned("pOffsets-08061", offset, "descriptorBufferOffsetAlignment", shown_offset)
        yield from below("pBufferIndices-08064", index, "maxDescriptorBufferBindings", shown)
        if count <= index < limits.maxDescriptorBufferBindings and is_certain(recording.bound):
            yield (
                "pBufferIndices-08065",
                f"{shown} is not below the {count} buffers that are bound{why_unbound(recording.bound)}",
            )


def _starts_in_range(definition: Definition, offset: int, shown: object) -> Findings:
    if offset >= limits.maxSamplerDescriptorBufferRange and any(
        binding.count != 0 and binding.type in SAMPLERS for binding in definition.bindings
    ):
        yield from below("pOffsets-08126", offset, "maxSamplerDescriptorBufferRange", shown)
    if offset >= limits.maxResourceDescriptorBufferRange and any(
        binding.count != 0 and binding.type != SAMPLER for binding in definition.bindings
    ):
        yield from below("pOffsets-08127", offset, "maxResourceDescriptorBufferRange", shown)


def _lies_in_buffer(definition: Definition, bound: BoundBuffer, offset: int, shown: object) -> Findings:
    reach = offset + definition.last_offset + 1
    buffer = buffer_at(bound.address, reach, bound.usage)
    room = buffer.address + buffer.size - bound.address if buffer else reach
    if reach > room and any(each.count != 0 and not each.flags & VARIABLE_COUNT for each in definition.bindings):
        yield (
            "pOffsets-08063",
            f"{shown} puts a binding at byte {reach - 1}, but {buffer} has only {room} bytes from the bound address",
        )


@checks
def sets_fit(offsets: Offsets) -> Findings:
    if not (layout := offsets.layout):
        return
    if offsets.firstSet + offsets.setCount > layout.set_count:
        yield (
            "firstSet-08066",
            f"{show(offsets).firstSet} plus {show(offsets).setCount} exceeds the {layout.set_count} sets of {layout}",
        )
    buffers = current.command_buffer.recording.descriptor_buffers
    for number in range(offsets.firstSet, min(offsets.firstSet + offsets.setCount, len(layout.sets))):
        if not features.descriptorBuffer or not (definition := definition_of(layout.sets[number].definition)):
            continue
        position = number - offsets.firstSet
        offset, shown = offsets.pOffsets[position], show(offsets).pOffsets[position]
        yield from lies_in_memory(OF_SETS, definition.flags, f"set {number} of {show(offsets).layout}")
        yield from _starts_in_range(definition, offset, shown)
        if (index := offsets.pBufferIndices[position]) < len(buffers):
            yield from _lies_in_buffer(definition, buffers[index], offset, shown)


@checks
def set_has_embedded_samplers(embedding: Embedding) -> Findings:
    if not features.descriptorBuffer or not (layout := embedding.layout):
        return
    if embedding.set >= layout.set_count:
        yield "set-08071", f"{show(embedding).set} is not below the {layout.set_count} sets of {layout}"
    elif (definition := definition_of(layout.sets[embedding.set].definition)) and (
        not definition.flags & EMBEDDED_LAYOUT
    ):
        yield "set-08070", f"{show(embedding).set} of {layout} was created without {named(FLAGS, EMBEDDED_LAYOUT)}"
