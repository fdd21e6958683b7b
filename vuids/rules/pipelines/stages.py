"""One shader stage, as far as its code does not matter."""

from ... import Findings, checks, features, limits, named, show, vk
from ...api.containers import Set, scratch
from ...knowledge.comparisons import at_most, needs
from ...knowledge.gates import Gate, need_features
from ...knowledge.pipeline_state import MESH_STAGES, TESSELLATION, AnyInfo, flags_of, has_identifier
from ...knowledge.shader_stages import shader_stage_names
from ...models.spirv.questions import stages_with_code
from .common import FLAGS, MUST_NOT_COMPILE

Stage = vk.VkPipelineShaderStageCreateInfo

VARYING_SIZE = vk.VK_PIPELINE_SHADER_STAGE_CREATE_ALLOW_VARYING_SUBGROUP_SIZE_BIT
FULL_SUBGROUPS = vk.VK_PIPELINE_SHADER_STAGE_CREATE_REQUIRE_FULL_SUBGROUPS_BIT
DISPATCHED_STAGES = vk.VK_SHADER_STAGE_COMPUTE_BIT | vk.VK_SHADER_STAGE_SUBPASS_SHADING_BIT_HUAWEI
WORKGROUP_STAGES = vk.VK_SHADER_STAGE_COMPUTE_BIT | MESH_STAGES

STAGE_GATES = (
    Gate("stage-00704", "geometryShader", vk.VK_SHADER_STAGE_GEOMETRY_BIT),
    Gate("stage-00705", "tessellationShader", TESSELLATION),
    Gate("stage-02091", "meshShader", vk.VK_SHADER_STAGE_MESH_BIT_EXT),
    Gate("stage-02092", "taskShader", vk.VK_SHADER_STAGE_TASK_BIT_EXT),
    Gate("clustercullingShader-07813", "clustercullingShader", vk.VK_SHADER_STAGE_CLUSTER_CULLING_BIT_HUAWEI),
)
FLAG_GATES = (
    Gate("flags-02784", "subgroupSizeControl", VARYING_SIZE),
    Gate("flags-02785", "computeFullSubgroups", FULL_SUBGROUPS),
)


@checks
def stage_is_enabled(stage: Stage) -> Findings:
    if stage.stage in (vk.VK_SHADER_STAGE_ALL_GRAPHICS, vk.VK_SHADER_STAGE_ALL):
        yield "stage-00706", f"{show(stage).stage} must be a single stage"
    else:
        yield from need_features(STAGE_GATES, stage.stage, "VkShaderStageFlags", show(stage).stage)


@checks
def compute_stage(info: vk.VkComputePipelineCreateInfo) -> Findings:
    if info.stage.stage.bit_count() == 1 and not info.stage.stage & DISPATCHED_STAGES:
        yield "stage-00701", f"{show(info).stage.stage} must be VK_SHADER_STAGE_COMPUTE_BIT"


# Where the code comes from


def _has_code(stage: Stage, info: AnyInfo) -> Findings:
    if has_identifier(stage):
        if not flags_of(info) & MUST_NOT_COMPILE:
            yield (
                "VUID-VkPipelineShaderStageModuleIdentifierCreateInfoEXT-pNext-06851",
                f"{show(stage)} is given by an identifier, which needs {named(FLAGS, MUST_NOT_COMPILE)}",
            )
    elif stage.raw.module:
        return
    elif not features.graphicsPipelineLibrary and not features.maintenance5:
        yield (
            "VUID-VkPipelineShaderStageCreateInfo-stage-08771",
            f"{show(stage).module!s} is null, which needs the maintenance5 or graphicsPipelineLibrary feature",
        )
    elif not stage.find(vk.VkShaderModuleCreateInfo):
        yield (
            "VUID-VkPipelineShaderStageCreateInfo-stage-06845",
            f"{show(stage).module!s} is null, and no VkShaderModuleCreateInfo is chained in its place",
        )


@checks
def stages_have_code(info: AnyInfo) -> Findings:
    for stage in stages_with_code(info):
        yield from _has_code(stage, info)


@checks
def identifier_stands_alone(stage: Stage) -> Findings:
    if not has_identifier(stage):
        return
    if stage.find(vk.VkShaderModuleCreateInfo):
        yield "stage-06844", f"{show(stage).pNext!s} has both a module identifier and a VkShaderModuleCreateInfo"
    if stage.raw.module:
        yield "stage-06848", f"{show(stage).module} must be null, as a module identifier is given"


@checks
def module_identifier(given: vk.VkPipelineShaderStageModuleIdentifierCreateInfoEXT) -> Findings:
    shown = show(given).identifierSize
    yield from needs("pNext-06850", given.identifierSize != 0, "shaderModuleIdentifier", shown)
    if given.identifierSize > vk.VK_MAX_SHADER_MODULE_IDENTIFIER_SIZE_EXT:
        yield "identifierSize-06852", f"{shown} exceeds {vk.VK_MAX_SHADER_MODULE_IDENTIFIER_SIZE_EXT}"


# Subgroups


@checks
def subgroup_flags(stage: Stage) -> Findings:
    yield from need_features(FLAG_GATES, stage.flags, "VkPipelineShaderStageCreateFlags", show(stage).flags)
    if stage.flags & FULL_SUBGROUPS and not stage.stage & WORKGROUP_STAGES:
        yield "flags-08988", f"{show(stage).flags} requires full subgroups, but {show(stage).stage} has no workgroups"


@checks
def subgroup_size_may_be_required(stage: Stage) -> Findings:
    required = stage.find(vk.VkPipelineShaderStageRequiredSubgroupSizeCreateInfo)
    if not required:
        return
    shown = show(required).requiredSubgroupSize
    if stage.flags & VARYING_SIZE:
        yield "pNext-02754", f"{show(stage).flags} lets the subgroup size vary, but {shown} fixes it"
    yield from needs("pNext-02755", True, "subgroupSizeControl", shown)
    if features.subgroupSizeControl and not stage.stage & limits.requiredSubgroupSizeStages:
        yield (
            "pNext-02755",
            f"{show(stage).stage} is not in requiredSubgroupSizeStages "
            f"({shader_stage_names(limits.requiredSubgroupSizeStages)})",
        )


@checks
def subgroup_size(required: vk.VkPipelineShaderStageRequiredSubgroupSizeCreateInfo) -> Findings:
    size, shown = required.requiredSubgroupSize, show(required).requiredSubgroupSize
    if size.bit_count() != 1:
        yield "requiredSubgroupSize-02760", f"{shown} is not a power of two"
    if size < limits.minSubgroupSize:
        yield "requiredSubgroupSize-02761", f"{shown} is less than minSubgroupSize ({limits.minSubgroupSize})"
    yield from at_most("requiredSubgroupSize-02762", size, "maxSubgroupSize", shown)


# Specialization


@checks
def constants_lie_in_the_data(info: vk.VkSpecializationInfo) -> Findings:
    for entry in info.pMapEntries:
        if entry.offset >= info.dataSize:
            yield "offset-00773", f"{show(entry).offset} is not below {show(info).dataSize}"
        elif entry.size > info.dataSize - entry.offset:
            yield "pMapEntries-00774", f"{show(entry).size} plus {show(entry).offset} exceeds {show(info).dataSize}"


@checks
def constants_are_distinct(info: vk.VkSpecializationInfo) -> Findings:
    seen = scratch(Set[int])
    for entry in info.pMapEntries:
        if entry.constantID in seen:
            yield "constantID-04911", f"{show(entry).constantID} is also that of an earlier entry"
        seen.add(entry.constantID)
