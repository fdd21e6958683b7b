from tests.support import row, rows, vk
from tests.vuids.resources.common import BGRA, COPIED, RGBA


@rows(
    row("swapchain-00995", extent=(128, 256, 1), says="must be 256"),
    row("swapchain-00995", format=BGRA, says="must be VK_FORMAT_R8G8B8A8_UNORM"),
    row("swapchain-00995", usage=COPIED),
    owners="VkImageSwapchainCreateInfoKHR",
)
def test_image_for_swapchain(gpu, owner, **changes):
    swapchain = gpu.swapchain()
    matching = {"extent": (256, 256, 1), "format": RGBA, "usage": swapchain.info.imageUsage}
    gpu.image(pNext=[vk.ImageSwapchainCreateInfoKHR(swapchain=swapchain)], **matching | changes)


@rows(
    row("subresourceRange-01718", subresourceRange__levelCount=2),
    row("image-12397", format=BGRA),
    owners="VkImageViewCreateInfo",
)
def test_view_of_presentable_image(gpu, owner, **changes):
    gpu.image_view(gpu.swapchain().images[0], **changes)
