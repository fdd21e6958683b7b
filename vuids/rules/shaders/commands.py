"""Binding shader objects, and the small commands around shaders: binaries, caches, patches and instrumentation."""

from ... import Findings, checks, named, show, vk
from ...knowledge.bound import COMPUTE, FRAGMENT, MESH, TASK, VERTEX
from ...knowledge.comparisons import at_most, is_multiple, needs
from ...knowledge.pipeline_state import MESH_STAGES, PRIMITIVE_STAGES
from .objects import BINARY_ALIGNMENT, RAY_STAGES, SEVERAL_STAGES, STAGES

FEATURES = {
    vk.vkCreateShadersEXT: ("None-08400", "shaderObject"),
    vk.vkCmdBindShadersEXT: ("None-08462", "shaderObject"),
    vk.vkDestroyShaderEXT: ("None-08481", "shaderObject"),
    vk.vkGetShaderModuleIdentifierEXT: ("shaderModuleIdentifier-06884", "shaderModuleIdentifier"),
    vk.vkGetShaderModuleCreateInfoIdentifierEXT: ("shaderModuleIdentifier-06885", "shaderModuleIdentifier"),
}
PIPELINES_ONLY = (
    ("pStages-08465", RAY_STAGES),
    ("pStages-08467", vk.VK_SHADER_STAGE_SUBPASS_SHADING_BIT_HUAWEI),
    ("pStages-08468", vk.VK_SHADER_STAGE_CLUSTER_CULLING_BIT_HUAWEI),
)
QUEUES = (
    ("pShaders-08476", COMPUTE, vk.VK_QUEUE_COMPUTE_BIT),
    ("pShaders-08477", PRIMITIVE_STAGES | FRAGMENT, vk.VK_QUEUE_GRAPHICS_BIT),
    ("pShaders-08478", MESH_STAGES, vk.VK_QUEUE_GRAPHICS_BIT),
)
NOT_WITH_VERTICES = (("pShaders-08470", TASK), ("pShaders-08471", MESH))


@checks
def feature_is_enabled(
    call: vk.vkCreateShadersEXT
    | vk.vkCmdBindShadersEXT
    | vk.vkDestroyShaderEXT
    | vk.vkGetShaderModuleIdentifierEXT
    | vk.vkGetShaderModuleCreateInfoIdentifierEXT,
) -> Findings:
    identifier, feature = FEATURES[type(call)]
    yield from needs(identifier, True, feature, "this command")


@checks
def stages_can_be_bound(call: vk.vkCmdBindShadersEXT) -> Findings:
    pool, seen = call.commandBuffer.pool, 0
    for index, stage in enumerate(call.pStages):
        shown = show(call).pStages[index]
        if stage in SEVERAL_STAGES:
            yield "pStages-08464", f"{shown} must be a single stage"
            continue
        if stage & seen:
            yield "pStages-08463", f"{shown} is also an earlier element"
        seen |= stage
        for identifier, stages in PIPELINES_ONLY:
            if stage & stages:
                yield identifier, f"{shown} exists only in pipelines"
        for identifier, stages, queues in QUEUES:
            if stage & stages and not pool.capabilities & queues:
                yield identifier, f"{shown} needs {named('VkQueueFlags', queues)}, which {pool} is not for"


@checks
def shaders_suit_their_stages(call: vk.vkCmdBindShadersEXT) -> Findings:
    bound, shown = 0, show(call).pShaders
    for index, shader in enumerate(call.pShaders):
        if not shader:
            continue
        bound |= call.pStages[index]
        if shader.stage and shader.stage != call.pStages[index]:
            yield (
                "pShaders-08469",
                f"{shown[index]} was created for {named(STAGES, shader.stage)}, not {show(call).pStages[index]}",
            )
    for identifier, stage in NOT_WITH_VERTICES:
        if bound & stage and bound & VERTEX:
            yield identifier, f"{shown!s} has shaders for both {named(STAGES, VERTEX)} and {named(STAGES, stage)}"


@checks
def binary_is_aligned(call: vk.vkGetShaderBinaryDataEXT) -> Findings:
    yield from is_multiple("None-08499", call.raw.pData, BINARY_ALIGNMENT, show(call).pData)


@checks
def cache_is_no_source(call: vk.vkMergeValidationCachesEXT) -> Findings:
    for index, source in enumerate(call.pSrcCaches.raw):
        if source == call.raw.dstCache:
            yield "dstCache-01536", f"{show(call).pSrcCaches[index]} is also dstCache"


@checks
def patch_size_is_possible(call: vk.vkCmdSetPatchControlPointsEXT) -> Findings:
    shown = show(call).patchControlPoints
    if not call.patchControlPoints:
        yield "patchControlPoints-04874", f"{shown} must be at least 1"
    yield from at_most("patchControlPoints-04874", call.patchControlPoints, "maxTessellationPatchSize", shown)


# Instrumentation


@checks
def instrumentation_is_idle(call: vk.vkDestroyShaderInstrumentationARM) -> Findings:
    if (doomed := call.instrumentation) and doomed.in_use:
        yield (
            "instrumentation-12374",
            f"{show(call).instrumentation} is used by submitted work that is not known to have finished",
        )


@checks
def instrumentation_begins(call: vk.vkCmdBeginShaderInstrumentationARM) -> Findings:
    if call.commandBuffer.recording.in_shader_instrumentation:
        yield "commandBuffer-12375", f"shader instrumentation is already active in {call.commandBuffer}"
    if call.commandBuffer.protected:
        yield "commandBuffer-12376", f"{show(call).commandBuffer} is protected"


@checks
def instrumentation_ends(call: vk.vkCmdEndShaderInstrumentationARM) -> Findings:
    if not call.commandBuffer.recording.in_shader_instrumentation:
        yield "commandBuffer-12377", f"shader instrumentation is not active in {call.commandBuffer}"
