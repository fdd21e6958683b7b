/* Performance counters. Each has a scope of its own, and takes a pass of its own. */
#include "driver.h"

VkResult null_vkEnumeratePhysicalDeviceQueueFamilyPerformanceQueryCountersKHR(
    VkPhysicalDevice gpu, uint32_t family, uint32_t *count, VkPerformanceCounterKHR *counters,
    VkPerformanceCounterDescriptionKHR *descriptions) {
    static const VkPerformanceCounterScopeKHR scopes[] = {VK_PERFORMANCE_COUNTER_SCOPE_COMMAND_KHR,
                                                          VK_PERFORMANCE_COUNTER_SCOPE_RENDER_PASS_KHR,
                                                          VK_PERFORMANCE_COUNTER_SCOPE_COMMAND_BUFFER_KHR};
    VkResult result = settle_count(count, counters || descriptions, LENGTH(scopes));
    for (uint32_t i = 0; i < *count; i++) {
        if (counters) answer(&counters[i]), counters[i].scope = scopes[i];
        if (descriptions) answer(&descriptions[i]);
    }
    return result;
}

void null_vkGetPhysicalDeviceQueueFamilyPerformanceQueryPassesKHR(VkPhysicalDevice gpu,
                                                                  const VkQueryPoolPerformanceCreateInfoKHR *info,
                                                                  uint32_t *passes) {
    uint32_t distinct = 0;
    for (uint32_t i = 0; info->pCounterIndices && i < info->counterIndexCount; i++)
        distinct |= 1u << info->pCounterIndices[i] % 32;
    *passes = __builtin_popcount(distinct);
}
