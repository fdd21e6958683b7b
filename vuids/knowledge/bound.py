"""Questions about what a command buffer has bound and set. Where the answer is not known, it is the silent one."""

from collections.abc import Iterator

from .. import features, vk
from ..api.containers import List
from ..state import CommandBuffer, Shader
from ..state.bound import Bound, Program
from ..state.drawing import Fetch
from .dynamic_states import SUBSETS_OF, has
from .work import Dispatch, Work

VERTEX, FRAGMENT = vk.VK_SHADER_STAGE_VERTEX_BIT, vk.VK_SHADER_STAGE_FRAGMENT_BIT
CONTROL, EVALUATION = vk.VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, vk.VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT
GEOMETRY, COMPUTE = vk.VK_SHADER_STAGE_GEOMETRY_BIT, vk.VK_SHADER_STAGE_COMPUTE_BIT
TASK, MESH = vk.VK_SHADER_STAGE_TASK_BIT_EXT, vk.VK_SHADER_STAGE_MESH_BIT_EXT
CLUSTER = vk.VK_SHADER_STAGE_CLUSTER_CULLING_BIT_HUAWEI
VERTEX_STAGES, MESH_STAGES = VERTEX | CONTROL | EVALUATION | GEOMETRY, TASK | MESH

PLACES = {state: place for place, state in enumerate(SUBSETS_OF)}
PLACE_COUNT = len(PLACES)
MASK_BITS = 64
ALL_BITS = (1 << MASK_BITS) - 1


def bit(index: int) -> int:
    """0 for an index that no mask has room for."""
    return 1 << index % MASK_BITS if index < MASK_BITS else 0


def bits_below(count: int) -> int:
    return (1 << count % MASK_BITS) - 1 if count < MASK_BITS else ALL_BITS


def lowest(mask: int) -> int:
    """For messages: the first index in a mask."""
    return (mask & -mask).bit_length() - 1


def is_certain(bound: Bound) -> bool:
    """Whether what the command buffer has not been seen to bind or set is missing."""
    return not bound.is_obscured and not features.commandBufferInheritance


def why_unbound(bound: Bound) -> str:
    """The end of a message on what is missing, as the application may well have bound it earlier."""
    return " (vkCmdExecuteCommands has left all earlier state undefined)" if bound.follows_secondaries else ""


# Programs


def program_of(call: Work) -> Program:
    bound = call.commandBuffer.recording.bound
    if isinstance(call, Dispatch):
        return bound.compute
    if isinstance(call, vk.vkCmdSubpassShadingHUAWEI):
        return bound.subpass_shading
    return bound.graphics


def program_on(bound: Bound, point: int) -> Program:
    """For the bind point of graphics, compute or ray tracing."""
    if point == vk.VK_PIPELINE_BIND_POINT_GRAPHICS:
        return bound.graphics
    return bound.compute if point == vk.VK_PIPELINE_BIND_POINT_COMPUTE else bound.ray_tracing


def device_stages() -> int:
    """The graphics stages that must be named before a draw with shader objects."""
    tessellation = CONTROL | EVALUATION if features.tessellationShader else 0
    meshes = (TASK if features.taskShader else 0) | (MESH if features.meshShader else 0)
    return VERTEX | FRAGMENT | tessellation | meshes | (GEOMETRY if features.geometryShader else 0)


def shaders_of(program: Program) -> Iterator[Shader]:
    """Those whose code is known."""
    if pipeline := program.pipeline:
        yield from pipeline.shaders
    for shader_object in program.objects.values():
        if shader := shader_object.shader:
            yield shader


def shader_at(program: Program, stage: int) -> Shader | None:
    if program.stages & stage:
        for shader in shaders_of(program):
            if shader.stage == stage:
                return shader
    return None


def drawn_with(commands: CommandBuffer) -> Bound | None:
    """None if a draw has no render pass instance or no known program, which leaves nothing to judge."""
    recording = commands.recording
    return recording.bound if recording.in_render_pass and recording.bound.graphics.is_known else None


# The current value of a state, be it static or dynamic


def is_dynamic_now(bound: Bound, state: int) -> bool:
    return has(bound.dynamic, state)


def is_set(bound: Bound, state: int) -> bool:
    """Whether it is dynamic, with a value that is known."""
    return has(bound.dynamic, state) and has(bound.known, state)


def knows(bound: Bound, state: int) -> bool:
    return has(bound.known, state) if has(bound.dynamic, state) else bound.graphics.pipeline is not None


def value(bound: Bound, state: int) -> int:
    """0 if it is not known."""
    if has(bound.dynamic, state):
        return bound.settings[PLACES[state]].value if has(bound.known, state) else 0
    pipeline = bound.graphics.pipeline
    return pipeline.drawing.values[PLACES[state]] if pipeline else 0


def covered(bound: Bound, state: int) -> int:
    """The attachments, viewports or rectangles for which a dynamic state is known."""
    return bound.settings[PLACES[state]].covered if has(bound.known, state) else 0


def rasterizes(bound: Bound) -> bool:
    discard = vk.VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE
    return knows(bound, discard) and not value(bound, discard)


def fetches_of(bound: Bound) -> List[Fetch]:
    pipeline = bound.graphics.pipeline
    if pipeline and not has(bound.dynamic, vk.VK_DYNAMIC_STATE_VERTEX_INPUT_EXT):
        return pipeline.drawing.fetches
    return bound.fetches
