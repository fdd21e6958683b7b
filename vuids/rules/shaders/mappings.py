"""A shader's descriptors, against their mappings to descriptor heaps."""

from typing import NamedTuple

from ... import Findings, checks, limits, show, vk
from ...api.caching import only_if
from ...knowledge.comparisons import needs
from ...knowledge.descriptor_kinds import ACCELERATION, STORAGE, UNIFORM
from ...knowledge.pipeline_gates import has_extras
from ...knowledge.pipeline_state import HEAPS, NonGraphInfo, flags_of
from ...models.spirv.descriptors import size_of_block
from ...models.spirv.mappings import (
    ADDRESSES,
    DATA,
    IN_HEAP,
    PUSH_DATA,
    RECORD_ADDRESS,
    RECORD_DATA,
    RECORD_INDEX,
    Mapping,
    covers,
    resource_types,
)
from ...models.spirv.questions import stages_with_code
from ...models.spirv.stages import StageInfo, shader_of
from ...models.spirv.wording import in_shader
from ...state.shaders import QUERIED, Shader, ShaderDescriptor
from .objects import RAY_STAGES, USES_HEAPS


class Statements(NamedTuple):
    unmapped: str
    no_uniform_block: str
    too_much_push_data: str
    no_shader_record: str
    no_buffer: str
    length_asked: str
    embedded_array: str


PIPELINE = Statements(
    unmapped="flags-11312",
    no_uniform_block="VUID-VkPipelineShaderStageCreateInfo-pNext-11315",
    too_much_push_data="VUID-VkPipelineShaderStageCreateInfo-pNext-11316",
    no_shader_record="VUID-VkPipelineShaderStageCreateInfo-pNext-12454",
    no_buffer="VUID-VkPipelineShaderStageCreateInfo-pNext-11318",
    length_asked="VUID-VkPipelineShaderStageCreateInfo-pNext-11378",
    embedded_array="VUID-VkPipelineShaderStageCreateInfo-pNext-11399",
)
OBJECT = Statements(
    unmapped="flags-11292",
    no_uniform_block="VUID-VkShaderCreateInfoEXT-pNext-11315",
    too_much_push_data="VUID-VkShaderCreateInfoEXT-pNext-11316",
    no_shader_record="VUID-VkShaderCreateInfoEXT-pNext-12454",
    no_buffer="VUID-VkShaderCreateInfoEXT-pNext-11318",
    length_asked="VUID-VkShaderCreateInfoEXT-pNext-11378",
    embedded_array="VUID-VkShaderCreateInfoEXT-pNext-11399",
)


IN_SHADER_RECORD = (RECORD_INDEX, RECORD_DATA, RECORD_ADDRESS)
ADDRESSABLE = (UNIFORM, STORAGE, ACCELERATION)


@checks
def mappings_need_heaps(info: StageInfo) -> Findings:
    if mappings := info.find(vk.VkShaderDescriptorSetAndBindingMappingInfoEXT):
        shown = show(mappings).mappingCount
        yield from needs("descriptorHeap-11314", mappings.mappingCount != 0, "descriptorHeap", shown)


@checks
@only_if(has_extras)
def pipeline_is_mapped(info: NonGraphInfo) -> Findings:
    if flags_of(info) & HEAPS:
        for stage in stages_with_code(info):
            yield from _all_are_mapped(PIPELINE, stage)


@checks
def object_is_mapped(info: vk.VkShaderCreateInfoEXT) -> Findings:
    if info.flags & USES_HEAPS:
        yield from _all_are_mapped(OBJECT, info)


def _all_are_mapped(statements: Statements, stage: StageInfo) -> Findings:
    if not (shader := shader_of(stage)):
        return
    mappings = stage.find(vk.VkShaderDescriptorSetAndBindingMappingInfoEXT)
    for wanted in shader.descriptors.values():
        types, is_mapped = resource_types(shader, wanted), False
        if mappings:
            for mapping in mappings.pMappings:
                if covers(mapping, wanted) and mapping.resourceMask & types:
                    is_mapped = True
                    yield from _source_suits(statements, shader, wanted, mapping)
        if not is_mapped:
            yield (
                statements.unmapped,
                f"{show(stage)} uses {in_shader(shader, wanted.variable)} at set {wanted.set}, binding "
                f"{wanted.binding}, but no VkDescriptorSetAndBindingMappingEXT covers that binding and its type",
            )


def _source_suits(statements: Statements, shader: Shader, wanted: ShaderDescriptor, mapping: Mapping) -> Findings:
    source, shown = mapping.source, f"{show(mapping).source} maps {in_shader(shader, wanted.variable)}"
    if source in IN_SHADER_RECORD and not shader.stage & RAY_STAGES:
        yield statements.no_shader_record, f"{shown}, but only ray tracing has shader records"
    elif source in DATA:
        if wanted.type != UNIFORM or wanted.is_array:
            yield statements.no_uniform_block, f"{shown}, which is not a single uniform block"
        else:
            yield from _block_fits(statements, shader, wanted, mapping, shown)
    elif source in ADDRESSES:
        if wanted.type not in ADDRESSABLE or wanted.is_array:
            yield statements.no_buffer, f"{shown}, which is not a single buffer or acceleration structure"
        elif wanted.uses & QUERIED:
            yield statements.length_asked, f"{shown}, whose length the shader asks, but an address has none"
    elif wanted.is_array:
        for each, member in IN_HEAP:
            if source == each and getattr(mapping.sourceData, member).raw.pEmbeddedSampler:
                yield statements.embedded_array, f"{shown}, which is an array and so can have no pEmbeddedSampler"


def _block_fits(
    statements: Statements, shader: Shader, wanted: ShaderDescriptor, mapping: Mapping, shown: object
) -> Findings:
    data, size = mapping.sourceData, size_of_block(shader, wanted.element_type)
    if mapping.source == PUSH_DATA:
        if data.pushDataOffset + size > limits.maxPushDataSize:
            yield (
                statements.too_much_push_data,
                f"{shown}, whose {size} bytes at offset {data.pushDataOffset} exceed maxPushDataSize "
                f"({limits.maxPushDataSize})",
            )
    elif mapping.source == RECORD_DATA and data.shaderRecordDataOffset + size > limits.maxShaderGroupStride:
        yield (
            "VUID-VkPipelineShaderStageCreateInfo-pNext-11317",
            f"{shown}, whose {size} bytes at offset {data.shaderRecordDataOffset} exceed maxShaderGroupStride "
            f"({limits.maxShaderGroupStride})",
        )
