/* Surfaces, swapchains, and one display with one mode and one plane. Nothing is shown. */
#include "driver.h"

#define MAX_IMAGES 32

/* Surfaces */

static bool is_shared(VkPresentModeKHR mode) {
    return mode == VK_PRESENT_MODE_SHARED_DEMAND_REFRESH_KHR || mode == VK_PRESENT_MODE_SHARED_CONTINUOUS_REFRESH_KHR;
}

/* All of them, or those that a swapchain can change to. A shared mode goes with no other. */
static VkResult list_present_modes(uint32_t *count, VkPresentModeKHR *out, const VkPresentModeKHR *from) {
    VkPresentModeKHR modes[LENGTH(answers.all_VkPresentModeKHR)];
    uint32_t available = 0;
    for (size_t i = 0; i < LENGTH(modes); i++) {
        VkPresentModeKHR mode = answers.all_VkPresentModeKHR[i];
        bool compatible = !from || mode == *from || !(is_shared(mode) || is_shared(*from));
        if (compatible && mode + 1u != controls.missing_present_mode) modes[available++] = mode;
    }
    return enumerate(count, out, sizeof *out, modes, sizeof *modes, available);
}

VkResult null_vkGetPhysicalDeviceSurfaceSupportKHR(VkPhysicalDevice gpu, uint32_t family, VkSurfaceKHR surface,
                                                   VkBool32 *supported) {
    *supported = !(controls.unable_families >> family % 64 & 1);
    return VK_SUCCESS;
}

VkResult null_vkGetPhysicalDeviceSurfacePresentModesKHR(VkPhysicalDevice gpu, VkSurfaceKHR surface, uint32_t *count,
                                                        VkPresentModeKHR *out) {
    return list_present_modes(count, out, NULL);
}

VkResult null_vkGetPhysicalDeviceSurfacePresentModes2EXT(VkPhysicalDevice gpu,
                                                         const VkPhysicalDeviceSurfaceInfo2KHR *info, uint32_t *count,
                                                         VkPresentModeKHR *out) {
    return list_present_modes(count, out, NULL);
}

VkResult null_vkGetPhysicalDeviceSurfaceCapabilities2KHR(VkPhysicalDevice gpu,
                                                         const VkPhysicalDeviceSurfaceInfo2KHR *info,
                                                         VkSurfaceCapabilities2KHR *out) {
    const VkSurfacePresentModeKHR *chosen = CHAINED(info, SURFACE_PRESENT_MODE_KHR);
    VkSurfacePresentModeCompatibilityKHR *others = CHAINED(out, SURFACE_PRESENT_MODE_COMPATIBILITY_KHR);
    answer(out);
    if (chosen && others) list_present_modes(&others->presentModeCount, others->pPresentModes, &chosen->presentMode);
    return VK_SUCCESS;
}

/* Swapchains */

static Object *swapchain_of(VkSwapchainKHR handle) { return find(handle, VK_OBJECT_TYPE_SWAPCHAIN_KHR); }

VkResult null_vkCreateSwapchainKHR(VkDevice device, const VkSwapchainCreateInfoKHR *info,
                                   const VkAllocationCallbacks *allocator, VkSwapchainKHR *out) {
    Object *swapchain = create(device, VK_OBJECT_TYPE_SWAPCHAIN_KHR);
    swapchain->swapchain.images = MIN(MAX(info->minImageCount, 1), MAX_IMAGES);
    swapchain->swapchain.resizes = controls.resizes;
    swapchain->swapchain.shared = is_shared(info->presentMode);
    for (uint32_t i = 0; i < swapchain->swapchain.images; i++)
        retrieve(swapchain->handle, VK_OBJECT_TYPE_IMAGE, i)->image = (Shape){
            0, info->imageFormat, {info->imageExtent.width, info->imageExtent.height, 1},
            1, info->imageArrayLayers, 1, info->imageUsage};
    *out = swapchain->handle;
    return VK_SUCCESS;
}

VkResult null_vkCreateSharedSwapchainsKHR(VkDevice device, uint32_t count, const VkSwapchainCreateInfoKHR *infos,
                                          const VkAllocationCallbacks *allocator, VkSwapchainKHR *out) {
    for (uint32_t i = 0; infos && out && i < count; i++) null_vkCreateSwapchainKHR(device, &infos[i], NULL, &out[i]);
    return VK_SUCCESS;
}

VkResult null_vkGetSwapchainImagesKHR(VkDevice device, VkSwapchainKHR swapchain, uint32_t *count, VkImage *out) {
    VkResult result = settle_count(count, out, swapchain_of(swapchain)->swapchain.images);
    for (uint32_t i = 0; out && i < *count; i++) out[i] = retrieve(swapchain, VK_OBJECT_TYPE_IMAGE, i)->handle;
    return result;
}

static bool is_out_of_date(VkSwapchainKHR handle) { return swapchain_of(handle)->swapchain.resizes < controls.resizes; }

VkResult null_vkAcquireNextImageKHR(VkDevice device, VkSwapchainKHR handle, uint64_t timeout, VkSemaphore semaphore,
                                    VkFence fence, uint32_t *index) {
    Object *object = swapchain_of(handle);
    if (is_out_of_date(handle)) return VK_ERROR_OUT_OF_DATE_KHR;
    for (uint32_t tries = object->swapchain.images; tries; tries--) {
        uint32_t candidate = object->swapchain.next++ % object->swapchain.images;
        if (object->swapchain.acquired & 1u << candidate) continue;
        object->swapchain.acquired |= 1u << candidate;
        *index = candidate;
        signal_now(fence);
        return VK_SUCCESS;
    }
    return timeout ? VK_TIMEOUT : VK_NOT_READY;
}

