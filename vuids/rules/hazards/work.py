"""The accesses of draws and dispatches: their parameters, vertices and indices, descriptors, and attachments."""

from ... import tracks, vk
from ...api.containers import List
from ...knowledge import descriptor_kinds as kinds
from ...knowledge.bound import FRAGMENT, bit, fetches_of, is_dynamic, is_set, rasterizes, value
from ...knowledge.fetches import buffer_of, stride_of
from ...knowledge.spans import part_in
from ...knowledge.work import Draw, IndexedDraw, VertexDraw
from ...models.bound_sets import contents_of
from ...models.spirv.index import mixed
from ...models.used_descriptors import (
    Run,
    Used,
    dynamic_offset,
    is_usable,
    point_of,
    program_at,
    sets_in_use,
    slots_at,
    used_descriptors,
    view_in,
)
from ...state import Buffer, BufferView, CommandBuffer, shaders
from ...state.bound import Bound
from ...state.bound_sets import BoundSet
from ...state.hazards import ATTACHMENT, QUIET, VAGUE, WRITES, Log, VertexSource
from .attachments import MOST_COLORS, TESTS_DEPTH, TESTS_STENCIL, WRITES_DEPTH, WRITES_STENCIL, draw_to
from .log import Use, begin_command, log_of, touch_bytes, touch_part

WHOLE = vk.VK_WHOLE_SIZE
MOST_BINDINGS = 64
PARAMETERS = Use(vk.VK_PIPELINE_STAGE_2_DRAW_INDIRECT_BIT, vk.VK_ACCESS_2_INDIRECT_COMMAND_READ_BIT)
INDICES = Use(vk.VK_PIPELINE_STAGE_2_INDEX_INPUT_BIT, vk.VK_ACCESS_2_INDEX_READ_BIT)
VERTICES = Use(vk.VK_PIPELINE_STAGE_2_VERTEX_ATTRIBUTE_INPUT_BIT, vk.VK_ACCESS_2_VERTEX_ATTRIBUTE_READ_BIT)
PREDICATE = Use(vk.VK_PIPELINE_STAGE_2_CONDITIONAL_RENDERING_BIT_EXT, vk.VK_ACCESS_2_CONDITIONAL_RENDERING_READ_BIT_EXT)

_STAGES = {
    vk.VK_SHADER_STAGE_VERTEX_BIT: vk.VK_PIPELINE_STAGE_2_VERTEX_SHADER_BIT,
    vk.VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT: vk.VK_PIPELINE_STAGE_2_TESSELLATION_CONTROL_SHADER_BIT,
    vk.VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT: vk.VK_PIPELINE_STAGE_2_TESSELLATION_EVALUATION_SHADER_BIT,
    vk.VK_SHADER_STAGE_GEOMETRY_BIT: vk.VK_PIPELINE_STAGE_2_GEOMETRY_SHADER_BIT,
    vk.VK_SHADER_STAGE_FRAGMENT_BIT: vk.VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT,
    vk.VK_SHADER_STAGE_COMPUTE_BIT: vk.VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT,
    vk.VK_SHADER_STAGE_TASK_BIT_EXT: vk.VK_PIPELINE_STAGE_2_TASK_SHADER_BIT_EXT,
    vk.VK_SHADER_STAGE_MESH_BIT_EXT: vk.VK_PIPELINE_STAGE_2_MESH_SHADER_BIT_EXT,
    vk.VK_SHADER_STAGE_RAYGEN_BIT_KHR: vk.VK_PIPELINE_STAGE_2_RAY_TRACING_SHADER_BIT_KHR,
}
# By the type that a shader declares.
_READS = {
    kinds.UNIFORM: vk.VK_ACCESS_2_UNIFORM_READ_BIT,
    kinds.INPUT_ATTACHMENT: vk.VK_ACCESS_2_INPUT_ATTACHMENT_READ_BIT,
    **dict.fromkeys(
        (kinds.COMBINED, kinds.SAMPLED_IMAGE, kinds.UNIFORM_TEXELS), vk.VK_ACCESS_2_SHADER_SAMPLED_READ_BIT
    ),
    **dict.fromkeys((kinds.STORAGE, kinds.STORAGE_IMAGE, kinds.STORAGE_TEXELS), vk.VK_ACCESS_2_SHADER_STORAGE_READ_BIT),
}

