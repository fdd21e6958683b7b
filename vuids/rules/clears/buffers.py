"""Fills and updates of buffers."""

from ... import Findings, checks, extensions, show, vk
from ...knowledge.comparisons import is_multiple, predates
from ...knowledge.operands import WRITE, buffer_is_usable, may_write
from ...knowledge.queue_families import only_transfers
from ...knowledge.resources import ends_inside, starts_inside

LARGEST_UPDATE = 65536


@checks
def fill(call: vk.vkCmdFillBuffer) -> Findings:
    buffer, offset, size, pool = call.dstBuffer, call.dstOffset, call.size, call.commandBuffer.pool
    yield from buffer_is_usable(
        memory="dstBuffer-00031", usage="dstBuffer-00029", direction=WRITE, buffer=buffer, shown=show(call).dstBuffer
    )
    yield from starts_inside("dstOffset-00024", buffer, offset, show(call).dstOffset)
    yield from is_multiple("dstOffset-00025", offset, 4, show(call).dstOffset)
    if size == 0:
        yield "size-00026", f"{show(call).size!s} must not be 0"
    if size != vk.VK_WHOLE_SIZE:
        yield from ends_inside("size-00027", buffer, offset, size, show(call).size)
        yield from is_multiple("size-00028", size, 4, show(call).size)
    if only_transfers(pool) and predates(extensions.VK_KHR_maintenance1):
        yield "apiVersion-07894", f"{pool} has neither graphics nor compute, so a fill needs VK_KHR_maintenance1"
    yield from may_write(protected="commandBuffer-01811", unprotected="commandBuffer-01812", resource=buffer)


@checks
def update(call: vk.vkCmdUpdateBuffer) -> Findings:
    buffer, offset, size = call.dstBuffer, call.dstOffset, call.dataSize
    yield from buffer_is_usable(
        memory="dstBuffer-00035", usage="dstBuffer-00034", direction=WRITE, buffer=buffer, shown=show(call).dstBuffer
    )
    yield from starts_inside("dstOffset-00032", buffer, offset, show(call).dstOffset)
    yield from ends_inside("dataSize-00033", buffer, offset, size, show(call).dataSize)
    yield from is_multiple("dstOffset-00036", offset, 4, show(call).dstOffset)
    yield from is_multiple("dataSize-00038", size, 4, show(call).dataSize)
    if size > LARGEST_UPDATE:
        yield "dataSize-00037", f"{show(call).dataSize} is more than {LARGEST_UPDATE}"
    yield from may_write(protected="commandBuffer-01813", unprotected="commandBuffer-01814", resource=buffer)
