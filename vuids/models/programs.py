"""Shader objects, and the pipeline or shader objects that each bind point runs."""

from .. import current, tracks, tracks_before, vk
from ..api.lifetime import destroy, lookup, share
from ..api.registration import tracks_failure
from ..knowledge.bound import ALL_BITS, COMPUTE, device_stages
from ..knowledge.descriptor_sets import keep_set_layouts, signature_of
from ..knowledge.digests import digest
from ..knowledge.dynamic_states import GEOMETRY_BITS, has
from ..knowledge.fetches import follow_vertex_input
from ..knowledge.push_ranges import keep_push_ranges
from ..state import Pipeline, ShaderObject
from ..state.bound import Bound, Program
from ..state.generated_commands import CommandsLayoutEXT
from .pipelines import pipeline_of
from .spirv.stages import shader_of

LINKED = vk.VK_SHADER_CREATE_LINK_STAGE_BIT_EXT
STRIDE = vk.VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE

# Shader objects take these from the forms with a count, and from vkCmdSetVertexInputEXT.
_SUPERSEDED = sum(GEOMETRY_BITS[state] for state in (vk.VK_DYNAMIC_STATE_VIEWPORT, vk.VK_DYNAMIC_STATE_SCISSOR, STRIDE))


def shader_object_of(handle: int) -> ShaderObject | None:
    found = lookup("VkShaderEXT", handle)
    return found.to(ShaderObject) if found else None


def _keep_layout(created: ShaderObject, info: vk.VkShaderCreateInfoEXT) -> None:
    created.layout.given = True
    keep_push_ranges(created.layout.push_ranges, info)
    keep_set_layouts(created.layout.sets, info)
    for kept in created.layout.push_ranges:
        created.constants_digest ^= digest(kept.stages, kept.start, kept.end)
    for slot in created.layout.sets:
        created.sets_digest = digest(created.sets_digest, signature_of(slot.definition))


def _describe(created: ShaderObject, info: vk.VkShaderCreateInfoEXT) -> None:
    created.stage, created.next_stages, created.flags = info.raw.stage, info.raw.nextStage, info.raw.flags
    if resolve := info.find(vk.VkCustomResolveCreateInfoEXT):
        created.custom_resolve = resolve.customResolve != 0
    if not created.flags & vk.VK_SHADER_CREATE_DESCRIPTOR_HEAP_BIT_EXT:
        _keep_layout(created, info)
    if shader := shader_of(info):
        created.shader = shader
        share(shader.spirv)


@tracks
@tracks_failure
def objects_created(call: vk.vkCreateShadersEXT) -> None:
    link = stages = 0
    for handle, info in zip(call.pShaders.raw, call.pCreateInfos, strict=False):
        if info.raw.flags & LINKED:
            link, stages = digest(link, handle), stages | info.raw.stage
    for handle, info in zip(call.pShaders.raw, call.pCreateInfos, strict=False):
        created = shader_object_of(handle)
        if created and not created.stage:  # a driver may give one handle twice
            if info.raw.flags & LINKED:
                created.link, created.linked_stages = link, stages
            _describe(created, info)


@tracks_before
def object_destroyed(call: vk.vkDestroyShaderEXT) -> None:
    if call.shader and (shader := call.shader.shader):
        destroy(shader.spirv)


# Binding


def _run(program: Program, pipeline: Pipeline | None) -> None:
    program.objects.clear()
    program.pipeline, program.has_pipeline, program.is_known = pipeline, True, pipeline is not None
    program.stages = pipeline.stages if pipeline else 0


def _take_state(bound: Bound, pipeline: Pipeline) -> None:
    static = pipeline.drawing.static
    bound.dynamic.geometry, bound.dynamic.fragments = pipeline.dynamic.geometry, pipeline.dynamic.fragments
    bound.known.geometry &= ~static.geometry
    bound.known.fragments &= ~static.fragments
    bound.given.geometry &= ~static.geometry
    bound.given.fragments &= ~static.fragments
    bound.revoked.geometry |= static.geometry
    bound.revoked.fragments |= static.fragments
    bound.since_bind.geometry = bound.since_bind.fragments = 0
    if has(static, STRIDE):
        bound.strides = 0


