"""Binding vertex and index buffers."""

from typing import NamedTuple

from ... import Findings, checks, show, vk
from ...knowledge.address_ranges import range_has_usage
from ...knowledge.comparisons import at_most, below, ends_within, needs
from ...knowledge.resources import has_memory, has_usage
from ...models.geometry_buffers import INDEX_SIZES

VERTICES = vk.VK_BUFFER_USAGE_VERTEX_BUFFER_BIT
IndexBinding = vk.vkCmdBindIndexBuffer | vk.vkCmdBindIndexBuffer2


class Range(NamedTuple):
    first_too_high: str
    past_end: str


RANGES = {
    vk.vkCmdBindVertexBuffers: Range(first_too_high="firstBinding-00624", past_end="firstBinding-00625"),
    vk.vkCmdBindVertexBuffers2: Range(first_too_high="firstBinding-03355", past_end="firstBinding-03356"),
    vk.vkCmdBindVertexBuffers3KHR: Range(first_too_high="firstBinding-13070", past_end="firstBinding-13071"),
}


class Buffers(NamedTuple):
    past_end: str
    unusable: str
    unbound: str
    null: str
    null_offset: str


BUFFERS = {
    vk.vkCmdBindVertexBuffers: Buffers(
        past_end="pOffsets-00626",
        unusable="pBuffers-00627",
        unbound="pBuffers-00628",
        null="pBuffers-04001",
        null_offset="pBuffers-04002",
    ),
    vk.vkCmdBindVertexBuffers2: Buffers(
        past_end="pOffsets-03357",
        unusable="pBuffers-03359",
        unbound="pBuffers-03360",
        null="pBuffers-04111",
        null_offset="pBuffers-04112",
    ),
}


@checks
def binding_range(
    call: vk.vkCmdBindVertexBuffers | vk.vkCmdBindVertexBuffers2 | vk.vkCmdBindVertexBuffers3KHR,
) -> Findings:
    first_too_high, past_end = RANGES[type(call)]
    shown, limit = show(call), "maxVertexInputBindings"
    yield from below(first_too_high, call.firstBinding, limit, shown.firstBinding)
    yield from ends_within(
        past_end, call.firstBinding + call.bindingCount, limit, shown.firstBinding, shown.bindingCount
    )


@checks
def vertex_buffers(call: vk.vkCmdBindVertexBuffers | vk.vkCmdBindVertexBuffers2) -> Findings:
    past_end, unusable, unbound, null, null_offset = BUFFERS[type(call)]
    offsets = call.pOffsets
    for i, buffer in enumerate(call.pBuffers):
        shown = show(call).pBuffers[i]
        if not buffer:
            yield from needs(null, True, "nullDescriptor", shown)
            if offsets[i]:
                yield null_offset, f"{show(call).pOffsets[i]} must be 0, as {shown!s} is VK_NULL_HANDLE"
            continue
        if offsets[i] >= buffer.size and (isinstance(call, vk.vkCmdBindVertexBuffers) or call.raw.pSizes):
            yield past_end, f"{show(call).pOffsets[i]} is not below the size of {buffer} ({buffer.size})"
        yield from has_usage(unusable, buffer, VERTICES, shown)
        yield from has_memory(unbound, buffer, shown)


@checks
def sizes(call: vk.vkCmdBindVertexBuffers2) -> Findings:
    for i, size in enumerate(call.pSizes):
        if size != vk.VK_WHOLE_SIZE and (buffer := call.pBuffers[i]) and call.pOffsets[i] + size > buffer.size:
            yield (
                "pSizes-03358",
                f"{show(call).pSizes[i]} plus {show(call).pOffsets[i]} exceeds the size of {buffer} ({buffer.size})",
            )


@checks
def strides(call: vk.vkCmdBindVertexBuffers2) -> Findings:
    for i, stride in enumerate(call.pStrides):
        yield from at_most("pStrides-03362", stride, "maxVertexInputBindingStride", show(call).pStrides[i])


@checks
def vertex_range(info: vk.VkBindVertexBuffer3InfoKHR) -> Findings:
    given, shown = info.addressRange, show(info).addressRange
    yield from needs("size-13072", given.size == 0, "nullDescriptor", shown.size)
    if given.address and not given.size:
        yield "addressRange-13075", f"{shown.address} must be 0, as the size is"
    yield from range_has_usage("addressRange-13074", VERTICES, given)
    if info.setStride:
        yield from at_most("setStride-13126", given.stride, "maxVertexInputBindingStride", shown.stride)
    elif given.stride:
        yield "setStride-13127", f"{shown.stride} must be 0, as setStride is VK_FALSE"


# Indices


@checks
def index_type(call: IndexBinding) -> Findings:
    if call.raw.indexType == vk.VK_INDEX_TYPE_NONE_KHR:
        yield "indexType-08786", f"{show(call).indexType} is not a type that an index buffer can have"
    bytewise = call.raw.indexType == vk.VK_INDEX_TYPE_UINT8
    yield from needs("indexType-08787", bytewise, "indexTypeUint8", show(call).indexType)


@checks
def index_buffer(call: IndexBinding) -> Findings:
    buffer, shown = call.buffer, show(call).buffer
    if not buffer:
        yield from needs("None-09493", True, "maintenance6", shown)
        if call.offset:
            yield "buffer-09494", f"{show(call).offset} must be 0, as buffer is VK_NULL_HANDLE"
        return
    yield from has_usage("buffer-08784", buffer, vk.VK_BUFFER_USAGE_INDEX_BUFFER_BIT, shown)
    yield from has_memory("buffer-08785", buffer, shown)
    if call.offset >= buffer.size:
        yield "offset-08782", f"{show(call).offset} is not below the size of {buffer} ({buffer.size})"
    size = INDEX_SIZES.get(call.indexType, 1)
    if (call.offset + buffer.memory_offset) & size - 1:
        yield (
            "offset-08783",
            f"{show(call).offset} plus the offset of {buffer} in its memory ({buffer.memory_offset}) is not a multiple "
            f"of the index size ({size})",
        )


@checks
def index_range(call: vk.vkCmdBindIndexBuffer2) -> Findings:
    buffer = call.buffer
    if not buffer or call.size == vk.VK_WHOLE_SIZE:
        return
    if call.offset + call.size > buffer.size:
        yield "size-08768", f"{show(call).size} plus {show(call).offset} exceeds the size of {buffer} ({buffer.size})"
    size = INDEX_SIZES.get(call.indexType, 1)
    if call.size & size - 1:
        yield "size-08767", f"{show(call).size} is not a multiple of the index size ({size})"
