"""The heaps that the bound shaders use must be bound, and push data must lead each mapping to something valid."""

from collections.abc import Iterator
from typing import NamedTuple

from ... import Findings, checks, current, features, limits, named, vk
from ...api.caching import cached
from ...knowledge.addresses import buffer_at, buffers_at
from ...knowledge.bound import is_certain
from ...knowledge.descriptor_kinds import ACCELERATION, COMBINED, SAMPLER, STORAGE, UNIFORM
from ...knowledge.work import Work
from ...models.spirv.mappings import (
    HEAP_DATA,
    INDIRECT_ADDRESS,
    INDIRECT_ARRAY,
    INDIRECT_INDEX,
    PUSH_ADDRESS,
    PUSH_INDEX,
)
from ...models.spirv.wording import in_shader
from ...models.used_descriptors import Generated, Rays, point_of, program_at
from ...state.bound import Program
from ...state.heaps import EMBEDDED, RESOURCE_HEAP, SAMPLER_HEAP, Heaps, MappedUse
from .mappings import SAMPLER_BITS, WHOLE_WORD
from .variables import IMAGES

UNIFORM_USAGE, STORAGE_USAGE = vk.VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT, vk.VK_BUFFER_USAGE_STORAGE_BUFFER_BIT


class Pointer(NamedTuple):
    """The statements on one kind of pushed address."""

    usage: int
    invalid: str
    lacks_usage: str
    protected: str


TO_INDEX = Pointer(UNIFORM_USAGE, invalid="None-11301", lacks_usage="None-11437", protected="protectedNoFault-11456")
TO_ADDRESS = Pointer(UNIFORM_USAGE, invalid="None-11305", lacks_usage="None-11437", protected="")
TO_UNIFORM = Pointer(UNIFORM_USAGE, invalid="None-11302", lacks_usage="None-11438", protected="protectedNoFault-11455")
TO_STORAGE = Pointer(STORAGE_USAGE, invalid="None-11302", lacks_usage="None-11439", protected="protectedNoFault-11455")


def _uses(program: Program) -> Iterator[MappedUse]:
    if pipeline := program.pipeline:
        yield from pipeline.mapped
    for shader_object in program.objects.values():
        yield from shader_object.mapped


def _named(use: MappedUse) -> str:
    return in_shader(use.shader, use.variable)


# Heaps


def _heap_is_bound(heaps: Heaps, use: MappedUse) -> Findings:
    lost = "has not been called, or a command for descriptor sets, push constants or secondaries has undone it"
    if use.heap == RESOURCE_HEAP and not heaps.resources.is_bound:
        yield "None-11308", f"{_named(use)} is mapped to the resource heap, but vkCmdBindResourceHeapEXT {lost}"
    elif use.heap == SAMPLER_HEAP and not heaps.samplers.is_bound:
        yield "None-11308", f"{_named(use)} is mapped to the sampler heap, but vkCmdBindSamplerHeapEXT {lost}"
    elif use.heap == EMBEDDED and not heaps.samplers.is_bound and limits.minSamplerHeapReservedRangeWithEmbedded:
        yield "pBindInfo-11375", f"{_named(use)} has an embedded sampler, but vkCmdBindSamplerHeapEXT {lost}"


def _sampler_has_room(heaps: Heaps, use: MappedUse) -> Findings:
    needed = limits.minSamplerHeapReservedRangeWithEmbedded
    if use.heap == EMBEDDED and heaps.samplers.is_bound and heaps.samplers.reserved < needed:
        yield (
            "pBindInfo-11375",
            f"{_named(use)} has an embedded sampler, but the sampler heap's reservedRangeSize "
            f"({heaps.samplers.reserved}) is below minSamplerHeapReservedRangeWithEmbedded ({needed})",
        )


# Indices in push data


