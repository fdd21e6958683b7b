/* Chains structures whose sType was forgotten, from several kinds of storage. */
#include "vulkan.h"

#include <stdlib.h>
#include <string.h>

static VkPhysicalDevice gpu;

static void query(void *link) {
    VkPhysicalDeviceFeatures2 features = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, .pNext = link};
    vkGetPhysicalDeviceFeatures2(gpu, &features);
}

static void in_blocks(const char *place) {
    if (!strcmp(place, "first-block")) {
        VkPhysicalDeviceVulkan11Features first = {0};
        query(&first);
    } else {
        VkPhysicalDeviceVulkan13Features second = {0};
        query(&second);
    }
}

int main(int count, char **arguments) {
    VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_3};
    VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &application};
    VkInstance instance;
    if (count != 2 || vkCreateInstance(&info, NULL, &instance)) return 1;
    vkEnumeratePhysicalDevices(instance, &(uint32_t){1}, &gpu);

    VkPhysicalDeviceVulkan12Features local = {0};
    struct {
        int flags;
        VkPhysicalDeviceMultiviewFeaturesKHR views[3];
    } bundle = {0};
    VkApplicationInfo stranger = application;
    void *allocated = calloc(1, sizeof local);

    if (!strcmp(arguments[1], "local")) query(&local);
    else if (!strcmp(arguments[1], "member")) query(&bundle.views[2]);
    else if (!strcmp(arguments[1], "stranger")) query(&stranger);
    else if (!strcmp(arguments[1], "heap")) query(allocated);
    else in_blocks(arguments[1]);
    free(allocated);
    vkDestroyInstance(instance, NULL);
    return 0;
}
