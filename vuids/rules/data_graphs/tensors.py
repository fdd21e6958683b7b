"""The tensors in the SPIR-V of a data graph, and the descriptions that the application gives of them."""

from collections.abc import Iterator

from ... import Findings, checks, show, vk
from ...api.containers import Map, scratch
from ...api.records import Row
from ...generated.spirv import Decoration, FPEncoding, Op
from ...models.spirv.constants import constituent
from ...models.spirv.index import decoration
from ...models.spirv.types import opcode_of, operand_of, type_of, type_of_variable, without_arrays
from ...models.spirv.wording import name_in, name_of
from ...state import Spirv
from ...state.shaders import UNKNOWN
from .code import Code, Info, entry_point_in, module_of, variables_of

ELEMENT, RANK, SHAPE = 2, 3, 4  # words of OpTypeTensorARM
CONSTANTS = frozenset(opcode for name, opcode in vars(Op).items() if name.startswith(("Constant", "SpecConstant")))
# With the word of the first index.
INDEXED = (
    ("VUID-StandaloneSpirv-OpGraphInputARM-09931", Op.GraphInputARM, 3),
    ("VUID-StandaloneSpirv-OpGraphSetOutputARM-09932", Op.GraphSetOutputARM, 2),
)
FLOATS = {16: vk.VK_FORMAT_R16_SFLOAT, 32: vk.VK_FORMAT_R32_SFLOAT, 64: vk.VK_FORMAT_R64_SFLOAT}
ENCODED = {
    FPEncoding.BFloat16KHR: vk.VK_FORMAT_R16_SFLOAT_FPENCODING_BFLOAT16_ARM,
    FPEncoding.Float8E4M3EXT: vk.VK_FORMAT_R8_SFLOAT_FPENCODING_FLOAT8E4M3_ARM,
    FPEncoding.Float8E5M2EXT: vk.VK_FORMAT_R8_SFLOAT_FPENCODING_FLOAT8E5M2_ARM,
}
SIGNED: dict[int, int] = {width: getattr(vk, f"VK_FORMAT_R{width}_SINT") for width in (8, 16, 32, 64)}
UNSIGNED: dict[int, int] = {width: getattr(vk, f"VK_FORMAT_R{width}_UINT") for width in SIGNED}


class WantedTensor(Row):
    type: int
    descriptions: int  # that fit it


def _body(module: Spirv, graph: int) -> Iterator[int]:
    place = module.definition(graph)
    while module.length(place) and module.opcode(place) != Op.GraphEndARM:
        yield place
        place = (place + module.length(place)) & UNKNOWN


def _is_tensor(module: Spirv, of_type: int) -> bool:
    return opcode_of(module, of_type) == Op.TypeTensorARM


def _plain(module: Spirv, constant: int) -> int:
    """UNKNOWN for what may be specialized."""
    if opcode_of(module, constant) != Op.Constant:
        return UNKNOWN
    return operand_of(module, constant, 3) | operand_of(module, constant, 4) << 32


def _holds(module: Spirv, scalar: int, format_: int) -> bool:
    place = module.definition(scalar)
    width, third = module.operand(place, 2), module.operand(place, 3)
    match module.opcode(place):
        case Op.TypeBool:
            return format_ == vk.VK_FORMAT_R8_BOOL_ARM
        case Op.TypeInt:  # a signedness of 0 says nothing
            return format_ == SIGNED.get(width, format_) or (not third and format_ == UNSIGNED.get(width, format_))
    return format_ == (ENCODED.get(third, format_) if module.length(place) > 3 else FLOATS.get(width, format_))


def _describes(description: vk.VkTensorDescriptionARM, module: Spirv, tensor: int) -> bool:
    if _plain(module, operand_of(module, tensor, RANK)) not in (description.dimensionCount, UNKNOWN):
        return False
    for axis, size in enumerate(description.pDimensions):
        if _plain(module, constituent(module, operand_of(module, tensor, SHAPE), axis)) not in (size, UNKNOWN):
            return False
    return _holds(module, operand_of(module, tensor, ELEMENT), description.format)


def _count(module: Spirv, wanted: WantedTensor | None, description: vk.VkTensorDescriptionARM | None) -> None:
    if wanted and description and _describes(description, module, wanted.type):
        wanted.descriptions += 1


