"""What one stage's code declares, against the device's limits and the subgroup size that it is created with."""

from typing import NamedTuple

from ... import Findings, checks, limits, show, vk
from ...api.containers import Map
from ...generated.spirv import BuiltIn, ExecutionMode, Op, Scope
from ...knowledge.comparisons import at_most
from ...knowledge.pipeline_state import TESSELLATION
from ...models.spirv.constants import value_of
from ...models.spirv.index import instructions
from ...models.spirv.stages import StageInfo, mode_operand, shader_of
from ...models.spirv.wording import entry_point_of, in_shader, name_in
from ...state.shaders import UNKNOWN, BuiltInVariable, Shader

Stage = vk.VkPipelineShaderStageCreateInfo
GEOMETRY = vk.VK_SHADER_STAGE_GEOMETRY_BIT
VARYING_BY_DEFAULT = 0x10600  # the version of SPIR-V
LARGEST_SIDE = 1 << 20  # keeps a product of three within a word


class Count(NamedTuple):
    """The operand of an execution mode."""

    identifier: str
    stages: int
    mode: int
    limit: str
    is_required: bool


class Length(NamedTuple):
    """Of a built-in array."""

    identifier: str
    built_in: int
    limit: str


class Subgroups(NamedTuple):
    varying_flag: int
    full_flag: int
    full_and_varying: str
    full: str


def _counts(patch: str, vertices: str, invocations: str) -> tuple[Count, ...]:
    return (
        Count(patch, TESSELLATION, ExecutionMode.OutputVertices, "maxTessellationPatchSize", False),
        Count(vertices, GEOMETRY, ExecutionMode.OutputVertices, "maxGeometryOutputVertices", True),
        Count(invocations, GEOMETRY, ExecutionMode.Invocations, "maxGeometryShaderInvocations", True),
    )


def _lengths(clip: str, cull: str, mask: str) -> tuple[Length, ...]:
    return (
        Length(clip, BuiltIn.ClipDistance, "maxClipDistances"),
        Length(cull, BuiltIn.CullDistance, "maxCullDistances"),
        Length(mask, BuiltIn.SampleMask, "maxSampleMaskWords"),
    )


COUNTS = {
    Stage: _counts(patch="stage-00713", vertices="stage-00714", invocations="stage-00715"),
    vk.VkShaderCreateInfoEXT: _counts(patch="pCode-08453", vertices="pCode-08454", invocations="pCode-08455"),
}
LENGTHS = {
    Stage: _lengths(clip="maxClipDistances-00708", cull="maxCullDistances-00709", mask="maxSampleMaskWords-00711"),
    vk.VkShaderCreateInfoEXT: _lengths(clip="pCode-08448", cull="pCode-08449", mask="pCode-08451"),
}
ARRAYS = tuple(each.built_in for each in LENGTHS[Stage])
SUBGROUPS = {
    Stage: Subgroups(
        vk.VK_PIPELINE_SHADER_STAGE_CREATE_ALLOW_VARYING_SUBGROUP_SIZE_BIT,
        vk.VK_PIPELINE_SHADER_STAGE_CREATE_REQUIRE_FULL_SUBGROUPS_BIT,
        full_and_varying="flags-02758",
        full="flags-02759",
    ),
    vk.VkShaderCreateInfoEXT: Subgroups(
        vk.VK_SHADER_CREATE_ALLOW_VARYING_SUBGROUP_SIZE_BIT_EXT,
        vk.VK_SHADER_CREATE_REQUIRE_FULL_SUBGROUPS_BIT_EXT,
        full_and_varying="flags-08416",
        full="flags-08417",
    ),
}


@checks
def code_is_within_limits(info: StageInfo) -> Findings:
    if not (shader := shader_of(info)):
        return
    for count in COUNTS[type(info)]:
        if shader.stage & count.stages:
            yield from _count_is_within_limit(count, shader, show(info))
    for built_ins in (shader.built_in_inputs, shader.built_in_outputs):
        if any(found.uses and built_in in ARRAYS for built_in, found in built_ins.items()):
            yield from _lengths_are_within_limits(info, shader, built_ins)
    if shader.size_x and shader.size_x != UNKNOWN:
        yield from _subgroups_are_full(info, shader)
        if isinstance(info, Stage):
            yield from _required_size_suits(info, shader)
            yield from _matrices_suit(info, shader)


def _count_is_within_limit(count: Count, shader: Shader, stage: object) -> Findings:
    value, shown = mode_operand(shader, count.mode), f"{stage}: {name_in(ExecutionMode, count.mode)}"
    if value == UNKNOWN:
        if count.is_required:
            yield count.identifier, f"{shown} is missing from the execution modes of {entry_point_of(shader)}"
    elif not value:
        yield count.identifier, f"{shown} of {entry_point_of(shader)} must be at least 1"
    else:
        yield from at_most(count.identifier, value, count.limit, f"{shown} ({value}) of {entry_point_of(shader)}")


def _used_length(built_ins: Map[int, BuiltInVariable], built_in: int) -> int:
    """glslang declares both distances in every gl_PerVertex, also for a device that has neither."""
    found = built_ins.get(built_in)
    return found.length & 0xFFFFFFFF if found and found.uses and found.length != UNKNOWN else 0


