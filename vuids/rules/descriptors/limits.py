"""The limits on the descriptors in a pipeline layout."""

from typing import NamedTuple

from ... import Findings, checks, extensions, features, limits, show, vk
from ...knowledge import descriptor_kinds as kinds
from ...knowledge.descriptor_kinds import AFTER_BIND_LAYOUT, TYPE_BITS, type_bit
from ...state.descriptors import Binding
from .pipeline_layouts import definitions_in

EVERY_STAGE = vk.VK_SHADER_STAGE_ALL


class Tally(NamedTuple):
    """A limit on the sets without UPDATE_AFTER_BIND_POOL, and a second one that all sets may reach together."""

    types: int  # a mask of TYPE_BITS
    limit: str
    identifier: str
    wider_limit: str
    wider_identifier: str


def _tally(types: tuple[int, ...], limit: str, identifier: str, wider_identifier: str) -> Tally:
    scope = next(prefix for prefix in ("maxPerStageDescriptor", "maxDescriptorSet") if limit.startswith(prefix))
    wider = f"{scope}UpdateAfterBind{limit.removeprefix(scope).removeprefix('Set').removesuffix('KHR')}"
    return Tally(sum(TYPE_BITS[kind] for kind in types), limit, identifier, wider, wider_identifier)


_UNIFORMS, _STORAGES = (kinds.UNIFORM, kinds.UNIFORM_DYNAMIC), (kinds.STORAGE, kinds.STORAGE_DYNAMIC)
_SAMPLED = (kinds.COMBINED, kinds.SAMPLED_IMAGE, kinds.UNIFORM_TEXELS)
_STORED = (kinds.STORAGE_IMAGE, kinds.STORAGE_TEXELS)
_INPUTS, _INLINE, _TENSORS = (kinds.INPUT_ATTACHMENT,), (kinds.INLINE,), (kinds.TENSOR,)
_SCENES, _UNIFORM, _STORAGE = (kinds.ACCELERATION,), (kinds.UNIFORM,), (kinds.STORAGE,)
_UNIFORM_DYNAMIC, _STORAGE_DYNAMIC = (kinds.UNIFORM_DYNAMIC,), (kinds.STORAGE_DYNAMIC,)

PER_STAGE = (
    _tally(kinds.SAMPLERS, "maxPerStageDescriptorSamplers", "descriptorType-03016", "descriptorType-03022"),
    _tally(_UNIFORMS, "maxPerStageDescriptorUniformBuffers", "descriptorType-03017", "descriptorType-03023"),
    _tally(_STORAGES, "maxPerStageDescriptorStorageBuffers", "descriptorType-03018", "descriptorType-03024"),
    _tally(_SAMPLED, "maxPerStageDescriptorSampledImages", "descriptorType-06939", "descriptorType-03025"),
    _tally(_STORED, "maxPerStageDescriptorStorageImages", "descriptorType-03020", "descriptorType-03026"),
    _tally(_INPUTS, "maxPerStageDescriptorInputAttachments", "descriptorType-03021", "descriptorType-03027"),
    _tally(_INLINE, "maxPerStageDescriptorInlineUniformBlocks", "descriptorType-02214", "descriptorType-02215"),
    _tally(_SCENES, "maxPerStageDescriptorAccelerationStructures", "descriptorType-03571", "descriptorType-03572"),
    _tally(_TENSORS, "maxPerStageDescriptorSetStorageTensors", "pSetLayouts-09698", "descriptorType-09879"),
)
OVERALL = (
    _tally(kinds.SAMPLERS, "maxDescriptorSetSamplers", "descriptorType-03028", "pSetLayouts-03036"),
    _tally(_UNIFORM, "maxDescriptorSetUniformBuffers", "descriptorType-03029", "pSetLayouts-03037"),
    _tally(_STORAGE, "maxDescriptorSetStorageBuffers", "descriptorType-03031", "pSetLayouts-03039"),
    _tally(_SAMPLED, "maxDescriptorSetSampledImages", "descriptorType-03033", "pSetLayouts-03041"),
    _tally(_STORED, "maxDescriptorSetStorageImages", "descriptorType-03034", "pSetLayouts-03042"),
    _tally(_INPUTS, "maxDescriptorSetInputAttachments", "descriptorType-03035", "pSetLayouts-03043"),
    _tally(_INLINE, "maxDescriptorSetInlineUniformBlocks", "descriptorType-02216", "descriptorType-02217"),
    _tally(_SCENES, "maxDescriptorSetAccelerationStructuresKHR", "descriptorType-03573", "descriptorType-03574"),
    _tally(_TENSORS, "maxDescriptorSetStorageTensors", "pSetLayouts-09699", "pSetLayouts-09878"),
)
DYNAMIC = (
    _tally(_UNIFORM_DYNAMIC, "maxDescriptorSetUniformBuffersDynamic", "descriptorType-03030", "pSetLayouts-03038"),
    _tally(_STORAGE_DYNAMIC, "maxDescriptorSetStorageBuffersDynamic", "descriptorType-03032", "pSetLayouts-03040"),
)
DYNAMIC_WITH_MAINTENANCE7 = (
    _tally(_UNIFORM_DYNAMIC, "maxDescriptorSetTotalUniformBuffersDynamic", "maintenance7-10003", "maintenance7-10007"),
    _tally(_STORAGE_DYNAMIC, "maxDescriptorSetTotalStorageBuffersDynamic", "maintenance7-10004", "maintenance7-10008"),
    _tally(kinds.DYNAMIC, "maxDescriptorSetTotalBuffersDynamic", "None-10005", "pSetLayouts-10006"),
)
COUNTED_BY_BINDING = (kinds.INLINE, kinds.ACCELERATION, kinds.ACCELERATION_NV)


