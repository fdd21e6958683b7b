"""The nodes of an execution graph: their names, and the payloads that they pass to each other."""

from ... import Findings, checks, features, show, tracks, vk
from ...api.containers import List, scratch
from ...api.registration import tracks_failure
from ...generated.spirv import Decoration, ExecutionMode, Op, StorageClass
from ...knowledge.pipeline_state import LIBRARY, GraphInfo, flags_of, has_binaries, knows_libraries, libraries
from ...models.pipelines import pipeline_of
from ...models.spirv.descriptors import size_of_member
from ...models.spirv.index import decoration, is_decorated, key_of_text
from ...models.spirv.questions import stages_with_code
from ...models.spirv.reach import reached
from ...models.spirv.stages import key_of_name_at, mode_operand, shader_of
from ...models.spirv.types import member_count, opcode_of, operand_of, type_of_variable
from ...models.spirv.wording import in_shader
from ...state import Shader
from ...state.graphs import Node
from ...state.shaders import UNKNOWN

NodeInfo = GraphInfo | vk.VkComputePipelineCreateInfo | vk.VkGraphicsPipelineCreateInfo

IN_GRAPH = vk.VK_PIPELINE_CREATE_2_EXECUTION_GRAPH_BIT_AMDX
NODE_STAGES = vk.VK_SHADER_STAGE_COMPUTE_BIT | vk.VK_SHADER_STAGE_MESH_BIT_EXT
SHARED_MODES = (
    ("CoalescedInputCountAMDX-09137", ExecutionMode.CoalescingAMDX, "CoalescingAMDX"),
    ("StaticNumWorkgroupsAMDX-09138", ExecutionMode.StaticNumWorkgroupsAMDX, "StaticNumWorkgroupsAMDX"),
)


def _describe(node: Node, stage: vk.VkPipelineShaderStageCreateInfo) -> None:
    given, shader = stage.find(vk.VkPipelineShaderStageNodeCreateInfoAMDX), shader_of(stage)
    node.name = key_of_name_at(given.raw.pName if given and given.raw.pName else stage.raw.pName)
    node.stage, node.shader = stage.raw.stage, shader
    if given and given.index != vk.VK_SHADER_INDEX_UNUSED_AMDX:
        node.index = given.index
    elif not shader:
        node.index = UNKNOWN
    elif ExecutionMode.ShaderIndexAMDX in shader.modes:  # without the structure, the specification says both this and 0
        node.index = mode_operand(shader, ExecutionMode.ShaderIndexAMDX) if given else UNKNOWN


def _list_nodes(nodes: List[Node], info: NodeInfo) -> None:
    for stage in stages_with_code(info):
        if stage.raw.stage & NODE_STAGES:
            _describe(nodes.add(), stage)
    if not isinstance(info, vk.VkComputePipelineCreateInfo):
        for library in libraries(info):
            for linked in library.graph.nodes:
                nodes.append(linked)


@tracks
@tracks_failure
def pipelines_created(
    call: vk.vkCreateExecutionGraphPipelinesAMDX | vk.vkCreateComputePipelines | vk.vkCreateGraphicsPipelines,
) -> None:
    if not features.shaderEnqueue:
        return
    for index, handle in enumerate(call.pPipelines.raw):
        pipeline, info = pipeline_of(handle), call.pCreateInfos[index]
        if not pipeline or not pipeline.described or len(pipeline.graph.nodes):
            continue
        if isinstance(info, GraphInfo) or pipeline.flags & IN_GRAPH:
            _list_nodes(pipeline.graph.nodes, info)


# Payloads


def _size_of_payload(shader: Shader, array: int) -> int:
    """By its explicit layout; 0 if it has none."""
    module, size = shader.spirv, 0
    payload = operand_of(module, array, 2)
    for member in range(member_count(module, payload)):
        offset, length = decoration(module, payload, Decoration.Offset, member), size_of_member(shader, payload, member)
        if offset == UNKNOWN or not length:
            return 0
        size = max(size, (offset & 0xFFFFFFFF) + (length & 0xFFFFFFFF))
    return size


