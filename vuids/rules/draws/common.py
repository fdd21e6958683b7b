"""What several rules ask about a draw's state, and how they name it."""

from ... import vk
from ...generated.spirv import ExecutionMode
from ...knowledge.bound import (
    CONTROL,
    EVALUATION,
    GEOMETRY,
    MESH,
    VERTEX,
    bit,
    is_dynamic_now,
    is_set,
    knows,
    shader_at,
    value,
)
from ...state.bound import Bound, Program
from ...state.pipelines import OutputState
from ...state.render_passes import Subpass

TOPOLOGY = vk.VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY
SAMPLES = vk.VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT

UNKNOWN, POINTS, LINES, TRIANGLES, PATCHES = range(5)
CLASSES = {
    vk.VK_PRIMITIVE_TOPOLOGY_POINT_LIST: POINTS,
    vk.VK_PRIMITIVE_TOPOLOGY_LINE_LIST: LINES,
    vk.VK_PRIMITIVE_TOPOLOGY_LINE_STRIP: LINES,
    vk.VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY: LINES,
    vk.VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY: LINES,
    vk.VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST: TRIANGLES,
    vk.VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP: TRIANGLES,
    vk.VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN: TRIANGLES,
    vk.VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY: TRIANGLES,
    vk.VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY: TRIANGLES,
    vk.VK_PRIMITIVE_TOPOLOGY_PATCH_LIST: PATCHES,
}


def about(program: Program) -> str:
    return f"{program.pipeline}" if program.pipeline else "the bound shader objects"


def active_colors(subpass: Subpass) -> int:
    """A bit for each colour attachment that is in use."""
    active = 0
    for index, color in enumerate(subpass.colors):
        active |= bit(index) if color.used else 0
    return active


def equations_of(bound: Bound) -> OutputState | None:
    """Where the blend equations come from."""
    pipeline = bound.graphics.pipeline
    plain, advanced = vk.VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT, vk.VK_DYNAMIC_STATE_COLOR_BLEND_ADVANCED_EXT
    if pipeline and not is_dynamic_now(bound, plain) and not is_dynamic_now(bound, advanced):
        return pipeline.state.output
    return bound.output if is_set(bound, plain) or is_set(bound, advanced) else None


def assembled(bound: Bound) -> int:
    """The class of the primitives that input assembly makes."""
    is_known = bound.graphics.stages & VERTEX and knows(bound, TOPOLOGY)
    return CLASSES.get(value(bound, TOPOLOGY), UNKNOWN) if is_known else UNKNOWN


def _tessellated(program: Program) -> int:
    control, evaluation = shader_at(program, CONTROL), shader_at(program, EVALUATION)
    if not control or not evaluation:
        return UNKNOWN
    if ExecutionMode.PointMode in control.modes or ExecutionMode.PointMode in evaluation.modes:
        return POINTS
    is_lines = ExecutionMode.Isolines in control.modes or ExecutionMode.Isolines in evaluation.modes
    return LINES if is_lines else TRIANGLES


def _emitted(program: Program, stage: int) -> int:
    shader = shader_at(program, stage)
    if not shader:
        return UNKNOWN
    if ExecutionMode.OutputPoints in shader.modes:
        return POINTS
    is_lines = ExecutionMode.OutputLineStrip in shader.modes or ExecutionMode.OutputLinesEXT in shader.modes
    return LINES if is_lines else TRIANGLES


def _clipped(bound: Bound) -> int:
    program = bound.graphics
    if program.stages & (MESH | GEOMETRY):
        return _emitted(program, MESH if program.stages & MESH else GEOMETRY)
    return _tessellated(program) if program.stages & EVALUATION else assembled(bound)


def rasterized(bound: Bound) -> int:
    """The class of the primitives that reach the rasterizer, after the polygon mode."""
    primitives, mode = _clipped(bound), value(bound, vk.VK_DYNAMIC_STATE_POLYGON_MODE_EXT)
    if primitives in (LINES, TRIANGLES) and mode == vk.VK_POLYGON_MODE_POINT:
        return POINTS
    return LINES if primitives == TRIANGLES and mode == vk.VK_POLYGON_MODE_LINE else primitives
