"""Draws and dispatches whose parameters lie in a buffer."""

from typing import NamedTuple

from ... import Findings, checks, features, limits, show, vk
from ...api.facts import listed_extensions
from ...knowledge.comparisons import at_most, is_aligned, is_multiple, needs, stride_fits
from ...knowledge.protection import is_unprotected
from ...knowledge.resources import has_memory, has_usage
from ...knowledge.work import COUNT_SIZE, DISPATCH_SIZE, RECORD_SIZES, ByteCountDraw, FixedCountDraw, StoredCountDraw
from ...state import Buffer

INDIRECT = vk.VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT


class Records(NamedTuple):
    stride: str
    several: str  # more than one go past the end of the buffer
    one: str


class CountedRecords(NamedTuple):
    stride: str
    past_end: str


RECORDS = {
    vk.vkCmdDrawIndirect: Records(stride="drawCount-00476", several="drawCount-00488", one="drawCount-00487"),
    vk.vkCmdDrawIndexedIndirect: Records(stride="drawCount-00528", several="drawCount-00540", one="drawCount-00539"),
    vk.vkCmdDrawMeshTasksIndirectEXT: Records(
        stride="drawCount-07088", several="drawCount-07090", one="drawCount-07089"
    ),
    vk.vkCmdDrawMeshTasksIndirectNV: Records(
        stride="drawCount-02146", several="drawCount-02157", one="drawCount-02156"
    ),
}
COUNTED_RECORDS = {
    vk.vkCmdDrawIndirectCount: CountedRecords(stride="stride-03110", past_end="maxDrawCount-03111"),
    vk.vkCmdDrawIndexedIndirectCount: CountedRecords(stride="stride-03142", past_end="maxDrawCount-03143"),
    vk.vkCmdDrawMeshTasksIndirectCountEXT: CountedRecords(stride="stride-07096", past_end="maxDrawCount-07097"),
    vk.vkCmdDrawMeshTasksIndirectCountNV: CountedRecords(stride="stride-02182", past_end="maxDrawCount-02183"),
}


def may_count(identifier: str) -> Findings:
    has_extension = listed_extensions.VK_KHR_draw_indirect_count or listed_extensions.VK_AMD_draw_indirect_count
    yield from needs(identifier, not has_extension, "drawIndirectCount", "a count in a buffer")


def _holds(identifier: str, buffer: Buffer, offset: int, size: int, shown: object) -> Findings:
    if offset + size > buffer.size:
        yield identifier, f"{shown} plus the {size} bytes that are read exceeds the size of {buffer} ({buffer.size})"


@checks
def parameter_buffer(call: FixedCountDraw | StoredCountDraw | vk.vkCmdDispatchIndirect) -> Findings:
    yield from is_unprotected("commandBuffer-02711", call.commandBuffer)
    yield from is_multiple("offset-02710", call.offset, 4, show(call).offset)
    yield from has_memory("buffer-02708", call.buffer, show(call).buffer)
    yield from has_usage("buffer-02709", call.buffer, INDIRECT, show(call).buffer)


@checks
def draw_count(call: FixedCountDraw | vk.VkDrawIndirect2InfoKHR) -> Findings:
    if call.drawCount > 1 and not features.multiDrawIndirect:
        yield "drawCount-02718", f"{show(call).drawCount} needs the multiDrawIndirect feature, which is not enabled"
    else:
        yield from at_most("drawCount-02719", call.drawCount, "maxDrawIndirectCount", show(call).drawCount)


@checks
def records(call: FixedCountDraw) -> Findings:
    table, size = RECORDS[type(call)], RECORD_SIZES[type(call)]
    if call.drawCount == 1:
        yield from _holds(table.one, call.buffer, call.offset, size, show(call).offset)
    elif call.drawCount:
        yield from stride_fits(table.stride, call.stride, size, show(call).stride)
        span = call.stride * (call.drawCount - 1) + size
        yield from _holds(table.several, call.buffer, call.offset, span, show(call).offset)


@checks
def counted_records(call: StoredCountDraw) -> Findings:
    table, size = COUNTED_RECORDS[type(call)], RECORD_SIZES[type(call)]
    yield from stride_fits(table.stride, call.stride, size, show(call).stride)
    if call.maxDrawCount:
        span = call.stride * (call.maxDrawCount - 1) + size
        yield from _holds(table.past_end, call.buffer, call.offset, span, show(call).offset)


@checks
def count_buffer(call: StoredCountDraw) -> Findings:
    shown = show(call)
    yield from may_count("None-04445")
    yield from is_multiple("countBufferOffset-02716", call.countBufferOffset, 4, shown.countBufferOffset)
    yield from has_memory("countBuffer-02714", call.countBuffer, shown.countBuffer)
    yield from has_usage("countBuffer-02715", call.countBuffer, INDIRECT, shown.countBuffer)
    yield from _holds(
        "countBufferOffset-04129", call.countBuffer, call.countBufferOffset, COUNT_SIZE, shown.countBufferOffset
    )


@checks
def dispatch_record(call: vk.vkCmdDispatchIndirect) -> Findings:
    yield from _holds("offset-00407", call.buffer, call.offset, DISPATCH_SIZE, show(call).offset)


@checks
def cluster_record(call: vk.vkCmdDrawClusterIndirectHUAWEI) -> Findings:
    yield from is_aligned("offset-07918", call.offset, "indirectBufferOffsetAlignment", show(call).offset)


@checks
def byte_counts(call: ByteCountDraw) -> Findings:
    shown = show(call)
    yield from is_unprotected("commandBuffer-02646", call.commandBuffer)
    yield from needs("transformFeedback-02287", True, "transformFeedback", "this command")
    yield from is_multiple("counterOffset-09474", call.counterOffset, 4, shown.counterOffset)
    yield from is_multiple("vertexStride-09475", call.vertexStride, 4, shown.vertexStride)
    if not call.vertexStride:
        yield "vertexStride-02289", f"{shown.vertexStride} must be above 0"
    yield from at_most(
        "vertexStride-02289", call.vertexStride, "maxTransformFeedbackBufferDataStride", shown.vertexStride
    )
    if not limits.transformFeedbackDraw:
        yield (
            "transformFeedbackDraw-02288",
            "this command needs transformFeedbackDraw, which the device does not support",
        )


@checks
def counter_buffer(call: vk.vkCmdDrawIndirectByteCountEXT) -> Findings:
    shown = show(call)
    yield from is_multiple("counterBufferOffset-04568", call.counterBufferOffset, 4, shown.counterBufferOffset)
    yield from has_memory("counterBuffer-04567", call.counterBuffer, shown.counterBuffer)
    yield from has_usage("counterBuffer-02290", call.counterBuffer, INDIRECT, shown.counterBuffer)
