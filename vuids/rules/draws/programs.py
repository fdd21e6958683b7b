"""A pipeline or shader objects are bound, with the stages that the command runs."""

from ... import Findings, checks, features, vk
from ...api.caching import cached
from ...generated.spirv import Capability, ExecutionMode, ExecutionModel
from ...knowledge.bound import (
    CLUSTER,
    COMPUTE,
    CONTROL,
    EVALUATION,
    FRAGMENT,
    GEOMETRY,
    MESH,
    MESH_STAGES,
    TASK,
    VERTEX,
    VERTEX_STAGES,
    device_stages,
    drawn_with,
    is_certain,
    program_of,
    shader_at,
    shaders_of,
    why_unbound,
)
from ...knowledge.comparisons import needs
from ...knowledge.shader_stages import shader_stage_names
from ...knowledge.work import (
    ClusterDraw,
    Draw,
    MayBeProtected,
    MeshDraw,
    TileableDispatch,
    VertexDraw,
    Work,
)
from .common import about

MUST_BE_NAMED = (
    (VERTEX, "None-08684"),
    (CONTROL, "None-08685"),
    (EVALUATION, "None-08686"),
    (GEOMETRY, "None-08687"),
    (FRAGMENT, "None-08688"),
    (TASK, "None-08689"),
    (MESH, "None-08690"),
)
MESH_MODELS = {
    vk.vkCmdDrawMeshTasksNV: ("MeshNV-07080", ExecutionModel.MeshNV, "MeshNV"),
    vk.vkCmdDrawMeshTasksIndirectNV: ("MeshNV-07081", ExecutionModel.MeshNV, "MeshNV"),
    vk.vkCmdDrawMeshTasksIndirectCountNV: ("MeshNV-07082", ExecutionModel.MeshNV, "MeshNV"),
    vk.vkCmdDrawMeshTasksEXT: ("MeshEXT-07087", ExecutionModel.MeshEXT, "MeshEXT"),
    vk.vkCmdDrawMeshTasksIndirectEXT: ("MeshEXT-07091", ExecutionModel.MeshEXT, "MeshEXT"),
    vk.vkCmdDrawMeshTasksIndirectCountEXT: ("MeshEXT-07100", ExecutionModel.MeshEXT, "MeshEXT"),
}
CULLING = {
    vk.vkCmdDrawClusterHUAWEI: "ClusterCullingHUAWEI-07823",
    vk.vkCmdDrawClusterIndirectHUAWEI: "ClusterCullingHUAWEI-07824",
}


@checks
@cached
def pipeline_is_bound(call: Work) -> Findings:
    commands, bound = call.commandBuffer, call.commandBuffer.recording.bound
    if not features.shaderObject and not program_of(call).has_pipeline and is_certain(bound):
        yield (
            "None-08606",
            f"vkCmdBindPipeline has not bound a pipeline for this command in {commands}{why_unbound(bound)}",
        )


@checks
@cached
def compute_shader_is_bound(call: TileableDispatch) -> Findings:
    bound = call.commandBuffer.recording.bound
    program = bound.compute
    if features.shaderObject and not program.has_pipeline and not program.stages and is_certain(bound):
        yield (
            "None-10743",
            f"neither a compute pipeline nor a compute shader object is bound in {call.commandBuffer}"
            f"{why_unbound(bound)}",
        )


@checks
@cached
def every_stage_is_named(call: Draw) -> Findings:
    bound = call.commandBuffer.recording.bound
    program = bound.graphics
    if not features.shaderObject or program.has_pipeline or not is_certain(bound):
        return
    if not program.named:
        yield (
            "None-08684",
            f"neither vkCmdBindPipeline nor vkCmdBindShadersEXT has bound anything to draw with{why_unbound(bound)}",
        )
        return
    for stage, identifier in MUST_BE_NAMED:
        if stage & device_stages() & ~program.named:
            yield (
                identifier,
                f"vkCmdBindShadersEXT has not named {shader_stage_names(stage)}, if only with VK_NULL_HANDLE",
            )


