/* The null driver as one from before vk_icdGetPhysicalDeviceProcAddr. With -DPROGRAM, a valid program for it. */
#ifndef PROGRAM
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

static void *symbol(const char *name) { return dlsym(dlopen(getenv("NULL_DRIVER"), RTLD_NOW), name); }

int vk_icdNegotiateLoaderICDInterfaceVersion(unsigned *version) {
    return ((int (*)(unsigned *))symbol("vk_icdNegotiateLoaderICDInterfaceVersion"))(version);
}

void *vk_icdGetInstanceProcAddr(void *instance, const char *name) {
    if (!strcmp(name, "vk_icdGetPhysicalDeviceProcAddr")) return NULL;
    return ((void *(*)(void *, const char *))symbol("vk_icdGetInstanceProcAddr"))(instance, name);
}
#else
#include "setup.h"

int main(void) {
    VkPhysicalDevice gpu;
    uint32_t count = 1;
    float priority = 1;
    const char *extension = "VK_NVX_device_generated_commands";
    instance = new_instance();
    vkEnumeratePhysicalDevices(instance, &count, &gpu);
    VkDeviceQueueCreateInfo queue = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueCount = 1, .pQueuePriorities = &priority};
    VkDeviceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, .queueCreateInfoCount = 1,
                               .pQueueCreateInfos = &queue, .enabledExtensionCount = 1, .ppEnabledExtensionNames = &extension};
    REQUIRE(vkCreateDevice(gpu, &info, NULL, &device) == VK_SUCCESS);
    stop();
    return 0;
}
#endif
