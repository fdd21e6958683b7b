"""What a mapping must say, whichever variables it applies to."""

from typing import NamedTuple

from ... import Findings, checks, limits, named, show, vk
from ...api.containers import List, Map, scratch
from ...knowledge.bits import any_of
from ...knowledge.comparisons import intersect, is_aligned, is_multiple
from ...knowledge.create_infos import CUSTOM_BORDERS
from ...models.spirv.mappings import (
    COMBINED_IMAGE,
    CONSTANT_OFFSET,
    HEAP_DATA,
    IN_HEAP,
    INDIRECT_ADDRESS,
    PUSH_ADDRESS,
    PUSH_DATA,
    RECORD_ADDRESS,
    RECORD_DATA,
    Mapping,
)
from .writes import names_no_object

InHeap = (
    vk.VkDescriptorMappingSourceConstantOffsetEXT
    | vk.VkDescriptorMappingSourcePushIndexEXT
    | vk.VkDescriptorMappingSourceIndirectIndexEXT
    | vk.VkDescriptorMappingSourceIndirectIndexArrayEXT
    | vk.VkDescriptorMappingSourceShaderRecordIndexEXT
)
Pushed = (
    vk.VkDescriptorMappingSourcePushIndexEXT
    | vk.VkDescriptorMappingSourceIndirectIndexEXT
    | vk.VkDescriptorMappingSourceIndirectIndexArrayEXT
    | vk.VkDescriptorMappingSourceHeapDataEXT
    | vk.VkDescriptorMappingSourceIndirectAddressEXT
)
Indirect = (
    vk.VkDescriptorMappingSourceIndirectIndexEXT
    | vk.VkDescriptorMappingSourceIndirectIndexArrayEXT
    | vk.VkDescriptorMappingSourceIndirectAddressEXT
)


TYPES = "VkSpirvResourceTypeFlagsEXT"
UNIFORMS = vk.VK_SPIRV_RESOURCE_TYPE_UNIFORM_BUFFER_BIT_EXT
ADDRESSABLE = (
    UNIFORMS
    | vk.VK_SPIRV_RESOURCE_TYPE_READ_ONLY_STORAGE_BUFFER_BIT_EXT
    | vk.VK_SPIRV_RESOURCE_TYPE_READ_WRITE_STORAGE_BUFFER_BIT_EXT
    | vk.VK_SPIRV_RESOURCE_TYPE_ACCELERATION_STRUCTURE_BIT_EXT
)
WITH_SAMPLER = vk.VK_SPIRV_RESOURCE_TYPE_SAMPLER_BIT_EXT | COMBINED_IMAGE
SAMPLED = WITH_SAMPLER | vk.VK_SPIRV_RESOURCE_TYPE_SAMPLED_IMAGE_BIT_EXT


class Read(NamedTuple):
    """A number that is read from push data or from a shader record."""

    size: int
    misaligned: str
    outside: str
    limit: str = "maxPushDataSize"


READS = {
    vk.VkDescriptorMappingSourcePushIndexEXT: Read(4, misaligned="pushOffset-11258", outside="pushOffset-11259"),
    vk.VkDescriptorMappingSourceIndirectIndexEXT: Read(8, misaligned="pushOffset-11260", outside="pushOffset-11261"),
    vk.VkDescriptorMappingSourceIndirectIndexArrayEXT: Read(
        8, misaligned="pushOffset-11359", outside="pushOffset-11360"
    ),
    vk.VkDescriptorMappingSourceHeapDataEXT: Read(4, misaligned="pushOffset-11264", outside="pushOffset-11265"),
    vk.VkDescriptorMappingSourceIndirectAddressEXT: Read(8, misaligned="pushOffset-11266", outside="pushOffset-11267"),
}
PUSHED_DATA, PUSHED_ADDRESS = (
    Read(4, misaligned="source-11246", outside="source-12452"),
    Read(8, misaligned="source-11247", outside="source-12453"),
)
RECORDED_INDEX = Read(
    4, misaligned="shaderRecordOffset-11269", outside="shaderRecordOffset-11270", limit="maxShaderGroupStride"
)
ADDRESS_UNITS = {
    vk.VkDescriptorMappingSourceIndirectIndexEXT: ("addressOffset-11262", 4),
    vk.VkDescriptorMappingSourceIndirectIndexArrayEXT: ("addressOffset-11361", 4),
    vk.VkDescriptorMappingSourceIndirectAddressEXT: ("addressOffset-11268", 8),
}
SINGLE = (
    ("source-11245", (PUSH_DATA, PUSH_ADDRESS, INDIRECT_ADDRESS, HEAP_DATA)),
    ("source-11248", (RECORD_DATA, RECORD_ADDRESS)),
)
TYPES_OF_SOURCES = (
    ("source-11356", (HEAP_DATA, RECORD_DATA, PUSH_DATA), UNIFORMS),
    ("source-11357", (RECORD_ADDRESS, PUSH_ADDRESS), ADDRESSABLE),
)


