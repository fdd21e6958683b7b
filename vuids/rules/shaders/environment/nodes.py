"""The nodes of execution graphs, and their payloads."""

from .... import Findings, limits
from ....api.containers import Set, scratch
from ....generated.spirv import Capability, Decoration, ExecutionModel, Op, StorageClass
from ....knowledge.comparisons import at_most
from ....knowledge.digests import mixed
from ....models.spirv.index import is_decorated
from ....models.spirv.measures import measure_types, size_of
from ....models.spirv.reach import reached
from ....models.spirv.types import operand_of, type_of_variable
from ....state.shaders import Shader
from .common import constant_at, declares, fits, instruction, where

_NODES = (ExecutionModel.GLCompute, ExecutionModel.MeshEXT)
_SIZE = "maxExecutionGraphShaderPayloadSize"
_COUNT_WORD, _NODE_INDEX_WORD = 4, 5  # of OpAllocateNodePayloadsAMDX


def node(shader: Shader) -> Findings:
    if Capability.ShaderEnqueueAMDX not in shader.spirv.capabilities:
        return
    if shader.model in _NODES:
        yield from _sizes(shader)
        yield from _allocations(shader)
    elif taken := _input(shader):
        yield "VUID-RuntimeSpirv-NodePayloadAMDX-09192", f"{where(shader, taken)} is a payload, which only nodes take"
    elif declares(shader, Capability.ShaderEnqueueAMDX):
        yield (
            "VUID-RuntimeSpirv-ShaderEnqueueAMDX-09191",
            f"{where(shader)} declares ShaderEnqueueAMDX, which is for compute and mesh shaders",
        )


def _input(shader: Shader) -> int:
    for variable in shader.variables:
        if shader.spirv.variables[variable] == StorageClass.NodePayloadAMDX:
            return variable
    return 0


def _sizes(shader: Shader) -> Findings:
    """The sum has one payload of each type, as allocations on different paths need not be made together."""
    module, measures, counted = shader.spirv, measure_types(shader), scratch(Set[int])
    total = largest = 0
    if taken := _input(shader):
        total = largest = size_of(measures, operand_of(module, type_of_variable(module, taken), 2))
        identifier = "VUID-RuntimeSpirv-maxExecutionGraphShaderPayloadSize-09193"
        yield from at_most(identifier, total, _SIZE, f"the payload {where(shader, taken)} ({total} bytes)")
    for place in reached(shader, Op.AllocateNodePayloadsAMDX):
        array = operand_of(module, module.operand(place, 1), 3)
        size = size_of(measures, operand_of(module, array, 2))
        identifier = "VUID-RuntimeSpirv-maxExecutionGraphShaderPayloadSize-09194"
        yield from at_most(identifier, size, _SIZE, f"the payload of {instruction(shader, place)} ({size} bytes)")
        if array not in counted and not is_decorated(module, array, Decoration.NodeSharesPayloadLimitsWithAMDX):
            total += size
        largest = max(largest, size)
        counted.add(array)
    if largest <= limits.maxExecutionGraphShaderPayloadSize:
        identifier = "VUID-RuntimeSpirv-maxExecutionGraphShaderPayloadSize-09195"
        yield from at_most(identifier, total, _SIZE, f"the sum of the payloads of {where(shader)} ({total} bytes)")


def _allocations(shader: Shader) -> Findings:
    targets = scratch(Set[int])
    for place in reached(shader, Op.AllocateNodePayloadsAMDX):
        count = constant_at(shader, place, _COUNT_WORD)
        yield from fits(
            "VUID-RuntimeSpirv-maxExecutionGraphShaderPayloadCount-09196",
            count,
            "maxExecutionGraphShaderPayloadCount",
            f"the count of {instruction(shader, place)} ({count})",
        )
        targets.add(mixed(mixed(0, shader.spirv.operand(place, 1)), constant_at(shader, place, _NODE_INDEX_WORD)))
    yield from at_most(
        "VUID-RuntimeSpirv-maxExecutionGraphShaderOutputNodes-09197",
        len(targets),
        "maxExecutionGraphShaderOutputNodes",
        f"the number of nodes that {where(shader)} allocates payloads for ({len(targets)})",
    )
