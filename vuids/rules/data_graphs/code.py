"""The SPIR-V of a data graph, its constants, and the tensors that it takes and gives."""

from collections.abc import Iterator

from ... import Findings, checks, features, named, show, vk
from ...api.containers import Set, scratch
from ...generated.spirv import Decoration, Op
from ...knowledge.chains import each_chained
from ...knowledge.comparisons import needs
from ...knowledge.descriptor_kinds import TENSOR
from ...knowledge.descriptor_sets import definition_of
from ...models.spirv.constants import has_specialization
from ...models.spirv.index import bytes_of_text, decoration, instructions, key_of_text
from ...models.spirv.stages import key_of_name_at, spirv_at
from ...models.spirv.types import opcode_of, operand_of, type_of, type_of_variable, without_arrays
from ...models.spirv.validity import verdict_on
from ...state import Spirv
from ...state.descriptors import Binding, PipelineLayout
from ...state.graphs import Graph
from ...state.shaders import INVALID, UNKNOWN

Info = vk.VkDataGraphPipelineCreateInfoARM
Code = vk.VkDataGraphPipelineShaderModuleCreateInfoARM
Sparsity = vk.VkDataGraphPipelineConstantTensorSemiStructuredSparsityInfoARM

FOR_GRAPHS = vk.VK_TENSOR_USAGE_DATA_GRAPH_BIT_ARM


def binding_in(layout: PipelineLayout, number: int, binding: int) -> Binding | None:
    definition = definition_of(layout.sets[number].definition) if number < len(layout.sets) else None
    return definition.binding(binding) if definition else None


def module_of(info: Info, code: Code) -> Spirv | None:
    module = None
    if given := code.module:
        module = given.spirv
    elif inline := info.find(vk.VkShaderModuleCreateInfo):
        module = spirv_at(inline.raw.pCode, inline.codeSize)
    return module if module and not module.malformed_at and verdict_on(module) != INVALID else None


def entry_point_in(module: Spirv, code: Code) -> int:
    name = key_of_name_at(code.raw.pName)
    for place in instructions(module, Op.GraphEntryPointARM):
        if key_of_text(module, place, 2) == name:
            return place
    return 0


def variables_of(module: Spirv, entry_point: int) -> Iterator[tuple[int, bool]]:
    """Each with whether it is an output. The inputs come first."""
    first = 3 + sum(1 for _ in bytes_of_text(module, entry_point, 2)) // 4
    inputs = operand_of(module, type_of(module, module.operand(entry_point, 1)), 2)
    for word in range(first, module.length(entry_point)):
        yield module.operand(entry_point, word), word - first >= inputs


def _length(module: Spirv, variable: int) -> int:
    """1 if it is no array, or its length is not a plain constant."""
    declared = type_of_variable(module, variable)
    length = operand_of(module, declared, 3) if opcode_of(module, declared) == Op.TypeArray else 0
    return operand_of(module, length, 3) if length and opcode_of(module, length) == Op.Constant else 1


def _layout_provides(info: Info, module: Spirv, variable: int) -> Findings:
    number, wanted = (
        decoration(module, variable, Decoration.DescriptorSet),
        decoration(module, variable, Decoration.Binding),
    )
    element = without_arrays(module, type_of_variable(module, variable))
    if UNKNOWN in (number, wanted) or opcode_of(module, element) != Op.TypeTensorARM:
        return
    binding, shown = binding_in(info.layout, number, wanted), f"set {number}, binding {wanted} of {show(info).layout}"
    if not binding:
        yield "layout-09769", f"{shown} does not exist, but the graph has a tensor there"
    elif binding.type != TENSOR:
        yield "layout-09769", f"{shown} is {named('VkDescriptorType', binding.type)}, but the graph has a tensor there"
    elif binding.count < (length := _length(module, variable)):
        yield "layout-09934", f"{shown} has {binding.count} descriptors, but the graph has {length} tensors there"