@checks
@cached
def vertex_draws_have_no_meshes(call: VertexDraw) -> Findings:
    bound = drawn_with(call.commandBuffer)
    if not bound or not bound.graphics.stages & MESH_STAGES:
        return
    program = bound.graphics
    if program.has_pipeline:
        yield "stage-06481", f"{about(program)} has a mesh stage, which only vkCmdDrawMeshTasks* can run"
    elif not program.stages & VERTEX:  # with both kinds, the mixture is what is reported
        yield "None-08885", f"a shader object is bound to {shader_stage_names(program.stages & MESH_STAGES)}"


@checks
@cached
def mesh_draws_have_no_vertices(call: MeshDraw) -> Findings:
    bound = drawn_with(call.commandBuffer)
    if not bound or not bound.graphics.stages & VERTEX_STAGES:
        return
    program = bound.graphics
    stages = program.stages & VERTEX_STAGES
    if program.has_pipeline:
        if not program.stages & CLUSTER:  # that stage feeds a vertex shader
            yield "stage-06480", f"{about(program)} has {shader_stage_names(stages)}, which this command cannot run"
    elif not (program.stages & VERTEX and program.stages & MESH_STAGES):
        yield (
            "pStages-10680",
            f"a shader object is bound to {shader_stage_names(stages)}, which this command cannot run",
        )


@checks
@cached
def mesh_model(
    call: vk.vkCmdDrawMeshTasksNV
    | vk.vkCmdDrawMeshTasksIndirectNV
    | vk.vkCmdDrawMeshTasksIndirectCountNV
    | vk.vkCmdDrawMeshTasksEXT
    | vk.vkCmdDrawMeshTasksIndirectEXT
    | vk.vkCmdDrawMeshTasksIndirectCountEXT,
) -> Findings:
    identifier, model, name = MESH_MODELS[type(call)]
    program = call.commandBuffer.recording.bound.graphics
    shader = shader_at(program, MESH)
    if program.has_pipeline and shader and shader.model != model:
        yield identifier, f"the mesh shader of {about(program)} does not have the execution model {name}"


@checks
@cached
def clusters_are_culled(call: ClusterDraw) -> Findings:
    program = call.commandBuffer.recording.bound.graphics
    if program.pipeline and not program.stages & (CLUSTER | VERTEX_STAGES):
        yield CULLING[type(call)], f"{about(program)} has no cluster culling shader"


@checks
@cached
def stages_can_run_in_tiles(call: Draw) -> Findings:
    recording = call.commandBuffer.recording
    in_tiles = recording.rendering.tile_shading.flags & vk.VK_TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM
    bound = drawn_with(call.commandBuffer)
    if bound and in_tiles and (others := bound.graphics.stages & ~(VERTEX | FRAGMENT | COMPUTE)):
        yield "None-10678", f"{shader_stage_names(others)} of {about(bound.graphics)} cannot run with tile shading"


@checks
def subpass_shading_is_not_tiled(call: vk.vkCmdSubpassShadingHUAWEI) -> Findings:
    recording = call.commandBuffer.recording
    in_tiles = recording.rendering.tile_shading.flags & vk.VK_TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM
    if recording.in_render_pass and in_tiles and recording.bound.subpass_shading.has_pipeline:
        yield "None-10678", "a subpass shading pipeline cannot run with tile shading"


@checks
@cached
def per_tile_draws(call: Draw) -> Findings:
    in_tiles = call.commandBuffer.recording.in_per_tile_execution
    yield from needs("None-10677", in_tiles, "tileShadingPerTileDraw", "a draw in per-tile execution")


@checks
@cached
def ray_queries_are_unprotected(call: MayBeProtected) -> Findings:
    program = program_of(call)
    if not call.commandBuffer.protected or not program.has_pipeline:
        return
    if any(Capability.RayQueryKHR in shader.spirv.capabilities for shader in shaders_of(program)):
        yield "commandBuffer-04617", f"{about(program)} has ray queries, but {call.commandBuffer} is protected"


@checks
def feedback_is_declared(call: vk.vkCmdBeginTransformFeedbackEXT | vk.vkCmdBeginTransformFeedback2EXT) -> Findings:
    program = call.commandBuffer.recording.bound.graphics
    last = program.stages & (VERTEX | EVALUATION | GEOMETRY)
    shader = shader_at(program, 1 << (last >> 1).bit_length()) if program.has_pipeline else None
    if shader and ExecutionMode.Xfb not in shader.modes and features.transformFeedback:
        yield "None-04128", f"the last shader before rasterization in {about(program)} lacks the Xfb execution mode"
