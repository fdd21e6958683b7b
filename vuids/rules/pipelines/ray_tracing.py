"""The creation of ray tracing pipelines."""

from typing import NamedTuple

from ... import Findings, checks, extensions, features, named, show, vk
from ...knowledge.comparisons import at_most, needs
from ...knowledge.pipeline_state import LIBRARY, RayInfo, flags_of, knows_libraries, libraries, links, own_stages
from ...knowledge.shader_stages import shader_stage_names
from .common import FLAGS, flags_path
from .flags import ANY_HIT, CLOSEST_HIT, REPLAY
from .linked_layouts import is_compatible

InfoKHR = vk.VkRayTracingPipelineCreateInfoKHR
InfoNV = vk.VkRayTracingPipelineCreateInfoNV

UNUSED = vk.VK_SHADER_UNUSED_KHR
RAYGEN = vk.VK_SHADER_STAGE_RAYGEN_BIT_KHR
GENERAL_STAGES = RAYGEN | vk.VK_SHADER_STAGE_MISS_BIT_KHR | vk.VK_SHADER_STAGE_CALLABLE_BIT_KHR
HIT_STAGES = (
    vk.VK_SHADER_STAGE_ANY_HIT_BIT_KHR
    | vk.VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR
    | vk.VK_SHADER_STAGE_INTERSECTION_BIT_KHR
)
NEVER_NULL = (("flags-03470", ANY_HIT, "anyHitShader"), ("flags-03471", CLOSEST_HIT, "closestHitShader"))
STAGES = {InfoKHR: ("stage-06899", "stage-03425"), InfoNV: ("stage-06898", "stage-06232")}


class Groups(NamedTuple):
    general: str
    general_has_hits: str
    procedural: str
    triangles: str
    closest_hit: str
    any_hit: str


GROUPS = {
    InfoKHR: Groups(
        general="VUID-VkRayTracingShaderGroupCreateInfoKHR-type-03474",
        general_has_hits="VUID-VkRayTracingShaderGroupCreateInfoKHR-type-03475",
        procedural="VUID-VkRayTracingShaderGroupCreateInfoKHR-type-03476",
        triangles="VUID-VkRayTracingShaderGroupCreateInfoKHR-type-03477",
        closest_hit="VUID-VkRayTracingShaderGroupCreateInfoKHR-closestHitShader-03478",
        any_hit="VUID-VkRayTracingShaderGroupCreateInfoKHR-anyHitShader-03479",
    ),
    InfoNV: Groups(
        general="VUID-VkRayTracingShaderGroupCreateInfoNV-type-02413",
        general_has_hits="VUID-VkRayTracingShaderGroupCreateInfoNV-type-02414",
        procedural="VUID-VkRayTracingShaderGroupCreateInfoNV-type-02415",
        triangles="VUID-VkRayTracingShaderGroupCreateInfoNV-type-02416",
        closest_hit="VUID-VkRayTracingShaderGroupCreateInfoNV-closestHitShader-02417",
        any_hit="VUID-VkRayTracingShaderGroupCreateInfoNV-anyHitShader-02418",
    ),
}


@checks
def stages_trace_rays(info: RayInfo) -> Findings:
    foreign, no_start = STAGES[type(info)]
    for stage in info.pStages:
        if not stage.stage & (GENERAL_STAGES | HIT_STAGES):
            yield foreign, f"{show(stage).stage} is no stage of a ray tracing pipeline"
    stages = own_stages(info)
    if isinstance(info, vk.VkRayTracingPipelineCreateInfoKHR):
        if flags_of(info) & LIBRARY or not knows_libraries(info) or not (info.stageCount or links(info)):
            return
        for library in libraries(info):
            stages |= library.stages
    if not stages & RAYGEN:
        yield no_start, f"{show(info).pStages!s} has no ray generation shader"


@checks
def recursion_depth(info: RayInfo) -> Findings:
    if isinstance(info, vk.VkRayTracingPipelineCreateInfoKHR):
        depth, shown = info.maxPipelineRayRecursionDepth, show(info).maxPipelineRayRecursionDepth
        yield from at_most("maxPipelineRayRecursionDepth-03589", depth, "maxRayRecursionDepth", shown)
    else:
        depth, shown = info.maxRecursionDepth, show(info).maxRecursionDepth
        yield from at_most("maxRecursionDepth-03457", depth, "maxRecursionDepth", shown)


@checks
def attribute_size(interface: vk.VkRayTracingPipelineInterfaceCreateInfoKHR) -> Findings:
    size, shown = interface.maxPipelineRayHitAttributeSize, show(interface).maxPipelineRayHitAttributeSize
    yield from at_most("maxPipelineRayHitAttributeSize-03605", size, "maxRayHitAttributeSize", shown)


@checks
def clusters(given: vk.VkRayTracingPipelineClusterAccelerationStructureCreateInfoNV) -> Findings:
    yield from needs("clusterAccelerationStructure-10576", True, "clusterAccelerationStructure", show(given))


# Libraries


