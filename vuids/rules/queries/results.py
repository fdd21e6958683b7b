"""Reading the results of queries, on the host or into memory."""

from typing import NamedTuple

from ... import Findings, checks, limits, named, show, tracks, vk
from ...knowledge import address_flags
from ...knowledge.address_ranges import range_has_usage
from ...knowledge.comparisons import is_multiple
from ...knowledge.resources import has_memory, has_usage
from ...models.query_statuses import blocks_of, lowest_query, status_in
from ...state import QueryPool
from .active import none_active
from .availability import COPY, COPY_ANY, COPY_ANY_TO_MEMORY, COPY_TO_MEMORY, NEVER_RESET, have_status, note_need
from .pools import ENCODE_FEEDBACK, PERFORMANCE, range_fits

Copy = vk.vkCmdCopyQueryPoolResults | vk.vkCmdCopyQueryPoolResultsToMemoryKHR
Read = vk.vkGetQueryPoolResults | Copy

WIDE = vk.VK_QUERY_RESULT_64_BIT
PARTIAL = vk.VK_QUERY_RESULT_PARTIAL_BIT
AVAILABILITY = vk.VK_QUERY_RESULT_WITH_AVAILABILITY_BIT
STATUS = vk.VK_QUERY_RESULT_WITH_STATUS_BIT_KHR
STATUS_ONLY = vk.VK_QUERY_TYPE_RESULT_STATUS_ONLY_KHR

ADDRESS_FLAGS = address_flags.statements("pDstRange", "dstFlags")
FLAGS_MEMBER = {
    vk.vkGetQueryPoolResults: "flags",
    vk.vkCmdCopyQueryPoolResults: "flags",
    vk.vkCmdCopyQueryPoolResultsToMemoryKHR: "queryResultFlags",
}
FORBIDDEN_FLAGS = (
    (vk.VK_QUERY_TYPE_TIMESTAMP, PARTIAL, "queryType-09439"),
    (vk.VK_QUERY_TYPE_TIME_ELAPSED_QCOM, PARTIAL | STATUS, "queryType-12424"),
    (PERFORMANCE, AVAILABILITY | STATUS | PARTIAL | WIDE, "queryType-09440"),
)


class Copying(NamedTuple):
    still_active: str
    performance: str
    intel: str


COPYING = {
    vk.vkCmdCopyQueryPoolResults: Copying(
        still_active="None-07429", performance="queryType-03232", intel="queryType-02734"
    ),
    vk.vkCmdCopyQueryPoolResultsToMemoryKHR: Copying(
        still_active="None-13083", performance="queryType-13081", intel="queryType-13082"
    ),
}


def _flags(call: Read) -> int:
    return call.queryResultFlags if isinstance(call, vk.vkCmdCopyQueryPoolResultsToMemoryKHR) else call.flags


def _result_size(pool: QueryPool, flags: int) -> int:
    width = 8 if flags & WIDE or pool.query_type == PERFORMANCE else 4
    return (pool.values + (flags & (AVAILABILITY | STATUS) != 0)) * width


def _holds_results(identifier: str, call: Read, stride: int, room: int, shown: object) -> Findings:
    size = _result_size(call.queryPool, _flags(call))
    needed = (call.queryCount - 1) * stride + size
    if call.queryCount and needed > room:
        yield (
            identifier,
            f"{shown} leaves {room} bytes, but {call.queryCount} result(s) of {size} bytes "
            f"with a stride of {stride} need {needed}",
        )


@checks
def queries(call: Read) -> Findings:
    yield from range_fits(
        call.queryPool, call.firstQuery, call.queryCount, show(call).firstQuery, show(call).queryCount
    )
    layout = call.pDstRange if isinstance(call, vk.vkCmdCopyQueryPoolResultsToMemoryKHR) else call
    if call.queryCount > 1 and not layout.stride:
        yield "queryCount-09438", f"{show(layout).stride} would put all {call.queryCount} results in one place"


@checks
def flags_suit_type(call: Read) -> Findings:
    flags, pool, shown = _flags(call), call.queryPool, getattr(show(call), FLAGS_MEMBER[type(call)])
    for query_type, forbidden, identifier in FORBIDDEN_FLAGS:
        if pool.query_type == query_type and flags & forbidden:
            yield (
                identifier,
                f"{shown!s} has {named('VkQueryResultFlags', flags & forbidden)}, "
                f"but {pool} has {named('VkQueryType', query_type)}",
            )
    if flags & STATUS and pool.query_type not in (STATUS_ONLY, ENCODE_FEEDBACK):
        yield "queryType-11874", f"{shown} asks for a status, which {named('VkQueryType', pool.query_type)} lacks"
    if pool.query_type == STATUS_ONLY and not flags & STATUS:
        yield "queryType-09442", f"{shown} does not ask for a status, which is all that {pool} holds"
    if flags & STATUS and flags & AVAILABILITY:
        yield "flags-09443", f"{shown} asks for both status and availability"