def _lengths_are_within_limits(info: StageInfo, shader: Shader, built_ins: Map[int, BuiltInVariable]) -> Findings:
    for each in LENGTHS[type(info)]:
        if (length := _used_length(built_ins, each.built_in)) > getattr(limits, each.limit):
            yield (
                each.identifier,
                f"{show(info)}: {in_shader(shader, 0, built_ins[each.built_in].place)} has {length} elements of "
                f"{name_in(BuiltIn, each.built_in)}, which exceeds {each.limit} ({getattr(limits, each.limit)})",
            )
    if isinstance(info, Stage):
        clip, cull = _used_length(built_ins, BuiltIn.ClipDistance), _used_length(built_ins, BuiltIn.CullDistance)
        yield from at_most(
            "VUID-VkPipelineShaderStageCreateInfo-maxCombinedClipAndCullDistances-00710",
            clip + cull if clip and cull else 0,
            "maxCombinedClipAndCullDistances",
            f"{show(info)}: the sum of {clip} clip and {cull} cull distances in {entry_point_of(shader)}",
        )


# Subgroups


def _width_is_multiple(identifier: str, shader: Shader, unit: int, reason: object, name: object) -> Findings:
    if unit and shader.size_x % unit:
        yield (
            identifier,
            f"{reason}, but the workgroup of {entry_point_of(shader)} is {shader.size_x} wide, which is not a "
            f"multiple of {name} ({unit})",
        )


def _invocations(shader: Shader) -> int:
    """0 if that is not known."""
    if UNKNOWN in (shader.size_y, shader.size_z):
        return 0
    return min(shader.size_x, LARGEST_SIDE) * min(shader.size_y, LARGEST_SIDE) * min(shader.size_z, LARGEST_SIDE)


def _subgroups_are_full(info: StageInfo, shader: Shader) -> Findings:
    own, reason = SUBGROUPS[type(info)], f"{show(info).flags!s} requires full subgroups"
    if not info.flags & own.full_flag:
        return
    if info.flags & own.varying_flag:
        yield from _width_is_multiple(own.full_and_varying, shader, limits.maxSubgroupSize, reason, "maxSubgroupSize")
    elif not info.find(vk.VkPipelineShaderStageRequiredSubgroupSizeCreateInfo):
        yield from _width_is_multiple(own.full, shader, limits.subgroupSize, reason, "subgroupSize")


def _required_size_suits(stage: Stage, shader: Shader) -> Findings:
    if not (required := stage.find(vk.VkPipelineShaderStageRequiredSubgroupSizeCreateInfo)):
        return
    size = required.requiredSubgroupSize
    if size and _invocations(shader) > size * limits.maxComputeWorkgroupSubgroups:
        yield (
            "VUID-VkPipelineShaderStageCreateInfo-pNext-02756",
            f"{show(required).requiredSubgroupSize} splits the {_invocations(shader)} invocations of "
            f"{entry_point_of(shader)} into more than maxComputeWorkgroupSubgroups "
            f"({limits.maxComputeWorkgroupSubgroups})",
        )
    if stage.flags & vk.VK_PIPELINE_SHADER_STAGE_CREATE_REQUIRE_FULL_SUBGROUPS_BIT:
        identifier = "VUID-VkPipelineShaderStageCreateInfo-pNext-02757"
        reason = f"{show(stage).flags!s} requires full subgroups"
        yield from _width_is_multiple(identifier, shader, size, reason, "requiredSubgroupSize")


def _smallest_subgroup(stage: Stage, shader: Shader) -> int:
    """Every size that the stage can get is this times a power of two."""
    if required := stage.find(vk.VkPipelineShaderStageRequiredSubgroupSizeCreateInfo):
        return required.requiredSubgroupSize
    varies = stage.flags & vk.VK_PIPELINE_SHADER_STAGE_CREATE_ALLOW_VARYING_SUBGROUP_SIZE_BIT != 0
    return limits.minSubgroupSize if varies or shader.spirv.word(1) >= VARYING_BY_DEFAULT else limits.subgroupSize


def _has_matrices(shader: Shader, scope: int) -> bool:
    module = shader.spirv
    return any(
        value_of(shader, module.operand(place, 3)) == scope
        for place in instructions(module, Op.TypeCooperativeMatrixKHR)
    )


def _matrices_suit(stage: Stage, shader: Shader) -> Findings:
    size, reason = _smallest_subgroup(stage, shader), f"{show(stage)} has cooperative matrices"
    if _has_matrices(shader, Scope.Subgroup):
        identifier = "VUID-VkPipelineShaderStageCreateInfo-module-08987"
        yield from _width_is_multiple(identifier, shader, size, reason, "the subgroup size")
    if _has_matrices(shader, Scope.Workgroup):
        identifier, total = "VUID-VkPipelineShaderStageCreateInfo-module-10169", _invocations(shader)
        shown = f"{reason} of workgroup scope, but the workgroup size ({total}) of {entry_point_of(shader)}"
        yield from _width_is_multiple(identifier, shader, size, reason, "the subgroup size")
        yield from at_most(identifier, total, "cooperativeMatrixWorkgroupScopeMaxWorkgroupSize", shown)
        if total.bit_count() > 1:
            yield identifier, f"{shown} is not a power of two"
