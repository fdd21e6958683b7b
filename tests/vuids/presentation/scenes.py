"""Frames, as a program draws them."""

from tests.support import vk
from tests.vuids.synchronization.transitions import make_presentable

FOREVER = (1 << 64) - 1
FIFO, MAILBOX = vk.PRESENT_MODE_FIFO_KHR, vk.PRESENT_MODE_MAILBOX_KHR
SHARED = vk.PRESENT_MODE_SHARED_DEMAND_REFRESH_KHR
ACQUISITIONS = ["vkAcquireNextImageKHR", "vkAcquireNextImage2KHR"]


def acquire(gpu, swapchain, command="vkAcquireNextImageKHR", **changes):
    """Unless a semaphore is given, the image is ready when this returns."""
    fence = 0 if "semaphore" in changes else gpu.fence()
    request = {"swapchain": swapchain, "timeout": FOREVER, "semaphore": 0, "fence": fence}
    if command == "vkAcquireNextImageKHR":
        index = gpu.vkAcquireNextImageKHR(**request | changes)
    else:
        index = gpu.vkAcquireNextImage2KHR(request | {"deviceMask": 1} | changes)
    if fence:
        gpu.finish(fence)
    return index


def drawn(gpu, swapchain, **changes):
    """The index of an image that is acquired and can be presented."""
    index = acquire(gpu, swapchain, **changes)
    make_presentable(gpu, swapchain.images[index], gpu.queue())
    return index


def present(gpu, *swapchains, indices=None, queue=None, check=True, **members):
    indices = indices or [drawn(gpu, each) for each in swapchains]
    info = {"pSwapchains": list(swapchains), "pImageIndices": indices} | members
    gpu.vkQueuePresentKHR(queue or gpu.queue(), info, check=check)
    return indices


def listing(*modes):
    return vk.SwapchainPresentModesCreateInfoKHR(pPresentModes=list(modes))


def retire(gpu, swapchain):
    return gpu.swapchain(surface=swapchain.info.surface, oldSwapchain=swapchain)
