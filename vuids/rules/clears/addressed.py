"""Fills and updates that name memory by device address instead of by buffer."""

from ... import Findings, checks, show, vk
from ...knowledge import address_flags
from ...knowledge.address_ranges import flags_may_write, range_has_usage
from ...knowledge.comparisons import is_multiple
from ...knowledge.operands import WRITE
from .buffers import LARGEST_UPDATE

FLAGS = address_flags.statements("pDstRange", "dstFlags")


@checks
def flags(call: vk.vkCmdFillMemoryKHR | vk.vkCmdUpdateMemoryKHR) -> Findings:
    yield from address_flags.describe_range(FLAGS, call.pDstRange.address, call.dstFlags, show(call).dstFlags)


@checks
def fill(call: vk.vkCmdFillMemoryKHR) -> Findings:
    area = call.pDstRange
    yield from range_has_usage("dstRange-13000", WRITE.buffer_usage, area)
    yield from is_multiple("pDstRange-13001", area.address, 4, show(area).address)
    yield from is_multiple("pDstRange-13002", area.size, 4, show(area).size)
    yield from flags_may_write(
        protected="commandBuffer-13003",
        unprotected="commandBuffer-13004",
        flags=call.dstFlags,
        shown=show(call).dstFlags,
    )


@checks
def update(call: vk.vkCmdUpdateMemoryKHR) -> Findings:
    area = call.pDstRange
    yield from range_has_usage("dstRange-13005", WRITE.buffer_usage, area)
    yield from is_multiple("pDstRange-13006", area.address, 4, show(area).address)
    yield from is_multiple("dataSize-13009", call.dataSize, 4, show(call).dataSize)
    if area.size > LARGEST_UPDATE:
        yield "pDstRange-13007", f"{show(area).size} is more than {LARGEST_UPDATE}"
    if call.dataSize > area.size:
        yield "dataSize-13008", f"{show(call).dataSize} is more than {show(area).size}"
    yield from flags_may_write(
        protected="commandBuffer-13010",
        unprotected="commandBuffer-13011",
        flags=call.dstFlags,
        shown=show(call).dstFlags,
    )
