from tests.support import fires, vk
from tests.vuids.presentation.scenes import acquire


@fires("VkBindImageMemorySwapchainInfoKHR-swapchain-07756")
def test_binding(gpu, broken):
    swapchain = gpu.swapchain(flags=vk.SWAPCHAIN_CREATE_DEFERRED_MEMORY_ALLOCATION_BIT_KHR)
    index = (acquire(gpu, swapchain) + broken) % len(swapchain.images)
    image = gpu.image(extent=(256, 256, 1), pNext=[vk.ImageSwapchainCreateInfoKHR(swapchain=swapchain)])
    chained = vk.BindImageMemorySwapchainInfoKHR(swapchain=swapchain, imageIndex=index)
    gpu.vkBindImageMemory2([{"image": image, "pNext": [chained]}])
