"""The shaders before rasterization, against each other and the pipeline's topology."""

from typing import NamedTuple

from ... import Findings, checks, features, named, show, vk
from ...api.caching import only_if, rare
from ...generated.spirv import BuiltIn, ExecutionMode, ExecutionModel
from ...knowledge.bound import GEOMETRY
from ...knowledge.pipeline_state import FRAGMENTS, PRE_RASTERIZATION, TESSELLATION, Info, needed, subsets
from ...models.spirv.questions import (
    SUBDIVISIONS,
    at_built_in,
    has_unusual_code,
    mode_among,
    uses_input,
    uses_output,
    writes,
)
from ...models.spirv.stages import mode_operand
from ...models.spirv.wording import entry_point_of, name_in
from ...state.shaders import UNKNOWN, Shader
from . import merged
from .code import GraphicsCode, code_of, vertex_shader_of

# What a geometry shader may take, and the same without adjacency.
PLAIN_INPUTS = {
    ExecutionMode.InputPoints: ExecutionMode.InputPoints,
    ExecutionMode.InputLines: ExecutionMode.InputLines,
    ExecutionMode.InputLinesAdjacency: ExecutionMode.InputLines,
    ExecutionMode.Triangles: ExecutionMode.Triangles,
    ExecutionMode.InputTrianglesAdjacency: ExecutionMode.Triangles,
}
INPUTS = tuple(PLAIN_INPUTS)
ASSEMBLED = {
    vk.VK_PRIMITIVE_TOPOLOGY_POINT_LIST: ExecutionMode.InputPoints,
    vk.VK_PRIMITIVE_TOPOLOGY_LINE_LIST: ExecutionMode.InputLines,
    vk.VK_PRIMITIVE_TOPOLOGY_LINE_STRIP: ExecutionMode.InputLines,
    vk.VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY: ExecutionMode.InputLinesAdjacency,
    vk.VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY: ExecutionMode.InputLinesAdjacency,
    vk.VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST: ExecutionMode.Triangles,
    vk.VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP: ExecutionMode.Triangles,
    vk.VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN: ExecutionMode.Triangles,
    vk.VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY: ExecutionMode.InputTrianglesAdjacency,
    vk.VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY: ExecutionMode.InputTrianglesAdjacency,
}


class PointSize(NamedTuple):
    unwritten: str
    written: str


TESSELLATED_POINTS = PointSize(unwritten="TessellationEvaluation-07723", written="TessellationEvaluation-07724")
EMITTED_POINTS = PointSize(unwritten="shaderTessellationAndGeometryPointSize-08776", written="Geometry-07726")


@checks
@only_if(has_unusual_code)
def stages_agree(info: Info) -> Findings:
    code = code_of(info)
    if subsets(info) & PRE_RASTERIZATION:
        if (control := code.control) and (evaluation := code.evaluation):
            yield from _tessellation_agrees(control, evaluation, show(info).pStages)
            yield from _patches_become_primitives(info, code, control, evaluation)
        if (task := code.task) and (mesh := code.mesh):
            yield from _task_suits_mesh(task, mesh, show(info).pStages)
        if (geometry := code.geometry) and ExecutionMode.OutputPoints in geometry.modes:
            yield from _late_point_size(EMITTED_POINTS, info, geometry)
    if not code.stages & TESSELLATION and (geometry := code.geometry):
        yield from _topology_suits(info, geometry)
    if (fragment := code.fragment) and uses_input(fragment, BuiltIn.PrimitiveId):
        yield from _primitive_id_is_passed_on(code, fragment, show(info))


def _tessellation_agrees(control: Shader, evaluation: Shader, shown: object) -> Findings:
    one, other = mode_among(control, SUBDIVISIONS), mode_among(evaluation, SUBDIVISIONS)
    if one == UNKNOWN and other == UNKNOWN:
        yield "pStages-00732", f"{shown!s}: neither tessellation shader has the mode Triangles, Quads or Isolines"
    elif one != other and UNKNOWN not in (one, other):
        yield (
            "pStages-00733",
            f"{shown!s}: the tessellation control shader subdivides into {name_in(ExecutionMode, one)}, but the "
            f"evaluation shader into {name_in(ExecutionMode, other)}",
        )
    one = mode_operand(control, ExecutionMode.OutputVertices)
    other = mode_operand(evaluation, ExecutionMode.OutputVertices)
    if one == UNKNOWN and other == UNKNOWN:
        yield "pStages-00734", f"{shown!s}: neither tessellation shader has the mode OutputVertices"
    elif one != other and UNKNOWN not in (one, other):
        yield (
            "pStages-00735",
            f"{shown!s}: OutputVertices is {one} in the tessellation control shader, but {other} in the evaluation "
            "shader",
        )


