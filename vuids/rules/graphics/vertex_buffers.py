"""Binding vertex and index buffers."""

from ... import Findings, checks, show, vk
from ...knowledge.addresses import buffer_at
from ...knowledge.comparisons import at_most, below, ends_within, needs
from ...knowledge.resources import about_usage, has_memory, has_usage
from ...models.geometry_buffers import INDEX_SIZES

VERTICES = vk.VK_BUFFER_USAGE_VERTEX_BUFFER_BIT
IndexBinding = vk.vkCmdBindIndexBuffer | vk.vkCmdBindIndexBuffer2

RANGES = {
    vk.vkCmdBindVertexBuffers: ("firstBinding-00624", "firstBinding-00625"),
    vk.vkCmdBindVertexBuffers2: ("firstBinding-03355", "firstBinding-03356"),
    vk.vkCmdBindVertexBuffers3KHR: ("firstBinding-13070", "firstBinding-13071"),
}
BUFFERS = {
    vk.vkCmdBindVertexBuffers: (
        "pOffsets-00626",
        "pBuffers-00627",
        "pBuffers-00628",
        "pBuffers-04001",
        "pBuffers-04002",
    ),
    vk.vkCmdBindVertexBuffers2: (
        "pOffsets-03357",
        "pBuffers-03359",
        "pBuffers-03360",
        "pBuffers-04111",
        "pBuffers-04112",
    ),
}


@checks
def binding_range(
    call: vk.vkCmdBindVertexBuffers | vk.vkCmdBindVertexBuffers2 | vk.vkCmdBindVertexBuffers3KHR,
) -> Findings:
    first, end = RANGES[type(call)]
    shown, limit = show(call), "maxVertexInputBindings"
    yield from below(first, call.firstBinding, limit, shown.firstBinding)
    yield from ends_within(end, call.firstBinding + call.bindingCount, limit, shown.firstBinding, shown.bindingCount)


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
    if (buffer := buffer_at(given.address, given.size, VERTICES)) and not buffer.usage & VERTICES:
        yield "addressRange-13074", f"{shown.address} lies in {buffer}, which {about_usage(buffer, VERTICES)}"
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
