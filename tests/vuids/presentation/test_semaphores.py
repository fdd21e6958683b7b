import pytest

from tests.support import row, rows, twin, valid, vk
from tests.vuids.presentation.scenes import ACQUISITIONS, FOREVER, SHARED, acquire, drawn, present, retire
from tests.vuids.synchronization.transitions import make_presentable

FIRST, SECOND = ACQUISITIONS


def signal(gpu, command, semaphore):
    if command in ACQUISITIONS:
        acquire(gpu, gpu.swapchain(), command, semaphore=semaphore)
    elif command == "vkQueueSubmit2":
        gpu.call(command, gpu.queue(), [{"pSignalSemaphoreInfos": [{"semaphore": semaphore}]}], 0)
    else:
        gpu.call(command, gpu.queue(), [{"pSignalSemaphores": [semaphore]}], 0)


def later_frames(count):
    return lambda gpu, swapchain, _: [present(gpu, swapchain) for _ in range(count)]


def later_submission(gpu, swapchain, fence):
    gpu.finish(gpu.held_submission())


WAYS = {
    "nothing": lambda *_: None,
    "two more images": later_frames(2),
    "the image again": later_frames(3),
    "a later submission": later_submission,
    "the present fence": lambda gpu, _, fence: gpu.finish(fence),
    "the present ID": lambda gpu, swapchain, _: gpu.vkWaitForPresentKHR(swapchain, 1, FOREVER),
    "an idle queue": lambda gpu, *_: gpu.vkQueueWaitIdle(gpu.queue()),
    "another idle queue": lambda gpu, *_: gpu.vkQueueWaitIdle(gpu.queue(index=1)),
    "an idle device": lambda gpu, *_: gpu.vkDeviceWaitIdle(),
    "retirement": lambda gpu, swapchain, _: retire(gpu, swapchain),
}
AGAIN = twin("the image again", "two more images")


@rows(
    row("pSignalSemaphores-00067", way=AGAIN, says=("image 0 (VkImage", "one semaphore for each swapchain image")),
    row("pSignalSemaphores-00067", way=twin("the present fence", "a later submission")),
    row("pSignalSemaphores-00067", way=twin("the present ID", "nothing")),
    row("pSignalSemaphores-00067", way=twin("an idle queue", "another idle queue")),
    valid("idle device", way="an idle device"),
    valid("retired", way="retirement"),
    valid("shared", way="nothing", presentMode=SHARED, minImageCount=1),
    row("semaphore-03868", way=AGAIN, owners="vkQueueSubmit2"),
    row("pSignalSemaphores-01115", way=AGAIN, owners="vkQueueBindSparse"),
    row("semaphore-01779", way=AGAIN, owners=FIRST),
    row("semaphore-01779", way=twin("the image again", "a later submission"), warning=True, owners=FIRST),
    owners="vkQueueSubmit",
)
def test_after_presentation(gpu, owner, way, **changes):
    swapchain, rendered, fence = gpu.swapchain(**changes), gpu.semaphore(), gpu.fence()
    index = drawn(gpu, swapchain)
    gpu.finish(gpu.held_submission(signal=[rendered]))
    chain = [vk.SwapchainPresentFenceInfoKHR(pFences=[fence]), vk.PresentIdKHR(pPresentIds=[1])]
    present(gpu, swapchain, indices=[index], pWaitSemaphores=[rendered], pNext=chain)
    WAYS[way](gpu, swapchain, fence)
    signal(gpu, owner, rendered)


@rows(
    row("semaphore-01779", awaited=False, says="each frame in flight", owners=FIRST),
    row("semaphore-01781", awaited=False, owners={SECOND: "VkAcquireNextImageInfoKHR"}),
)
def test_before_acquisition(gpu, owner, awaited=True):
    swapchain, semaphore = gpu.swapchain(), gpu.semaphore()
    acquire(gpu, swapchain, owner, semaphore=semaphore)
    fence = gpu.held_submission(wait=[semaphore])
    if awaited:
        gpu.finish(fence)
    acquire(gpu, swapchain, owner, semaphore=semaphore)


@rows(row("pFences-07758", signaled=True), row("pFences-07759", used=True), owners="VkSwapchainPresentFenceInfoKHR")
def test_present_fences(gpu, owner, signaled=False, used=False):
    first, second, fence = gpu.swapchain(), gpu.swapchain(), gpu.fence(signaled=signaled)
    present(gpu, first, pNext=[vk.SwapchainPresentFenceInfoKHR(pFences=[fence if used else 0])])
    present(gpu, second, pNext=[vk.SwapchainPresentFenceInfoKHR(pFences=[fence])])


@pytest.mark.parametrize("trouble", ["resize_surfaces", "lose_surfaces"])
def test_a_loop_of_frames(gpu, trouble):
    """Two in flight, a semaphore for each image, and a window that changes between acquisition and presentation."""
    swapchain = gpu.swapchain()
    rendered = [gpu.semaphore() for _ in swapchain.images]
    frames = [(gpu.semaphore(), gpu.fence(signaled=True)) for _ in range(2)]
    for number, (acquired, fence) in enumerate(frames * 4):
        gpu.finish(fence)
        gpu.vkResetFences([fence])
        index = acquire(gpu, swapchain, semaphore=acquired)
        gpu.submit(wait=[acquired])
        make_presentable(gpu, swapchain.images[index], gpu.queue())
        gpu.submit(signal=[rendered[index]], fence=fence)
        if number == 7:
            getattr(gpu.driver, trouble)(*[100, 100] * (trouble == "resize_surfaces"))
        present(gpu, swapchain, indices=[index], pWaitSemaphores=[rendered[index]], check=False)
    assert gpu.result in (vk.ERROR_OUT_OF_DATE_KHR, vk.ERROR_SURFACE_LOST_KHR)
    gpu.finish(gpu.held_submission(signal=[rendered[index]]))
    gpu.destroy(swapchain)
