/* An instance and a device for the tests' C and C++ programs. */
#include "vulkan.h"

#include <stdio.h>
#include <stdlib.h>

#pragma GCC diagnostic ignored "-Wmissing-field-initializers"

#define REQUIRE(condition) ((condition) ? (void)0 : (fprintf(stderr, "not true: %s\n", #condition), exit(99)))

static VkInstance instance;
static VkDevice device;
static const VkBufferCreateInfo valid_buffer = {
    .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = 64, .usage = VK_BUFFER_USAGE_INDEX_BUFFER_BIT};

static inline VkInstance new_instance(void) {
    const char *extension = "VK_EXT_debug_utils";
    VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = 1 << 22 | 1 << 12};
    VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &application,
                                 .enabledExtensionCount = 1, .ppEnabledExtensionNames = &extension};
    VkInstance made;
    if (vkCreateInstance(&info, NULL, &made)) exit(0); /* as a test suite does that skips without a GPU */
    return made;
}

static inline VkDevice new_device(VkInstance parent) {
    VkPhysicalDevice gpu;
    uint32_t count = 1;
    vkEnumeratePhysicalDevices(parent, &count, &gpu);
    VkQueueFamilyProperties family;
    vkGetPhysicalDeviceQueueFamilyProperties(gpu, &count, &family);
    float priority = 1;
    VkDeviceQueueCreateInfo queue = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueCount = 1, .pQueuePriorities = &priority};
    VkDeviceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, .queueCreateInfoCount = 1, .pQueueCreateInfos = &queue};
    VkDevice made;
    REQUIRE(vkCreateDevice(gpu, &info, NULL, &made) == VK_SUCCESS);
    return made;
}

static inline void start(void) {
    instance = new_instance();
    if (!getenv("NO_DEVICE")) device = new_device(instance);
}

static inline void stop(void) {
    if (device) vkDestroyDevice(device, NULL);
    vkDestroyInstance(instance, NULL);
}

/* Gives VUID-VkBufferCreateInfo-sType-sType. */
static inline void misuse(VkDevice victim) {
    VkBufferCreateInfo info = valid_buffer;
    VkBuffer buffer;
    info.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO;
    REQUIRE(vkCreateBuffer(victim, &info, NULL, &buffer) == VK_SUCCESS);
    vkDestroyBuffer(victim, buffer, NULL);
}

static inline VkCommandBuffer new_command_buffer(VkCommandPool *pool) {
    VkCommandPoolCreateInfo pool_info = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO};
    vkCreateCommandPool(device, &pool_info, NULL, pool);
    VkCommandBufferAllocateInfo allocation = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = *pool, .commandBufferCount = 1};
    VkCommandBuffer commands;
    vkAllocateCommandBuffers(device, &allocation, &commands);
    VkCommandBufferBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    vkBeginCommandBuffer(commands, &begin);
    return commands;
}