def _word(heaps: Heaps, offset: int) -> int:
    """0 if it has not been pushed."""
    return heaps.words[offset // 4] if offset // 4 < len(heaps.words) else 0


def _descriptor_is_aligned(identifier: str, limit: str, use: MappedUse, word: int) -> Findings:
    index = (word & use.index_mask) >> 20 if use.index_mask == SAMPLER_BITS else word & use.index_mask
    offset, unit = use.offset + index * use.index_stride, getattr(limits, limit)
    if unit and offset % unit and not use.array_stride % unit:
        yield (
            identifier,
            f"the index {index} at byte {use.push_offset} of the push data puts {_named(use)} at offset {offset} of "
            f"its heap, which is not a multiple of {limit} ({unit})",
        )


def _pushed_index(use: MappedUse, word: int) -> Findings:
    if use.type in (UNIFORM, STORAGE):
        yield from _descriptor_is_aligned("None-11297", "bufferDescriptorAlignment", use, word)
    elif use.type in IMAGES or use.type == COMBINED:
        yield from _descriptor_is_aligned("None-11298", "imageDescriptorAlignment", use, word)
    elif use.type == SAMPLER:
        yield from _descriptor_is_aligned("None-11299", "samplerDescriptorAlignment", use, word)
    elif use.type == vk.VK_DESCRIPTOR_TYPE_TENSOR_ARM:
        yield from _descriptor_is_aligned("None-11397", "tensorDescriptorAlignment", use, word)


def _heap_data(heaps: Heaps, use: MappedUse, pushed: int) -> Findings:
    address, unit = heaps.resources.address + use.offset + pushed, limits.minUniformBufferOffsetAlignment
    if heaps.resources.is_bound and address % unit:
        yield (
            "None-11441",
            f"the offset {pushed} at byte {use.push_offset} of the push data puts {_named(use)} at {address:#x} in "
            f"the resource heap, which is not a multiple of minUniformBufferOffsetAlignment ({unit})",
        )


# Addresses in push data


def _pushed(use: MappedUse, address: int) -> str:
    return f"the address {address:#x} at byte {use.push_offset} of the push data, for {_named(use)},"


def _points_to(pointer: Pointer, use: MappedUse, address: int) -> Findings:
    read = (address + use.offset) & (1 << 64) - 1
    buffer = buffer_at(read, 1, pointer.usage) if address else None
    if not buffer:
        past = f" when the mapping's offset ({use.offset}) is added" if use.offset else ""
        yield pointer.invalid, f"{_pushed(use, address)} is in no buffer{past}"
    elif not buffer.usage & pointer.usage:
        yield (
            pointer.lacks_usage,
            f"{_pushed(use, address)} is in {buffer}, which lacks {named('VkBufferUsageFlags', pointer.usage)}",
        )
    elif not buffer.is_backed:
        yield pointer.invalid, f"{_pushed(use, address)} is in {buffer}, which has no memory"
    elif pointer.protected and not limits.protectedNoFault and all(each.protected for each in buffers_at(read)):
        yield pointer.protected, f"{_pushed(use, address)} is in {buffer}, which is protected"


def _is_aligned(identifier: str, use: MappedUse, address: int, unit: int, limit: object) -> Findings:
    if address % unit:
        yield identifier, f"{_pushed(use, address)} is not a multiple of {limit}"


def _pushed_address(use: MappedUse, address: int) -> Findings:
    if use.source == INDIRECT_ADDRESS:
        yield from _is_aligned("None-11304", use, address, 8, "8")
        yield from _points_to(TO_ADDRESS, use, address)
    elif use.source != PUSH_ADDRESS:
        yield from _is_aligned("None-11300", use, address, 4, "4")
        yield from _points_to(TO_INDEX, use, address)
    elif use.type == UNIFORM:
        unit = limits.minUniformBufferOffsetAlignment
        yield from _is_aligned("None-11441", use, address, unit, f"minUniformBufferOffsetAlignment ({unit})")
        yield from _points_to(TO_UNIFORM, use, address)
    elif use.type == STORAGE:
        unit = limits.minStorageBufferOffsetAlignment
        yield from _is_aligned("None-11442", use, address, unit, f"minStorageBufferOffsetAlignment ({unit})")
        yield from _points_to(TO_STORAGE, use, address)
    elif use.type == ACCELERATION and not _may_be_acceleration_structure(address):
        yield "None-11485", f"{_pushed(use, address)} was not retrieved from an acceleration structure"


def _may_be_acceleration_structure(address: int) -> bool:
    if not address:
        return features.nullDescriptor
    # A partitioned one is no object, and goes by the address of its buffer.
    is_partitioned = features.partitionedAccelerationStructure and buffer_at(address) is not None
    return is_partitioned or address in current.device.acceleration_addresses


def _address_is_missing(use: MappedUse) -> Findings:
    message = f"{_named(use)} takes an address from byte {use.push_offset}, which vkCmdPushDataEXT has not set"
    if use.source == PUSH_ADDRESS:
        yield "None-11302", message
    elif use.source == INDIRECT_ADDRESS:
        yield "None-11305", message
    else:
        yield "None-11301", message


def _data_suits(heaps: Heaps, use: MappedUse, is_complete: bool) -> Findings:
    low = _word(heaps, use.push_offset)
    if use.source == PUSH_INDEX and low:
        yield from _pushed_index(use, low & WHOLE_WORD)
    elif use.source == HEAP_DATA and low:
        yield from _heap_data(heaps, use, low & WHOLE_WORD)
    elif use.source in (PUSH_ADDRESS, INDIRECT_ADDRESS, INDIRECT_INDEX, INDIRECT_ARRAY):
        high = _word(heaps, use.push_offset + 4)
        if low and high:
            yield from _pushed_address(use, (high & WHOLE_WORD) << 32 | low & WHOLE_WORD)
        elif is_complete:
            yield from _address_is_missing(use)


def _mappings_hold(point: int, knows_data: bool) -> Findings:
    if not (program := program_at(point)):
        return
    recording = current.command_buffer.recording
    heaps, is_complete = recording.heaps, is_certain(recording.bound)
    for use in _uses(program):
        if is_complete:
            yield from _heap_is_bound(heaps, use)
        yield from _sampler_has_room(heaps, use)
        if use.is_judged and knows_data:
            yield from _data_suits(heaps, use, is_complete)


@checks
@cached
def mappings(call: Work | Rays) -> Findings:
    if features.descriptorHeap:
        yield from _mappings_hold(point_of(call), True)


@checks
def mappings_of_generated(call: Generated) -> Findings:
    if features.descriptorHeap:
        yield from _mappings_hold(point_of(call), not call.pGeneratedCommandsInfo.indirectCommandsLayout.pushes_data)