@checks
def host_layout(call: vk.vkGetQueryPoolResults) -> Findings:
    pool, shown = call.queryPool, show(call)
    stride, size = call.stride if call.queryCount > 1 else 0, _result_size(pool, call.flags)
    if pool.query_type == PERFORMANCE:
        yield from is_multiple("queryType-03229", call.pData, 8, shown.pData)
        yield from is_multiple("queryCount-12253", stride, 8, shown.stride)
    elif call.flags & WIDE:
        yield from is_multiple("flags-00815", call.pData, 8, shown.pData)
        yield from is_multiple("queryCount-12252", stride, 8, shown.stride)
    else:
        yield from is_multiple("flags-02828", call.pData, 4, shown.pData)
        yield from is_multiple("queryCount-12251", stride, 4, shown.stride)
    if 0 < stride < size and call.flags & AVAILABILITY:
        yield "stride-08993", f"{shown.stride} is less than the {size} bytes of a result with its availability"
    if 0 < stride < size and pool.query_type == PERFORMANCE:
        yield "queryType-04519", f"{shown.stride} is less than the {size} bytes of {pool.values} counters"
    yield from _holds_results("dataSize-00817", call, stride, call.dataSize, shown.dataSize)


@checks
def initialized(call: vk.vkGetQueryPoolResults) -> Findings:
    pool = call.queryPool
    for block, wanted in blocks_of(pool, call.firstQuery, call.queryCount):
        known, _ = status_in(pool.blocks, block)
        if wanted & ~known:
            yield "None-09401", f"query {lowest_query(block, wanted & ~known)} of {pool} {NEVER_RESET}"
            return


@checks
def buffer_layout(call: vk.vkCmdCopyQueryPoolResults) -> Findings:
    buffer, offset, shown = call.dstBuffer, call.dstOffset, show(call)
    stride = call.stride if call.queryCount > 1 else 0
    if call.flags & WIDE:
        yield from is_multiple("flags-00823", offset, 8, shown.dstOffset)
        yield from is_multiple("queryCount-12255", stride, 8, shown.stride)
    else:
        yield from is_multiple("flags-00822", offset, 4, shown.dstOffset)
        yield from is_multiple("queryCount-12254", stride, 4, shown.stride)
    if offset >= buffer.size:
        yield "dstOffset-00819", f"{shown.dstOffset} is not below the size of {buffer} ({buffer.size})"
    else:
        yield from _holds_results("dstBuffer-00824", call, stride, buffer.size - offset, shown.dstOffset)
    yield from has_usage("dstBuffer-00825", buffer, vk.VK_BUFFER_USAGE_TRANSFER_DST_BIT, shown.dstBuffer)
    yield from has_memory("dstBuffer-00826", buffer, shown.dstBuffer)


@checks
def memory_layout(call: vk.vkCmdCopyQueryPoolResultsToMemoryKHR) -> Findings:
    target, wide = call.pDstRange, call.queryResultFlags & WIDE
    identifier, alignment = "flags-13078" if wide else "flags-13077", 8 if wide else 4
    yield from is_multiple(identifier, target.address, alignment, show(target).address)
    yield from is_multiple(identifier, target.stride, alignment, show(target).stride)
    yield from _holds_results("pDstRange-13079", call, target.stride, target.size, show(target).size)


@checks
def memory_kind(call: vk.vkCmdCopyQueryPoolResultsToMemoryKHR) -> Findings:
    yield from range_has_usage("pDstRange-13080", vk.VK_BUFFER_USAGE_TRANSFER_DST_BIT, call.pDstRange)
    yield from address_flags.describe_range(ADDRESS_FLAGS, call.pDstRange.address, call.dstFlags, show(call).dstFlags)
    if call.dstFlags & vk.VK_ADDRESS_COMMAND_PROTECTED_BIT_KHR:
        yield "dstFlags-13085", f"{show(call).dstFlags} says that the range is protected, which results cannot be"


def _need(call: Copy) -> int:
    """A copy that does not wait, and lets the reader tell missing results apart, has a use for unwritten queries."""
    flags = _flags(call)
    tolerant = flags & (AVAILABILITY | STATUS | PARTIAL) and not flags & vk.VK_QUERY_RESULT_WAIT_BIT
    if isinstance(call, vk.vkCmdCopyQueryPoolResults):
        return COPY_ANY if tolerant else COPY
    return COPY_ANY_TO_MEMORY if tolerant else COPY_TO_MEMORY


@checks
def may_copy(call: Copy) -> Findings:
    statements, pool, shown = COPYING[type(call)], call.queryPool, show(call).queryPool
    yield from none_active(statements.still_active, pool, call.firstQuery, call.queryCount)
    yield from have_status(_need(call), pool, call.firstQuery, call.queryCount)
    if pool.query_type == vk.VK_QUERY_TYPE_PERFORMANCE_QUERY_INTEL:
        yield statements.intel, f"{shown} has VK_QUERY_TYPE_PERFORMANCE_QUERY_INTEL, for the host alone"
    if pool.query_type == PERFORMANCE and not limits.allowCommandBufferQueryCopies:
        yield statements.performance, f"{shown} needs allowCommandBufferQueryCopies, which is not supported"


@tracks
def copied(call: Copy) -> None:
    note_need(_need(call), call.queryPool, call.firstQuery, call.queryCount)
