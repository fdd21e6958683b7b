"""Cooperative matrices, against the shapes that the device multiplies."""

from typing import NamedTuple

from .... import Findings, features, named
from ....api.containers import List, Set
from ....generated.spirv import CooperativeMatrixLayout, CooperativeMatrixOperands, CooperativeMatrixUse, Op, Scope
from ....knowledge.comparisons import is_multiple, needs
from ....models.spirv.constants import length_of
from ....models.spirv.reach import reached, types_in_use
from ....models.spirv.types import operand_of, scalar_of, type_of, vector_size_of, width_of
from ....models.spirv.wording import name_in
from ....state.shaders import UNKNOWN, Shader
from .common import WORD, constant_at, fits, instruction, product, suits_stage, where
from .components import component_type, may_be
from .matrix_shapes import MatrixShape, fixed_shapes, flexible_shapes, queried_shapes, shapes_of_nv


class _Statements(NamedTuple):
    type: str
    product: str


_OF_NV = _Statements(
    type="VUID-RuntimeSpirv-OpTypeCooperativeMatrixNV-06316",
    product="VUID-RuntimeSpirv-OpTypeCooperativeMatrixMulAddNV-10059",
)
_FIXED = _Statements(
    type="VUID-RuntimeSpirv-OpTypeCooperativeMatrixKHR-10163",
    product="VUID-RuntimeSpirv-OpCooperativeMatrixMulAddKHR-10060",
)
_FLEXIBLE = _Statements(
    type="VUID-RuntimeSpirv-cooperativeMatrixFlexibleDimensions-10165",
    product="VUID-RuntimeSpirv-cooperativeMatrixFlexibleDimensions-10166",
)
_QUERIED = _Statements(
    type="VUID-RuntimeSpirv-cooperativeMatrixProperties2-13382",
    product="VUID-RuntimeSpirv-cooperativeMatrixProperties2-13383",
)


class _Transfer(NamedTuple):
    identifier: str
    matrix: int  # the words of these
    pointer: int
    layout: int
    stride: int


_ALIGNED, _ALIGNED_NV = (
    "VUID-RuntimeSpirv-OpCooperativeMatrixLoadKHR-08986",
    "VUID-RuntimeSpirv-OpCooperativeMatrixLoadNV-06324",
)
_TRANSFERS = {
    Op.CooperativeMatrixLoadKHR: _Transfer(_ALIGNED, matrix=2, pointer=3, layout=4, stride=5),
    Op.CooperativeMatrixStoreKHR: _Transfer(_ALIGNED, matrix=2, pointer=1, layout=3, stride=4),
    Op.CooperativeMatrixLoadNV: _Transfer(_ALIGNED_NV, matrix=2, pointer=3, layout=5, stride=4),
    Op.CooperativeMatrixStoreNV: _Transfer(_ALIGNED_NV, matrix=2, pointer=1, layout=4, stride=3),
}
# The words of both kinds of type. Only that of KHR has a use.
_COMPONENT, _SCOPE, _ROWS, _COLUMNS, _USE = range(2, 7)
_MOST_ALIGNMENT = 16


def cooperative_matrices(shader: Shader) -> Findings:
    module = shader.spirv
    if types := types_in_use(shader, Op.TypeCooperativeMatrixKHR):
        yield from _of_khr(shader, types)
    if types := types_in_use(shader, Op.TypeCooperativeMatrixNV):
        shown = f"a cooperative matrix of {where(shader)}"
        yield from suits_stage(
            "VUID-RuntimeSpirv-OpTypeCooperativeMatrixNV-06322", shader, "cooperativeMatrixSupportedStagesNV", shown
        )
        yield from _offered(shader, types, Op.CooperativeMatrixMulAddNV, shapes_of_nv(), _OF_NV)
    if Op.ExtractSubArrayQCOM in module.places:
        yield from _sub_arrays(shader)
    for opcode, transfer in _TRANSFERS.items():
        for place in reached(shader, opcode):
            yield from _stride(shader, place, transfer)


