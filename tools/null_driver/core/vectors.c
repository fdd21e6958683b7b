/* Cooperative vectors of halves, whose matrices may also be of eight bits. */
#include "driver.h"

VkResult null_vkGetPhysicalDeviceCooperativeVectorPropertiesNV(VkPhysicalDevice gpu, uint32_t *count,
                                                               VkCooperativeVectorPropertiesNV *out) {
    static const VkComponentTypeKHR matrices[] = {VK_COMPONENT_TYPE_FLOAT16_KHR, VK_COMPONENT_TYPE_FLOAT8_E4M3_EXT,
                                                  VK_COMPONENT_TYPE_SINT8_KHR};
    VkResult result = settle_count(count, out, LENGTH(matrices));
    for (uint32_t i = 0; out && i < *count; i++) answer(&out[i]), out[i].matrixInterpretation = matrices[i];
    return result;
}