def _tessellated(control: Shader, evaluation: Shader) -> int:
    """As the input of a geometry shader."""
    if ExecutionMode.PointMode in control.modes or ExecutionMode.PointMode in evaluation.modes:
        return ExecutionMode.InputPoints
    if ExecutionMode.Isolines in control.modes or ExecutionMode.Isolines in evaluation.modes:
        return ExecutionMode.InputLines
    return ExecutionMode.Triangles


def _patches_become_primitives(info: Info, code: GraphicsCode, control: Shader, evaluation: Shader) -> Findings:
    given = _tessellated(control, evaluation)
    if geometry := code.geometry:
        if (wanted := mode_among(geometry, INPUTS)) != given:
            yield (
                "pStages-00739",
                f"{show(info).pStages!s}: the geometry shader's {entry_point_of(geometry)} has the mode "
                f"{name_in(ExecutionMode, wanted)}, but tessellation needs {name_in(ExecutionMode, given)}",
            )
    elif given == ExecutionMode.InputPoints and not code.stages & GEOMETRY:
        yield from _late_point_size(TESSELLATED_POINTS, info, evaluation)


def _task_suits_mesh(task: Shader, mesh: Shader, shown: object) -> Findings:
    if (task.model == ExecutionModel.TaskNV) != (mesh.model == ExecutionModel.MeshNV):
        yield (
            "TaskNV-07063",
            f"{shown!s} mixes the execution models {name_in(ExecutionModel, task.model)} and "
            f"{name_in(ExecutionModel, mesh.model)}",
        )
    if BuiltIn.DrawIndex in mesh.built_in_inputs:
        yield (
            "pStages-09631",
            f"{shown!s}: the mesh shader's {at_built_in(mesh, BuiltIn.DrawIndex)} declares DrawIndex, which it does "
            "not get after a task shader",
        )


def _topology_suits(info: Info, geometry: Shader) -> Findings:
    topology = merged.topology(info)
    if topology not in ASSEMBLED:
        return
    wanted, given = mode_among(geometry, INPUTS), ASSEMBLED[topology]
    may_change = merged.dynamic_anywhere(info, vk.VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY)
    if wanted != given and not (may_change and PLAIN_INPUTS.get(wanted, 0) == PLAIN_INPUTS[given]):
        yield (
            "pStages-00738",
            f"{show(info)}: the geometry shader's {entry_point_of(geometry)} has the mode "
            f"{name_in(ExecutionMode, wanted)}, but the topology is {named('VkPrimitiveTopology', topology)}",
        )


@checks
def assembled_points(info: Info) -> Findings:
    if merged.topology(info) != vk.VK_PRIMITIVE_TOPOLOGY_POINT_LIST:
        return
    if not merged.all_stages(info) & (TESSELLATION | GEOMETRY) and (vertex := vertex_shader_of(info)):
        yield from _points_have_a_size("topology-08773", info, vertex)


@rare
def _points_have_a_size(identifier: str, info: Info, shader: Shader) -> Findings:
    if not features.maintenance5 and not uses_output(shader, BuiltIn.PointSize) and needed(info) & FRAGMENTS:
        yield (
            identifier,
            f"{show(info)} draws points, but its last shader's {entry_point_of(shader)} writes no PointSize, which "
            "needs the maintenance5 feature",
        )


def _late_point_size(statements: PointSize, info: Info, shader: Shader) -> Findings:
    if features.shaderTessellationAndGeometryPointSize:
        yield from _points_have_a_size(statements.unwritten, info, shader)
    elif writes(shader, BuiltIn.PointSize):
        yield (
            statements.written,
            f"{show(info)}: {at_built_in(shader, BuiltIn.PointSize)} writes PointSize, which after the vertex stage "
            "needs the shaderTessellationAndGeometryPointSize feature",
        )


def _primitive_id_is_passed_on(code: GraphicsCode, fragment: Shader, pipeline: object) -> Findings:
    shown = f"{pipeline}: the fragment shader's {at_built_in(fragment, BuiltIn.PrimitiveId)} reads PrimitiveId"
    if (geometry := code.geometry) and not uses_output(geometry, BuiltIn.PrimitiveId):
        yield "pStages-00740", f"{shown}, which the geometry shader never writes"
    if (mesh := code.mesh) and not uses_output(mesh, BuiltIn.PrimitiveId):
        yield "PrimitiveId-06264", f"{shown}, which the mesh shader never writes"
