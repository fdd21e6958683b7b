"""Buffer markers, which a crash report reads to tell how far the device got."""

from typing import NamedTuple

from ... import Findings, checks, show, vk
from ...knowledge.comparisons import is_multiple
from ...knowledge.operands import WRITE, buffer_is_usable
from ...knowledge.single_stages import SingleStage, stage2_suits, stage_suits

MARKER_SIZE = 4

STAGE = SingleStage(disabled="synchronization2-03893", several="stage-03894", unsupported="stage-03895")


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
    says, buffer = DESTINATION[type(call)], call.dstBuffer
    yield from buffer_is_usable(
        memory=says.memory, usage=says.usage, direction=WRITE, buffer=buffer, shown=show(call).dstBuffer
    )
    yield from is_multiple(says.alignment, call.dstOffset, MARKER_SIZE, show(call).dstOffset)
    if call.dstOffset + MARKER_SIZE > buffer.size:
        yield says.room, f"{show(call).dstOffset} leaves no {MARKER_SIZE} bytes in the {buffer.size} of {buffer}"


@checks
def stage(call: vk.vkCmdWriteBufferMarkerAMD) -> Findings:
    yield from stage_suits(call.pipelineStage, show(call).pipelineStage)


@checks
def stage2(call: vk.vkCmdWriteBufferMarker2AMD) -> Findings:
    yield from stage2_suits(STAGE, call.stage, show(call).stage)
