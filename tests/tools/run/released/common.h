/* baseline.json names this file and its functions. */
#include "setup.h"

static VkDeviceMemory allocate(VkDeviceSize size, uint32_t types, VkMemoryPropertyFlags flags) {
    VkPhysicalDevice gpu;
    VkPhysicalDeviceMemoryProperties offered;
    vkEnumeratePhysicalDevices(instance, &(uint32_t){1}, &gpu);
    vkGetPhysicalDeviceMemoryProperties(gpu, &offered);
    uint32_t type = 0;
    while (!(types >> type & 1) || (offered.memoryTypes[type].propertyFlags & flags) != flags) type++;
    VkMemoryAllocateInfo info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = size, .memoryTypeIndex = type};
    VkDeviceMemory memory;
    REQUIRE(vkAllocateMemory(device, &info, NULL, &memory) == VK_SUCCESS);
    return memory;
}

static VkBuffer bare_buffer(VkDeviceSize size) {
    VkBufferCreateInfo info = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = size, .usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    VkBuffer made;
    REQUIRE(vkCreateBuffer(device, &info, NULL, &made) == VK_SUCCESS);
    return made;
}

static VkBuffer buffer(VkDeviceSize size) {
    VkBuffer made = bare_buffer(size);
    VkMemoryRequirements needs;
    vkGetBufferMemoryRequirements(device, made, &needs);
    REQUIRE(vkBindBufferMemory(device, made, allocate(needs.size, needs.memoryTypeBits, 0), 0) == VK_SUCCESS);
    return made;
}

static VkCommandBuffer begin(void) {
    VkCommandPool pool;
    return new_command_buffer(&pool);
}
