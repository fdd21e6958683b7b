"""Logs pipeline barriers and events."""

from ... import tracks, vk
from ...knowledge.barriers import (
    Barrier,
    Barrier2,
    BufferBarrier,
    ImageBarrier,
    OldCommand,
    destination_is_elsewhere,
    source_is_elsewhere,
    source_stages,
)
from ...knowledge.spans import part_of, spans
from ...knowledge.stages import ALL_COMMANDS
from ...state import CommandBuffer
from ...state.hazards import (
    EVERYWHERE,
    IN_SUBPASS,
    NEW_DEPENDENCY,
    RESET_EVENT,
    SET_EVENT,
    TRANSITION,
    WAIT_EVENT,
    WRITES,
    Log,
)
from .log import Masks, Use, add, add_barrier, log_of, touch_part
from .scopes import ALL_ACCESSES, IN_BARRIER

TRANSITIONING = Use(IN_BARRIER, 0, WRITES | TRANSITION)
FULL = Masks(ALL_COMMANDS, ALL_ACCESSES, ALL_COMMANDS, ALL_ACCESSES)


def _old_masks(call: OldCommand, barrier: Barrier) -> Masks:
    return Masks(call.srcStageMask, barrier.srcAccessMask, call.dstStageMask, barrier.dstAccessMask)


def _new_masks(barrier: Barrier2) -> Masks:
    return Masks(barrier.srcStageMask, barrier.srcAccessMask, barrier.dstStageMask, barrier.dstAccessMask)


def _on_this_queue(given: Masks, barrier: Barrier) -> Masks:
    """The side of an ownership transfer that lies on the other queue is left to the semaphore between them."""
    if source_is_elsewhere(barrier):
        return Masks(ALL_COMMANDS, ALL_ACCESSES, given.later_stages, given.later_accesses)
    if destination_is_elsewhere(barrier):
        return Masks(given.stages, given.accesses, ALL_COMMANDS, given.later_accesses)
    return given


def _on_buffer(log: Log, masks: Masks, barrier: BufferBarrier) -> None:
    entry = add_barrier(log, _on_this_queue(masks, barrier), barrier.buffer, 0)
    entry.start, entry.end = barrier.offset, min(barrier.offset + barrier.size, barrier.buffer.size)


def _on_image(log: Log, masks: Masks, barrier: ImageBarrier) -> None:
    first = len(log.entries)
    for start, end in spans(barrier.image, part_of(barrier.subresourceRange)):
        entry = add_barrier(log, _on_this_queue(masks, barrier), barrier.image, 0)
        entry.start, entry.end = start, end
    if len(log.entries) == first:  # it still orders execution
        add_barrier(log, masks, None, 0)


def _transition(log: Log, barrier: ImageBarrier) -> None:
    """That of an ownership transfer happens once, and is counted with the release."""
    if barrier.oldLayout != barrier.newLayout and not source_is_elsewhere(barrier):
        touch_part(log, TRANSITIONING, barrier.image, part_of(barrier.subresourceRange))


def _first_form(log: Log, call: OldCommand) -> None:
    for barrier in call.pMemoryBarriers:
        add_barrier(log, _old_masks(call, barrier), None, EVERYWHERE)
    for on_buffer in call.pBufferMemoryBarriers:
        _on_buffer(log, _old_masks(call, on_buffer), on_buffer)
    for on_image in call.pImageMemoryBarriers:
        _on_image(log, _old_masks(call, on_image), on_image)
    if not (call.memoryBarrierCount or call.bufferMemoryBarrierCount or call.imageMemoryBarrierCount):
        add_barrier(log, Masks(call.srcStageMask, 0, call.dstStageMask, 0), None, EVERYWHERE)


def _second_form(log: Log, info: vk.VkDependencyInfo) -> None:
    """Each barrier is a dependency of its own. Those of extensions, on addresses or tensors, are taken to cover all."""
    if info.raw.pNext:
        add_barrier(log, FULL, None, EVERYWHERE)
    for barrier in info.pMemoryBarriers:
        add_barrier(log, _new_masks(barrier), None, EVERYWHERE)
    for on_buffer in info.pBufferMemoryBarriers:
        _on_buffer(log, _new_masks(on_buffer), on_buffer)
    for on_image in info.pImageMemoryBarriers:
        log.opening |= NEW_DEPENDENCY
        _on_image(log, _new_masks(on_image), on_image)
        _transition(log, on_image)


def _confine(commands: CommandBuffer, first: int) -> None:
    """The barriers from a position on, if they are recorded in a subpass."""
    entries = commands.recording.log.entries
    for position in range(first, len(entries) if commands.recording.in_render_pass else 0):
        entries[position].traits |= IN_SUBPASS


@tracks
def barrier_recorded(call: vk.vkCmdPipelineBarrier) -> None:
    if log := log_of(call.commandBuffer):
        first = len(log.entries)
        _first_form(log, call)
        for barrier in call.pImageMemoryBarriers:
            _transition(log, barrier)
        _confine(call.commandBuffer, first)


@tracks
def barrier2_recorded(call: vk.vkCmdPipelineBarrier2) -> None:
    if log := log_of(call.commandBuffer):
        first = len(log.entries)
        _second_form(log, call.pDependencyInfo)
        _confine(call.commandBuffer, first)


@tracks
def event_set(call: vk.vkCmdSetEvent | vk.vkCmdSetEvent2) -> None:
    if log := log_of(call.commandBuffer):
        entry = add(log, SET_EVENT, call.event)
        if isinstance(call, vk.vkCmdSetEvent):
            entry.stages = call.stageMask
        else:
            entry.stages = ALL_COMMANDS if call.pDependencyInfo.raw.pNext else source_stages(call.pDependencyInfo)


@tracks
def event_reset(call: vk.vkCmdResetEvent | vk.vkCmdResetEvent2) -> None:
    if log := log_of(call.commandBuffer):
        add(log, RESET_EVENT, call.event)


@tracks
def event_changed_by_host(call: vk.vkSetEvent | vk.vkResetEvent) -> None:
    call.event.signal = 0


@tracks
def events_awaited(call: vk.vkCmdWaitEvents) -> None:
    if log := log_of(call.commandBuffer):
        for event in call.pEvents:
            add(log, WAIT_EVENT, event)
            _first_form(log, call)
        for barrier in call.pImageMemoryBarriers:
            _transition(log, barrier)


@tracks
def events2_awaited(call: vk.vkCmdWaitEvents2) -> None:
    if log := log_of(call.commandBuffer):
        for event, info in zip(call.pEvents, call.pDependencyInfos, strict=True):
            log.opening |= NEW_DEPENDENCY
            add(log, WAIT_EVENT, event)
            _second_form(log, info)