VkResult null_vkAcquireNextImage2KHR(VkDevice device, const VkAcquireNextImageInfoKHR *info, uint32_t *index) {
    return null_vkAcquireNextImageKHR(device, info->swapchain, info->timeout, info->semaphore, info->fence, index);
}

static void give_back(VkSwapchainKHR swapchain, uint32_t index) {
    swapchain_of(swapchain)->swapchain.acquired &= ~(1u << index % MAX_IMAGES);
}

VkResult null_vkQueuePresentKHR(VkQueue queue, const VkPresentInfoKHR *info) {
    const VkSwapchainPresentFenceInfoKHR *fences = CHAINED(info, SWAPCHAIN_PRESENT_FENCE_INFO_KHR);
    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0; info->pSwapchains && info->pImageIndices && i < info->swapchainCount; i++) {
        bool outdated = is_out_of_date(info->pSwapchains[i]);
        if (!swapchain_of(info->pSwapchains[i])->swapchain.shared) give_back(info->pSwapchains[i], info->pImageIndices[i]);
        if (outdated) result = VK_ERROR_OUT_OF_DATE_KHR;
        if (info->pResults) info->pResults[i] = outdated ? VK_ERROR_OUT_OF_DATE_KHR : VK_SUCCESS;
        if (fences && fences->pFences && i < fences->swapchainCount)
            null_vkQueueSubmit(queue, 0, NULL, fences->pFences[i]);
    }
    return result;
}

VkResult null_vkReleaseSwapchainImagesKHR(VkDevice device, const VkReleaseSwapchainImagesInfoKHR *info) {
    for (uint32_t i = 0; info->pImageIndices && i < info->imageIndexCount; i++)
        give_back(info->swapchain, info->pImageIndices[i]);
    return VK_SUCCESS;
}

VkResult null_vkGetSwapchainTimeDomainPropertiesEXT(VkDevice device, VkSwapchainKHR swapchain,
                                                    VkSwapchainTimeDomainPropertiesEXT *out, uint64_t *counter) {
    static const VkTimeDomainKHR domains[] = {VK_TIME_DOMAIN_SWAPCHAIN_LOCAL_EXT, VK_TIME_DOMAIN_PRESENT_STAGE_LOCAL_EXT};
    VkResult result = ENUMERATE(&out->timeDomainCount, out->pTimeDomains, domains);
    for (uint32_t i = 0; out->pTimeDomains && out->pTimeDomainIds && i < out->timeDomainCount; i++)
        out->pTimeDomainIds[i] = i + 1;
    if (counter) *counter = 1;
    return result;
}

/* Displays */

static VkDisplayKHR display_of(VkPhysicalDevice gpu) { return retrieve(gpu, VK_OBJECT_TYPE_DISPLAY_KHR, 0)->handle; }

static VkResult list_displays(VkPhysicalDevice gpu, uint32_t *count, void *out, size_t stride) {
    VkDisplayPropertiesKHR only = {
        display_of(gpu), "null display", {100, 100}, {256, 256}, VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
        answers.VkDisplayPropertiesKHR.planeReorderPossible, answers.VkDisplayPropertiesKHR.persistentContent};
    return enumerate(count, out, stride, &only, sizeof only, 1);
}

static VkResult list_planes(VkPhysicalDevice gpu, uint32_t *count, void *out, size_t stride) {
    VkDisplayPlanePropertiesKHR only = {display_of(gpu), 0};
    return enumerate(count, out, stride, &only, sizeof only, 1);
}

static VkResult list_modes(VkDisplayKHR display, uint32_t *count, void *out, size_t stride) {
    /* Created modes have the key 0. */
    VkDisplayModeKHR mode = retrieve(display, VK_OBJECT_TYPE_DISPLAY_MODE_KHR, 1)->handle;
    VkDisplayModePropertiesKHR only = {mode, {{256, 256}, 60000}};
    return enumerate(count, out, stride, &only, sizeof only, 1);
}

VkResult null_vkGetPhysicalDeviceDisplayPropertiesKHR(VkPhysicalDevice gpu, uint32_t *count,
                                                      VkDisplayPropertiesKHR *out) {
    return list_displays(gpu, count, out, sizeof *out);
}

VkResult null_vkGetPhysicalDeviceDisplayProperties2KHR(VkPhysicalDevice gpu, uint32_t *count,
                                                       VkDisplayProperties2KHR *out) {
    return list_displays(gpu, count, out, sizeof *out);
}

VkResult null_vkGetPhysicalDeviceDisplayPlanePropertiesKHR(VkPhysicalDevice gpu, uint32_t *count,
                                                           VkDisplayPlanePropertiesKHR *out) {
    return list_planes(gpu, count, out, sizeof *out);
}

VkResult null_vkGetPhysicalDeviceDisplayPlaneProperties2KHR(VkPhysicalDevice gpu, uint32_t *count,
                                                            VkDisplayPlaneProperties2KHR *out) {
    return list_planes(gpu, count, out, sizeof *out);
}

VkResult null_vkGetDisplayModePropertiesKHR(VkPhysicalDevice gpu, VkDisplayKHR display, uint32_t *count,
                                            VkDisplayModePropertiesKHR *out) {
    return list_modes(display, count, out, sizeof *out);
}

VkResult null_vkGetDisplayModeProperties2KHR(VkPhysicalDevice gpu, VkDisplayKHR display, uint32_t *count,
                                             VkDisplayModeProperties2KHR *out) {
    return list_modes(display, count, out, sizeof *out);
}

VkResult null_vkGetDisplayPlaneSupportedDisplaysKHR(VkPhysicalDevice gpu, uint32_t plane, uint32_t *count,
                                                    VkDisplayKHR *out) {
    VkDisplayKHR all[] = {display_of(gpu)};
    return ENUMERATE(count, out, all);
}