def _fitting(module: Spirv, wanted: WantedTensor) -> str:
    rank, shape = (operand_of(module, wanted.type, word) for word in (RANK, SHAPE))
    sides = [_plain(module, constituent(module, shape, axis)) for axis in range(min(_plain(module, rank), 16))]
    element = operand_of(module, wanted.type, ELEMENT)
    kind = f"Op{name_in(Op, opcode_of(module, element))} {operand_of(module, element, 2) or ''}".strip()
    text = " x ".join("?" if side == UNKNOWN else str(side) for side in sides)
    return f"{wanted.descriptions} descriptions, not 1, that fit its shape ({text}) and its elements ({kind})"


def _indices_are_constant(module: Spirv, graph: int, code: Code) -> Findings:
    for place in _body(module, graph):
        for identifier, opcode, first in INDEXED:
            if module.opcode(place) == opcode and any(
                opcode_of(module, module.operand(place, word)) not in CONSTANTS
                for word in range(first, module.length(place))
            ):
                yield identifier, f"an Op{name_in(Op, opcode)} of {show(code).pName} has an index that is no constant"


def _operands(module: Spirv, place: int) -> Iterator[int]:
    """An extended instruction without a result only describes the graph."""
    if module.opcode(place) == Op.GraphSetOutputARM:
        yield module.operand(place, 1)
    elif module.opcode(place) == Op.ExtInst and opcode_of(module, module.operand(place, 1)) != Op.TypeVoid:
        for word in range(5, module.length(place)):
            yield module.operand(place, word)


def _constants_are_given(module: Spirv, graph: int, code: Code) -> Findings:
    used = scratch(Map[int, WantedTensor])  # by GraphConstantID
    for place in _body(module, graph):
        for value in _operands(module, place):
            if opcode_of(module, value) == Op.GraphConstantARM and _is_tensor(module, type_of(module, value)):
                used.add(operand_of(module, value, 3)).type = type_of(module, value)
    for given in code.pConstants:
        _count(module, used.get(given.id), given.find(vk.VkTensorDescriptionARM))
    for number, wanted in used.items():
        if not operand_of(module, wanted.type, SHAPE):
            yield (
                "VUID-RuntimeSpirv-pNext-09920",
                f"constant {number} of {show(code).pName} is a tensor without a shape",
            )
        elif wanted.descriptions != 1:
            yield (
                "VUID-RuntimeSpirv-pNext-09921",
                f"constant {number} of {show(code).pName} has, in pConstants, {_fitting(module, wanted)}",
            )


def _resources_are_given(module: Spirv, entry_point: int, info: Info, code: Code) -> Findings:
    bound = scratch(Map[int, WantedTensor])  # by set and binding side by side
    for variable, _ in variables_of(module, entry_point):
        declared = type_of_variable(module, variable)
        if not _is_tensor(module, tensor := without_arrays(module, declared)):
            continue
        number, binding = (
            decoration(module, variable, Decoration.DescriptorSet),
            decoration(module, variable, Decoration.Binding),
        )
        if not operand_of(module, tensor, SHAPE):
            shown = f"{name_of(module, variable)} of {show(code).pName}"
            yield "VUID-RuntimeSpirv-pNext-09919", f"{shown} is a tensor without a shape"
        elif tensor == declared and UNKNOWN not in (number, binding) and info.resourceInfoCount:
            bound.add((number & 0xFFFFFFFF) << 32 | binding & 0xFFFFFFFF).type = tensor
    for given in info.pResourceInfos:
        if not given.arrayElement:
            _count(module, bound.get(given.descriptorSet << 32 | given.binding), given.find(vk.VkTensorDescriptionARM))
    for key, wanted in bound.items():
        if wanted.descriptions != 1:
            shown = f"set {key >> 32}, binding {key & 0xFFFFFFFF} of {show(code).pName}"
            yield "VUID-RuntimeSpirv-pNext-09923", f"{shown} has, in pResourceInfos, {_fitting(module, wanted)}"


@checks
def tensors_are_described(info: Info) -> Findings:
    code = info.find(vk.VkDataGraphPipelineShaderModuleCreateInfoARM)
    if not code or not (module := module_of(info, code)) or not (entry_point := entry_point_in(module, code)):
        return
    yield from _indices_are_constant(module, module.operand(entry_point, 1), code)
    yield from _constants_are_given(module, module.operand(entry_point, 1), code)
    yield from _resources_are_given(module, entry_point, info, code)
