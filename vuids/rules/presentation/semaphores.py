"""When the semaphores and fences of acquisition and presentation can be used again."""

from ... import Findings, checks, show, vk
from ...knowledge.batches import Batched, batches, signals
from ...knowledge.tolerance import tolerated
from ...models.progress import UNFINISHED
from ...state import Semaphore
from ...state.presentation import SHARED_MODES

SIGNALLED = {
    vk.vkQueueSubmit: "pSignalSemaphores-00067",
    vk.vkQueueSubmit2: "semaphore-03868",
    vk.vkQueueBindSparse: "pSignalSemaphores-01115",
}
PENDING = {vk.vkAcquireNextImageKHR: "semaphore-01779", vk.VkAcquireNextImageInfoKHR: "semaphore-01781"}


def _is_unsignalled(semaphore: Semaphore) -> bool:
    """One that is signalled breaks another statement."""
    return not semaphore.is_timeline and semaphore.payloads.active.lacks_signal


def _is_free_of_presentation(identifier: str, semaphore: Semaphore) -> Findings:
    """The images of a retired or shared swapchain are never acquired again, so no more can be asked for those."""
    swapchain, index = semaphore.presented_to, semaphore.presented_image
    if not swapchain or not semaphore.waiter.is_presenting:
        return
    if not swapchain.presenting.is_retired and swapchain.presenting.mode not in SHARED_MODES:
        slot = swapchain.presenting.slots.get(index)
        message = (
            f"{semaphore} is to be signalled, but the presentation of image {index}"
            f"{f' ({slot.image})' if slot and slot.image else ''} of {swapchain} may still use it: that image has not "
            "been acquired again, and a submission's fence says nothing of a presentation. Keep one semaphore for "
            "each swapchain image and choose it by the acquired index, or wait for a present fence "
            "(VkSwapchainPresentFenceInfoKHR)"
        )
        yield identifier, tolerated(identifier, message, harmless=not semaphore.waiter.is_pending)


@checks
def signalled_after_presentation(call: Batched) -> Findings:
    for batch in batches(call):
        for semaphore, _ in signals(batch):
            if _is_unsignalled(semaphore):
                yield from _is_free_of_presentation(SIGNALLED[type(call)], semaphore)


@checks
def idle_when_acquiring(request: vk.vkAcquireNextImageKHR | vk.VkAcquireNextImageInfoKHR) -> Findings:
    semaphore = request.semaphore
    if not semaphore or not _is_unsignalled(semaphore):
        return
    if semaphore.waiter.presents:
        yield from _is_free_of_presentation(PENDING[type(request)], semaphore)
    elif semaphore.waiter.is_pending:
        yield (
            PENDING[type(request)],
            f"{show(request).semaphore} is still waited for by {UNFINISHED} on {semaphore.waiter.queue}. Keep one "
            "semaphore for each frame in flight, and wait for that frame's fence before you acquire with it",
        )


@checks
def fences_are_ready(fences: vk.VkSwapchainPresentFenceInfoKHR) -> Findings:
    for index, fence in enumerate(fences.pFences):
        if fence and fence.in_use:
            yield "pFences-07759", f"{show(fences).pFences[index]} is used by {UNFINISHED}"
        elif fence and fence.payloads.active.has_signal:
            yield "pFences-07758", f"{show(fences).pFences[index]} has not been reset since its last signal"
