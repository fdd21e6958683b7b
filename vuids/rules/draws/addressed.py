"""Indices, parameters and counts that are given by device address."""

from ... import Findings, checks, limits, show, vk
from ...knowledge.address_flags import describe_range, statements
from ...knowledge.address_ranges import range_has_usage
from ...knowledge.addresses import buffer_at
from ...knowledge.comparisons import is_multiple, needs
from ...knowledge.protection import is_unprotected
from ...knowledge.work import COUNT_SIZE, DISPATCH_SIZE, DRAW_SIZE, INDEXED_SIZE
from ...models.geometry_buffers import INDEX_SIZES
from .indirect import INDIRECT, may_count

Parameters = vk.VkDrawIndirect2InfoKHR | vk.VkDrawIndirectCount2InfoKHR | vk.VkDispatchIndirect2InfoKHR

ADDRESS_FLAGS = statements("addressRange", "addressFlags")
COUNT_FLAGS = statements("countAddressRange", "countAddressFlags")
UNPROTECTED = {
    vk.vkCmdDispatchIndirect2KHR: "commandBuffer-13049",
    vk.vkCmdDrawIndirect2KHR: "commandBuffer-13057",
    vk.vkCmdDrawIndirectCount2KHR: "commandBuffer-13058",
    vk.vkCmdDrawIndexedIndirect2KHR: "commandBuffer-13059",
    vk.vkCmdDrawIndexedIndirectCount2KHR: "commandBuffer-13060",
    vk.vkCmdDrawMeshTasksIndirect2EXT: "commandBuffer-13067",
    vk.vkCmdDrawMeshTasksIndirectCount2EXT: "commandBuffer-13068",
}
COUNTING = {
    vk.vkCmdDrawIndirectCount2KHR: "drawIndirectCount-13119",
    vk.vkCmdDrawIndexedIndirectCount2KHR: "drawIndirectCount-13120",
    vk.vkCmdDrawMeshTasksIndirectCount2EXT: "drawIndirectCount-13069",
}


def has_size(
    identifier: str, given: vk.VkDeviceAddressRangeKHR | vk.VkStridedDeviceAddressRangeKHR, size: int
) -> Findings:
    if given.size < size:
        yield identifier, f"{show(given).size} is less than the {size} bytes that are read"


@checks
def flags(info: Parameters | vk.VkBindIndexBuffer3InfoKHR | vk.VkConditionalRenderingBeginInfo2EXT) -> Findings:
    yield from describe_range(ADDRESS_FLAGS, info.addressRange.address, info.addressFlags, show(info).addressFlags)


@checks
def indices(info: vk.VkBindIndexBuffer3InfoKHR) -> Findings:
    given, shown = info.addressRange, show(info).addressRange
    yield from needs("None-13055", given.size == 0, "nullDescriptor", shown.size)
    if given.address and not given.size:
        yield "addressRange-13056", f"{shown.address} must be 0, as the size is"
    yield from range_has_usage("addressRange-13051", vk.VK_BUFFER_USAGE_INDEX_BUFFER_BIT, given)
    if info.raw.indexType == vk.VK_INDEX_TYPE_NONE_KHR:
        yield "indexType-13053", f"{show(info).indexType} is not a type that an index buffer can have"
    bytewise = info.raw.indexType == vk.VK_INDEX_TYPE_UINT8
    yield from needs("indexType-13054", bytewise, "indexTypeUint8", show(info).indexType)
    yield from is_multiple("addressRange-13052", given.address, INDEX_SIZES.get(info.indexType, 1), shown.address)


@checks
def parameters(info: Parameters) -> Findings:
    given, shown = info.addressRange, show(info).addressRange
    yield from is_multiple("addressRange-13109", given.address, 4, shown.address)
    buffer = buffer_at(given.address, given.size, INDIRECT)
    if buffer and buffer.protected and not limits.protectedNoFault:
        yield "protectedNoFault-13108", f"{shown.address} is in {buffer}, which is protected"
    else:  # a protected buffer cannot have this usage
        yield from range_has_usage("addressRange-13107", INDIRECT, given)


@checks
def count(info: vk.VkDrawIndirectCount2InfoKHR) -> Findings:
    given, shown = info.countAddressRange, show(info)
    yield from describe_range(COUNT_FLAGS, given.address, info.countAddressFlags, shown.countAddressFlags)
    yield from range_has_usage("countAddressRange-13114", INDIRECT, given)
    yield from is_multiple("countAddressRange-13115", given.address, 4, shown.countAddressRange.address)
    yield from has_size("countAddressRange-13117", given, COUNT_SIZE)


@checks
def command_buffer(
    call: vk.vkCmdDispatchIndirect2KHR
    | vk.vkCmdDrawIndirect2KHR
    | vk.vkCmdDrawIndirectCount2KHR
    | vk.vkCmdDrawIndexedIndirect2KHR
    | vk.vkCmdDrawIndexedIndirectCount2KHR
    | vk.vkCmdDrawMeshTasksIndirect2EXT
    | vk.vkCmdDrawMeshTasksIndirectCount2EXT,
) -> Findings:
    yield from is_unprotected(UNPROTECTED[type(call)], call.commandBuffer)


@checks
def counting(
    call: vk.vkCmdDrawIndirectCount2KHR | vk.vkCmdDrawIndexedIndirectCount2KHR | vk.vkCmdDrawMeshTasksIndirectCount2EXT,
) -> Findings:
    yield from may_count(COUNTING[type(call)])


@checks
def records(
    call: vk.vkCmdDrawIndirect2KHR
    | vk.vkCmdDrawIndexedIndirect2KHR
    | vk.vkCmdDrawIndirectCount2KHR
    | vk.vkCmdDrawIndexedIndirectCount2KHR,
) -> Findings:
    info = call.pInfo
    is_indexed = isinstance(call, vk.vkCmdDrawIndexedIndirect2KHR | vk.vkCmdDrawIndexedIndirectCount2KHR)
    given, size = info.addressRange, INDEXED_SIZE if is_indexed else DRAW_SIZE
    draws = info.drawCount if isinstance(info, vk.VkDrawIndirect2InfoKHR) else info.maxDrawCount
    if draws:
        yield from has_size("pInfo-13110", given, (draws - 1) * given.stride + size)
    if draws > 1 and not given.stride:
        yield "pInfo-13111", f"{show(given).stride!s} is 0, but there are up to {draws} draws"
    if 0 < given.stride < size:
        yield "pInfo-13112", f"{show(given).stride} is less than the size of one draw ({size})"
    yield from is_multiple("pInfo-13113", given.stride, 4, show(given).stride)


@checks
def dispatch_record(call: vk.vkCmdDispatchIndirect2KHR) -> Findings:
    yield from has_size("pInfo-13050", call.pInfo.addressRange, DISPATCH_SIZE)


@checks
def counter(call: vk.vkCmdDrawIndirectByteCount2EXT) -> Findings:
    given = call.pCounterInfo.addressRange
    yield from range_has_usage("pInfo-13061", INDIRECT, given)
    yield from is_multiple("pInfo-13062", given.address, 4, show(given).address)
