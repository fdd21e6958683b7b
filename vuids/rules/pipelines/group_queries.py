"""Questions about the shader groups of a ray tracing pipeline, and its deferred compilation."""

from typing import NamedTuple

from ... import Findings, checks, features, limits, named, show, tracks, vk
from ...knowledge.comparisons import needs
from ...knowledge.pipeline_flags import was_created_with
from ...knowledge.pipeline_state import LIBRARY
from ...state import Pipeline
from .common import FLAGS
from .flags import REPLAY


class Handles(NamedTuple):
    first: str
    last: str
    too_small: str
    size: str
    of_library: str


HANDLES = {
    vk.vkGetRayTracingShaderGroupHandlesKHR: Handles(
        first="firstGroup-04050",
        last="firstGroup-02419",
        too_small="dataSize-02420",
        size="shaderGroupHandleSize",
        of_library="pipeline-07828",
    ),
    vk.vkGetRayTracingCaptureReplayShaderGroupHandlesKHR: Handles(
        first="firstGroup-04051",
        last="firstGroup-03483",
        too_small="dataSize-03484",
        size="shaderGroupHandleCaptureReplaySize",
        of_library="pipeline-07829",
    ),
}
WRONG_KIND = {
    vk.vkGetRayTracingShaderGroupHandlesKHR: "pipeline-04619",
    vk.vkGetRayTracingCaptureReplayShaderGroupHandlesKHR: "pipeline-04620",
    vk.vkGetRayTracingShaderGroupStackSizeKHR: "pipeline-04622",
    vk.vkCompileDeferredNV: "pipeline-04621",
}
HandleQuery = vk.vkGetRayTracingShaderGroupHandlesKHR | vk.vkGetRayTracingCaptureReplayShaderGroupHandlesKHR


def _traces_rays(pipeline: Pipeline) -> bool:
    return pipeline.described and pipeline.bind_point == vk.VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR


@checks
def pipeline_traces_rays(
    call: HandleQuery | vk.vkGetRayTracingShaderGroupStackSizeKHR | vk.vkCompileDeferredNV,
) -> Findings:
    if call.pipeline.described and not _traces_rays(call.pipeline):
        yield WRONG_KIND[type(call)], f"{show(call).pipeline} is no ray tracing pipeline"


@checks
def groups_exist(call: HandleQuery) -> Findings:
    pipeline, wrong = call.pipeline, HANDLES[type(call)]
    if not _traces_rays(pipeline):
        return
    groups = len(pipeline.ray_tracing.groups)
    if call.firstGroup >= groups:
        yield wrong.first, f"{show(call).firstGroup} is not below the {groups} groups of {pipeline}"
    elif call.firstGroup + call.groupCount > groups:
        yield (
            wrong.last,
            f"{show(call).firstGroup} plus {show(call).groupCount} exceeds the {groups} groups of {pipeline}",
        )
    if pipeline.flags & LIBRARY and not features.pipelineLibraryGroupHandles:
        yield (
            wrong.of_library,
            f"{show(call).pipeline} has {named(FLAGS, LIBRARY)}, which needs the pipelineLibraryGroupHandles feature",
        )


@checks
def handles_fit(call: HandleQuery) -> Findings:
    wrong = HANDLES[type(call)]
    size = getattr(limits, wrong.size)
    if call.dataSize < size * call.groupCount:
        yield wrong.too_small, f"{show(call).dataSize} is less than {show(call).groupCount} times {wrong.size} ({size})"


@checks
def handles_were_captured(call: vk.vkGetRayTracingCaptureReplayShaderGroupHandlesKHR) -> Findings:
    feature = "rayTracingPipelineShaderGroupHandleCaptureReplay"
    yield from needs("rayTracingPipelineShaderGroupHandleCaptureReplay-03606", True, feature, "this command")
    if getattr(features, feature) and _traces_rays(call.pipeline):
        yield from was_created_with("pipeline-03607", call.pipeline, REPLAY, show(call).pipeline)


@checks
def stack_of_a_shader(call: vk.vkGetRayTracingShaderGroupStackSizeKHR) -> Findings:
    if not _traces_rays(call.pipeline):
        return
    groups = call.pipeline.ray_tracing.groups
    if call.group >= len(groups):
        yield "group-03608", f"{show(call).group} is not below the {len(groups)} groups of {call.pipeline}"
    elif not groups[call.group] >> (call.groupShader & 3) & 1:
        yield "groupShader-03609", f"{show(call).groupShader} is unused in group {call.group} of {call.pipeline}"


@checks
def compilation_was_deferred(call: vk.vkCompileDeferredNV) -> Findings:
    if not _traces_rays(call.pipeline):
        return
    deferred = vk.VK_PIPELINE_CREATE_2_DEFER_COMPILE_BIT_NV
    yield from was_created_with("pipeline-02237", call.pipeline, deferred, show(call).pipeline)
    if call.shader in call.pipeline.ray_tracing.compiled:
        yield "shader-02238", f"{show(call).shader} of {call.pipeline} has already been compiled"


@tracks
def compiled(call: vk.vkCompileDeferredNV) -> None:
    call.pipeline.ray_tracing.compiled.add(call.shader)
