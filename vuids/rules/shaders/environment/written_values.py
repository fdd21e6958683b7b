"""The constants that a shader writes to its built-in outputs, and the constant indices that it writes them at."""

from typing import NamedTuple

from .... import Findings
from ....api.containers import Set, scratch
from ....generated.spirv import BuiltIn, Decoration, ExecutionModel, Op
from ....models.spirv.constants import constituent, value_of
from ....models.spirv.index import decoration, is_decorated
from ....models.spirv.questions import writes
from ....models.spirv.reach import block_of, reached
from ....models.spirv.sources import NO_INDEX, Source, Walk, source_of
from ....models.spirv.types import member_count, opcode_of, operand_of, type_of_variable, without_arrays
from ....models.spirv.walk import instructions_of_block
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
_INVOCATIONS = (BuiltIn.LocalInvocationIndex, BuiltIn.LocalInvocationId)
_VERTEX_COUNT, _PRIMITIVE_COUNT = 1, 2  # words of OpSetMeshOutputsEXT


def written_values(shader: Shader) -> Findings:
    vertices = primitives = UNKNOWN
    if shader.model == ExecutionModel.MeshEXT:
        vertices, primitives = _most(shader, _VERTEX_COUNT), _most(shader, _PRIMITIVE_COUNT)
    if vertices == UNKNOWN and primitives == UNKNOWN and not writes(shader, BuiltIn.PrimitiveShadingRateKHR):
        return
    module, walk = shader.spirv, scratch(Walk)
    walk.shader = shader
    certain = _certain_blocks(walk)
    for place in reached(shader, Op.Store):
        target = source_of(walk, 0, module.operand(place, 1))
        which, shown = _built_in_at(shader, target), f"{where(shader, target.variable, place)}"
        is_certain = block_of(module, place) in certain
        is_beyond = is_certain and primitives <= target.first < NO_INDEX
        beyond = f"{shown} is written for primitive {target.first}, but OpSetMeshOutputsEXT asks for {primitives}"
        if which in _INDICES:
            if is_beyond:
                yield _INDICES[which].primitive, beyond
            if is_certain and vertices <= (vertex := _largest(shader, module.operand(place, 2))) < UNKNOWN:
                yield (
                    _INDICES[which].vertex,
                    f"{shown} names vertex {vertex}, but OpSetMeshOutputsEXT asks for {vertices}",
                )
        elif is_beyond and _is_per_primitive(shader, target.variable):
            yield "VUID-RuntimeSpirv-MeshEXT-12333", beyond
        is_literal = opcode_of(module, module.operand(place, 2)) == Op.Constant
        if which == BuiltIn.PrimitiveShadingRateKHR and (is_certain or is_literal):
            yield from _is_a_rate(constant_at(shader, place, 2), shown)


def _certain_blocks(walk: Walk) -> Set[int]:
    """The places of those that the first invocation runs. Others may be dead behind a flag that nothing has folded."""
    module, certain = walk.shader.spirv, scratch(Set[int])
    last = module.definition(module.operand(walk.shader.entry_point, 2))
    for place in instructions_of_block(module, last):
        last = place
    label = (last + module.length(last)) & UNKNOWN
    while module.opcode(label) == Op.Label and label not in certain:
        certain.add(label)
        for place in instructions_of_block(module, label):
            last = place
        label = module.definition(_successor(walk, last))
    return certain


def _successor(walk: Walk, branch: int) -> int:
    """The label that the first invocation goes on to, or 0."""
    module = walk.shader.spirv
    first = module.operand(branch, 1)
    if module.opcode(branch) != Op.BranchConditional:
        return first if module.opcode(branch) == Op.Branch else 0
    condition = 1 if _asks_for_first(walk, first) else value_of(walk.shader, first)
    return 0 if condition == UNKNOWN else module.operand(branch, 2 if condition else 3)


def _asks_for_first(walk: Walk, condition: int) -> bool:
    module = walk.shader.spirv
    loaded = operand_of(module, condition, 3)
    if opcode_of(module, condition) != Op.IEqual or opcode_of(module, loaded) != Op.Load:
        return False
    variable = source_of(walk, 0, operand_of(module, loaded, 3)).variable
    is_zero = value_of(walk.shader, operand_of(module, condition, 4)) == 0
    return is_zero and decoration(module, variable, Decoration.BuiltIn) in _INVOCATIONS


def _most(shader: Shader, word: int) -> int:
    """That any OpSetMeshOutputsEXT asks for. With none at all, the writes that follow are dead or reported already."""
    most = 0
    for place in reached(shader, Op.SetMeshOutputsEXT):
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
    if rate == UNKNOWN:
        return
    for identifier, both, adjective in _AXES:
        if rate & both == both:
            yield identifier, f"{shown} is given the shading rate {rate:#x}, both 2 and 4 pixels {adjective}"
    if rate > _RATE_BITS:
        identifier = "VUID-PrimitiveShadingRateKHR-PrimitiveShadingRateKHR-04489"
        yield identifier, f"{shown} is given the shading rate {rate:#x}, which has bits outside {_RATE_BITS:#x}"
