"""One shader object's create info: its stage, flags and layout."""

from typing import NamedTuple

from ... import Findings, checks, features, named, show, vk
from ...api.inspection import readable
from ...api.lifetime import DEAD, misuse
from ...generated.spirv import ExecutionMode
from ...knowledge.bind_points import RAY_TRACING
from ...knowledge.bits import Pair, any_of, exclude_others
from ...knowledge.bound import COMPUTE, CONTROL, EVALUATION, FRAGMENT, GEOMETRY, MESH, TASK, VERTEX
from ...knowledge.comparisons import at_most, is_multiple
from ...knowledge.gates import Gate, need_features
from ...knowledge.implicit import about_handle, about_memory
from ...knowledge.pipeline_state import MESH_STAGES, PRIMITIVE_STAGES, TESSELLATION
from ...knowledge.push_ranges import stages_have_one_range
from ...models.bound_sets import STAGES_AT
from ...models.spirv.questions import SUBDIVISIONS, mode_among
from ...models.spirv.stages import shader_of
from ...models.spirv.wording import entry_point_of
from ...state.shaders import UNKNOWN

Info = vk.VkShaderCreateInfoEXT

STAGES, FLAGS = "VkShaderStageFlags", "VkShaderCreateFlagsEXT"
HANDLE_SIZE, BINARY_ALIGNMENT = 8, 16

GRAPHICS_STAGES = PRIMITIVE_STAGES | MESH_STAGES | FRAGMENT
RAY_STAGES = STAGES_AT[RAY_TRACING]
SEVERAL_STAGES = (vk.VK_SHADER_STAGE_ALL_GRAPHICS, vk.VK_SHADER_STAGE_ALL)

LINKED = vk.VK_SHADER_CREATE_LINK_STAGE_BIT_EXT
USES_HEAPS = vk.VK_SHADER_CREATE_DESCRIPTOR_HEAP_BIT_EXT
NO_TASK_SHADER = vk.VK_SHADER_CREATE_NO_TASK_SHADER_BIT_EXT
INDEPENDENT_SETS = vk.VK_SHADER_CREATE_INDEPENDENT_SETS_BIT_KHR
INDIRECT = vk.VK_SHADER_CREATE_INDIRECT_BINDABLE_BIT_EXT
FULL_SUBGROUPS = vk.VK_SHADER_CREATE_REQUIRE_FULL_SUBGROUPS_BIT_EXT
SHADING_RATES = vk.VK_SHADER_CREATE_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_EXT
DENSITY_MAP = vk.VK_SHADER_CREATE_FRAGMENT_DENSITY_MAP_ATTACHMENT_BIT_EXT


class Succession(NamedTuple):
    identifier: str
    stages: int
    next_stages: int


PIPELINES_ONLY = (
    ("stage-08425", vk.VK_SHADER_STAGE_SUBPASS_SHADING_BIT_HUAWEI),
    ("stage-08426", vk.VK_SHADER_STAGE_CLUSTER_CULLING_BIT_HUAWEI),
    ("stage-12445", RAY_STAGES),
)
STAGE_GATES = (
    Gate("stage-08419", "tessellationShader", TESSELLATION),
    Gate("stage-08420", "geometryShader", GEOMETRY),
    Gate("stage-08421", "taskShader", TASK),
    Gate("stage-08422", "meshShader", MESH),
)
NEXT_STAGE_GATES = (
    Gate("nextStage-08428", "tessellationShader", TESSELLATION),
    Gate("nextStage-08429", "geometryShader", GEOMETRY),
)
SUCCESSIONS = (
    Succession("nextStage-08427", VERTEX, CONTROL | GEOMETRY | FRAGMENT),
    Succession("nextStage-08430", CONTROL, EVALUATION),
    Succession("nextStage-08431", EVALUATION, GEOMETRY | FRAGMENT),
    Succession("nextStage-08433", GEOMETRY, FRAGMENT),
    Succession("nextStage-08434", FRAGMENT | COMPUTE, 0),
    Succession("nextStage-08435", TASK, MESH),
    Succession("nextStage-08436", MESH, FRAGMENT),
)
FLAG_GATES = (
    Gate("flags-08487", "attachmentFragmentShadingRate", SHADING_RATES),
    Gate("flags-08489", "fragmentDensityMap", DENSITY_MAP),
    Gate("micromap-11623", "micromapKHR", vk.VK_SHADER_CREATE_OPACITY_MICROMAP_DISALLOW_MIXED_SPECIAL_INDEX_BIT_EXT),
    Gate("flags-09404", "subgroupSizeControl", vk.VK_SHADER_CREATE_ALLOW_VARYING_SUBGROUP_SIZE_BIT_EXT),
    Gate("flags-09405", "computeFullSubgroups", FULL_SUBGROUPS),
    Gate("flags-11005", "deviceGeneratedCommandsEXT", INDIRECT),
    Gate("flags-11758", "shader64BitIndexing", vk.VK_SHADER_CREATE_64_BIT_INDEXING_BIT_EXT),
)
# A flag, and the stages that it is for.
FLAG_STAGES = (
    Pair("flags-08412", LINKED, GRAPHICS_STAGES),
    Pair("flags-08486", SHADING_RATES, FRAGMENT),
    Pair("flags-08488", DENSITY_MAP, FRAGMENT),
    Pair("flags-08992", FULL_SUBGROUPS, COMPUTE | MESH_STAGES),
    Pair("flags-08485", vk.VK_SHADER_CREATE_DISPATCH_BASE_BIT_EXT, COMPUTE),
    Pair("flags-08414", NO_TASK_SHADER, MESH),
)
EXCLUSIONS = (Pair("flags-12490", USES_HEAPS, INDEPENDENT_SETS),)
NOT_WITH_HEAPS = (
    ("flags-11290", "setLayoutCount"),
    ("flags-11291", "pSetLayouts"),
    ("flags-11370", "pushConstantRangeCount"),
    ("flags-11371", "pPushConstantRanges"),
)


