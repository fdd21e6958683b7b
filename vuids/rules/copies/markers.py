"""Buffer markers, which a crash report reads to tell how far the device got."""

from typing import NamedTuple

from ... import Findings, checks, features, show, vk
from ...knowledge import stages
from ...knowledge.comparisons import is_multiple
from ...knowledge.operands import WRITE, buffer_is_usable

MARKER_SIZE = 4

GATES_2 = stages.gates2("stage")


class Destination(NamedTuple):
    memory: str
    usage: str
    room: str
    alignment: str


DESTINATION = {
    vk.vkCmdWriteBufferMarkerAMD: Destination(
        memory="dstBuffer-01800", usage="dstBuffer-01799", room="dstOffset-01798", alignment="dstOffset-01801"
    ),
    vk.vkCmdWriteBufferMarker2AMD: Destination(
        memory="dstBuffer-03898", usage="dstBuffer-03897", room="dstOffset-03896", alignment="dstOffset-03899"
    ),
}


@checks
def destination(call: vk.vkCmdWriteBufferMarkerAMD | vk.vkCmdWriteBufferMarker2AMD) -> Findings:
    memory, usage, room, alignment = DESTINATION[type(call)]
    buffer = call.dstBuffer
    yield from buffer_is_usable(memory, usage, WRITE, buffer, show(call).dstBuffer)
    yield from is_multiple(alignment, call.dstOffset, MARKER_SIZE, show(call).dstOffset)
    if call.dstOffset + MARKER_SIZE > buffer.size:
        yield room, f"{show(call).dstOffset} leaves no {MARKER_SIZE} bytes in the {buffer.size} of {buffer}"


@checks
def stage(call: vk.vkCmdWriteBufferMarkerAMD) -> Findings:
    mask, shown = call.pipelineStage, show(call).pipelineStage
    yield from stages.are_enabled(stages.PIPELINE_STAGE_GATES, mask, shown)
    yield from stages.are_given("synchronization2-06489", mask, shown)
    yield from stages.suit_queue("pipelineStage-04074", mask, call.commandBuffer.pool.capabilities, shown)


@checks
def stage_2(call: vk.vkCmdWriteBufferMarker2AMD) -> Findings:
    mask, shown = call.stage, show(call).stage
    if not features.synchronization2:
        yield "synchronization2-03893", "the synchronization2 feature is not enabled"
    if mask.bit_count() > 1:
        yield "stage-03894", f"{shown} must be a single stage"
    yield from stages.are_enabled(GATES_2, mask, shown)
    yield from stages.suit_queue("stage-03895", mask, call.commandBuffer.pool.capabilities, shown)
