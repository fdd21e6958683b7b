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


def _tally(types: tuple[int, ...], limit: str, *, plain: str, wider: str) -> Tally:
    scope = next(prefix for prefix in ("maxPerStageDescriptor", "maxDescriptorSet") if limit.startswith(prefix))
    wider_limit = f"{scope}UpdateAfterBind{limit.removeprefix(scope).removeprefix('Set').removesuffix('KHR')}"
    return Tally(sum(TYPE_BITS[kind] for kind in types), limit, plain, wider_limit, wider)


_UNIFORMS, _STORAGES = (kinds.UNIFORM, kinds.UNIFORM_DYNAMIC), (kinds.STORAGE, kinds.STORAGE_DYNAMIC)
_SAMPLED = (kinds.COMBINED, kinds.SAMPLED_IMAGE, kinds.UNIFORM_TEXELS)
_STORED = (kinds.STORAGE_IMAGE, kinds.STORAGE_TEXELS)
_INPUTS, _INLINE, _TENSORS = (kinds.INPUT_ATTACHMENT,), (kinds.INLINE,), (kinds.TENSOR,)
_SCENES, _UNIFORM, _STORAGE = (kinds.ACCELERATION,), (kinds.UNIFORM,), (kinds.STORAGE,)
_UNIFORM_DYNAMIC, _STORAGE_DYNAMIC = (kinds.UNIFORM_DYNAMIC,), (kinds.STORAGE_DYNAMIC,)

PER_STAGE = (
    _tally(kinds.SAMPLERS, "maxPerStageDescriptorSamplers", plain="descriptorType-03016", wider="descriptorType-03022"),
    _tally(
        _UNIFORMS, "maxPerStageDescriptorUniformBuffers", plain="descriptorType-03017", wider="descriptorType-03023"
    ),
    _tally(
        _STORAGES, "maxPerStageDescriptorStorageBuffers", plain="descriptorType-03018", wider="descriptorType-03024"
    ),
    _tally(_SAMPLED, "maxPerStageDescriptorSampledImages", plain="descriptorType-06939", wider="descriptorType-03025"),
    _tally(_STORED, "maxPerStageDescriptorStorageImages", plain="descriptorType-03020", wider="descriptorType-03026"),
    _tally(
        _INPUTS, "maxPerStageDescriptorInputAttachments", plain="descriptorType-03021", wider="descriptorType-03027"
    ),
    _tally(
        _INLINE, "maxPerStageDescriptorInlineUniformBlocks", plain="descriptorType-02214", wider="descriptorType-02215"
    ),
    _tally(
        _SCENES,
        "maxPerStageDescriptorAccelerationStructures",
        plain="descriptorType-03571",
        wider="descriptorType-03572",
    ),
    _tally(_TENSORS, "maxPerStageDescriptorSetStorageTensors", plain="pSetLayouts-09698", wider="descriptorType-09879"),
)
OVERALL = (
    _tally(kinds.SAMPLERS, "maxDescriptorSetSamplers", plain="descriptorType-03028", wider="pSetLayouts-03036"),
    _tally(_UNIFORM, "maxDescriptorSetUniformBuffers", plain="descriptorType-03029", wider="pSetLayouts-03037"),
    _tally(_STORAGE, "maxDescriptorSetStorageBuffers", plain="descriptorType-03031", wider="pSetLayouts-03039"),
    _tally(_SAMPLED, "maxDescriptorSetSampledImages", plain="descriptorType-03033", wider="pSetLayouts-03041"),
    _tally(_STORED, "maxDescriptorSetStorageImages", plain="descriptorType-03034", wider="pSetLayouts-03042"),
    _tally(_INPUTS, "maxDescriptorSetInputAttachments", plain="descriptorType-03035", wider="pSetLayouts-03043"),
    _tally(_INLINE, "maxDescriptorSetInlineUniformBlocks", plain="descriptorType-02216", wider="descriptorType-02217"),
    _tally(
        _SCENES, "maxDescriptorSetAccelerationStructuresKHR", plain="descriptorType-03573", wider="descriptorType-03574"
    ),
    _tally(_TENSORS, "maxDescriptorSetStorageTensors", plain="pSetLayouts-09699", wider="pSetLayouts-09878"),
)
DYNAMIC = (
    _tally(
        _UNIFORM_DYNAMIC,
        "maxDescriptorSetUniformBuffersDynamic",
        plain="descriptorType-03030",
        wider="pSetLayouts-03038",
    ),
    _tally(
        _STORAGE_DYNAMIC,
        "maxDescriptorSetStorageBuffersDynamic",
        plain="descriptorType-03032",
        wider="pSetLayouts-03040",
    ),
)
DYNAMIC_WITH_MAINTENANCE7 = (
    _tally(
        _UNIFORM_DYNAMIC,
        "maxDescriptorSetTotalUniformBuffersDynamic",
        plain="maintenance7-10003",
        wider="maintenance7-10007",
    ),
    _tally(
        _STORAGE_DYNAMIC,
        "maxDescriptorSetTotalStorageBuffersDynamic",
        plain="maintenance7-10004",
        wider="maintenance7-10008",
    ),
    _tally(kinds.DYNAMIC, "maxDescriptorSetTotalBuffersDynamic", plain="None-10005", wider="pSetLayouts-10006"),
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
