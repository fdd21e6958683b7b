"""A data graph that is a single node for optical flow."""

from ... import Findings, checks, current, named, show, vk
from ...api.containers import scratch
from ...api.driver import ask, ask_all, blank
from ...state.graphs import FlowSupport, Graph
from .code import Info
from .support import OPTICAL_FLOW, all_offers

Flow = vk.VkDataGraphPipelineOpticalFlowCreateInfoARM
Node = vk.VkDataGraphPipelineSingleNodeCreateInfoARM

FLOW_NODE = vk.VK_DATA_GRAPH_PIPELINE_NODE_TYPE_OPTICAL_FLOW_ARM
WITH_HINT = vk.VK_DATA_GRAPH_OPTICAL_FLOW_CREATE_ENABLE_HINT_BIT_ARM
WITH_COST = vk.VK_DATA_GRAPH_OPTICAL_FLOW_CREATE_ENABLE_COST_BIT_ARM
GRID_SIZES = "VkDataGraphOpticalFlowGridSizeFlagsARM"

VECTORS = vk.VK_DATA_GRAPH_PIPELINE_NODE_CONNECTION_TYPE_OPTICAL_FLOW_FLOW_VECTOR_ARM
HINT = vk.VK_DATA_GRAPH_PIPELINE_NODE_CONNECTION_TYPE_OPTICAL_FLOW_HINT_ARM
COST = vk.VK_DATA_GRAPH_PIPELINE_NODE_CONNECTION_TYPE_OPTICAL_FLOW_COST_ARM
NEEDED = (
    vk.VK_DATA_GRAPH_PIPELINE_NODE_CONNECTION_TYPE_OPTICAL_FLOW_INPUT_ARM,
    vk.VK_DATA_GRAPH_PIPELINE_NODE_CONNECTION_TYPE_OPTICAL_FLOW_REFERENCE_ARM,
    VECTORS,
)
# The format for each usage, and the flag without which it is ignored.
FORMATS = (
    ("imageFormat-09968", "imageFormat", vk.VK_DATA_GRAPH_OPTICAL_FLOW_IMAGE_USAGE_INPUT_BIT_ARM, 0),
    ("flowVectorFormat-09969", "flowVectorFormat", vk.VK_DATA_GRAPH_OPTICAL_FLOW_IMAGE_USAGE_OUTPUT_BIT_ARM, 0),
    ("costFormat-09970", "costFormat", vk.VK_DATA_GRAPH_OPTICAL_FLOW_IMAGE_USAGE_COST_BIT_ARM, WITH_COST),
)


def _connects_once(identifier: str, node: Node, kind: int) -> Findings:
    count = sum(each.raw.connection == kind for each in node.pConnections)
    if count != 1:
        name = named("VkDataGraphPipelineNodeConnectionTypeARM", kind)
        yield identifier, f"{show(node).pConnections!s} has {count} of {name}, not 1"


@checks
def node_is_connected(info: Info) -> Findings:
    node, flow = info.find(vk.VkDataGraphPipelineSingleNodeCreateInfoARM), info.find(Flow)
    if not node or node.nodeType != FLOW_NODE:
        return
    for kind in NEEDED:
        yield from _connects_once("VUID-VkDataGraphPipelineSingleNodeCreateInfoARM-nodeType-09978", node, kind)
    if not flow:
        yield (
            "VUID-VkDataGraphPipelineSingleNodeCreateInfoARM-nodeType-09963",
            f"{show(node).nodeType} needs a VkDataGraphPipelineOpticalFlowCreateInfoARM in the chain",
        )
    elif flow.hintGridSize:
        yield from _connects_once("VUID-VkDataGraphPipelineSingleNodeCreateInfoARM-nodeType-09979", node, HINT)


