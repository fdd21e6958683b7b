"""Numbers the work that queues are given, and marks what it uses.

This happens before the driver is called, since another thread may see the work finish before that call returns.
"""

from ... import current, tracks, tracks_before, vk
from ...api.registration import tracks_failure
from ...knowledge.batches import Batch, Batched, batches, command_buffers, signals, waits
from ...models.progress import PRESUMED, drain, end_presentation, finish, finish_up_to, had_no_effect, present_id
from ...models.query_statuses import run_queries
from ...state import CommandBuffer, Fence, Object, Queue, Semaphore
from ...state.queues import Implication, Submission
from ...state.synchronization import UNKNOWN, Payload
from .payloads import share, unsignal

# An application that never waits must not make the layer grow. Beyond these, the oldest work is presumed finished.
MOST_IMPLICATIONS = 1024
MOST_PRESENTATIONS = 256


def _begin(queue: Queue) -> None:
    current.device.work.queues.add(queue)
    if len(queue.implications) > MOST_IMPLICATIONS:
        finish_up_to(queue, queue.implications[MOST_IMPLICATIONS // 2].number, PRESUMED)
    queue.submitted += 1


def _name_latest(submission: Submission, queue: Queue) -> None:
    submission.queue, submission.number = queue, queue.submitted
    submission.presents = queue.last_presentation == queue.submitted


def _use(queue: Queue, used: Object) -> None:
    used.last_use[queue] = queue.submitted


def _execute(queue: Queue, commands: CommandBuffer) -> None:
    _use(queue, commands)
    for used in commands.recording.references:
        _use(queue, used)


def _affect_events(queue: Queue, commands: CommandBuffer) -> None:
    for event, use in commands.recording.synchronization.events.items():
        if use.changed:
            event.setting.follow(use.setting)
            _name_latest(event.changer, queue)
        if use.waited_by:
            event.waited_by = use.waited_by
            _name_latest(event.waiter, queue)


def _imply(queue: Queue) -> Implication:
    implication = queue.implications.add()
    implication.number = queue.submitted
    return implication


def _wait(queue: Queue, semaphore: Semaphore, value: int) -> None:
    if semaphore.is_timeline:
        implication = _imply(queue)
        implication.timeline, implication.value = semaphore, value
        return
    signaller = semaphore.payloads.active.signaller
    if signaller.is_pending and signaller.queue is not queue:
        _imply(queue).awaited = signaller
    _name_latest(semaphore.waiter, queue)
    unsignal(semaphore.payloads)


def _signal(queue: Queue, semaphore: Semaphore, value: int) -> None:
    timeline, payload = semaphore.timeline, semaphore.payloads.active
    if semaphore.is_timeline:
        implication = _imply(queue)
        implication.timeline, implication.value = semaphore, value
        timeline.highest = max(timeline.highest, value)
        if value > timeline.passed:
            signal = timeline.signals.add()
            signal.value = value
            _name_latest(signal.submission, queue)
    else:
        payload.signals += 1
        _name_latest(payload.signaller, queue)


def _is_out_of_sight(semaphore: Semaphore, value: int) -> bool:
    """Whether the application could learn of a signal without the layer."""
    return semaphore.payloads.active.shared or (semaphore.is_timeline and 0 < value <= semaphore.timeline.passed)


def _submit(queue: Queue, batch: Batch) -> None:
    _begin(queue)
    for semaphore, value in waits(batch):
        _use(queue, semaphore)
        _wait(queue, semaphore, value)
    for commands in command_buffers(batch):
        _execute(queue, commands)
        run_queries(queue, commands)
        _affect_events(queue, commands)
        for secondary in commands.recording.secondaries:
            _execute(queue, secondary)
    out_of_sight = False
    for semaphore, value in signals(batch):
        _use(queue, semaphore)
        _signal(queue, semaphore, value)
        out_of_sight = out_of_sight or _is_out_of_sight(semaphore, value)
    if out_of_sight:
        finish_up_to(queue, queue.submitted, PRESUMED)


def _signal_fence(queue: Queue, fence: Fence | None) -> None:
    if fence:
        payload = fence.payloads.active
        _use(queue, fence)
        payload.signals = 1
        _name_latest(payload.signaller, queue)
        if payload.shared:
            finish(payload.signaller, PRESUMED)


@tracks_before
def submitted(call: Batched) -> None:
    queue = call.queue
    earlier = queue.submitted
    for batch in batches(call):
        _submit(queue, batch)
    if queue.submitted == earlier:  # the fence alone
        _begin(queue)
    _signal_fence(queue, call.fence)


def _abandon_work(result: int) -> None:
    """A failed call has had no effect, and marks cannot be taken back, so nothing may count as in use any more."""
    for queue in current.device.work.queues:
        if queue is current.queue or result == vk.VK_ERROR_DEVICE_LOST:
            drain(queue, PRESUMED)


@tracks_failure
def submission_failed(call: Batched) -> None:
    _abandon_work(call.result)
    for batch in batches(call):
        for commands in command_buffers(batch):
            for event in commands.recording.synchronization.events:
                event.setting.how = UNKNOWN
        for semaphore, _ in waits(batch):
            share(semaphore.payloads.active)
        for semaphore, _ in signals(batch):
            share(semaphore.payloads.active)
    if fence := call.fence:
        fence.payloads.active.signals = 0


@tracks_before
def presented(call: vk.vkQueuePresentKHR) -> None:
    """Its semaphores are not marked, as only an extension lets an application learn when they are free."""
    queue, info, presentations = call.queue, call.pPresentInfo, current.device.work.presentations
    if len(presentations) > MOST_PRESENTATIONS:
        finish(presentations[0].submission, PRESUMED)
    while presentations and not (presentations[0].submission.is_pending or presentations[0].submission.is_presenting):
        presentations.remove(0)
    _begin(queue)
    queue.last_presentation = queue.submitted
    for semaphore in info.pWaitSemaphores:
        _wait(queue, semaphore, 0)
        semaphore.presented_to, semaphore.presented_image = info.pSwapchains[0], info.pImageIndices[0]
    for index, swapchain in enumerate(info.pSwapchains):
        presentation = presentations.add()
        presentation.swapchain, presentation.image_index = swapchain, info.pImageIndices[index]
        presentation.present_id = present_id(info, index)
        _name_latest(presentation.submission, queue)
    if fences := info.find(vk.VkSwapchainPresentFenceInfoKHR):
        for fence in fences.pFences:
            _signal_fence(queue, fence)


@tracks_failure
def presentation_failed(call: vk.vkQueuePresentKHR) -> None:
    """The image of one that was turned down may never be acquired again, so nothing can be waited for."""
    call.queue.presented = call.queue.submitted
    if had_no_effect(call.result):
        _abandon_work(call.result)
        for semaphore in call.pPresentInfo.pWaitSemaphores:
            share(semaphore.payloads.active)
        if fences := call.pPresentInfo.find(vk.VkSwapchainPresentFenceInfoKHR):
            for fence in fences.pFences:
                if fence:
                    fence.payloads.active.signals = 0


def _signal_on_release(payload: Payload, swapchain: Object, image_index: int) -> None:
    """An image is released only after its last presentation, and so after the work that this waited for."""
    payload.signals = 1
    payload.signaller.reset()
    for presentation in current.device.work.presentations:
        if presentation.swapchain is swapchain and presentation.image_index == image_index:
            payload.signaller = presentation.submission
            end_presentation(presentation.submission)
    if payload.shared:
        finish(payload.signaller, PRESUMED)


@tracks
def acquired(call: vk.vkAcquireNextImageKHR | vk.vkAcquireNextImage2KHR) -> None:
    request = call if isinstance(call, vk.vkAcquireNextImageKHR) else call.pAcquireInfo
    if call.result in (vk.VK_SUCCESS, vk.VK_SUBOPTIMAL_KHR):
        if semaphore := request.semaphore:
            _signal_on_release(semaphore.payloads.active, request.swapchain, call.pImageIndex[0])
        if fence := request.fence:
            _signal_on_release(fence.payloads.active, request.swapchain, call.pImageIndex[0])
