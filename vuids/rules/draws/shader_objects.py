"""The graphics shader objects that are bound go together, and with the render pass instance."""

from ... import Findings, checks, features, vk
from ...api.caching import cached
from ...generated.spirv import ExecutionMode
from ...knowledge.bound import (
    CONTROL,
    EVALUATION,
    FRAGMENT,
    GEOMETRY,
    MESH,
    MESH_STAGES,
    TASK,
    VERTEX,
    drawn_with,
    shader_at,
)
from ...knowledge.shader_stages import shader_stage_names
from ...knowledge.work import Draw, MeshDraw, VertexDraw
from ...models.spirv.questions import ORIENTATIONS, SPACINGS, SUBDIVISIONS, mode_among
from ...models.spirv.stages import mode_operand
from ...state import CommandBuffer, ShaderObject
from ...state.bound import Program
from ...state.shaders import UNKNOWN

ORDER = (VERTEX, CONTROL, EVALUATION, GEOMETRY, TASK, MESH, FRAGMENT)
NO_TASK = vk.VK_SHADER_CREATE_NO_TASK_SHADER_BIT_EXT
INDEPENDENT = vk.VK_SHADER_CREATE_INDEPENDENT_SETS_BIT_KHR

# The execution modes that choose one thing, of which both tessellation stages may have one.
CHOICES = (
    ("OpExecutionMode-12239", "subdivision", SUBDIVISIONS),
    ("OpExecutionMode-12240", "orientation", ORIENTATIONS),
    ("OpExecutionMode-12241", "spacing", SPACINGS),
)


def _objects_of(commands: CommandBuffer) -> Program | None:
    bound = drawn_with(commands)
    return bound.graphics if bound and not bound.graphics.has_pipeline else None


def _is_mixed(program: Program) -> bool:
    return program.stages & VERTEX != 0 and program.stages & MESH_STAGES != 0


@checks
@cached
def instance_suits_objects(call: Draw) -> Findings:
    program, rendering = _objects_of(call.commandBuffer), call.commandBuffer.recording.rendering
    if not program or not program.stages:
        return
    if not rendering.dynamic:
        yield "None-08876", "shader objects cannot draw in a render pass object, only after vkCmdBeginRendering"
    if rendering.subpass.view_mask:
        yield "None-10772", f"shader objects cannot draw with a view mask ({rendering.subpass.view_mask:#x})"


@checks
@cached
def one_kind_of_geometry(call: Draw) -> Findings:
    program = _objects_of(call.commandBuffer)
    if not program:
        return
    if _is_mixed(program):
        yield (
            "None-08696",
            f"a vertex shader object is bound, and so is {shader_stage_names(program.stages & MESH_STAGES)}",
        )
    elif not program.stages & (VERTEX | MESH) and (features.taskShader or features.meshShader):
        yield "None-08693", "neither a vertex nor a mesh shader object is bound"


@checks
@cached
def stages_follow(call: Draw) -> Findings:
    program = _objects_of(call.commandBuffer)
    if not program or _is_mixed(program):
        return
    last: ShaderObject | None = None
    for stage in ORDER:
        if shader := program.objects.get(stage):
            if last and not last.next_stages & stage:
                yield "nextStage-10745", f"{shader} follows {last}, whose nextStage lacks {shader_stage_names(stage)}"
            last = shader


def _link_is_whole(program: Program, first: ShaderObject) -> Findings:
    ahead = first.linked_stages
    for stage in ORDER:
        shader, is_between = program.objects.get(stage), ahead and ahead != first.linked_stages
        if stage & first.linked_stages and not (shader and shader.link == first.link):
            yield "None-08698", f"{first} is linked to a shader for {shader_stage_names(stage)}, which is not bound"
        elif shader and is_between and not stage & first.linked_stages:
            yield "None-08699", f"{shader} is bound between the stages that {first} was linked with"
        ahead &= ~stage


@checks
@cached
def links_are_whole(call: Draw) -> Findings:
    if program := _objects_of(call.commandBuffer):
        judged = 0
        for shader in program.objects.values():
            if shader.link and shader.link != judged:
                judged = shader.link
                yield from _link_is_whole(program, shader)


@checks
@cached
def layouts_agree(call: Draw) -> Findings:
    program = _objects_of(call.commandBuffer)
    if not program:
        return
    first: ShaderObject | None = None
    for shader in program.objects.values():
        if not first:
            first = shader
            continue
        if (shader.flags ^ first.flags) & INDEPENDENT:
            yield "flags-13361", f"only one of {first} and {shader} was created for independent sets"
        if shader.constants_digest != first.constants_digest:
            yield "None-08878", f"{first} and {shader} were created with different push constant ranges"
        differ = shader.sets_digest != first.sets_digest or shader.layout.given != first.layout.given
        if differ and not (shader.flags | first.flags) & INDEPENDENT:
            yield "None-08879", f"{first} and {shader} were created with different descriptor set layouts"


@checks
@cached
def independent_meshes_have_no_task(call: Draw) -> Findings:
    program = _objects_of(call.commandBuffer)
    mesh = program.objects.get(MESH) if program and program.stages & TASK else None
    if mesh and mesh.flags & NO_TASK and mesh.flags & INDEPENDENT:
        yield "flags-13365", f"a task shader object is bound, but {mesh} was created for use without one"


@checks
@cached
def task_suits_mesh(call: MeshDraw) -> Findings:
    program = _objects_of(call.commandBuffer)
    if not program or _is_mixed(program) or not (mesh := program.objects.get(MESH)):
        return
    if not program.stages & TASK and not mesh.flags & NO_TASK and features.taskShader:
        yield "None-08694", f"no task shader object is bound, and {mesh} lacks VK_SHADER_CREATE_NO_TASK_SHADER_BIT_EXT"
    if program.stages & TASK and mesh.flags & NO_TASK and not mesh.flags & INDEPENDENT:
        yield "None-08695", f"a task shader object is bound, but {mesh} was created for use without one"


def _disagree(first: int, second: int) -> bool:
    return first != second and first != UNKNOWN and second != UNKNOWN


@checks
@cached
def tessellation_modes_agree(call: VertexDraw) -> Findings:
    """A pipeline's are compared when it is created."""
    program = _objects_of(call.commandBuffer)
    if (
        not program
        or not (control := shader_at(program, CONTROL))
        or not (evaluation := shader_at(program, EVALUATION))
    ):
        return
    for identifier, subject, modes in CHOICES:
        if _disagree(mode_among(control, modes), mode_among(evaluation, modes)):
            yield identifier, f"{program.objects[CONTROL]} and {program.objects[EVALUATION]} differ in their {subject}"
    made, expected = (
        mode_operand(control, ExecutionMode.OutputVertices),
        mode_operand(evaluation, ExecutionMode.OutputVertices),
    )
    if _disagree(made, expected):
        yield (
            "OpExecutionMode-12242",
            f"{program.objects[CONTROL]} has patch size {made}, and {program.objects[EVALUATION]} {expected}",
        )
