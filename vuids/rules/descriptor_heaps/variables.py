"""What a mapping must say because of the stage and the variables that it applies to."""

from typing import NamedTuple

from ... import Findings, checks, limits, show, vk
from ...api.caching import only_if
from ...knowledge import descriptor_kinds as kinds
from ...knowledge.bind_points import COMPUTE, GRAPHICS
from ...knowledge.comparisons import is_multiple
from ...knowledge.pipeline_gates import has_extras
from ...knowledge.pipeline_state import HEAPS, AnyInfo, flags_of
from ...models.bound_sets import STAGES_AT
from ...models.spirv.mappings import (
    COMBINED_IMAGE,
    IN_HEAP,
    INDIRECT_ARRAY,
    INDIRECT_INDEX,
    PUSH_INDEX,
    Mapping,
    covers,
    resource_types,
)
from ...models.spirv.questions import stages_with_code
from ...models.spirv.stages import StageInfo, shader_of
from ...models.spirv.wording import in_shader
from .pointers import pointers_suit
from .pushes import bank_exists
from .sources import InHeap, Read, can_be_read


class Unit(NamedTuple):
    identifier: str
    limit: str
    offset: str = "heapOffset"
    stride: str = "heapArrayStride"


OF_IMAGES = Unit("VUID-VkDescriptorSetAndBindingMappingEXT-source-11251", "imageDescriptorAlignment")
OF_BUFFERS = Unit("VUID-VkDescriptorSetAndBindingMappingEXT-source-11252", "bufferDescriptorAlignment")
OF_SAMPLERS = Unit("VUID-VkDescriptorSetAndBindingMappingEXT-source-11253", "samplerDescriptorAlignment")
OF_TENSORS = Unit("VUID-VkDescriptorSetAndBindingMappingEXT-source-11390", "tensorDescriptorAlignment")
OF_COMBINED_IMAGES = Unit("VUID-VkDescriptorSetAndBindingMappingEXT-source-12406", "imageDescriptorAlignment")
OF_COMBINED_SAMPLERS = Unit(
    "VUID-VkDescriptorSetAndBindingMappingEXT-source-11254",
    "samplerDescriptorAlignment",
    offset="samplerHeapOffset",
    stride="samplerHeapArrayStride",
)
SAMPLER_INDEX = Read(
    4,
    misaligned="VUID-VkDescriptorSetAndBindingMappingEXT-source-12456",
    outside="VUID-VkDescriptorSetAndBindingMappingEXT-source-12457",
)
SAMPLER_ADDRESS = Read(
    8,
    misaligned="VUID-VkDescriptorSetAndBindingMappingEXT-source-12458",
    outside="VUID-VkDescriptorSetAndBindingMappingEXT-source-12459",
)
IMAGES = (kinds.SAMPLED_IMAGE, kinds.STORAGE_IMAGE, kinds.INPUT_ATTACHMENT, *kinds.TEXELS)


def _member_is_aligned(unit: Unit, data: InHeap, member: str, variable: object) -> Findings:
    alignment = getattr(limits, unit.limit)
    if alignment and getattr(data, member) % alignment:
        yield (
            unit.identifier,
            f"{getattr(show(data), member)} is not a multiple of {unit.limit} ({alignment}), for {variable}",
        )


def _is_aligned(unit: Unit, data: InHeap, variable: object) -> Findings:
    yield from _member_is_aligned(unit, data, unit.offset, variable)
    if not isinstance(data, vk.VkDescriptorMappingSourceIndirectIndexArrayEXT):
        yield from _member_is_aligned(unit, data, unit.stride, variable)


def _offsets_suit(data: InHeap, kind: int, variable: object) -> Findings:
    if kind == kinds.COMBINED:
        yield from _is_aligned(OF_COMBINED_IMAGES, data, variable)
        if not data.raw.pEmbeddedSampler:
            yield from _is_aligned(OF_COMBINED_SAMPLERS, data, variable)
    elif kind in IMAGES:
        yield from _is_aligned(OF_IMAGES, data, variable)
    elif kind in (kinds.UNIFORM, kinds.STORAGE):
        yield from _is_aligned(OF_BUFFERS, data, variable)
    elif kind == kinds.SAMPLER:
        yield from _is_aligned(OF_SAMPLERS, data, variable)
    elif kind == kinds.TENSOR:
        yield from _is_aligned(OF_TENSORS, data, variable)


def _sampler_is_addressed(
    data: vk.VkDescriptorMappingSourceIndirectIndexEXT | vk.VkDescriptorMappingSourceIndirectIndexArrayEXT,
) -> Findings:
    if not data.raw.pEmbeddedSampler:
        yield from can_be_read(SAMPLER_ADDRESS, data.samplerPushOffset, show(data).samplerPushOffset)
        identifier = "VUID-VkDescriptorSetAndBindingMappingEXT-source-12460"
        yield from is_multiple(identifier, data.samplerAddressOffset, 4, show(data).samplerAddressOffset)


def _sampler_is_found(mapping: Mapping) -> Findings:
    data = mapping.sourceData
    if mapping.source == PUSH_INDEX and not data.pushIndex.raw.pEmbeddedSampler:
        shown = show(data.pushIndex).samplerPushOffset
        yield from can_be_read(SAMPLER_INDEX, data.pushIndex.samplerPushOffset, shown)
    elif mapping.source == INDIRECT_INDEX:
        yield from _sampler_is_addressed(data.indirectIndex)
    elif mapping.source == INDIRECT_ARRAY:
        yield from _sampler_is_addressed(data.indirectIndexArray)


def _bank_suits(mapping: Mapping, stage: int) -> Findings:
    if bank := mapping.find(vk.VkPushConstantBankInfoNV):
        if stage & STAGES_AT[GRAPHICS]:
            yield from bank_exists("VUID-VkPushConstantBankInfoNV-bank-12346", bank, "maxGraphicsPushDataBanks")
        if stage & STAGES_AT[COMPUTE]:
            yield from bank_exists("VUID-VkPushConstantBankInfoNV-bank-12347", bank, "maxComputePushDataBanks")


def _stage_is_suited(stage: StageInfo) -> Findings:
    if not (mappings := stage.find(vk.VkShaderDescriptorSetAndBindingMappingInfoEXT)):
        return
    for mapping in mappings.pMappings:
        yield from _bank_suits(mapping, stage.stage)
    if not (shader := shader_of(stage)):
        return
    yield from pointers_suit(shader, mappings)
    for wanted in shader.descriptors.values():
        types = resource_types(shader, wanted)
        kind = kinds.COMBINED if types == COMBINED_IMAGE else wanted.type
        for mapping in mappings.pMappings:
            if not covers(mapping, wanted) or mapping.resourceMask & types != types:
                continue
            for source, member in IN_HEAP:
                if mapping.source == source:
                    data = getattr(mapping.sourceData, member)
                    yield from _offsets_suit(data, kind, f"{in_shader(shader, wanted.variable)}")
            if kind == kinds.COMBINED:
                yield from _sampler_is_found(mapping)


@checks
@only_if(has_extras)
def pipeline_is_suited(info: AnyInfo) -> Findings:
    if flags_of(info) & HEAPS:
        for stage in stages_with_code(info):
            yield from _stage_is_suited(stage)


@checks
def object_is_suited(info: vk.VkShaderCreateInfoEXT) -> Findings:
    if info.flags & vk.VK_SHADER_CREATE_DESCRIPTOR_HEAP_BIT_EXT:
        yield from _stage_is_suited(info)
