"""The constants that a shader writes to its built-in outputs, and the constant indices that it writes them at."""

from typing import NamedTuple

from .... import Findings
from ....api.containers import scratch
from ....generated.spirv import BuiltIn, Decoration, ExecutionModel, Op
from ....models.spirv.constants import constituent, value_of
from ....models.spirv.index import decoration, is_decorated
from ....models.spirv.questions import writes
from ....models.spirv.reach import reached
from ....models.spirv.sources import NO_INDEX, Source, Walk, source_of
from ....models.spirv.types import member_count, opcode_of, type_of_variable, without_arrays
from ....state.shaders import UNKNOWN, Shader
from .common import constant_at, where


class Indices(NamedTuple):
    primitive: str
    vertex: str


_INDICES = {
    BuiltIn.PrimitivePointIndicesEXT: Indices(
        primitive="VUID-PrimitivePointIndicesEXT-PrimitivePointIndicesEXT-07045",
        vertex="VUID-PrimitivePointIndicesEXT-PrimitivePointIndicesEXT-12335",
    ),
    BuiltIn.PrimitiveLineIndicesEXT: Indices(
        primitive="VUID-PrimitiveLineIndicesEXT-PrimitiveLineIndicesEXT-07051",
        vertex="VUID-PrimitiveLineIndicesEXT-PrimitiveLineIndicesEXT-12336",
    ),
    BuiltIn.PrimitiveTriangleIndicesEXT: Indices(
        primitive="VUID-PrimitiveTriangleIndicesEXT-PrimitiveTriangleIndicesEXT-07057",
        vertex="VUID-PrimitiveTriangleIndicesEXT-PrimitiveTriangleIndicesEXT-12337",
    ),
}
_AXES = (
    ("VUID-PrimitiveShadingRateKHR-PrimitiveShadingRateKHR-04487", 0b0011, "high"),
    ("VUID-PrimitiveShadingRateKHR-PrimitiveShadingRateKHR-04488", 0b1100, "wide"),
)
_RATE_BITS = 0b1111
_VERTEX_COUNT, _PRIMITIVE_COUNT = 1, 2  # words of OpSetMeshOutputsEXT


def written_values(shader: Shader) -> Findings:
    vertices = primitives = UNKNOWN
    if shader.model == ExecutionModel.MeshEXT:
        vertices, primitives = _most(shader, _VERTEX_COUNT), _most(shader, _PRIMITIVE_COUNT)
    if vertices == UNKNOWN and primitives == UNKNOWN and not writes(shader, BuiltIn.PrimitiveShadingRateKHR):
        return
    module, walk = shader.spirv, scratch(Walk)
    walk.shader = shader
    for place in reached(shader, Op.Store):
        target = source_of(walk, 0, module.operand(place, 1))
        which, shown = _built_in_at(shader, target), f"{where(shader, target.variable, place)}"
        is_beyond = primitives <= target.first < NO_INDEX
        beyond = f"{shown} is written for primitive {target.first}, but OpSetMeshOutputsEXT asks for {primitives}"
        if which in _INDICES:
            if is_beyond:
                yield _INDICES[which].primitive, beyond
            if vertices <= (vertex := _largest(shader, module.operand(place, 2))) < UNKNOWN:
                yield (
                    _INDICES[which].vertex,
                    f"{shown} names vertex {vertex}, but OpSetMeshOutputsEXT asks for {vertices}",
                )
        elif is_beyond and _is_per_primitive(shader, target.variable):
            yield "VUID-RuntimeSpirv-MeshEXT-12333", beyond
        if which == BuiltIn.PrimitiveShadingRateKHR and (rate := constant_at(shader, place, 2)) != UNKNOWN:
            yield from _is_a_rate(rate, shown)


def _most(shader: Shader, word: int) -> int:
    """That any OpSetMeshOutputsEXT asks for. With none at all, the writes that follow are dead or reported already.

    A count that is specialized may guard unrolled writes by comparisons that no compiler has folded.
    """
    most = 0
    for place in reached(shader, Op.SetMeshOutputsEXT):
        if opcode_of(shader.spirv, shader.spirv.operand(place, word)) != Op.Constant:
            return UNKNOWN
        most = max(most, constant_at(shader, place, word))
    return most or UNKNOWN


def _built_in_at(shader: Shader, target: Source) -> int:
    module = shader.spirv
    block = without_arrays(module, type_of_variable(module, target.variable))
    if not member_count(module, block):
        return decoration(module, target.variable, Decoration.BuiltIn)
    member = target.first if block == type_of_variable(module, target.variable) else target.second
    return decoration(module, block, Decoration.BuiltIn, member) if member < member_count(module, block) else UNKNOWN


def _is_per_primitive(shader: Shader, variable: int) -> bool:
    module = shader.spirv
    block = without_arrays(module, type_of_variable(module, variable))
    return is_decorated(module, variable, Decoration.PerPrimitiveEXT) or is_decorated(
        module, block, Decoration.PerPrimitiveEXT, 0
    )


def _largest(shader: Shader, value: int) -> int:
    """Of a scalar, or of the components of a vector."""
    if not constituent(shader.spirv, value, 0):
        return value_of(shader, value)
    largest = 0
    for position in range(3):
        if part := constituent(shader.spirv, value, position):
            largest = max(largest, value_of(shader, part))
    return largest


def _is_a_rate(rate: int, shown: object) -> Findings:
    for identifier, both, adjective in _AXES:
        if rate & both == both:
            yield identifier, f"{shown} is given the shading rate {rate:#x}, both 2 and 4 pixels {adjective}"
    if rate > _RATE_BITS:
        identifier = "VUID-PrimitiveShadingRateKHR-PrimitiveShadingRateKHR-04489"
        yield identifier, f"{shown} is given the shading rate {rate:#x}, which has bits outside {_RATE_BITS:#x}"
