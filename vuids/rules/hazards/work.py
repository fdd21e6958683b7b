"""Logs a draw or a dispatch: what it fetches, what its shaders touch, and what it does to the attachments."""

from ... import tracks, vk
from ...knowledge.bound import FRAGMENT, bit, is_dynamic_now, is_set, rasterizes, value
from ...knowledge.digests import mixed
from ...knowledge.work import Draw, FixedCountDraw, IndexedDraw, VertexDraw
from ...models.used_descriptors import Run, point_of, program_at, sets_in_use, slots_at
from ...state.bound import Bound
from ...state.command_buffers import Recording
from ...state.hazards import Log
from .attachments import MOST_COLORS, TESTS_DEPTH, TESTS_STENCIL, WRITES_DEPTH, WRITES_STENCIL, draw_to
from .descriptors import key_of_sets, use_descriptors
from .fetches import Parameterized, read_indices, read_vertices
from .log import begin_command, is_new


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
    return isinstance(call, FixedCountDraw) and not call.drawCount


def _colors_written(bound: Bound) -> int:
    pipeline, masks = bound.graphics.pipeline, vk.VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT
    if not bound.graphics.stages & FRAGMENT or (is_dynamic_now(bound, masks) and not is_set(bound, masks)):
        return 0
    output = pipeline.state.output if pipeline and not is_dynamic_now(bound, masks) else bound.output
    written = 0
    for index in range(min(len(output.write_masks), MOST_COLORS)):
        written |= bit(index) if output.write_masks[index] else 0
    if is_dynamic_now(bound, vk.VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT):
        return written & value(bound, vk.VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT)
    return written & ~pipeline.state.output.writes_disabled if pipeline else written


def _colors_mapped(recording: Recording) -> int:
    """Those that dynamic rendering has not taken from the shader's outputs."""
    mapped = (1 << MOST_COLORS) - 1
    for index, location in enumerate(recording.rendering.remapping.locations):
        if location == vk.VK_ATTACHMENT_UNUSED:
            mapped &= ~bit(index)
    return mapped


def _drawn(recording: Recording) -> int:
    bound = recording.bound
    if not rasterizes(bound):
        return 0
    drawn = _colors_written(bound) & _colors_mapped(recording)
    if value(bound, vk.VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE):
        drawn |= TESTS_DEPTH
    if value(bound, vk.VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE):
        drawn |= TESTS_DEPTH | (WRITES_DEPTH if value(bound, vk.VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE) else 0)
    if value(bound, vk.VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE):
        faces = value(bound, vk.VK_DYNAMIC_STATE_STENCIL_OP) & value(bound, vk.VK_DYNAMIC_STATE_STENCIL_WRITE_MASK)
        drawn |= TESTS_STENCIL | (WRITES_STENCIL if faces else 0)
    return drawn


def _run(log: Log, bound: Bound, point: int, fetches: bool, is_indexed: bool, first: int, count: int) -> None:
    program, slots = program_at(point), slots_at(point)
    if not program:
        return
    of_shaders, numbers = sets_in_use(program, slots)
    of_descriptors = key_of_sets(of_shaders, slots, numbers)
    key = mixed(mixed(of_descriptors, first * 2 + is_indexed), count)
    if key == log.repeat:
        return
    if fetches:
        read_vertices(log, bound, first, 0 if is_indexed else count)
    if is_indexed:
        read_indices(log, bound, first, count)
    writes = is_new(log, of_descriptors) and use_descriptors(log, program, slots, numbers)
    log.repeat = 0 if writes else key


def _kind_of(call: Run) -> tuple[bool, bool, bool]:
    return isinstance(call, Draw), isinstance(call, VertexDraw), isinstance(call, IndexedDraw)


def _has_begun(call: Run) -> bool:
    """By logging its parameters."""
    return isinstance(call, Parameterized)


def _log_work(call: Run, recording: Recording) -> None:
    (draws, fetches, is_indexed), (first, count) = _kind_of(call), _counted(call)
    if not _has_begun(call):
        begin_command(recording.log)
    _run(recording.log, recording.bound, point_of(call), fetches, is_indexed, first, count)
    if draws and recording.in_render_pass and recording.bound.graphics.is_known:
        draw_to(recording.log, recording.rendering, _drawn(recording))


@tracks
def worked(call: Run) -> None:
    if call.commandBuffer.recording.log.is_on and not _is_empty(call):
        _log_work(call, call.commandBuffer.recording)