def _learn(support: FlowSupport) -> None:
    """What any of the device's engines supports."""
    gpu = current.device.physical_device
    for family, offer in all_offers():
        if offer.operation.name != OPTICAL_FLOW:
            continue
        answer = blank(vk.VkQueueFamilyDataGraphOpticalFlowPropertiesARM)
        if ask(vk.vkGetPhysicalDeviceQueueFamilyDataGraphEngineOperationPropertiesARM, gpu, family, offer, answer) < 0:
            continue
        support.min_width = min(support.min_width, answer.minWidth) if support.is_offered else answer.minWidth
        support.min_height = min(support.min_height, answer.minHeight) if support.is_offered else answer.minHeight
        support.max_width = max(support.max_width, answer.maxWidth)
        support.max_height = max(support.max_height, answer.maxHeight)
        support.output_grids |= answer.supportedOutputGridSizes
        support.hint_grids |= answer.supportedHintGridSizes
        support.flags |= (WITH_HINT if answer.hintSupported else 0) | (WITH_COST if answer.costSupported else 0)
        support.is_offered = True


def _is_between(identifier: str, side: int, least: int, most: int, shown: object) -> Findings:
    if not least <= side <= most:
        yield identifier, f"{shown} must be from {least} to {most}"


def _is_grid(identifier: str, size: int, supported: int, shown: object) -> Findings:
    if size.bit_count() != 1 or not size & supported:
        yield identifier, f"{shown} must be exactly one of {named(GRID_SIZES, supported)}"


@checks
def flow_is_supported(flow: Flow) -> Findings:
    support, shown = scratch(FlowSupport), show(flow)
    if flow.hintGridSize not in (0, flow.outputGridSize):
        yield "hintGridSize-09973", f"{shown.hintGridSize} must be 0 or equal {shown.outputGridSize}"
    _learn(support)
    if not support.is_offered:
        return
    yield from _is_between("width-09966", flow.width, support.min_width, support.max_width, shown.width)
    yield from _is_between("height-09967", flow.height, support.min_height, support.max_height, shown.height)
    yield from _is_grid("outputGridSize-09971", flow.outputGridSize, support.output_grids, shown.outputGridSize)
    if flow.flags & WITH_HINT and flow.hintGridSize:
        yield from _is_grid("hintGridSize-09972", flow.hintGridSize, support.hint_grids, shown.hintGridSize)
    if flow.flags & WITH_HINT & ~support.flags:
        yield "flags-09974", f"{shown.flags} asks for hints, but hintSupported is VK_FALSE"
    if flow.flags & WITH_COST & ~support.flags:
        yield "flags-09975", f"{shown.flags} asks for costs, but costSupported is VK_FALSE"


def _lacks_format(vk_format: int, usage: int) -> bool:
    is_offered = False
    for family, offer in all_offers():
        if offer.operation.name != OPTICAL_FLOW:
            continue
        is_offered = True
        for each in ask_all(
            vk.vkGetPhysicalDeviceQueueFamilyDataGraphOpticalFlowImageFormatsARM,
            current.device.physical_device,
            family,
            offer,
            blank(vk.VkDataGraphOpticalFlowImageFormatInfoARM, usage=usage),
            element=vk.VkDataGraphOpticalFlowImageFormatPropertiesARM,
        ):
            if each.format == vk_format:
                return False
    return is_offered


@checks
def formats_are_supported(flow: Flow) -> Findings:
    for identifier, member, usage, flag in FORMATS:
        if flow.flags & flag == flag and _lacks_format(getattr(flow, member), usage):
            name = named("VkDataGraphOpticalFlowImageUsageFlagsARM", usage)
            yield identifier, f"{getattr(show(flow), member)} is not among the formats for {name}"


def keep_connections(graph: Graph, info: Info) -> None:
    node, flow = info.find(vk.VkDataGraphPipelineSingleNodeCreateInfoARM), info.find(Flow)
    if not node or node.raw.nodeType != FLOW_NODE:
        return
    graph.is_optical_flow, graph.longer_side = True, max(flow.width, flow.height) if flow else 0
    flags = flow.raw.flags if flow else 0
    for connection in node.pConnections:
        kind = connection.raw.connection
        if (kind == HINT and not flags & WITH_HINT) or (kind == COST and not flags & WITH_COST):
            continue
        kept = graph.resources.add()
        kept.set, kept.binding, kept.is_written = connection.set, connection.binding, kind in (VECTORS, COST)
        for resource in info.pResourceInfos:
            is_same = resource.descriptorSet == kept.set and resource.binding == kept.binding
            if is_same and (given := resource.find(vk.VkDataGraphPipelineResourceInfoImageLayoutARM)):
                kept.layout = given.raw.layout
