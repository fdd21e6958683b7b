/* Registered border colours. An index that is requested is granted. */
#include "driver.h"

VkResult null_vkRegisterCustomBorderColorEXT(VkDevice device, const VkSamplerCustomBorderColorCreateInfoEXT *color,
                                             VkBool32 is_requested, uint32_t *index) {
    if (!is_requested) *index = 0;
    return VK_SUCCESS;
}
