"""Which submitted work has finished, as far as the application can know.

The layer never asks the driver, so a missing wait is found however fast the device is. Where the application has
ways to know that the layer cannot watch, such as an exported fence, the work is *presumed* to have finished: it stops
being in use, but the counters of timeline semaphores are not taken to have risen.
"""

from .. import current, tracks, vk
from ..api.registration import tracks_failure
from ..knowledge.batches import waits
from ..knowledge.submitted_commands import Submit
from ..state import Fence, Queue, Semaphore
from ..state.queues import Submission

CERTAIN, PRESUMED = True, False
UNFINISHED = "submitted work that is not known to have finished"


def _advance(submission: Submission) -> None:
    if queue := submission.queue:
        queue.finished = max(queue.finished, submission.number)


def _pass(semaphore: Semaphore, value: int, certain: bool) -> None:
    """A counter gets to a value by the first signal that is not below it, and so by all the lower ones."""
    timeline = semaphore.timeline
    if certain:
        timeline.value = max(timeline.value, value)
    if value <= timeline.passed:
        return
    reached = timeline.highest
    for signal in timeline.signals:
        if value <= signal.value < reached:
            reached = signal.value
    timeline.passed = max(reached, value)
    position = 0
    while position < len(timeline.signals):
        if timeline.signals[position].value <= timeline.passed:
            _advance(timeline.signals[position].submission)
            timeline.signals.remove(position)
        else:
            position += 1


def _conclude(queue: Queue, certain: bool) -> bool:
    """Draw the conclusions of a queue's finished submissions. Says whether there were any."""
    count = 0
    for implication in queue.implications:
        if implication.number > queue.finished:
            break
        count += 1
        _advance(implication.awaited)
        if semaphore := implication.timeline:
            _pass(semaphore, implication.value, certain)
    queue.implications.remove(0, count)
    return count > 0


def _settle(certain: bool) -> None:
    changed = True
    while changed:
        changed = False
        for queue in current.device.work.queues:
            if _conclude(queue, certain):
                changed = True


def finish_up_to(queue: Queue, number: int, certain: bool) -> None:
    """A submission has finished, and with it all before it on its queue and all that those waited for."""
    if queue.finished < number:
        queue.finished = number
        _settle(certain)


def end_presentation(submission: Submission) -> None:
    """Its semaphores are free again, and so are those of the earlier presentations of its queue."""
    if submission.presents and (queue := submission.queue):
        queue.presented = max(queue.presented, submission.number)


def finish(submission: Submission, certain: bool) -> None:
    end_presentation(submission)
    if queue := submission.queue:
        finish_up_to(queue, submission.number, certain)


def reach(semaphore: Semaphore, value: int, certain: bool) -> None:
    if semaphore.is_timeline:
        _pass(semaphore, value, certain)
        _settle(certain)


def drain(queue: Queue, certain: bool) -> None:
    queue.presented = queue.submitted
    finish_up_to(queue, queue.submitted, certain)


def _finish_all(certain: bool) -> None:
    for queue in current.device.work.queues:
        drain(queue, certain)


def present_id(info: vk.VkPresentInfoKHR, index: int) -> int:
    if (first := info.find(vk.VkPresentIdKHR)) and index < len(first.pPresentIds):
        return first.pPresentIds[index]
    if (second := info.find(vk.VkPresentId2KHR)) and index < len(second.pPresentIds):
        return second.pPresentIds[index]
    return 0


def had_no_effect(result: int) -> bool:
    """Of a presentation that failed. After any other error, its semaphores are waited for and its fences signalled."""
    return result in (
        vk.VK_ERROR_OUT_OF_HOST_MEMORY,
        vk.VK_ERROR_OUT_OF_DEVICE_MEMORY,
        vk.VK_ERROR_DEVICE_LOST,
        vk.VK_ERROR_PRESENT_TIMING_QUEUE_FULL_EXT,
    )


def is_stuck(submission: Submission) -> bool:
    """Whether it certainly waits for a timeline value that nothing has been submitted to signal."""
    queue = submission.queue
    if not queue:
        return False
    for implication in queue.implications:
        semaphore = implication.timeline
        if implication.number > submission.number:
            break
        if semaphore and not semaphore.payloads.active.shared and implication.value > semaphore.timeline.highest:
            return True
    return False


