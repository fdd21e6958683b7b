"""Dispatching an execution graph: its scratch memory, and the payloads that start it."""

from typing import NamedTuple

from ... import Findings, checks, current, features, named, show, tracks, vk
from ...api.driver import ask, blank
from ...api.inspection import readable
from ...api.views import array_at
from ...knowledge.address_ranges import address_has_usage
from ...knowledge.addresses import buffer_at
from ...knowledge.bound import is_certain, why_unbound
from ...knowledge.comparisons import at_most, is_aligned, is_multiple
from ...knowledge.work import GraphDispatch
from ...state import Pipeline

Initialize = vk.vkCmdInitializeGraphScratchMemoryAMDX

SCRATCH_USAGE, INDIRECT_USAGE = (
    vk.VK_BUFFER_USAGE_EXECUTION_GRAPH_SCRATCH_BIT_AMDX,
    vk.VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT,
)
SCRATCH_ALIGNMENT = 64
INFO_SIZE = 24  # of a VkDispatchGraphInfoAMDX, and of a VkDispatchGraphCountInfoAMDX
MESH = vk.VK_SHADER_STAGE_MESH_BIT_EXT
TILE_STAGES = vk.VK_SHADER_STAGE_VERTEX_BIT | vk.VK_SHADER_STAGE_FRAGMENT_BIT | vk.VK_SHADER_STAGE_COMPUTE_BIT


class Indirect(NamedTuple):
    outside: str
    unusable: str
    misaligned: str


OF_INFOS = Indirect(outside="pCountInfo-09150", unusable="pCountInfo-09151", misaligned="pCountInfo-09152")
OF_COUNT = Indirect(outside="countInfo-09159", unusable="countInfo-09160", misaligned="countInfo-09161")


def _lies_in_buffer(identifier: str, address: int, size: int, shown: object) -> Findings:
    if not (buffer := buffer_at(address, size)):
        yield identifier, f"{shown} lies in no live buffer whose address has been retrieved"
    elif size > (room := buffer.address + buffer.size - address):
        yield identifier, f"{shown} needs {size} bytes, but {buffer} has only {room} from there"


@checks
def graph_can_run(call: GraphDispatch) -> Findings:
    commands, recording = call.commandBuffer, call.commandBuffer.recording
    program = recording.bound.execution_graph
    if commands.protected:
        yield "commandBuffer-09181", f"{show(call).commandBuffer} is protected"
    if not features.shaderObject and not program.has_pipeline and is_certain(recording.bound):
        yield (
            "None-08606",
            f"vkCmdBindPipeline has bound no execution graph in {commands}{why_unbound(recording.bound)}",
        )
    if program.stages & MESH and not recording.in_render_pass:
        yield "None-10195", f"{program.pipeline} has nodes that draw, but {commands} is in no render pass instance"
    in_tiles = recording.rendering.tile_shading.flags & vk.VK_TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM
    if recording.in_render_pass and in_tiles and (others := program.stages & ~TILE_STAGES):
        yield "None-10678", f"{named('VkShaderStageFlags', others)} of {program.pipeline} cannot run with tile shading"


# Scratch memory


def _is_enough(identifier: str, call: GraphDispatch | Initialize, pipeline: Pipeline) -> Findings:
    graph = pipeline.graph
    if not graph.least_scratch and len(graph.nodes):
        sizes = blank(vk.VkExecutionGraphPipelineScratchSizeAMDX)
        ask(vk.vkGetExecutionGraphPipelineScratchSizeAMDX, current.device, pipeline, sizes)
        graph.least_scratch = sizes.minSize
    if call.scratchSize < graph.least_scratch:
        yield identifier, f"{show(call).scratchSize} is less than the minSize of {pipeline} ({graph.least_scratch})"


