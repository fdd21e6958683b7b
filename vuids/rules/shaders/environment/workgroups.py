"""The size of a workgroup and its shared memory, after specialization."""

from typing import NamedTuple

from .... import Findings, features, limits
from ....generated.spirv import Decoration, ExecutionModel, Op, Scope, StorageClass
from ....knowledge.comparisons import at_most
from ....models.spirv.descriptors import size_of_block
from ....models.spirv.index import is_decorated
from ....models.spirv.measures import measure_types, size_of
from ....models.spirv.reach import types_in_use
from ....models.spirv.types import type_of_variable
from ....state.shaders import UNKNOWN, Shader
from .common import constant_at, fits, product, where


class Extent(NamedTuple):
    """The statements about three numbers and their product."""

    x: str
    y: str
    z: str
    total: str
    total_limit: str


_COMPUTE = Extent(
    x="VUID-RuntimeSpirv-x-06429",
    y="VUID-RuntimeSpirv-y-06430",
    z="VUID-RuntimeSpirv-z-06431",
    total="VUID-RuntimeSpirv-x-06432",
    total_limit="maxComputeWorkGroupInvocations",
)


def extent_fits(statements: Extent, x: int, y: int, z: int, limit: str, shown: object) -> Findings:
    most_x, most_y, most_z = getattr(limits, limit)
    yield from _side_fits(statements.x, x, most_x, f"{shown} in x", f"{limit}[0]")
    yield from _side_fits(statements.y, y, most_y, f"{shown} in y", f"{limit}[1]")
    yield from _side_fits(statements.z, z, most_z, f"{shown} in z", f"{limit}[2]")
    if x <= most_x and y <= most_y and z <= most_z:
        yield from fits(statements.total, product(x, y, z), statements.total_limit, f"{shown} ({x} x {y} x {z})")


def _side_fits(identifier: str, value: int, most: int, shown: object, limit: object) -> Findings:
    if value != UNKNOWN and value > most:
        yield identifier, f"{shown} ({value}) exceeds {limit} ({most})"


def workgroup_fits(statements: Extent, shader: Shader, limit: str) -> Findings:
    shown = f"the workgroup size of {where(shader)}"
    yield from extent_fits(statements, shader.size_x, shader.size_y, shader.size_z, limit, shown)


def bytes_in(shader: Shader, storage: int) -> int:
    """The least that the variables of a storage class can take. Blocks with a layout of their own overlap."""
    module = shader.spirv
    if not any(module.variables[variable] == storage for variable in shader.variables):
        return 0
    measures, total, largest_block = measure_types(shader), 0, 0
    for variable in shader.variables:
        if module.variables[variable] == storage:
            declared = type_of_variable(module, variable)
            if storage == StorageClass.Workgroup and is_decorated(module, declared, Decoration.Block):
                largest_block = max(largest_block, size_of_block(shader, declared))
            else:
                total = (total + size_of(measures, declared)) & UNKNOWN
    return (total + largest_block) & UNKNOWN


def compute_shader(shader: Shader) -> Findings:
    if shader.model != ExecutionModel.GLCompute:
        return
    yield from workgroup_fits(_COMPUTE, shader, "maxComputeWorkGroupSize")
    shared = bytes_in(shader, StorageClass.Workgroup)
    shown = f"the shared memory of {where(shader)} ({shared} bytes)"
    yield from at_most("VUID-RuntimeSpirv-Workgroup-06530", shared, "maxComputeSharedMemorySize", shown)
    if features.cooperativeMatrixWorkgroupScope and shared <= limits.maxComputeSharedMemorySize:
        reserved = limits.cooperativeMatrixWorkgroupScopeReservedSharedMemory
        if shared + reserved > limits.maxComputeSharedMemorySize and _has_workgroup_matrices(shader):
            yield (
                "VUID-RuntimeSpirv-maxComputeSharedMemorySize-10168",
                f"{shown} and the {reserved} bytes that matrices of workgroup scope reserve exceed "
                f"maxComputeSharedMemorySize ({limits.maxComputeSharedMemorySize})",
            )


def _has_workgroup_matrices(shader: Shader) -> bool:
    matrices = types_in_use(shader, Op.TypeCooperativeMatrixKHR)
    return any(constant_at(shader, place, 3) == Scope.Workgroup for place in matrices)


def initializers(shader: Shader) -> Findings:
    if features.shaderZeroInitializeWorkgroupMemory:
        return
    module = shader.spirv
    for variable in shader.variables:
        place = module.definition(variable)
        initializer = module.operand(place, 4 if module.opcode(place) == Op.Variable else 5)
        if initializer and module.variables[variable] == StorageClass.Workgroup:
            yield (
                "VUID-RuntimeSpirv-shaderZeroInitializeWorkgroupMemory-06372",
                f"{where(shader, variable)} is shared and has an initializer, which needs the "
                "shaderZeroInitializeWorkgroupMemory feature",
            )