def can_be_read(read: Read, offset: int, shown: object) -> Findings:
    yield from is_multiple(read.misaligned, offset, read.size, shown)
    if offset + read.size > getattr(limits, read.limit):
        yield read.outside, f"{read.size} bytes at {shown} exceed {read.limit} ({getattr(limits, read.limit)})"


@checks
def push_offset(source: Pushed) -> Findings:
    yield from can_be_read(READS[type(source)], source.pushOffset, show(source).pushOffset)


@checks
def address_offset(source: Indirect) -> Findings:
    identifier, unit = ADDRESS_UNITS[type(source)]
    yield from is_multiple(identifier, source.addressOffset, unit, show(source).addressOffset)


@checks
def record_offset(source: vk.VkDescriptorMappingSourceShaderRecordIndexEXT) -> Findings:
    yield from can_be_read(RECORDED_INDEX, source.shaderRecordOffset, show(source).shaderRecordOffset)


@checks
def heap_offset(source: vk.VkDescriptorMappingSourceHeapDataEXT) -> Findings:
    shown = show(source).heapOffset
    yield from is_aligned("heapOffset-11263", source.heapOffset, "minUniformBufferOffsetAlignment", shown)


@checks
def embedded_sampler(source: InHeap) -> Findings:
    if not (sampler := source.pEmbeddedSampler):
        return
    yield from names_no_object("pEmbeddedSampler-11415", sampler)
    if sampler.raw.borderColor in CUSTOM_BORDERS:
        yield "pEmbeddedSampler-11445", f"{show(sampler).borderColor} is custom, which an embedded sampler's cannot be"
    if replay := sampler.find(vk.VkOpaqueCaptureDescriptorDataCreateInfoEXT):
        yield "pEmbeddedSampler-12432", f"{show(replay)} must not be chained to an embedded sampler"


@checks
def plain_offsets(mapping: Mapping) -> Findings:
    data, shown = mapping.sourceData, show(mapping.sourceData)
    if mapping.source == PUSH_DATA:
        yield from can_be_read(PUSHED_DATA, data.pushDataOffset, shown.pushDataOffset)
    elif mapping.source == PUSH_ADDRESS:
        yield from can_be_read(PUSHED_ADDRESS, data.pushAddressOffset, shown.pushAddressOffset)
    elif mapping.source == RECORD_DATA:
        yield from is_multiple("source-11249", data.shaderRecordDataOffset, 4, shown.shaderRecordDataOffset)
    elif mapping.source == RECORD_ADDRESS:
        yield from is_multiple("source-11250", data.shaderRecordAddressOffset, 8, shown.shaderRecordAddressOffset)


def _has_type(identifier: str, mapping: Mapping, types: int, cause: object) -> Findings:
    if not mapping.resourceMask & types:
        yield identifier, f"{show(mapping).resourceMask} needs {any_of(TYPES, types)} for {cause}"


@checks
def bindings_suit_source(mapping: Mapping) -> Findings:
    count, shown = mapping.bindingCount, show(mapping).bindingCount
    for identifier, single in SINGLE:
        if mapping.source in single and count != 1:
            yield identifier, f"{shown} must be 1 for {show(mapping).source}"
    for identifier, sources, types in TYPES_OF_SOURCES:
        if mapping.source in sources:
            yield from _has_type(identifier, mapping, types, show(mapping).source)
    for source, member in IN_HEAP:
        if mapping.source != source:
            continue
        data = getattr(mapping.sourceData, member)
        if data.raw.pEmbeddedSampler and count != 1:
            yield "source-11389", f"{shown} must be 1, as there is a pEmbeddedSampler"
        if source != CONSTANT_OFFSET and data.useCombinedImageSamplerIndex:
            yield from _has_type("source-11358", mapping, SAMPLED, "useCombinedImageSamplerIndex")


@checks
def mappings_are_apart(info: vk.VkShaderDescriptorSetAndBindingMappingInfoEXT) -> Findings:
    """Where the bindings of a set come in order, as they mostly do, no two mappings need be compared."""
    ends, of_set = scratch(Map[int, int]), scratch(Map[int, List[int]])
    for position, mapping in enumerate(info.pMappings):
        number, first, count = mapping.descriptorSet, mapping.firstBinding, mapping.bindingCount
        if first < ends.get(number, 0):
            for earlier in of_set[number]:
                other = info.pMappings[earlier]
                shared = mapping.resourceMask & other.resourceMask
                if shared and intersect(first, count, other.firstBinding, other.bindingCount):
                    yield (
                        "pMappings-11244",
                        f"{show(mapping)} and {show(other)} both map binding {max(first, other.firstBinding)} of "
                        f"set {number} for {named(TYPES, shared)}",
                    )
                    break
        ends[number] = max(ends.get(number, 0), first + count)
        of_set.add(number).append(position)