@checks
def scratch_can_be_initialized(call: Initialize) -> Findings:
    yield from is_multiple("scratch-09144", call.scratch, SCRATCH_ALIGNMENT, show(call).scratch)
    if call.scratch:
        yield from _lies_in_buffer("scratch-10185", call.scratch, call.scratchSize, show(call).scratch)
    if call.executionGraph.bind_point == vk.VK_PIPELINE_BIND_POINT_EXECUTION_GRAPH_AMDX:
        yield from _is_enough("scratchSize-10186", call, call.executionGraph)


@tracks
def scratch_initialized(call: Initialize) -> None:
    call.commandBuffer.recording.graphs.scratch[call.scratch] = call.executionGraph


@checks
def scratch_suits(call: GraphDispatch) -> Findings:
    recording, shown = call.commandBuffer.recording, show(call).scratch
    if call.scratch:
        yield from _lies_in_buffer("scratch-10192", call.scratch, call.scratchSize, shown)
    yield from address_has_usage("scratch-09184", call.scratch, SCRATCH_USAGE, shown, size=call.scratchSize)
    if not (pipeline := recording.bound.execution_graph.pipeline):
        return
    if (last := recording.graphs.scratch.get(call.scratch)) and last is not pipeline:
        yield "scratch-10194", f"{shown} was last initialized for {last}, but {pipeline} is bound"
    yield from _is_enough("scratchSize-10193", call, pipeline)


# Payloads


def _node_is_started(info: vk.VkDispatchGraphInfoAMDX, pipeline: Pipeline | None) -> Findings:
    size, limit = info.payloadCount * info.payloadStride, "maxExecutionGraphShaderPayloadCount"
    yield from at_most(
        "VUID-VkDispatchGraphInfoAMDX-payloadCount-09171", info.payloadCount, limit, show(info).payloadCount
    )
    if size and not readable(info.payloads.raw.hostAddress, size):
        yield "pCountInfo-09147", f"{show(info.payloads).hostAddress} does not point to {size} readable bytes"
    if pipeline and info.nodeIndex not in pipeline.graph.indices:
        yield (
            "pCountInfo-09148",
            f"{show(info).nodeIndex} did not come from vkGetExecutionGraphPipelineNodeIndexAMDX for {pipeline}",
        )


def _size_of_infos(counted: vk.VkDispatchGraphCountInfoAMDX) -> int:
    """Up to the end of the last, as a stride of 0 is common for a single one."""
    return (counted.count - 1) * counted.stride + INFO_SIZE if counted.count else 0


@checks
def payloads_on_the_host(call: vk.vkCmdDispatchGraphAMDX) -> Findings:
    counted = call.pCountInfo
    address, size = counted.infos.raw.hostAddress, _size_of_infos(counted)
    if size and not readable(address, size):
        yield "pCountInfo-09145", f"{show(counted.infos).hostAddress} does not point to {size} readable bytes"
        return
    pipeline = call.commandBuffer.recording.bound.execution_graph.pipeline
    for index in range(counted.count if counted.stride else min(counted.count, 1)):
        offset = index * counted.stride
        info = array_at(vk.VkDispatchGraphInfoAMDX, address + offset, 1, f"(pCountInfo->infos + {offset})")[0]
        yield from _node_is_started(info, pipeline)


def _is_indirect(statements: Indirect, address: int, size: int, shown: object) -> Findings:
    yield from _lies_in_buffer(statements.outside, address, size, shown)
    yield from address_has_usage(statements.unusable, address, INDIRECT_USAGE, shown, size=size)
    yield from is_aligned(statements.misaligned, address, "executionGraphDispatchAddressAlignment", shown)


@checks
def payloads_on_the_device(call: vk.vkCmdDispatchGraphIndirectAMDX) -> Findings:
    counted = call.pCountInfo
    if counted.count:
        shown = show(counted.infos).deviceAddress
        yield from _is_indirect(OF_INFOS, counted.infos.deviceAddress, _size_of_infos(counted), shown)


@checks
def count_on_the_device(call: vk.vkCmdDispatchGraphIndirectCountAMDX) -> Findings:
    if call.countInfo:
        yield from _is_indirect(OF_COUNT, call.countInfo, INFO_SIZE, show(call).countInfo)