@checks
def contents_are_given(info: InfoKHR) -> Findings:
    is_library, shown = flags_of(info) & LIBRARY != 0, show(info).pLibraryInterface
    if is_library and not info.raw.pLibraryInterface:
        yield "flags-03465", f"{shown!s} is NULL, but the pipeline is a library"
    if links(info) and not info.raw.pLibraryInterface:
        yield "pLibraryInfo-03590", f"{shown!s} is NULL, but the pipeline links libraries"
    if (info.raw.pLibraryInfo or info.raw.pLibraryInterface) and not extensions.VK_KHR_pipeline_library:
        yield "pLibraryInfo-03595", f"{shown!s} and pLibraryInfo must be NULL without VK_KHR_pipeline_library"
    if not info.stageCount and not links(info):
        yield "pLibraryInfo-07999", f"{show(info).stageCount!s} is 0, and no library is linked"
    if not info.groupCount and not links(info) and not is_library:
        yield "flags-08700", f"{show(info).groupCount!s} is 0, and the pipeline neither is nor links a library"


@checks
def libraries_fit(info: InfoKHR) -> Findings:
    interface = info.pLibraryInterface
    for library in libraries(info):
        kept = library.ray_tracing
        if not library.flags & LIBRARY:
            continue
        if kept.recursion_depth != info.maxPipelineRayRecursionDepth:
            yield (
                "pLibraries-03591",
                f"{show(info).maxPipelineRayRecursionDepth} differs from the {kept.recursion_depth} of {library}",
            )
        if interface and kept.payload_size != interface.maxPipelineRayPayloadSize:
            yield (
                "pLibraryInfo-03593",
                f"{show(interface).maxPipelineRayPayloadSize} differs from the {kept.payload_size} of {library}",
            )
        if interface and kept.attribute_size != interface.maxPipelineRayHitAttributeSize:
            yield (
                "pLibraryInfo-03593",
                f"{show(interface).maxPipelineRayHitAttributeSize} differs from the {kept.attribute_size} of {library}",
            )
        if library.layout.given and (layout := info.layout):
            yield from is_compatible("pLibraryInfo-03592", layout, library.layout, show(info).layout, library)


# Shader groups


def _stage_at(info: RayInfo, index: int) -> int:
    """0 if there is none. The shaders of libraries are counted after the pipeline's own."""
    if index < info.stageCount:
        return info.pStages[index].stage
    if isinstance(info, vk.VkRayTracingPipelineCreateInfoKHR):
        rest = (index - info.stageCount) & 0xFFFFFFFF
        for library in libraries(info):
            shaders = library.ray_tracing.shaders
            if rest < len(shaders):
                return shaders[rest]
            rest = (rest - len(shaders)) & 0xFFFFFFFF
    return 0


def _names_a_shader(identifier: str, info: RayInfo, index: int, stages: int, shown: object) -> Findings:
    stage = _stage_at(info, index)
    if not stage:
        yield identifier, f"{shown} is the index of no shader"
    elif not stage & stages:
        yield identifier, f"{shown} names a shader of {shader_stage_names(stage)}, not of {shader_stage_names(stages)}"


@checks
def groups_name_their_shaders(info: RayInfo) -> Findings:
    if isinstance(info, vk.VkRayTracingPipelineCreateInfoKHR) and not knows_libraries(info):
        return
    wrong = GROUPS[type(info)]
    for group in info.pGroups:
        shown = show(group)
        if group.type == vk.VK_RAY_TRACING_SHADER_GROUP_TYPE_GENERAL_KHR:
            yield from _names_a_shader(wrong.general, info, group.generalShader, GENERAL_STAGES, shown.generalShader)
            if group.closestHitShader & group.anyHitShader & group.intersectionShader != UNUSED:
                yield wrong.general_has_hits, f"{shown.type} needs all three hit shaders to be VK_SHADER_UNUSED_KHR"
            continue
        if group.type == vk.VK_RAY_TRACING_SHADER_GROUP_TYPE_PROCEDURAL_HIT_GROUP_KHR:
            stage = vk.VK_SHADER_STAGE_INTERSECTION_BIT_KHR
            yield from _names_a_shader(
                wrong.procedural, info, group.intersectionShader, stage, shown.intersectionShader
            )
        elif group.intersectionShader != UNUSED:
            yield wrong.triangles, f"{shown.intersectionShader} must be VK_SHADER_UNUSED_KHR for triangles"
        if group.closestHitShader != UNUSED:
            stage = vk.VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR
            yield from _names_a_shader(wrong.closest_hit, info, group.closestHitShader, stage, shown.closestHitShader)
        if group.anyHitShader != UNUSED:
            stage = vk.VK_SHADER_STAGE_ANY_HIT_BIT_KHR
            yield from _names_a_shader(wrong.any_hit, info, group.anyHitShader, stage, shown.anyHitShader)


@checks
def groups_suit_the_flags(info: InfoKHR) -> Findings:
    flags = flags_of(info)
    for group in info.pGroups:
        hits = group.type != vk.VK_RAY_TRACING_SHADER_GROUP_TYPE_GENERAL_KHR
        for identifier, bit, member in NEVER_NULL:
            if hits and flags & bit and getattr(group, member) == UNUSED:
                yield (
                    identifier,
                    f"{getattr(show(group), member)!s} is unused, but {flags_path(info)} has {named(FLAGS, bit)}",
                )
        replays = group.raw.pShaderGroupCaptureReplayHandle != 0
        if replays and features.rayTracingPipelineShaderGroupHandleCaptureReplay and not flags & REPLAY:
            yield (
                "rayTracingPipelineShaderGroupHandleCaptureReplay-03599",
                f"{show(group).pShaderGroupCaptureReplayHandle!s} is not NULL, which needs {named(FLAGS, REPLAY)}",
            )