Indirect = vk.vkCmdDrawIndirect | vk.vkCmdDrawIndexedIndirect | vk.vkCmdDrawMeshTasksIndirectEXT
Counted = vk.vkCmdDrawIndirectCount | vk.vkCmdDrawIndexedIndirectCount | vk.vkCmdDrawMeshTasksIndirectCountEXT
_PARAMETER_SIZES = {
    **dict.fromkeys((vk.vkCmdDrawIndirect, vk.vkCmdDrawIndirectCount), 16),
    **dict.fromkeys((vk.vkCmdDrawIndexedIndirect, vk.vkCmdDrawIndexedIndirectCount), 20),
    **dict.fromkeys((vk.vkCmdDrawMeshTasksIndirectEXT, vk.vkCmdDrawMeshTasksIndirectCountEXT), 12),
}


def _somewhere(use: Use) -> Use:
    """For a range that is usually far wider than what is read of it."""
    return Use(use.stages, use.accesses, VAGUE | QUIET)


# Parameters


@tracks
def parameters_read(call: Indirect) -> None:
    if (log := log_of(call.commandBuffer)) and call.drawCount:
        size = _PARAMETER_SIZES[type(call)]
        use = _somewhere(PARAMETERS) if call.drawCount > 1 and call.stride > size else PARAMETERS
        touch_bytes(log, use, call.buffer, call.offset, call.stride * (call.drawCount - 1) + size)


@tracks
def count_read(call: Counted) -> None:
    if log := log_of(call.commandBuffer):
        size = call.stride * (call.maxDrawCount - 1) + _PARAMETER_SIZES[type(call)]
        touch_bytes(log, PARAMETERS, call.countBuffer, call.countBufferOffset, 4)
        touch_bytes(log, _somewhere(PARAMETERS), call.buffer, call.offset, size if call.maxDrawCount else 0)


@tracks
def groups_read(call: vk.vkCmdDispatchIndirect) -> None:
    if log := log_of(call.commandBuffer):
        touch_bytes(log, PARAMETERS, call.buffer, call.offset, 12)


@tracks
def predicate_read(call: vk.vkCmdBeginConditionalRenderingEXT) -> None:
    if log := log_of(call.commandBuffer):
        touch_bytes(log, PREDICATE, call.pConditionalRenderingBegin.buffer, call.pConditionalRenderingBegin.offset, 4)


# Vertices and indices


@tracks
def vertices_bound(call: vk.vkCmdBindVertexBuffers | vk.vkCmdBindVertexBuffers2) -> None:
    if log := log_of(call.commandBuffer):
        end = min(call.firstBinding + call.bindingCount, MOST_BINDINGS)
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


def _counted(call: Run) -> tuple[int, int]:
    """The first vertex or index, and their number; 0 if the host does not know."""
    if isinstance(call, vk.vkCmdDraw):
        return call.firstVertex, call.vertexCount
    if isinstance(call, vk.vkCmdDrawIndexed):
        return call.firstIndex, call.indexCount
    return 0, 0


def _is_empty(call: Run) -> bool:
    if isinstance(call, vk.vkCmdDraw | vk.vkCmdDrawIndexed):
        return not call.instanceCount or not _counted(call)[1]
    if isinstance(call, vk.vkCmdDispatch | vk.vkCmdDispatchBase | vk.vkCmdDrawMeshTasksEXT):
        return not (call.groupCountX and call.groupCountY and call.groupCountZ)
    return isinstance(call, Indirect) and not call.drawCount


def _touch_source(log: Log, use: Use, source: VertexSource, offset: int, size: int) -> None:
    thing = source.buffer
    if thing and (buffer := thing.to(Buffer)):
        touch_bytes(log, use, buffer, source.start + offset, size)


def _read_vertices(log: Log, bound: Bound, first: int, count: int) -> None:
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


def _read_indices(log: Log, bound: Bound, first: int, count: int) -> None:
    size = bound.indices.index_size & 0xF
    if count:
        _touch_source(log, INDICES, log.indices, first * size, count * size)
    elif size:
        _touch_source(log, _somewhere(INDICES), log.indices, 0, bound.indices.size)


# Descriptors


def _touch_descriptor(log: Log, use: Use, used: Used) -> None:
    resource = used.descriptor.resource
    if not resource:
        return
    if buffer := resource.to(Buffer):
        touch_bytes(log, use, buffer, used.descriptor.detail + dynamic_offset(used), used.descriptor.extent or WHOLE)
    elif texels := resource.to(BufferView):
        basis = texels.basis
        if basis and (viewed := basis.to(Buffer)):
            touch_bytes(log, use, viewed, texels.offset, texels.size)
    elif view := view_in(used):
        touch_part(log, use, view.image, part_in(view, view.aspects))