def _size_of_input(shader: Shader) -> int:
    """0 if it uses none."""
    module = shader.spirv
    for variable in shader.variables:
        if module.variables.get(variable, 0) == StorageClass.NodePayloadAMDX:
            return _size_of_payload(shader, type_of_variable(module, variable))
    return 0


def _are_alike(first: Node, second: Node, shown: object) -> Findings:
    one, other = first.shader, second.shader
    if first.index == second.index != UNKNOWN:
        yield "None-09134", f"{shown} has two nodes of one name at index {first.index}"
    if first.stage != second.stage:
        yield "None-09136", f"{shown} has a compute node and a mesh node of one name"
    if not one or not other:
        return
    about = f"{shown} gives one name to {in_shader(one, 0)} and {in_shader(other, 0)}"
    for identifier, mode, name in SHARED_MODES:
        if (mode in one.modes) != (mode in other.modes):
            yield identifier, f"{about}, of which only one has {name}"
    size, other_size = _size_of_input(one), _size_of_input(other)
    if size and other_size and size != other_size:
        yield "None-09135", f"{about}, whose input payloads have {size} and {other_size} bytes"


def _outputs_arrive(shader: Shader, nodes: List[Node], is_whole: bool, shown: object) -> Findings:
    module = shader.spirv
    for place in reached(shader, Op.AllocateNodePayloadsAMDX):
        array = operand_of(module, module.operand(place, 1), 3)
        text = decoration(module, array, Decoration.PayloadNodeNameAMDX)
        if text == UNKNOWN or opcode_of(module, text) != Op.ConstantStringAMDX:
            continue
        name, size, is_found = key_of_text(module, module.definition(text), 2), _size_of_payload(shader, array), False
        about = f"{shown} has {in_shader(shader, 0, place)}, which enqueues"
        for node in nodes:
            is_found = is_found or node.name == name
            target = node.shader if node.name == name else None
            if target and size and (wanted := _size_of_input(target)) not in (0, size):
                yield (
                    "PayloadNodeNameAMDX-09139",
                    f"{about} {size} bytes for {in_shader(target, 0)}, which takes {wanted}",
                )
        if is_whole and not is_found and not is_decorated(module, array, Decoration.PayloadNodeSparseArrayAMDX):
            yield "flags-10184", f"{about} for a name that no node has"


@checks
def nodes_fit_together(info: GraphInfo) -> Findings:
    nodes = scratch(List[Node])
    _list_nodes(nodes, info)
    is_whole = not flags_of(info) & LIBRARY and knows_libraries(info) and not has_binaries(info)
    for position, node in enumerate(nodes):
        for earlier in range(position):
            if nodes[earlier].name == node.name:
                yield from _are_alike(nodes[earlier], node, show(info))
        if shader := node.shader:
            yield from _outputs_arrive(shader, nodes, is_whole, show(info))


# Node indices


@checks
def node_exists(call: vk.vkGetExecutionGraphPipelineNodeIndexAMDX) -> Findings:
    wanted, nodes = call.pNodeInfo, call.executionGraph.graph.nodes
    if not wanted.raw.pName:
        yield "pNodeInfo-09140", f"{show(wanted).pName!s} must not be null"
    if wanted.index == vk.VK_SHADER_INDEX_UNUSED_AMDX:
        yield "pNodeInfo-09141", f"{show(wanted).index!s} must not be VK_SHADER_INDEX_UNUSED_AMDX"
    elif wanted.raw.pName and len(nodes):
        name = key_of_name_at(wanted.raw.pName)
        if not any(node.name == name and node.index in (wanted.index, UNKNOWN) for node in nodes):
            yield (
                "executionGraph-09142",
                f"{show(wanted).pName} at {show(wanted).index} is no node of {call.executionGraph}",
            )


@tracks
def index_retrieved(call: vk.vkGetExecutionGraphPipelineNodeIndexAMDX) -> None:
    call.executionGraph.graph.indices.add(call.pNodeIndex[0])
