"""The vertex and index buffers that a command buffer has bound."""

from .. import current, tracks, vk
from ..api.lifetime import lookup
from ..knowledge.bound import MASK_BITS, bit
from ..knowledge.dynamic_states import include
from ..knowledge.fetches import measure
from ..state import Buffer
from ..state.bound import Bound, IndexBuffer, VertexBuffer

INDEX_SIZES = {vk.VK_INDEX_TYPE_UINT8: 1, vk.VK_INDEX_TYPE_UINT16: 2, vk.VK_INDEX_TYPE_UINT32: 4}


def _buffer(handle: int) -> Buffer | None:
    found = lookup("VkBuffer", handle)
    return found.to(Buffer) if found else None


def _size(buffer: Buffer | None, offset: int, size: int) -> int:
    """A buffer that is not known has no end."""
    return max(buffer.size - offset, 0) if buffer and size == vk.VK_WHOLE_SIZE else size


def _slot(bound: Bound, binding: int) -> VertexBuffer:
    if binding >= len(bound.vertex_buffers):
        bound.vertex_buffers.resize(binding + 1)
    slot = bound.vertex_buffers[binding]
    slot.is_bound = True
    return slot


def _count(call: vk.vkCmdBindVertexBuffers | vk.vkCmdBindVertexBuffers2 | vk.vkCmdBindVertexBuffers3KHR) -> int:
    """Bindings that a mask has no bit for are not followed."""
    return max(min(call.bindingCount, MASK_BITS - call.firstBinding), 0)


@tracks
def vertex_buffers(call: vk.vkCmdBindVertexBuffers | vk.vkCmdBindVertexBuffers2) -> None:
    bound = call.commandBuffer.recording.bound
    for index in range(_count(call)):
        handle, offset, size = call.pBuffers.raw[index], call.pOffsets[index], vk.VK_WHOLE_SIZE
        slot, buffer = _slot(bound, call.firstBinding + index), _buffer(handle)
        if isinstance(call, vk.vkCmdBindVertexBuffers2):
            size = call.pSizes[index] if call.raw.pSizes else size
            if call.raw.pStrides:
                slot.stride, slot.is_addressed = call.pStrides[index], False
                bound.strides |= bit(call.firstBinding + index)
        slot.is_null, slot.size = not handle, _size(buffer, offset, size)
        slot.start = offset + buffer.memory_offset if buffer else 0
    measure(bound)


@tracks
def vertex_ranges(call: vk.vkCmdBindVertexBuffers3KHR) -> None:
    bound = call.commandBuffer.recording.bound
    for index in range(_count(call)):
        slot, info = _slot(bound, call.firstBinding + index), call.pBindingInfos[index]
        slot.start, slot.size = info.addressRange.address, info.addressRange.size
        slot.is_null = not slot.size
        if info.setStride:
            slot.stride, slot.is_addressed = info.addressRange.stride, True
            bound.strides |= bit(call.firstBinding + index)
            include(bound.since_bind, vk.VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE)
    measure(bound)


def _keep_indices(kept: IndexBuffer, index_type: int, size: int, is_null: bool) -> None:
    kept.index_size, kept.size, kept.is_null = INDEX_SIZES.get(index_type, 1), size, is_null
    kept.restart_index, kept.site = 0, current.site


@tracks
def index_buffer(call: vk.vkCmdBindIndexBuffer | vk.vkCmdBindIndexBuffer2) -> None:
    size = call.size if isinstance(call, vk.vkCmdBindIndexBuffer2) else vk.VK_WHOLE_SIZE
    size = _size(_buffer(call.raw.buffer), call.offset, size)
    _keep_indices(call.commandBuffer.recording.bound.indices, call.raw.indexType, size, not call.raw.buffer)


@tracks
def index_range(call: vk.vkCmdBindIndexBuffer3KHR) -> None:
    size = call.pInfo.addressRange.size
    _keep_indices(call.commandBuffer.recording.bound.indices, call.pInfo.raw.indexType, size, not size)


@tracks
def restart_index(call: vk.vkCmdSetPrimitiveRestartIndexEXT) -> None:
    call.commandBuffer.recording.bound.indices.restart_index = call.primitiveRestartIndex