def _use_descriptor(log: Log, used: Used) -> bool:
    """Returns whether it is written. Atomics do not race with each other, so their reads are left out."""
    stage, read = _STAGES.get(used.shader.stage, 0), _READS.get(used.variable.type, 0)
    if not stage or not read or not is_usable(used):
        return False
    writes = used.uses & shaders.WRITTEN != 0
    if used.uses & shaders.READ and not used.uses & shaders.ATOMIC:
        _touch_descriptor(
            log, Use(stage, read, ATTACHMENT if used.variable.type == kinds.INPUT_ATTACHMENT else VAGUE), used
        )
    if writes:
        _touch_descriptor(log, Use(stage, vk.VK_ACCESS_2_SHADER_STORAGE_WRITE_BIT, VAGUE | WRITES), used)
    return writes


def _key_of_sets(key: int, slots: List[BoundSet], numbers: int) -> int:
    for number in range(min(len(slots), numbers.bit_length())):
        if numbers & bit(number) and (contents := contents_of(slots[number])):
            key = mixed(key, contents.version)
            for offset in slots[number].offsets:
                key = mixed(key, offset)
    return key


# Attachments


def _colors_written(bound: Bound) -> int:
    pipeline, masks = bound.graphics.pipeline, vk.VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT
    if not bound.graphics.stages & FRAGMENT or (is_dynamic(bound, masks) and not is_set(bound, masks)):
        return 0
    output = pipeline.state.output if pipeline and not is_dynamic(bound, masks) else bound.output
    written = 0
    for index in range(min(len(output.write_masks), MOST_COLORS)):
        written |= bit(index) if output.write_masks[index] else 0
    if is_dynamic(bound, vk.VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT):
        return written & value(bound, vk.VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT)
    return written & ~pipeline.state.output.writes_disabled if pipeline else written


def _drawn(bound: Bound) -> int:
    if not rasterizes(bound):
        return 0
    drawn = _colors_written(bound)
    if value(bound, vk.VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE):
        drawn |= TESTS_DEPTH | (WRITES_DEPTH if value(bound, vk.VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE) else 0)
    if value(bound, vk.VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE):
        faces = value(bound, vk.VK_DYNAMIC_STATE_STENCIL_OP) & value(bound, vk.VK_DYNAMIC_STATE_STENCIL_WRITE_MASK)
        drawn |= TESTS_STENCIL | (WRITES_STENCIL if faces else 0)
    return drawn


# All together


def _run(
    commands: CommandBuffer, log: Log, point: int, fetches: bool, is_indexed: bool, first: int, count: int
) -> None:
    """Work that only reads what the last has read, with nothing between them, adds nothing."""
    program, slots, bound = program_at(point), slots_at(point), commands.recording.bound
    if not program:
        return
    key, numbers = sets_in_use(program, slots)
    key = mixed(mixed(_key_of_sets(key, slots, numbers), first * 2 + is_indexed), count)
    if key == log.repeat:
        return
    if fetches:
        _read_vertices(log, bound, first, 0 if is_indexed else count)
    if is_indexed:
        _read_indices(log, bound, first, count)
    writes = False
    for used in used_descriptors(program, slots, numbers):
        writes |= _use_descriptor(log, used)
    log.repeat = 0 if writes else key


def _kind_of(call: Run) -> tuple[bool, bool, bool]:
    return isinstance(call, Draw), isinstance(call, VertexDraw), isinstance(call, IndexedDraw)


def _log_work(call: Run, log: Log) -> None:
    recording = call.commandBuffer.recording
    (draws, fetches, is_indexed), (first, count) = _kind_of(call), _counted(call)
    if draws and recording.in_render_pass and recording.bound.graphics.is_known:
        draw_to(log, recording.rendering, _drawn(recording.bound))
    _run(call.commandBuffer, log, point_of(call), fetches, is_indexed, first, count)


@tracks
def worked(call: Run) -> None:
    """The parameters of an indirect command are logged above, and have begun it."""
    log = call.commandBuffer.recording.log
    if log.is_on and not _is_empty(call):
        if not _is_indirect(call):
            begin_command(log)
        _log_work(call, log)


def _is_indirect(call: Run) -> bool:
    return isinstance(call, Indirect | Counted | vk.vkCmdDispatchIndirect)
