/* probe [LAYER [offend]]: creates an instance, and prints a "probe: <key> <value>" line for each thing it learns.
 *
 * It is in C because only a program without an interpreter makes the layer start its own, as most programs do. */
#define VK_NO_PROTOTYPES
#include "vulkan.h"

#include <dlfcn.h>
#include <stdio.h>
#include <unistd.h>

#define MAX_GPUS 16
#define CALL(name, ...) ((PFN_##name)get_address(instance, #name))(__VA_ARGS__)

static PFN_vkGetInstanceProcAddr get_address;
static VkInstance instance;

/* For the null driver: a real one need not survive it. */
static void offend(VkPhysicalDevice gpu) {
    VkFormatProperties2 untyped = {0};
    CALL(vkGetPhysicalDeviceFormatProperties2, gpu, VK_FORMAT_R8_UNORM, &untyped);
}

static void list_gpus(int should_offend) {
    VkPhysicalDevice gpus[MAX_GPUS];
    uint32_t count = MAX_GPUS;
    if (CALL(vkEnumeratePhysicalDevices, instance, &count, gpus) < 0) return;
    for (uint32_t i = 0; i < count; i++) {
        VkPhysicalDeviceProperties properties;
        CALL(vkGetPhysicalDeviceProperties, gpus[i], &properties);
        printf("probe: gpu %s\n", properties.deviceName);
    }
    if (count && should_offend) offend(gpus[0]);
}

int main(int count, const char **arguments) {
    setvbuf(stdout, NULL, _IOLBF, 0);
    void *loader = dlopen("libvulkan.so.1", RTLD_NOW);
    if (!loader || !(get_address = (PFN_vkGetInstanceProcAddr)dlsym(loader, "vkGetInstanceProcAddr"))) return 0;
    uint32_t version = 1 << 22;
    if (get_address(NULL, "vkEnumerateInstanceVersion")) CALL(vkEnumerateInstanceVersion, &version);
    printf("probe: loader %u.%u.%u\n", version >> 22 & 0x7f, version >> 12 & 0x3ff, version & 0xfff);

    VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = version};
    VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &application,
                                 .enabledLayerCount = count > 1, .ppEnabledLayerNames = arguments + 1};
    VkResult result = CALL(vkCreateInstance, &info, NULL, &instance);
    printf("probe: result %d\n", result);
    if (result != VK_SUCCESS) return 0;
    if (count == 2) _exit(0); /* the layer loads, which is all that was asked: starting the drivers' devices is slow */
    list_gpus(count > 2);
    CALL(vkDestroyInstance, instance, NULL);
    return 0;
}