def awaits_future(semaphore: Semaphore, value: int) -> bool:
    """Whether a wait may end only after something that the application has yet to do."""
    return semaphore.is_timeline and (value > semaphore.timeline.highest or semaphore.payloads.active.shared)


def may_be_held_back() -> bool:
    """Whether work that has been submitted may run only after what is being done now."""
    for queue in current.device.work.queues:
        for implication in queue.implications:
            if (semaphore := implication.timeline) and awaits_future(semaphore, implication.value):
                return True
    return False


def runs_in_order(call: Submit) -> bool:
    """Else it, or earlier work, may wait for something that is yet to be submitted."""
    for batch in call.pSubmits:
        for semaphore, value in waits(batch):
            if awaits_future(semaphore, value):
                return False
    return not may_be_held_back()


@tracks
def queue_idle(call: vk.vkQueueWaitIdle) -> None:
    drain(call.queue, CERTAIN)


@tracks
def device_idle(call: vk.vkDeviceWaitIdle) -> None:
    _finish_all(CERTAIN)


def _seen_signalled(fence: Fence) -> None:
    fence.payloads.active.signals = 1
    finish(fence.payloads.active.signaller, CERTAIN)


def _comes_after(late: Submission, early: Submission) -> bool:
    return not early.is_pending or (late.queue is early.queue and late.number > early.number)


@tracks
def fences_awaited(call: vk.vkWaitForFences) -> None:
    if call.result != vk.VK_SUCCESS:
        return
    if call.waitAll or call.fenceCount == 1:
        for fence in call.pFences:
            _seen_signalled(fence)
        return
    # The application may be able to tell which one it was, so only those that cannot be the first stay pending.
    for fence in call.pFences:
        signaller = fence.payloads.active.signaller
        if not any(
            other.payloads.active.signals and _comes_after(signaller, other.payloads.active.signaller)
            for other in call.pFences
        ):
            finish(signaller, PRESUMED)


@tracks
def fence_polled(call: vk.vkGetFenceStatus) -> None:
    if call.result == vk.VK_SUCCESS:
        _seen_signalled(call.fence)


@tracks
def semaphores_awaited(call: vk.vkWaitSemaphores) -> None:
    info = call.pWaitInfo
    if call.result == vk.VK_SUCCESS:
        certain = info.semaphoreCount == 1 or not info.flags & vk.VK_SEMAPHORE_WAIT_ANY_BIT
        for semaphore, value in zip(info.pSemaphores, info.pValues, strict=True):
            reach(semaphore, value, certain)


@tracks
def semaphore_polled(call: vk.vkGetSemaphoreCounterValue) -> None:
    reach(call.semaphore, call.pValue[0], CERTAIN)


@tracks
def event_polled(call: vk.vkGetEventStatus) -> None:
    if call.result == vk.VK_EVENT_SET:
        finish(call.event.changer, PRESUMED)


@tracks
def results_read(call: vk.vkGetQueryPoolResults) -> None:
    """Available results show that the device is done with their pool, though not with what came after them."""
    if call.result == vk.VK_SUCCESS and not call.flags & vk.VK_QUERY_RESULT_PARTIAL_BIT:
        call.queryPool.last_use.clear()


@tracks
def presentation_awaited(call: vk.vkWaitForPresentKHR | vk.vkWaitForPresent2KHR) -> None:
    wanted = call.presentId if isinstance(call, vk.vkWaitForPresentKHR) else call.pPresentWait2Info.presentId
    if call.result == vk.VK_TIMEOUT:
        return
    for presentation in call.device.work.presentations:
        if presentation.swapchain is call.swapchain and 0 < presentation.present_id <= wanted:
            finish(presentation.submission, PRESUMED)


@tracks_failure
def device_lost(
    call: vk.vkQueueWaitIdle
    | vk.vkDeviceWaitIdle
    | vk.vkWaitForFences
    | vk.vkGetFenceStatus
    | vk.vkWaitSemaphores
    | vk.vkGetSemaphoreCounterValue
    | vk.vkGetEventStatus
    | vk.vkGetQueryPoolResults
    | vk.vkAcquireNextImageKHR
    | vk.vkAcquireNextImage2KHR
    | vk.vkWaitForPresentKHR
    | vk.vkWaitForPresent2KHR,
) -> None:
    if call.result == vk.VK_ERROR_DEVICE_LOST:
        _finish_all(PRESUMED)
