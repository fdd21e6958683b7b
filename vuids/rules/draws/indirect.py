"""Draws and dispatches whose parameters lie in a buffer."""

from typing import NamedTuple

from ... import Findings, checks, features, limits, show, vk
from ...api.facts import listed_extensions
from ...knowledge.comparisons import at_most, is_multiple, needs
from ...knowledge.resources import has_memory, has_usage
from ...knowledge.work import ByteCountDraw
from ...state import Buffer, CommandBuffer

INDIRECT = vk.VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT
DRAW_SIZE, INDEXED_SIZE, MESH_SIZE, MESH_NV_SIZE, DISPATCH_SIZE, COUNT_SIZE = 16, 20, 12, 8, 12, 4

FixedCount = (
    vk.vkCmdDrawIndirect
    | vk.vkCmdDrawIndexedIndirect
    | vk.vkCmdDrawMeshTasksIndirectEXT
    | vk.vkCmdDrawMeshTasksIndirectNV
)
StoredCount = (
    vk.vkCmdDrawIndirectCount
    | vk.vkCmdDrawIndexedIndirectCount
    | vk.vkCmdDrawMeshTasksIndirectCountEXT
    | vk.vkCmdDrawMeshTasksIndirectCountNV
)


class Records(NamedTuple):
    size: int
    stride: str
    several: str  # more than one go past the end of the buffer
    one: str


RECORDS = {
    vk.vkCmdDrawIndirect: Records(
        DRAW_SIZE, stride="drawCount-00476", several="drawCount-00488", one="drawCount-00487"
    ),
    vk.vkCmdDrawIndexedIndirect: Records(
        INDEXED_SIZE, stride="drawCount-00528", several="drawCount-00540", one="drawCount-00539"
    ),
    vk.vkCmdDrawMeshTasksIndirectEXT: Records(
        MESH_SIZE, stride="drawCount-07088", several="drawCount-07090", one="drawCount-07089"
    ),
    vk.vkCmdDrawMeshTasksIndirectNV: Records(
        MESH_NV_SIZE, stride="drawCount-02146", several="drawCount-02157", one="drawCount-02156"
    ),
}
COUNTED_RECORDS = {
    vk.vkCmdDrawIndirectCount: (DRAW_SIZE, "stride-03110", "maxDrawCount-03111"),
    vk.vkCmdDrawIndexedIndirectCount: (INDEXED_SIZE, "stride-03142", "maxDrawCount-03143"),
    vk.vkCmdDrawMeshTasksIndirectCountEXT: (MESH_SIZE, "stride-07096", "maxDrawCount-07097"),
    vk.vkCmdDrawMeshTasksIndirectCountNV: (MESH_NV_SIZE, "stride-02182", "maxDrawCount-02183"),
}


def is_unprotected(identifier: str, commands: CommandBuffer) -> Findings:
    if commands.protected:
        yield identifier, f"{commands} is protected, so it cannot take parameters from a buffer"


def has_stride(identifier: str, stride: int, size: int, shown: object) -> Findings:
    if stride % 4 or stride < size:
        yield identifier, f"{shown} must be a multiple of 4 and at least {size}"


def may_count(identifier: str) -> Findings:
    has_extension = listed_extensions.VK_KHR_draw_indirect_count or listed_extensions.VK_AMD_draw_indirect_count
    yield from needs(identifier, not has_extension, "drawIndirectCount", "a count in a buffer")


def _holds(identifier: str, buffer: Buffer, offset: int, size: int, shown: object) -> Findings:
    if offset + size > buffer.size:
        yield identifier, f"{shown} plus the {size} bytes that are read exceeds the size of {buffer} ({buffer.size})"


@checks
def parameter_buffer(call: FixedCount | StoredCount | vk.vkCmdDispatchIndirect) -> Findings:
    yield from is_unprotected("commandBuffer-02711", call.commandBuffer)
    yield from is_multiple("offset-02710", call.offset, 4, show(call).offset)
    yield from has_memory("buffer-02708", call.buffer, show(call).buffer)
    yield from has_usage("buffer-02709", call.buffer, INDIRECT, show(call).buffer)


@checks
def draw_count(call: FixedCount | vk.VkDrawIndirect2InfoKHR) -> Findings:
    if call.drawCount > 1 and not features.multiDrawIndirect:
        yield "drawCount-02718", f"{show(call).drawCount} needs the multiDrawIndirect feature, which is not enabled"
    else:
        yield from at_most("drawCount-02719", call.drawCount, "maxDrawIndirectCount", show(call).drawCount)


@checks
def records(call: FixedCount) -> Findings:
    table = RECORDS[type(call)]
    if call.drawCount == 1:
        yield from _holds(table.one, call.buffer, call.offset, table.size, show(call).offset)
    elif call.drawCount:
        yield from has_stride(table.stride, call.stride, table.size, show(call).stride)
        size = call.stride * (call.drawCount - 1) + table.size
        yield from _holds(table.several, call.buffer, call.offset, size, show(call).offset)


@checks
def counted_records(call: StoredCount) -> Findings:
    size, stride, past_end = COUNTED_RECORDS[type(call)]
    yield from has_stride(stride, call.stride, size, show(call).stride)
    if call.maxDrawCount:
        yield from _holds(
            past_end, call.buffer, call.offset, call.stride * (call.maxDrawCount - 1) + size, show(call).offset
        )


@checks
def count_buffer(call: StoredCount) -> Findings:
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
    if unit := limits.indirectBufferOffsetAlignment:
        yield from is_multiple("offset-07918", call.offset, unit, show(call).offset)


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
