"""Copies between buffers."""

from ... import Findings, checks, show, vk
from ...knowledge.comparisons import intersect
from ...knowledge.operands import READ, WRITE, buffer_is_usable, may_read, may_write
from ...knowledge.resources import ends_inside, starts_inside
from .overlaps import all_pairs, distinct_pairs, share_memory

Copy = vk.vkCmdCopyBuffer | vk.VkCopyBufferInfo2


@checks
def protection(call: vk.vkCmdCopyBuffer | vk.vkCmdCopyBuffer2) -> Findings:
    copy = call if isinstance(call, vk.vkCmdCopyBuffer) else call.pCopyBufferInfo
    yield from may_read("commandBuffer-01822", copy.srcBuffer)
    yield from may_write(protected="commandBuffer-01823", unprotected="commandBuffer-01824", resource=copy.dstBuffer)


@checks
def buffers_and_regions(copy: Copy) -> Findings:
    source, target = copy.srcBuffer, copy.dstBuffer
    yield from buffer_is_usable(
        memory="srcBuffer-00119", usage="srcBuffer-00118", direction=READ, buffer=source, shown=show(copy).srcBuffer
    )
    yield from buffer_is_usable(
        memory="dstBuffer-00121", usage="dstBuffer-00120", direction=WRITE, buffer=target, shown=show(copy).dstBuffer
    )
    for region in copy.pRegions:
        yield from starts_inside("srcOffset-00113", source, region.srcOffset, show(region).srcOffset)
        yield from starts_inside("dstOffset-00114", target, region.dstOffset, show(region).dstOffset)
        yield from ends_inside("size-00115", source, region.srcOffset, region.size, show(region).size)
        yield from ends_inside("size-00116", target, region.dstOffset, region.size, show(region).size)
    if copy.regionCount > 1:
        yield from _written_once(copy)
    if source is target or share_memory(source, target):
        yield from _not_read_and_written(copy, source.memory_offset, target.memory_offset)


def _written_once(copy: Copy) -> Findings:
    for first, second in distinct_pairs(copy.pRegions):
        if intersect(first.dstOffset, first.size, second.dstOffset, second.size):
            yield (
                "pRegions-12482",
                f"{show(second)} and {show(first)} both write byte {max(first.dstOffset, second.dstOffset)}",
            )


def _not_read_and_written(copy: Copy, source_base: int, target_base: int) -> Findings:
    for read, written in all_pairs(copy.pRegions):
        if intersect(source_base + read.srcOffset, read.size, target_base + written.dstOffset, written.size):
            yield (
                "pRegions-00117",
                f"the {read.size} bytes at {show(read).srcOffset} share memory with "
                f"the {written.size} bytes at {show(written).dstOffset}",
            )


@checks
def region_size(region: vk.VkBufferCopy | vk.VkBufferCopy2) -> Findings:
    if region.size == 0:
        yield "size-01988", f"{show(region).size!s} must not be 0"