def _obscure(bound: Bound) -> None:
    bound.reset()
    bound.is_obscured = True


@tracks
def pipeline_bound(call: vk.vkCmdBindPipeline) -> None:
    bound, found = call.commandBuffer.recording.bound, pipeline_of(call.raw.pipeline)
    pipeline = found if found and found.described and found.bind_point == call.raw.pipelineBindPoint else None
    if call.raw.pipelineBindPoint == vk.VK_PIPELINE_BIND_POINT_GRAPHICS:
        if pipeline:
            _take_state(bound, pipeline)
        else:
            _obscure(bound)
        _run(bound.graphics, pipeline)
        bound.bind_site, bound.bind_subpass = current.site, call.commandBuffer.recording.subpasses
        follow_vertex_input(bound)
    elif call.raw.pipelineBindPoint == vk.VK_PIPELINE_BIND_POINT_COMPUTE:
        _run(bound.compute, pipeline)
    elif call.raw.pipelineBindPoint == vk.VK_PIPELINE_BIND_POINT_SUBPASS_SHADING_HUAWEI:
        _run(bound.subpass_shading, pipeline)
    elif call.raw.pipelineBindPoint == vk.VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR:
        _run(bound.ray_tracing, pipeline)
    elif call.raw.pipelineBindPoint == vk.VK_PIPELINE_BIND_POINT_EXECUTION_GRAPH_AMDX:
        _run(bound.execution_graph, pipeline)
    elif call.raw.pipelineBindPoint == vk.VK_PIPELINE_BIND_POINT_DATA_GRAPH_ARM:
        _run(bound.data_graph, pipeline)


def _place(program: Program, stage: int, shader: ShaderObject | None) -> None:
    if program.has_pipeline:
        program.pipeline, program.has_pipeline, program.stages = None, False, 0
    program.named |= stage
    if shader:
        program.objects[stage] = shader
        program.stages |= stage
    else:
        program.objects.discard(stage)
        program.stages &= ~stage


@tracks
def objects_bound(call: vk.vkCmdBindShadersEXT) -> None:
    bound, named = call.commandBuffer.recording.bound, 0
    for index, stage in enumerate(call.pStages):
        shader = shader_object_of(call.pShaders.raw[index]) if call.raw.pShaders else None
        _place(bound.compute if stage == COMPUTE else bound.graphics, stage, shader)
        named |= stage
    if named & COMPUTE:
        bound.compute.is_known = True
    if named & ~COMPUTE:
        bound.graphics.is_known = not device_stages() & ~bound.graphics.named
        bound.dynamic.geometry, bound.dynamic.fragments = ALL_BITS ^ _SUPERSEDED, ALL_BITS
        follow_vertex_input(bound)


@tracks
def secondaries_executed(call: vk.vkCmdExecuteCommands) -> None:
    bound = call.commandBuffer.recording.bound
    bound.reset()
    bound.follows_secondaries = True


@tracks
def commands_generated(call: vk.vkCmdExecuteGeneratedCommandsEXT) -> None:
    found = lookup("VkIndirectCommandsLayoutEXT", call.pGeneratedCommandsInfo.raw.indirectCommandsLayout)
    layout = found.to(CommandsLayoutEXT) if found else None
    if not layout or layout.chooses_shaders or layout.binds_indices or layout.vertex_bindings or layout.pushes_data:
        _obscure(call.commandBuffer.recording.bound)


@tracks
def unfollowed(
    call: vk.vkCmdExecuteGeneratedCommandsNV | vk.vkCmdProcessCommandsNVX | vk.vkCmdBindPipelineShaderGroupNV,
) -> None:
    _obscure(call.commandBuffer.recording.bound)
