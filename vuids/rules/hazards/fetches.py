"""What the fixed functions read from buffers: parameters, predicates, vertices and indices."""

from ... import tracks, vk
from ...knowledge.bound import MASK_BITS, bit, fetches_of
from ...knowledge.fetches import buffer_of, stride_of
from ...knowledge.work import COUNT_SIZE, DISPATCH_SIZE, RECORD_SIZES, FixedCountDraw, StoredCountDraw
from ...state import Buffer
from ...state.bound import Bound
from ...state.hazards import QUIET, VAGUE, Log, VertexSource
from .log import Use, log_of, touch_bytes, touch_bytes_once

PARAMETERS = Use(vk.VK_PIPELINE_STAGE_2_DRAW_INDIRECT_BIT, vk.VK_ACCESS_2_INDIRECT_COMMAND_READ_BIT)
INDICES = Use(vk.VK_PIPELINE_STAGE_2_INDEX_INPUT_BIT, vk.VK_ACCESS_2_INDEX_READ_BIT)
VERTICES = Use(vk.VK_PIPELINE_STAGE_2_VERTEX_ATTRIBUTE_INPUT_BIT, vk.VK_ACCESS_2_VERTEX_ATTRIBUTE_READ_BIT)
PREDICATE = Use(vk.VK_PIPELINE_STAGE_2_CONDITIONAL_RENDERING_BIT_EXT, vk.VK_ACCESS_2_CONDITIONAL_RENDERING_READ_BIT_EXT)
COUNTER = Use(PARAMETERS.stages, PARAMETERS.accesses | vk.VK_ACCESS_2_TRANSFORM_FEEDBACK_COUNTER_READ_BIT_EXT)

Parameterized = FixedCountDraw | StoredCountDraw | vk.vkCmdDispatchIndirect | vk.vkCmdDrawIndirectByteCountEXT


def _somewhere(use: Use) -> Use:
    """For a range that is usually far wider than what is read of it."""
    return Use(use.stages, use.accesses, VAGUE | QUIET)


# Parameters


@tracks
def parameters_read(call: FixedCountDraw) -> None:
    if (log := log_of(call.commandBuffer)) and call.drawCount:
        size = RECORD_SIZES[type(call)]
        use = _somewhere(PARAMETERS) if call.drawCount > 1 and call.stride > size else PARAMETERS
        touch_bytes(log, use, call.buffer, call.offset, call.stride * (call.drawCount - 1) + size)


@tracks
def count_read(call: StoredCountDraw) -> None:
    if log := log_of(call.commandBuffer):
        size = call.stride * (call.maxDrawCount - 1) + RECORD_SIZES[type(call)]
        touch_bytes(log, PARAMETERS, call.countBuffer, call.countBufferOffset, COUNT_SIZE)
        touch_bytes(log, _somewhere(PARAMETERS), call.buffer, call.offset, size if call.maxDrawCount else 0)


@tracks
def groups_read(call: vk.vkCmdDispatchIndirect) -> None:
    if log := log_of(call.commandBuffer):
        touch_bytes(log, PARAMETERS, call.buffer, call.offset, DISPATCH_SIZE)


@tracks
def counter_read(call: vk.vkCmdDrawIndirectByteCountEXT) -> None:
    if log := log_of(call.commandBuffer):
        touch_bytes(log, COUNTER, call.counterBuffer, call.counterBufferOffset, 4)


@tracks
def predicate_read(call: vk.vkCmdBeginConditionalRenderingEXT) -> None:
    if log := log_of(call.commandBuffer):
        touch_bytes(log, PREDICATE, call.pConditionalRenderingBegin.buffer, call.pConditionalRenderingBegin.offset, 4)


# Vertices and indices


@tracks
def vertices_bound(call: vk.vkCmdBindVertexBuffers | vk.vkCmdBindVertexBuffers2) -> None:
    if log := log_of(call.commandBuffer):
        end = min(call.firstBinding + call.bindingCount, MASK_BITS)
        if len(log.vertices) < end:
            log.vertices.resize(end)
        for binding in range(call.firstBinding, end):
            source, index = log.vertices[binding], binding - call.firstBinding
            source.buffer, source.start = call.pBuffers[index], call.pOffsets[index]
        log.repeat = 0


@tracks
def indices_bound(call: vk.vkCmdBindIndexBuffer | vk.vkCmdBindIndexBuffer2) -> None:
    if log := log_of(call.commandBuffer):
        log.indices.buffer, log.indices.start, log.repeat = call.buffer, call.offset, 0


@tracks
def vertex_addresses_bound(call: vk.vkCmdBindVertexBuffers3KHR) -> None:
    call.commandBuffer.recording.log.vertices.clear()


@tracks
def index_address_bound(call: vk.vkCmdBindIndexBuffer3KHR) -> None:
    call.commandBuffer.recording.log.indices.buffer = None


def _touch_source(log: Log, use: Use, source: VertexSource, offset: int, size: int) -> None:
    thing = source.buffer
    if thing and (buffer := thing.to(Buffer)):
        touch_bytes_once(log, use, buffer, source.start + offset, size)


def read_vertices(log: Log, bound: Bound, first: int, count: int) -> None:
    """Once for each binding, as if its first attribute stood for all."""
    done = 0
    for fetch in fetches_of(bound):
        buffer = buffer_of(bound, fetch)
        if buffer and fetch.binding < len(log.vertices) and not done & bit(fetch.binding):
            done |= bit(fetch.binding)
            source, stride = log.vertices[fetch.binding], stride_of(bound, fetch, buffer) & 0xFFFFFFFF
            if count and stride and fetch.by_vertex:
                use, size = Use(VERTICES.stages, VERTICES.accesses, VAGUE), stride * (count - 1) + fetch.size
                _touch_source(log, use, source, stride * first + fetch.offset, size)
            else:
                _touch_source(log, _somewhere(VERTICES), source, 0, buffer.size)


def read_indices(log: Log, bound: Bound, first: int, count: int) -> None:
    size = bound.indices.index_size & 0xF
    if count:
        _touch_source(log, INDICES, log.indices, first * size, count * size)
    elif size:
        _touch_source(log, _somewhere(INDICES), log.indices, 0, bound.indices.size)