def _of_khr(shader: Shader, types: Set[int]) -> Findings:
    yield from suits_stage(
        "VUID-RuntimeSpirv-cooperativeMatrixSupportedStages-08985",
        shader,
        "cooperativeMatrixSupportedStagesKHR",
        f"a cooperative matrix of {where(shader)}",
    )
    for matrix in types:
        shown = f"{_described(shader, matrix)} in {where(shader)}"
        scope = constant_at(shader, matrix, _SCOPE)
        if scope not in (Scope.Workgroup, Scope.Subgroup, UNKNOWN):
            yield "VUID-StandaloneSpirv-Scope-12243", f"{shown} has neither Workgroup nor Subgroup scope"
            return
        if scope == Scope.Workgroup and not features.cooperativeMatrixWorkgroupScope:
            yield from needs(
                "VUID-RuntimeSpirv-cooperativeMatrixWorkgroupScope-10164",
                True,
                "cooperativeMatrixWorkgroupScope",
                shown,
            )
            return
        if features.cooperativeMatrixFlexibleDimensions:
            yield from fits(
                "VUID-RuntimeSpirv-cooperativeMatrixFlexibleDimensionsMaxDimension-10167",
                max(constant_at(shader, matrix, _ROWS), constant_at(shader, matrix, _COLUMNS)),
                "cooperativeMatrixFlexibleDimensionsMaxDimension",
                f"a side of {shown}",
            )
    if features.cooperativeMatrixProperties2:
        yield from _as_queried(shader, types)
    elif features.cooperativeMatrixFlexibleDimensions:
        yield from _offered(shader, types, Op.CooperativeMatrixMulAddKHR, flexible_shapes(shader), _FLEXIBLE)
    else:
        yield from _offered(shader, types, Op.CooperativeMatrixMulAddKHR, fixed_shapes(), _FIXED)


def _as_queried(shader: Shader, types: Set[int]) -> Findings:
    if product(shader.size_x, shader.size_y, shader.size_z) == UNKNOWN:
        return
    shapes = queried_shapes(shader)
    if features.cooperativeMatrixFlexibleDimensions:
        yield from _offered(shader, types, Op.CooperativeMatrixMulAddKHR, shapes, _FLEXIBLE)
    else:
        yield from _offered(shader, types, Op.CooperativeMatrixMulAddKHR, shapes, _QUERIED)


def _offered(
    shader: Shader, types: Set[int], opcode: int, shapes: List[MatrixShape], statements: _Statements
) -> Findings:
    for matrix in types:
        if not any(_has_type(shader, matrix, shape) for shape in shapes):
            yield statements.type, f"{_described(shader, matrix)} in {where(shader)} is not among those of the device"
            return
    for place in reached(shader, opcode):
        if not any(_has_product(shader, place, shape) for shape in shapes):
            yield (
                statements.product,
                f"the device does not offer {instruction(shader, place)} with these operands, on "
                f"{_described(shader, _type_at(shader, place, 3))} and "
                f"{_described(shader, _type_at(shader, place, 4))}",
            )


def _described(shader: Shader, matrix: int) -> str:
    module = shader.spirv
    scalar = module.operand(matrix, _COMPONENT)
    component = named("VkComponentTypeKHR", component_type(module, scalar, operand_of(module, scalar, 3) != 0))
    rows, columns, scope = (constant_at(shader, matrix, word) for word in (_ROWS, _COLUMNS, _SCOPE))
    return f"a {rows} x {columns} matrix of {component} with {name_in(Scope, scope)} scope"


def _type_at(shader: Shader, place: int, word: int) -> int:
    module = shader.spirv
    return module.definition(type_of(module, module.operand(place, word)))


def _has_side(shape: MatrixShape, side: int, unit: int) -> bool:
    return side in (unit, UNKNOWN) or (shape.is_flexible and unit > 0 and side % unit == 0)


def _is_like(shader: Shader, matrix: int, shape: MatrixShape, rows: int, columns: int, component: int) -> bool:
    return (
        constant_at(shader, matrix, _SCOPE) in (shape.scope, UNKNOWN)
        and _has_side(shape, constant_at(shader, matrix, _ROWS), rows)
        and _has_side(shape, constant_at(shader, matrix, _COLUMNS), columns)
        and may_be(shader.spirv, shader.spirv.operand(matrix, _COMPONENT), component)
    )


