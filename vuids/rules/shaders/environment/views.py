"""What a mesh shader must do alike for every view."""

from collections.abc import Iterator

from .... import Findings
from ....api.containers import Set, scratch
from ....generated.spirv import BuiltIn, Decoration, ExecutionModel, Op, StorageClass
from ....models.spirv.index import decoration, instructions
from ....models.spirv.reach import reached
from ....models.spirv.types import DEEPEST_TYPE, opcode_of, operand_of, type_of, vector_size_of
from ....models.spirv.walk import instructions_of_block
from ....state.shaders import Shader, Spirv
from .common import instruction, opcodes

# All their words from the third on are values, on which the result depends.
_ARITHMETIC = opcodes(
    "[IFSU](Add|Sub|Mul|Div|Mod|Rem|Negate)|Shift(Left|Right).*|Bitwise(And|Or|Xor)|Not|Bitcast|[SUF]Convert"
    "|Convert[FSU]To[FSU]|CopyObject|CompositeConstruct|Select|[ISU](Not|Less|Greater|Equal)(Than)?(Equal)?"
)
_CHAINS = (Op.AccessChain, Op.InBoundsAccessChain)
_INDICES = (BuiltIn.PrimitivePointIndicesEXT, BuiltIn.PrimitiveLineIndicesEXT, BuiltIn.PrimitiveTriangleIndicesEXT)
_OWN_MEMORY = (StorageClass.Workgroup, StorageClass.Private)


def _in_order(shader: Shader) -> Iterator[int]:
    """A block follows those that dominate it, so a value is met before its uses."""
    for label in instructions(shader.spirv, Op.Label):
        if label in shader.blocks:
            yield from instructions_of_block(shader.spirv, label)


def _reassigned(module: Spirv) -> Set[int]:
    """The pointers that may be written more than once."""
    stored, found = scratch(Set[int]), scratch(Set[int])
    for place in instructions(module, Op.Store):
        if module.operand(place, 1) in stored:
            found.add(module.operand(place, 1))
        stored.add(module.operand(place, 1))
    for opcode in (Op.FunctionCall, Op.CopyMemory):
        for place in instructions(module, opcode):
            for word in range(1, module.length(place)):
                found.add(module.operand(place, word))
    return found


def _takes(module: Spirv, place: int, first: int, dependent: Set[int]) -> bool:
    return any(module.operand(place, word) in dependent for word in range(first, module.length(place)))


def _is_scalar_local(module: Spirv, pointer: int) -> bool:
    is_local = opcode_of(module, pointer) == Op.Variable and operand_of(module, pointer, 3) == StorageClass.Function
    return is_local and vector_size_of(module, operand_of(module, type_of(module, pointer), 3)) == 1


def _dependent_values(shader: Shader, view_index: int) -> Set[int]:
    module = shader.spirv
    dependent, holders, reassigned = scratch(Set[int]), scratch(Set[int]), _reassigned(module)
    holders.add(view_index)
    for place in _in_order(shader):
        opcode, first, second = module.opcode(place), module.operand(place, 1), module.operand(place, 2)
        if opcode == Op.Load and module.operand(place, 3) in holders:
            dependent.add(second)
        if opcode in _ARITHMETIC and _takes(module, place, 3, dependent):
            dependent.add(second)
        if opcode == Op.Store and second in dependent and first not in reassigned and _is_scalar_local(module, first):
            holders.add(first)
    return dependent


def _leads_to_indices(module: Spirv, pointer: int) -> bool:
    for _ in range(DEEPEST_TYPE):
        if opcode_of(module, pointer) not in _CHAINS:
            break
        pointer = operand_of(module, pointer, 3)
    return decoration(module, pointer, Decoration.BuiltIn) in _INDICES


def _indexing(shader: Shader, place: int) -> Findings:
    module, subject = shader.spirv, f"{instruction(shader, place)} has an index that depends on ViewIndex"
    if _leads_to_indices(module, module.operand(place, 3)):
        yield "VUID-StandaloneSpirv-MeshEXT-07109", f"{subject}, into the indices of the primitives"
    if operand_of(module, module.operand(place, 1), 2) in _OWN_MEMORY:
        yield "VUID-StandaloneSpirv-MeshEXT-07111", f"{subject}, into shared or private memory"


def mesh_views(shader: Shader) -> Findings:
    module, view_index = shader.spirv, shader.built_in_inputs.get(BuiltIn.ViewIndex)
    if shader.model != ExecutionModel.MeshEXT or not view_index or not view_index.uses:
        return
    dependent = _dependent_values(shader, view_index.variable)
    for place in reached(shader, Op.SetMeshOutputsEXT):
        if _takes(module, place, 1, dependent):
            yield "VUID-StandaloneSpirv-MeshEXT-07108", f"a count of {instruction(shader, place)} depends on ViewIndex"
    for opcode in _CHAINS:
        for place in reached(shader, opcode):
            if _takes(module, place, 4, dependent):
                yield from _indexing(shader, place)
    for place in reached(shader, Op.Store):
        if module.operand(place, 2) in dependent and _leads_to_indices(module, module.operand(place, 1)):
            yield (
                "VUID-StandaloneSpirv-MeshEXT-07110",
                f"{instruction(shader, place)} gives a primitive an index that depends on ViewIndex",
            )
