from tests.support import row, rows, twin, vk
from tests.vuids.synchronization.scenes import ONE_SECOND


def use(gpu, owner, fence):
    if owner == "vkAcquireNextImageKHR":
        gpu.vkAcquireNextImageKHR(gpu.swapchain(), ONE_SECOND, 0, fence)
    elif owner == "VkAcquireNextImageInfoKHR":
        gpu.vkAcquireNextImage2KHR({"swapchain": gpu.swapchain(), "fence": fence, "deviceMask": 1})
    else:
        gpu.call(owner, gpu.queue(), [], fence)


def ready(signalled, in_use, owner):
    yield row(signalled, steps=twin(("wait", "reset"), ("wait",)), owners=owner)
    yield row(in_use, steps=twin(("wait", "reset"), ()), owners=owner)


@rows(
    *ready("fence-00063", "fence-00064", "vkQueueSubmit"),
    *ready("fence-04894", "fence-04895", "vkQueueSubmit2"),
    *ready("fence-01113", "fence-01114", "vkQueueBindSparse"),
    *ready("fence-01287", "fence-10066", "vkAcquireNextImageKHR"),
    *ready("fence-01289", "fence-10067", "VkAcquireNextImageInfoKHR"),
)
def test_reuse(gpu, owner, steps):
    fence = gpu.held_submission()
    if "wait" in steps:
        gpu.finish(fence)
    if "reset" in steps:
        gpu.vkResetFences([fence])
    use(gpu, owner, fence)


@rows(row("fence-00063", signaled=twin(False, True)), owners="vkQueueSubmit")
def test_created_signalled(gpu, owner, signaled):
    gpu.submit(fence=gpu.fence(signaled=signaled))


@rows(row("fence-00063", result=twin(vk.ERROR_OUT_OF_HOST_MEMORY, vk.SUCCESS)), owners="vkQueueSubmit")
def test_failed_submission_can_be_repeated(gpu, owner, result):
    fence, awaited, signalled = gpu.fence(), gpu.semaphore(), gpu.semaphore()
    gpu.submit(signal=[awaited])
    gpu.driver.fail("vkQueueSubmit", result)
    semaphores = {"wait": [awaited], "signal": [signalled]} if result else {}
    gpu.submit(fence=fence, check=False, **semaphores)
    gpu.vkDeviceWaitIdle()
    gpu.submit(fence=fence, **semaphores)


@rows(
    row("pFences-01123", finished=False, owners="vkResetFences"),
    row("fence-01120", finished=False, owners="vkDestroyFence"),
)
def test_in_use(gpu, owner, finished=True):
    fence = gpu.held_submission()
    if finished:
        gpu.finish(fence)
    gpu.call(owner, [fence] if owner == "vkResetFences" else fence)
