"""Holds a stage against the flags and the state that it is created with."""

from .... import Findings, checks, show, vk
from ....api.caching import only_if
from ....generated.spirv import Capability, ExecutionMode, Op
from ....knowledge.comparisons import at_most
from ....knowledge.pipeline_state import (
    FRAGMENT_SHADER,
    HEAPS,
    AnyInfo,
    flags_of,
    multisample_state,
    subpass_of,
    subsets,
)
from ....models.spirv.questions import has_unusual_code, stages_with_code
from ....models.spirv.reach import first_reached, reached
from ....models.spirv.stages import shader_of
from ....models.spirv.types import width_of
from ....state.shaders import Shader
from .common import instruction, opcodes, where
from .cooperative_vectors import narrow_vector_offsets
from .rays import rays_suit_pipeline

_TILE_READS = opcodes("(Color|Depth|Stencil)AttachmentReadEXT")


@checks
@only_if(has_unusual_code)
def stages_suit_pipeline(info: AnyInfo) -> Findings:
    for stage in stages_with_code(info):
        yield from _stage(info, stage)


@checks
def shader_suits_object(info: vk.VkShaderCreateInfoEXT) -> Findings:
    if shader := shader_of(info):
        if not info.flags & vk.VK_SHADER_CREATE_64_BIT_INDEXING_BIT_EXT:
            yield from _narrow_indices(shader)
        if info.flags & vk.VK_SHADER_CREATE_DESCRIPTOR_HEAP_BIT_EXT:
            yield from _push_data(shader)


def _stage(info: AnyInfo, stage: vk.VkPipelineShaderStageCreateInfo) -> Findings:
    if not (shader := shader_of(stage)):
        return
    flags = flags_of(info)
    if not flags & vk.VK_PIPELINE_CREATE_2_64_BIT_INDEXING_BIT_EXT:
        yield from _narrow_indices(shader)
    if flags & HEAPS:
        yield from _push_data(shader)
    if isinstance(info, vk.VkRayTracingPipelineCreateInfoKHR):
        yield from rays_suit_pipeline(shader, flags)
    elif isinstance(info, vk.VkGraphicsPipelineCreateInfo):
        yield from _fragment_state(info, shader)


def _narrow_indices(shader: Shader) -> Findings:
    module = shader.spirv
    if Capability.Int64 not in module.capabilities or ExecutionMode.Shader64BitIndexingEXT in shader.modes:
        return
    for opcode in (Op.ArrayLength, Op.UntypedArrayLengthKHR):
        for place in reached(shader, opcode):
            if width_of(module, module.operand(place, 1)) == 64:
                yield (
                    "VUID-RuntimeSpirv-OpArrayLength-11807",
                    f"{instruction(shader, place)} gives 64 bits, which needs 64-bit indexing",
                )
    if Capability.CooperativeVectorNV in module.capabilities:
        yield from narrow_vector_offsets(shader)


def _push_data(shader: Shader) -> Findings:
    end = 0
    for member in shader.pushed:
        end = max(end, member.offset + member.size)
    shown = f"the size of {where(shader, shader.push_variable)} ({end})"
    yield from at_most("VUID-RuntimeSpirv-maxPushDataSize-12455", end, "maxPushDataSize", shown)


def _fragment_state(info: vk.VkGraphicsPipelineCreateInfo, shader: Shader) -> Findings:
    if shader.stage != vk.VK_SHADER_STAGE_FRAGMENT_BIT or not subsets(info) & FRAGMENT_SHADER:
        return
    subpass = subpass_of(info) if Capability.SampleRateShading in shader.spirv.capabilities else None
    if subpass and subpass.flags & vk.VK_SUBPASS_DESCRIPTION_FRAGMENT_REGION_BIT_EXT:
        yield (
            "VUID-RuntimeSpirv-SampleRateShading-06378",
            f"{where(shader)} declares SampleRateShading, but {show(info).subpass} has "
            "VK_SUBPASS_DESCRIPTION_FRAGMENT_REGION_BIT_EXT",
        )
    state = multisample_state(info)
    if state and state.sampleShadingEnable and state.minSampleShading != 1:
        for opcode in _TILE_READS:
            if place := first_reached(shader, opcode):
                yield (
                    "VUID-RuntimeSpirv-minSampleShading-08732",
                    f"{show(state).minSampleShading} must be 1 for {instruction(shader, place)}",
                )
