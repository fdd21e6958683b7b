/* expect: VUID-VkSwapchainCreateInfoKHR-pNext-07781 */
/* An extent outside what the surface allows, as after a resize. */
#include "swapchain.h"

int main(void) {
    start(WSI);
    VkSurfaceCapabilitiesKHR caps;
    OK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu, surface, &caps));
    VkSwapchainCreateInfoKHR info = swapchain_info();
    info.imageExtent.width = caps.maxImageExtent.width + 1;
    vkCreateSwapchainKHR(device, &info, NULL, &swapchain);
    return finish();
}