def _weight(binding: Binding) -> int:
    return min(binding.count, 1) if binding.type in COUNTED_BY_BINDING else binding.count


def _count(info: vk.VkPipelineLayoutCreateInfo, types: int, stages: int, excluded_flags: int) -> int:
    return sum(
        _weight(binding)
        for _, definition in definitions_in(info)
        if not definition.flags & excluded_flags
        for binding in definition.bindings
        if binding.stages & stages and type_bit(binding.type) & types
    )


def _peak(info: vk.VkPipelineLayoutCreateInfo, types: int, excluded_flags: int) -> int:
    """The most that any one stage sees."""
    peak, stage = 0, 1
    while stage < EVERY_STAGE:
        peak = max(peak, _count(info, types, stage, excluded_flags))
        stage *= 2
    return peak


def _about(info: vk.VkPipelineLayoutCreateInfo, count: int, limit: str) -> str:
    return f"{show(info).pSetLayouts!s} counts {count} against {limit} ({getattr(limits, limit)})"


def _within(info: vk.VkPipelineLayoutCreateInfo, tally: Tally, per_stage: bool) -> Findings:
    total = _count(info, tally.types, EVERY_STAGE, 0)
    if not total or total <= getattr(limits, tally.limit):  # the device may lack a limit that counts nothing
        return
    plain = _count(info, tally.types, EVERY_STAGE, AFTER_BIND_LAYOUT)
    if per_stage:
        total, plain = _peak(info, tally.types, 0), _peak(info, tally.types, AFTER_BIND_LAYOUT)
    if plain > getattr(limits, tally.limit):
        yield tally.identifier, _about(info, plain, tally.limit)
    if total > max(plain, getattr(limits, tally.limit)) and total > getattr(limits, tally.wider_limit):
        yield tally.wider_identifier, _about(info, total, tally.wider_limit)


@checks
def descriptor_limits(info: vk.VkPipelineLayoutCreateInfo) -> Findings:
    for tally in PER_STAGE:
        yield from _within(info, tally, True)
    for tally in OVERALL:
        yield from _within(info, tally, False)
    if features.maintenance7:
        for tally in DYNAMIC_WITH_MAINTENANCE7:
            yield from _within(info, tally, False)
    else:
        for tally in DYNAMIC:
            yield from _within(info, tally, False)


@checks
def other_limits(info: vk.VkPipelineLayoutCreateInfo) -> Findings:
    inline, subsampled = 0, 0
    for _, definition in definitions_in(info):
        inline += sum(
            binding.count for binding in definition.bindings if binding.stages and binding.type == kinds.INLINE
        )
        subsampled += definition.subsampled_samplers
    if extensions.VK_VERSION_1_3 and inline > limits.maxInlineUniformTotalSize:
        yield "descriptorType-06531", _about(info, inline, "maxInlineUniformTotalSize")
    if extensions.VK_EXT_fragment_density_map2 and subsampled > limits.maxDescriptorSetSubsampledSamplers:
        yield "pImmutableSamplers-03566", _about(info, subsampled, "maxDescriptorSetSubsampledSamplers")
    scenes = _count(info, TYPE_BITS[kinds.ACCELERATION_NV], EVERY_STAGE, 0)
    if scenes and scenes > limits.maxDescriptorSetAccelerationStructuresNV:
        yield "descriptorType-02381", _about(info, scenes, "maxDescriptorSetAccelerationStructuresNV")