@checks
def code_is_given(info: Info) -> Findings:
    if not (code := info.find(vk.VkDataGraphPipelineShaderModuleCreateInfoARM)):
        return
    yield from needs("dataGraphShaderModule-09886", True, "dataGraphShaderModule", show(code))
    inline, shown = info.find(vk.VkShaderModuleCreateInfo), show(code).module
    if inline and code.raw.module:
        yield (
            "VUID-VkDataGraphPipelineShaderModuleCreateInfoARM-pNext-09873",
            f"{shown} must be null beside {show(inline)}",
        )
    if not inline and not code.raw.module:
        yield (
            "VUID-VkDataGraphPipelineShaderModuleCreateInfoARM-pNext-09874",
            f"{shown!s} is null, and no VkShaderModuleCreateInfo is chained in its place",
        )


@checks
def code_suits(info: Info) -> Findings:
    code = info.find(vk.VkDataGraphPipelineShaderModuleCreateInfoARM)
    if not code or not (module := module_of(info, code)):
        return
    if not features.dataGraphSpecializationConstants and (code.raw.pSpecializationInfo or has_specialization(module)):
        yield (
            "VUID-VkDataGraphPipelineShaderModuleCreateInfoARM-dataGraphSpecializationConstants-09849",
            f"{show(code)} has specialization constants, which need the dataGraphSpecializationConstants feature",
        )
    if not (entry_point := entry_point_in(module, code)):
        yield (
            "VUID-VkDataGraphPipelineShaderModuleCreateInfoARM-pName-09872",
            f"{show(code).pName} names no OpGraphEntryPointARM of the module",
        )
        return
    for variable, _ in variables_of(module, entry_point):
        yield from _layout_provides(info, module, variable)


def keep_variables(graph: Graph, info: Info) -> None:
    """Of an array, the first element."""
    code = info.find(vk.VkDataGraphPipelineShaderModuleCreateInfoARM)
    if not code or not (module := module_of(info, code)) or not (entry_point := entry_point_in(module, code)):
        return
    for variable, is_output in variables_of(module, entry_point):
        kept = graph.resources.add()
        kept.set, kept.is_written = decoration(module, variable, Decoration.DescriptorSet), is_output
        kept.binding = decoration(module, variable, Decoration.Binding)


# Descriptions of tensors


def _is_for_graphs(identifier: str, description: vk.VkTensorDescriptionARM) -> Findings:
    if not description.usage & FOR_GRAPHS:
        yield identifier, f"{show(description).usage} needs VK_TENSOR_USAGE_DATA_GRAPH_BIT_ARM"


@checks
def resource(info: vk.VkDataGraphPipelineResourceInfoARM) -> Findings:
    if description := info.find(vk.VkTensorDescriptionARM):
        yield from _is_for_graphs("descriptorSet-09851", description)


@checks
def constant(info: vk.VkDataGraphPipelineConstantARM) -> Findings:
    if description := info.find(vk.VkTensorDescriptionARM):
        yield from _is_for_graphs("id-09850", description)
        if description.tiling != vk.VK_TENSOR_TILING_LINEAR_ARM:
            yield "pNext-09917", f"{show(description).tiling} must be linear, as the data is the application's"


def _groups_fit(sparsity: Sparsity, description: vk.VkTensorDescriptionARM) -> Findings:
    if sparsity.dimension >= description.dimensionCount:
        yield "pNext-09776", f"{show(sparsity).dimension} is not below {show(description).dimensionCount}"
    elif not sparsity.groupSize or description.pDimensions[sparsity.dimension] % sparsity.groupSize:
        shown = show(description).pDimensions[sparsity.dimension]
        yield "pNext-09777", f"{shown} is not a multiple of {show(sparsity).groupSize}"


@checks
def sparse_constant(info: vk.VkDataGraphPipelineConstantARM) -> Findings:
    description, seen = info.find(vk.VkTensorDescriptionARM), scratch(Set[int])
    for sparsity in each_chained(info, vk.VkDataGraphPipelineConstantTensorSemiStructuredSparsityInfoARM):
        if not description:
            yield "pNext-09775", f"{show(sparsity)} needs a VkTensorDescriptionARM in the chain"
            return
        if sparsity.dimension in seen:
            yield "pNext-09870", f"{show(sparsity).dimension} has two descriptions of its sparsity"
        seen.add(sparsity.dimension)
        yield from _groups_fit(sparsity, description)