def _has_type(shader: Shader, matrix: int, shape: MatrixShape) -> bool:
    use = constant_at(shader, matrix, _USE)
    if use in (CooperativeMatrixUse.MatrixAKHR, UNKNOWN) and _is_like(shader, matrix, shape, shape.m, shape.k, shape.a):
        return True
    if use in (CooperativeMatrixUse.MatrixBKHR, UNKNOWN) and _is_like(shader, matrix, shape, shape.k, shape.n, shape.b):
        return True
    return use in (CooperativeMatrixUse.MatrixAccumulatorKHR, UNKNOWN) and (
        _is_like(shader, matrix, shape, shape.m, shape.n, shape.c)
        or _is_like(shader, matrix, shape, shape.m, shape.n, shape.result)
    )


def _is_operand(
    shader: Shader, place: int, word: int, shape: MatrixShape, rows: int, columns: int, component: int
) -> bool:
    """The result is word 2. The sign of an integer is that of its type for NV, and else a bit of the instruction."""
    module, matrix = shader.spirv, _type_at(shader, place, word)
    scalar = module.operand(matrix, _COMPONENT)
    if module.opcode(place) == Op.CooperativeMatrixMulAddNV:
        is_signed = operand_of(module, scalar, 3) != 0
    else:
        is_signed = module.operand(place, 6) >> ((word - 3) & 3) & 1 != 0
    has_sign = component_type(module, scalar, is_signed) in (component, UNKNOWN)
    return has_sign and _is_like(shader, matrix, shape, rows, columns, component)


def _has_product(shader: Shader, place: int, shape: MatrixShape) -> bool:
    return (
        shape.saturates == (shader.spirv.operand(place, 6) & CooperativeMatrixOperands.SaturatingAccumulationKHR != 0)
        and _is_operand(shader, place, 3, shape, shape.m, shape.k, shape.a)
        and _is_operand(shader, place, 4, shape, shape.k, shape.n, shape.b)
        and _is_operand(shader, place, 5, shape, shape.m, shape.n, shape.c)
        and _is_operand(shader, place, 2, shape, shape.m, shape.n, shape.result)
    )


def _stride(shader: Shader, place: int, transfer: _Transfer) -> Findings:
    module, matrix = shader.spirv, _type_at(shader, place, transfer.matrix)
    layout, stride = constant_at(shader, place, transfer.layout), constant_at(shader, place, transfer.stride)
    side = constant_at(shader, matrix, _COLUMNS if layout == CooperativeMatrixLayout.RowMajorKHR else _ROWS)
    if layout > CooperativeMatrixLayout.ColumnMajorKHR or UNKNOWN in (stride, side):
        return
    element = module.operand(_type_at(shader, place, transfer.pointer), 3)
    components = vector_size_of(module, element) & 0xFF
    size = (stride & WORD) * components * (width_of(module, scalar_of(module, element)) // 8)
    alignment = min((side & WORD) * (width_of(module, module.operand(matrix, _COMPONENT)) // 8), _MOST_ALIGNMENT)
    if alignment and components != 3:  # what a step of three takes depends on the array's own stride
        yield from is_multiple(
            transfer.identifier, size, alignment, f"the stride of {instruction(shader, place)} ({size} bytes)"
        )


def _sub_arrays(shader: Shader) -> Findings:
    module, shapes = shader.spirv, fixed_shapes()
    for place in reached(shader, Op.ExtractSubArrayQCOM):
        whole, part = (
            length_of(shader, type_of(module, module.operand(place, 3))),
            length_of(shader, module.operand(place, 1)),
        )
        start, shown = constant_at(shader, place, 4), f"{instruction(shader, place)}"
        if UNKNOWN in (whole, part) or not part:
            continue
        if not any(shape.n == whole for shape in shapes):
            yield (
                "VUID-RuntimeSpirv-NSize-12352",
                f"{shown} takes from {whole} elements, which is no NSize of the device",
            )
        if not any(shape.k == part for shape in shapes):
            yield "VUID-RuntimeSpirv-KSize-12353", f"{shown} gives {part} elements, which is no KSize of the device"
        if start != UNKNOWN:
            yield from is_multiple(
                "VUID-RuntimeSpirv-OpExtractSubArrayQCOM-12354", start, part, f"the start of {shown} ({start})"
            )
