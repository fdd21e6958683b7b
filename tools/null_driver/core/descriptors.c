/* Descriptors in the application's memory. All have one size, and bindings lie in the order of their numbers. */
#include "driver.h"

VkDeviceSize null_vkGetPhysicalDeviceDescriptorSizeEXT(VkPhysicalDevice gpu, VkDescriptorType type) {
    return answers.VkPhysicalDeviceDescriptorHeapPropertiesEXT.imageDescriptorSize;
}

void null_vkGetDescriptorSetLayoutBindingOffsetEXT(VkDevice device, VkDescriptorSetLayout layout, uint32_t binding,
                                                   VkDeviceSize *offset) {
    *offset = MIN(binding, 15) * 64; /* within the 1024 bytes that every layout has */
}

VkResult null_vkGetAccelerationStructureHandleNV(VkDevice device, VkAccelerationStructureNV structure, size_t size,
                                                 void *data) {
    VkDeviceAddress address = address_of(structure);
    if (data) memcpy(data, &address, MIN(size, sizeof address));
    return VK_SUCCESS;
}
