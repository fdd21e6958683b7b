"""Gives queues their entries: batches with their semaphores, and presentations."""

from collections.abc import Iterator

from ... import current, tracks, tracks_before, vk
from ...api.containers import scratch
from ...api.registration import tracks_failure
from ...knowledge.batches import Batch, Batched, batches, command_buffers, signals, waits
from ...knowledge.stages import ALL_COMMANDS
from ...state import Image, Object, Queue, Semaphore, Swapchain
from ...state.hazards import (
    ACCESS,
    ACQUISITION,
    BATCH,
    EVERYWHERE,
    FOREIGN,
    NEW_COMMAND,
    NEW_DEPENDENCY,
    PRESENTED,
    SIGNAL,
    WAIT,
    WRITES,
    Access,
    Entry,
    History,
    Lane,
)
from ...state.presentation import SHARED_MODES
from .accesses import forget_accesses, touch_image
from .log import is_on
from .replay import forget, note_signal, run_log, run_pending
from .scopes import EVERYTHING, IN_PRESENTATION


def _lane_of(history: History, queue: Queue) -> Lane:
    for lane in history.lanes:
        if lane.queue is queue:
            return lane
    added = history.lanes.add()
    added.queue, added.number = queue, len(history.lanes) - 1
    return added


def _add(lane: Lane, kind: int, thing: Object | None, start: int) -> Entry:
    entry = lane.pending.add()
    entry.kind, entry.thing, entry.start, entry.site = kind, thing, start, current.site
    entry.traits = NEW_COMMAND | NEW_DEPENDENCY | EVERYWHERE
    return entry


def _wait(lane: Lane, semaphore: Semaphore, value: int, stages: int) -> None:
    entry = _add(lane, WAIT, semaphore, value if semaphore.is_timeline else semaphore.signals.submitted)
    entry.later_stages = stages
    if semaphore.payloads.active.shared:
        entry.traits |= FOREIGN


def _signal(lane: Lane, semaphore: Semaphore, value: int, stages: int) -> None:
    semaphore.signals.submitted += 1
    _add(lane, SIGNAL, semaphore, value if semaphore.is_timeline else semaphore.signals.submitted).stages = stages


def _wait_stages(batch: Batch, index: int) -> int:
    if isinstance(batch, vk.VkSubmitInfo2):
        return batch.pWaitSemaphoreInfos[index].stageMask
    return batch.pWaitDstStageMask[index] if isinstance(batch, vk.VkSubmitInfo) else ALL_COMMANDS


def _signal_stages(batch: Batch, semaphore: Semaphore) -> int:
    if isinstance(batch, vk.VkSubmitInfo2):
        stages = 0
        for info in batch.pSignalSemaphoreInfos:
            stages |= info.stageMask if info.semaphore is semaphore else 0
        return stages or ALL_COMMANDS
    return ALL_COMMANDS


def _submit(history: History, lane: Lane, batch: Batch) -> None:
    index = 0
    for semaphore, value in waits(batch):
        _wait(lane, semaphore, value, _wait_stages(batch, index))
        index += 1  # noqa: SIM113 (`enumerate` of a generator is not translated)
    for commands in command_buffers(batch):
        run_log(history, lane, commands.recording.log.entries)
    for semaphore, value in signals(batch):
        _signal(lane, semaphore, value, _signal_stages(batch, semaphore))


@tracks_before
def submitted(call: Batched) -> None:
    """This runs before the queue numbers the batches."""
    if is_on():
        history = current.device.history
        lane, number = _lane_of(history, call.queue), call.queue.submitted
        for batch in batches(call):
            number += 1
            _add(lane, BATCH, None, number)
            _submit(history, lane, batch)
        run_pending(history)


@tracks_before
def signalled_by_host(call: vk.vkSignalSemaphore) -> None:
    if is_on():
        note_signal(call.pSignalInfo.semaphore, call.pSignalInfo.value, 0)
        run_pending(current.device.history)


@tracks_failure
def submission_failed(call: Batched) -> None:
    forget(current.device.history)


# Presentation


def _image_of(swapchain: Swapchain, index: int) -> Image | None:
    """A shared one is the application's and the presentation engine's at once."""
    slot = swapchain.presenting.slots.get(index)
    return slot.image if slot and swapchain.presenting.mode not in SHARED_MODES else None


def _presented_images(info: vk.VkPresentInfoKHR) -> Iterator[Image]:
    for swapchain, index in zip(info.pSwapchains, info.pImageIndices, strict=True):
        if image := _image_of(swapchain, index):
            yield image


@tracks_before
def presented(call: vk.vkQueuePresentKHR) -> None:
    """It counts as a write, since the image is not the application's until it is acquired again."""
    if not is_on():
        return
    history = current.device.history
    lane = _lane_of(history, call.queue)
    _add(lane, BATCH, None, call.queue.submitted + 1)
    for semaphore in call.pPresentInfo.pWaitSemaphores:
        _wait(lane, semaphore, 0, IN_PRESENTATION)
    for image in _presented_images(call.pPresentInfo):
        entry = _add(lane, ACCESS, image, 0)
        entry.end, entry.stages, entry.traits = image.subresources.count, IN_PRESENTATION, NEW_COMMAND | WRITES
        _add(lane, PRESENTED, image, 0).stages = IN_PRESENTATION
    run_pending(history)


def _end_reading(history: History, image: Image | None, has_fence: bool) -> int:
    """The signal of an acquisition, which follows the presentation and the engine's reading. Gives its serial."""
    history.commands += 1
    serial, barrier = history.next_serial, history.barriers.add()
    barrier.entry.kind, barrier.entry.site, barrier.entry.traits = SIGNAL, current.site, EVERYWHERE
    barrier.command, barrier.dependency, barrier.batch = history.commands, serial, EVERYTHING
    barrier.first, barrier.signals, barrier.waits = EVERYTHING, True, True
    if not image:
        return serial
    barrier.awaited = image.hazards.presentation
    forget_accesses(image.hazards.touched)
    if not has_fence:
        access = scratch(Access)
        access.command, access.since, access.lane = history.commands, serial, EVERYTHING
        entry = access.entry
        entry.thing, entry.end, entry.site = image, image.subresources.count, current.site
        entry.stages, entry.traits = IN_PRESENTATION, ACQUISITION
        touch_image(history, image, access)
    return serial


@tracks
def acquired(call: vk.vkAcquireNextImageKHR | vk.vkAcquireNextImage2KHR) -> None:
    """With a fence, the host may be the one that waits."""
    if not is_on() or call.result not in (vk.VK_SUCCESS, vk.VK_SUBOPTIMAL_KHR):
        return
    request = call if isinstance(call, vk.vkAcquireNextImageKHR) else call.pAcquireInfo
    history = current.device.history
    image = _image_of(request.swapchain, call.pImageIndex[0])
    if not image or any(len(lane.pending) for lane in history.lanes):
        forget(history)
    serial = _end_reading(history, image, request.raw.fence != 0)
    if semaphore := request.semaphore:
        semaphore.signals.submitted += 1
        note_signal(semaphore, semaphore.signals.submitted, serial)
