from tests.support import Device, fires, row, rows, twin, valid, vk
from tests.vuids.presentation.scenes import (
    ACQUISITIONS,
    FIFO,
    MAILBOX,
    SHARED,
    acquire,
    drawn,
    listing,
    present,
    retire,
)

CONTROLLED = [
    vk.SurfaceFullScreenExclusiveInfoEXT(fullScreenExclusive=vk.FULL_SCREEN_EXCLUSIVE_APPLICATION_CONTROLLED_EXT)
]
TAKE, LEAVE = "vkAcquireFullScreenExclusiveModeEXT", "vkReleaseFullScreenExclusiveModeEXT"
FIRST, SECOND = ACQUISITIONS
INFO = {SECOND: "VkAcquireNextImageInfoKHR"}


@rows(
    row("swapchain-01285", retired=True, owners=FIRST),
    row("swapchain-01675", retired=True, owners=INFO),
    row("surface-07783", held=twin(1, 2), says="2 of the 3 images", owners=FIRST),
    row("surface-07784", held=twin(1, 2), owners=SECOND),
    row("surface-07783", held=twin(1, 2), given={"chain": [listing(FIFO, MAILBOX)]}, owners=FIRST),
    valid("with a timeout", held=2, timeout=10**9, owners=ACQUISITIONS),
    row("deviceMask-01290", deviceMask=2, owners=INFO),
    row("deviceMask-01290", deviceMask=twin(3, 4), given={"device": Device(group=True)}, owners=INFO),
    row("deviceMask-01291", deviceMask=0, owners=INFO),
)
def test_acquisition(gpu, owner, retired=False, held=0, chain=(), **changes):
    gpu.driver.set_surfaces(minImageCount=2)
    swapchain = gpu.swapchain(pNext=list(chain))
    for _ in range(held):
        acquire(gpu, swapchain)
    if retired:
        retire(gpu, swapchain)
    acquire(gpu, swapchain, owner, **changes)


def give_back(gpu, swapchain, index, how):
    if how == "release":
        gpu.vkQueueWaitIdle(gpu.queue())
        gpu.vkReleaseSwapchainImagesKHR({"swapchain": swapchain, "pImageIndices": [index]})
    else:
        present(gpu, swapchain, indices=[index], check=False)


PRESENT = {"present": "VkPresentInfoKHR"}
RELEASE = {"release": "VkReleaseSwapchainImagesInfoKHR"}


@rows(
    *(
        row(identifier, owners=owners, **change)
        for identifier, owners in (("pImageIndices-01430", PRESENT), ("pImageIndices-07785", RELEASE))
        for change in ({"before": "present"}, {"before": "release"}, {"offset": 1}, {"offset": 3, "says": "3 images"})
    ),
    valid("after a failure", before="present", failure=vk.ERROR_OUT_OF_HOST_MEMORY, owners=RELEASE),
    valid("after being turned down", before="present", failure=vk.ERROR_OUT_OF_DATE_KHR, owners=RELEASE),
    valid("shared", before="present", presentMode=SHARED, minImageCount=1, owners=PRESENT),
    valid("retired", retired=True, owners=PRESENT | RELEASE),
)
def test_held_images(gpu, owner, before=None, offset=0, failure=0, retired=False, **changes):
    swapchain = gpu.swapchain(**changes)
    index = drawn(gpu, swapchain)
    if failure:
        gpu.driver.fail("vkQueuePresentKHR", failure)
    if before:
        give_back(gpu, swapchain, index, before)
    if retired:
        retire(gpu, swapchain)
    give_back(gpu, swapchain, index + offset, owner)


@rows(
    row("VkReleaseSwapchainImagesInfoKHR-pImageIndices-07786", idle=False),
    row("vkReleaseSwapchainImagesKHR-swapchainMaintenance1-10159", without="swapchainMaintenance1"),
    row("vkDestroySwapchainKHR-swapchain-01282", idle=False, given={"destroy": True}),
)
def test_images_in_use(gpu, idle=True, destroy=False):
    swapchain = gpu.swapchain()
    index = drawn(gpu, swapchain)
    if idle:
        gpu.vkQueueWaitIdle(gpu.queue())
    if destroy:
        gpu.destroy(swapchain)
    else:
        gpu.vkReleaseSwapchainImagesKHR({"swapchain": swapchain, "pImageIndices": [index]})


@rows(
    row("swapchain-02674", retired=True, owners=TAKE),
    row("swapchain-02675", chain=[], owners=TAKE),
    row("swapchain-02676", before=twin([TAKE, LEAVE], [TAKE]), owners=TAKE),
    row("swapchain-02676", lost=twin(True, False), given={"before": [TAKE]}, owners=TAKE),
    row("swapchain-02677", retired=True, given={"before": [TAKE]}, owners=LEAVE),
    row("swapchain-02678", chain=[], owners=LEAVE),
)
def test_full_screen(gpu, owner, chain=CONTROLLED, retired=False, before=(), lost=False):
    swapchain = gpu.swapchain(pNext=chain)
    for command in before:
        gpu.call(command, swapchain)
    if lost:
        gpu.driver.fail(FIRST, vk.ERROR_FULL_SCREEN_EXCLUSIVE_MODE_LOST_EXT)
        gpu.call(FIRST, swapchain, 0, gpu.semaphore(), 0, check=False)
    if retired:
        retire(gpu, swapchain)
    gpu.call(owner, swapchain)


@fires("VUID-vkSetLocalDimmingAMD-localDimmingSupport-04618")
def test_dimming(gpu, broken):
    gpu.driver.set_surfaces(localDimmingSupport=not broken)
    gpu.vkSetLocalDimmingAMD(gpu.swapchain(), True)


@fires("VUID-vkGetSwapchainCounterEXT-swapchain-01245")
def test_counter(gpu, broken):
    swapchain = gpu.swapchain(pNext=[vk.SwapchainCounterCreateInfoEXT(surfaceCounters=1)])
    if not broken:
        present(gpu, swapchain)
    gpu.vkGetSwapchainCounterEXT(swapchain, 1)