@checks
def stage_is_possible(info: Info) -> Findings:
    stage, shown = info.stage, show(info).stage
    if stage in SEVERAL_STAGES:
        yield "stage-08418", f"{shown} must be a single stage"
        return
    for identifier, stages in PIPELINES_ONLY:
        if stage & stages:
            yield identifier, f"{shown} exists only in pipelines"
    yield from need_features(STAGE_GATES, stage, STAGES, shown)
    yield from need_features(NEXT_STAGE_GATES, info.nextStage, STAGES, show(info).nextStage)
    for each in SUCCESSIONS:
        if stage & each.stages and (stray := info.nextStage & ~each.next_stages):
            yield each.identifier, f"{show(info).nextStage!s} has {named(STAGES, stray)}, which cannot follow {shown}"


@checks
def flags_suit(info: Info) -> Findings:
    flags, shown = info.flags, show(info).flags
    yield from need_features(FLAG_GATES, flags, FLAGS, shown)
    yield from exclude_others(EXCLUSIONS, flags, FLAGS, shown)
    for pair in FLAG_STAGES:
        if flags & pair.bits and not info.stage & pair.others:
            yield (
                pair.identifier,
                f"{shown!s} has {named(FLAGS, pair.bits)}, but {show(info).stage} is not {any_of(STAGES, pair.others)}",
            )
    if flags & INDEPENDENT_SETS and info.stage == COMPUTE:
        yield "stage-12428", f"{shown!s} has {named(FLAGS, INDEPENDENT_SETS)}, which is not for compute shaders"


@checks
def code_is_aligned(info: Info) -> Findings:
    if info.codeType == vk.VK_SHADER_CODE_TYPE_BINARY_EXT:
        yield from is_multiple("pCode-08492", info.raw.pCode, BINARY_ALIGNMENT, show(info).pCode)
    else:
        yield from is_multiple("pCode-08493", info.raw.pCode, 4, show(info).pCode)


@checks
def modes_suit(info: Info) -> Findings:
    if not (info.stage & TESSELLATION or info.flags & INDIRECT) or not (shader := shader_of(info)):
        return
    shown = f"{show(info)}: {entry_point_of(shader)}"
    if info.stage == EVALUATION and mode_among(shader, SUBDIVISIONS) == UNKNOWN:
        yield "codeType-08872", f"{shown} needs one of the execution modes Triangles, Quads and Isolines"
    if info.stage == CONTROL and ExecutionMode.OutputVertices not in shader.modes:
        yield "codeType-12226", f"{shown} needs the execution mode OutputVertices"
    if info.flags & INDIRECT and features.deviceGeneratedCommandsEXT and ExecutionMode.Xfb in shader.modes:
        yield "flags-11006", f"{shown} has transform feedback, which rules out {named(FLAGS, INDIRECT)}"


# The layout


@checks
def heaps_need_no_layout(info: Info) -> Findings:
    if info.flags & USES_HEAPS:
        for identifier, member in NOT_WITH_HEAPS:
            if getattr(info.raw, member):
                yield identifier, f"{getattr(show(info), member)} must be zero with {named(FLAGS, USES_HEAPS)}"


@checks
def set_layouts_are_valid(info: Info) -> Findings:
    count, address, shown = info.setLayoutCount, info.raw.pSetLayouts, show(info).pSetLayouts
    yield from at_most("setLayoutCount-12257", count, "maxBoundDescriptorSets", show(info).setLayoutCount)
    if not count or not address:
        return
    has_gaps = info.flags & INDEPENDENT_SETS != 0
    identifier = "setLayoutCount-13360" if has_gaps else "setLayoutCount-13359"
    if not readable(address, count * HANDLE_SIZE):
        yield identifier, about_memory(shown, address, count * HANDLE_SIZE, "readable")
        return
    for index, handle in enumerate(info.pSetLayouts.raw):
        if not handle:
            if not has_gaps:
                yield identifier, f"{shown[index]!s} is null, which needs {named(FLAGS, INDEPENDENT_SETS)}"
        elif misuse("VkDescriptorSetLayout", handle, False) == DEAD:
            yield identifier, about_handle(shown[index], DEAD)


@checks
def push_ranges(info: Info) -> Findings:
    yield from stages_have_one_range("pPushConstantRanges-10063", info)
