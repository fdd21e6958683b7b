"""Each way to learn that work has finished frees what it used, and its nearest miss does not."""

import os

from tests.support import Family, row, rows, twin, valid, vk
from tests.vuids.synchronization.scenes import ONE_SECOND, using
from tests.vuids.synchronization.transitions import make_presentable

IN_USE = "VUID-vkDestroyEvent-event-01145"
SYNC_FD = vk.EXTERNAL_FENCE_HANDLE_TYPE_SYNC_FD_BIT


def by_fence(gpu, work, enough):
    fence = gpu.held_submission(work)
    if enough:
        gpu.driver.release()
    gpu.vkWaitForFences([fence], True, 0)


def by_fence_status(gpu, work, enough):
    fence = gpu.held_submission(work)
    if enough:
        gpu.driver.release()
    gpu.vkGetFenceStatus(fence)


def by_any_fence(gpu, work, enough):
    first, second = gpu.fence(), gpu.fence()
    gpu.submit(*[work] * enough, fence=first)
    gpu.submit(*[work] * (not enough), fence=second)
    gpu.vkWaitForFences([second, first], False, ONE_SECOND)


def by_later_work(gpu, work, enough):
    gpu.submit(work)
    fence = gpu.fence()
    gpu.vkQueueSubmit(gpu.queue(index=0 if enough else 1), [], fence)
    gpu.finish(fence)


def by_idle_queue(gpu, work, enough):
    gpu.submit(work)
    gpu.vkQueueWaitIdle(gpu.queue(index=0 if enough else 1))


def by_idle_device(gpu, work, enough):
    gpu.submit(work)
    if enough:
        gpu.vkDeviceWaitIdle()


def by_timeline(gpu, work, enough):
    timeline = gpu.timeline()
    gpu.submit(signal=[(timeline, 5)])
    gpu.submit(work, signal=[(timeline, 10)])
    gpu.vkWaitSemaphores({"pSemaphores": [timeline], "pValues": [6 if enough else 5]}, ONE_SECOND)


def by_counter(gpu, work, enough):
    timeline = gpu.timeline()
    gpu.held_submission(work, signal=[(timeline, 1)])
    if enough:
        gpu.driver.release()
    gpu.vkGetSemaphoreCounterValue(timeline)


def by_binary_chain(gpu, work, enough):
    first, second, fence = gpu.semaphore(), gpu.semaphore(), gpu.fence()
    gpu.submit(work, signal=[first])
    gpu.submit(queue=gpu.queue(index=1), wait=[first] * enough, signal=[second])
    gpu.submit(queue=gpu.queue(Family.COMPUTE), wait=[second], fence=fence)
    gpu.finish(fence)


def by_wait_before_signal(gpu, work, enough):
    timeline, fence = gpu.timeline(), gpu.fence()
    gpu.submit(queue=gpu.queue(index=1), wait=[(timeline, 2 if enough else 1)], fence=fence)
    gpu.vkSignalSemaphore(semaphore=timeline, value=1)
    gpu.submit(work, signal=[(timeline, 2)])
    gpu.finish(fence)


def by_sparse_binding(gpu, work, enough):
    semaphore, fence = gpu.semaphore(), gpu.fence()
    gpu.submit(work, signal=[semaphore])
    gpu.vkQueueBindSparse(gpu.queue(Family.SPARSE), [{"pWaitSemaphores": [semaphore] * enough}], fence)
    gpu.finish(fence)


def present(gpu, swapchain, wait=(), **changes):
    fence = gpu.fence()
    index = gpu.vkAcquireNextImageKHR(swapchain, ONE_SECOND, 0, fence)
    gpu.finish(fence)
    make_presentable(gpu, swapchain.images[index], gpu.queue(index=1))
    info = {"pWaitSemaphores": list(wait), "pSwapchains": [swapchain], "pImageIndices": [index]}
    gpu.vkQueuePresentKHR(gpu.queue(index=1), info, **changes)


def presented(gpu, work, **changes):
    swapchain, rendered = gpu.swapchain(), gpu.semaphore()
    gpu.submit(work, signal=[rendered])
    present(gpu, swapchain, [rendered], **changes)
    return swapchain


def by_acquiring_again(gpu, work, enough):
    swapchain = presented(gpu, work)
    for _ in range(len(swapchain.images) - (not enough)):
        present(gpu, swapchain)


def by_present_fence(gpu, work, enough):
    fence = gpu.fence()
    presented(gpu, work, pNext=[vk.SwapchainPresentFenceInfoKHR(pFences=[fence])])
    if enough:
        gpu.finish(fence)


def by_present_id(gpu, work, enough):
    swapchain = presented(gpu, work, pNext=[vk.PresentIdKHR(pPresentIds=[7])])
    gpu.vkWaitForPresentKHR(swapchain, 7 if enough else 6, ONE_SECOND)


def by_exported_fence(gpu, work, enough):
    fence = gpu.fence(pNext=[vk.ExportFenceCreateInfo(handleTypes=SYNC_FD)])
    gpu.submit(work, fence=fence)
    if enough:
        os.close(gpu.vkGetFenceFdKHR(fence=fence, handleType=SYNC_FD))


def by_shared_semaphore(gpu, work, enough):
    opaque = vk.EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT
    semaphore = gpu.semaphore(pNext=[vk.ExportSemaphoreCreateInfo(handleTypes=opaque)])
    if enough:
        os.close(gpu.vkGetSemaphoreFdKHR(semaphore=semaphore, handleType=opaque))
    gpu.submit(work, signal=[semaphore])


def by_event(gpu, work, enough):
    done = gpu.event()
    gpu.held_submission(work, using(gpu, done))
    if enough:
        gpu.driver.release()
    gpu.vkGetEventStatus(done)


def by_lost_device(gpu, work, enough):
    fence = gpu.held_submission(work)
    gpu.driver.fail("vkWaitForFences", vk.ERROR_DEVICE_LOST if enough else vk.ERROR_OUT_OF_HOST_MEMORY)
    gpu.vkWaitForFences([fence], True, ONE_SECOND, check=False)


def by_failing_to_submit(gpu, work, enough):
    if enough:
        gpu.driver.fail("vkQueueSubmit", vk.ERROR_OUT_OF_HOST_MEMORY)
    gpu.submit(work, check=False)


WAYS = {name: way for name, way in globals().items() if name.startswith("by_")}


@rows(row(IN_USE, enough=twin(True, False)), owners=list(WAYS))
def test_way_to_know(gpu, owner, enough):
    event = gpu.event()
    WAYS[owner](gpu, using(gpu, event), enough)
    gpu.destroy(event)


@rows(row(IN_USE, submitted=True), valid("recorded only"))
def test_secondary(gpu, submitted=False):
    event, primary = gpu.event(), gpu.recording()
    gpu.vkCmdExecuteCommands(primary, [using(gpu, event, secondary=True)])
    gpu.submit(*[gpu.end(primary)] * submitted)
    gpu.destroy(event)


@rows(row(IN_USE, count=twin(1100, 1000)))
def test_an_application_that_never_waits_is_not_remembered_for_ever(gpu, count):
    event, timeline = gpu.event(), gpu.timeline()
    gpu.submit(using(gpu, event))
    gpu.vkQueueSubmit2(gpu.queue(), [{"pWaitSemaphoreInfos": [{"semaphore": timeline}] * count}], 0)
    gpu.submit()
    gpu.destroy(event)
