/* A swapchain on a headless surface. */
#include "common.h"

static inline VkSwapchainCreateInfoKHR swapchain_info(void) {
    VkSurfaceCapabilitiesKHR caps;
    OK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu, surface, &caps));
    return (VkSwapchainCreateInfoKHR){
        S(SWAPCHAIN_CREATE_INFO_KHR),
        .surface = surface,
        .minImageCount = caps.minImageCount + 1,
        .imageFormat = VK_FORMAT_B8G8R8A8_UNORM,
        .imageExtent = caps.currentExtent.width == UINT32_MAX ? (VkExtent2D){64, 64} : caps.currentExtent,
        .imageArrayLayers = 1,
        .imageUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
        .preTransform = caps.currentTransform,
        .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
        .presentMode = VK_PRESENT_MODE_FIFO_KHR};
}

static VkSwapchainKHR swapchain;
static VkImage swapchain_images[16];

static inline void make_swapchain(void) {
    VkSwapchainCreateInfoKHR info = swapchain_info();
    OK(vkCreateSwapchainKHR(device, &info, NULL, &swapchain));
    uint32_t n;
    OK(vkGetSwapchainImagesKHR(device, swapchain, &n, NULL));
    OK(vkGetSwapchainImagesKHR(device, swapchain, &n, swapchain_images));
}

static inline uint32_t acquire(VkSemaphore s, VkFence f) {
    uint32_t i;
    OK(vkAcquireNextImageKHR(device, swapchain, FOREVER, s, f, &i));
    return i;
}

static inline VkCommandBuffer make_presentable(uint32_t i) {
    VkCommandBuffer c = begin();
    transition(c, swapchain_images[i], COLOR, L(UNDEFINED), L(PRESENT_SRC_KHR));
    OK(vkEndCommandBuffer(c));
    return c;
}

static inline void present(uint32_t i, VkSemaphore s) {
    OK(vkQueuePresentKHR(queue, &(VkPresentInfoKHR){S(PRESENT_INFO_KHR), NULL, !!s, &s, 1, &swapchain, &i}));
}
