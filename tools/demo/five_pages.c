/* Makes one mistake from each of five reference pages. It knows nothing of the layer:
 *
 *     pyvalidation run --driver null -- ./five_pages
 */
#include "vulkan.h"

#include <stdio.h>
#include <stdlib.h>

#define LENGTH(array) (sizeof(array) / sizeof *(array))
#define EXTENSION(name) ((PFN_##name)vkGetDeviceProcAddr(device, #name))
#define MUST(call) must(call, #call)

static VkInstance instance;
static VkPhysicalDevice gpu;
static VkDevice device;
static VkDeviceMemory memory;

static void must(VkResult result, const char *call) {
    if (result == VK_SUCCESS) return;
    fprintf(stderr, "%s returned %d. Only the null driver has all that this example uses.\n", call, result);
    exit(EXIT_FAILURE);
}

/* vkCopyMemoryToMicromapEXT: the source must be aligned to 16 bytes. */
static void deserialize_a_micromap(void) {
    _Alignas(16) static char file[256];
    VkBuffer buffer;
    VkBufferCreateInfo buffer_info = {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = 1024,
                                      .usage = VK_BUFFER_USAGE_MICROMAP_STORAGE_BIT_EXT};
    MUST(vkCreateBuffer(device, &buffer_info, NULL, &buffer));
    MUST(vkBindBufferMemory(device, buffer, memory, 0));
    VkMicromapEXT micromap;
    VkMicromapCreateInfoEXT micromap_info = {.sType = VK_STRUCTURE_TYPE_MICROMAP_CREATE_INFO_EXT,
                                             .buffer = buffer, .size = 1024};
    MUST(EXTENSION(vkCreateMicromapEXT)(device, &micromap_info, NULL, &micromap));

    VkCopyMemoryToMicromapInfoEXT copy = {.sType = VK_STRUCTURE_TYPE_COPY_MEMORY_TO_MICROMAP_INFO_EXT,
                                          .src.hostAddress = file + 8, /* behind a header of our own */
                                          .dst = micromap, .mode = VK_COPY_MICROMAP_MODE_DESERIALIZE_EXT};
    EXTENSION(vkCopyMemoryToMicromapEXT)(device, VK_NULL_HANDLE, &copy);

    EXTENSION(vkDestroyMicromapEXT)(device, micromap, NULL);
    vkDestroyBuffer(device, buffer, NULL);
}

/* vkGetMemoryWin32HandleNV: the kind of handle must have been requested at allocation. */
static void export_a_handle(void) {
    HANDLE handle;
    EXTENSION(vkGetMemoryWin32HandleNV)(device, memory, VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_WIN32_BIT_NV, &handle);
}

/* vkUnregisterObjectsNVX: the slot must hold something. */
static void unregister_an_object(void) {
    VkObjectEntryTypeNVX type = VK_OBJECT_ENTRY_TYPE_PIPELINE_NVX;
    VkObjectEntryUsageFlagsNVX usage = VK_OBJECT_ENTRY_USAGE_GRAPHICS_BIT_NVX;
    uint32_t slots = 4, empty_slot = 2;
    VkObjectTableNVX table;
    VkObjectTableCreateInfoNVX info = {.sType = VK_STRUCTURE_TYPE_OBJECT_TABLE_CREATE_INFO_NVX, .objectCount = 1,
                                       .pObjectEntryTypes = &type, .pObjectEntryCounts = &slots,
                                       .pObjectEntryUsageFlags = &usage};
    MUST(EXTENSION(vkCreateObjectTableNVX)(device, &info, NULL, &table));

    EXTENSION(vkUnregisterObjectsNVX)(device, table, 1, &type, &empty_slot);

    EXTENSION(vkDestroyObjectTableNVX)(device, table, NULL);
}

/* VkMemoryUnmapFlagBitsKHR: keeping the address range needs a feature, which `start` leaves off. */
static void unmap_and_reserve(void) {
    void *mapping;
    MUST(vkMapMemory(device, memory, 0, VK_WHOLE_SIZE, 0, &mapping));

    VkMemoryUnmapInfo unmap = {.sType = VK_STRUCTURE_TYPE_MEMORY_UNMAP_INFO, .flags = VK_MEMORY_UNMAP_RESERVE_BIT_EXT,
                               .memory = memory};
    EXTENSION(vkUnmapMemory2KHR)(device, &unmap);
}

/* VkFlags64: every bit must be a defined one, in the upper half too. */
static void use_an_undefined_bit(void) {
    VkBufferUsageFlags2CreateInfo usage = {.sType = VK_STRUCTURE_TYPE_BUFFER_USAGE_FLAGS_2_CREATE_INFO,
                                           .usage = VK_BUFFER_USAGE_2_TRANSFER_SRC_BIT | 1ull << 63};
    VkBufferCreateInfo info = {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .pNext = &usage, .size = 64};
    VkBuffer buffer = VK_NULL_HANDLE;
    vkCreateBuffer(device, &info, NULL, &buffer);

    vkDestroyBuffer(device, buffer, NULL);
}

static uint32_t host_visible_type(void) {
    VkPhysicalDeviceMemoryProperties properties;
    vkGetPhysicalDeviceMemoryProperties(gpu, &properties);
    uint32_t index = 0;
    while (!(properties.memoryTypes[index].propertyFlags & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT)) index++;
    return index;
}

static void start(void) {
    const char *instance_extension = "VK_NV_external_memory_capabilities";
    VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_3};
    VkInstanceCreateInfo instance_info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                          .pApplicationInfo = &application,
                                          .enabledExtensionCount = 1, .ppEnabledExtensionNames = &instance_extension};
    MUST(vkCreateInstance(&instance_info, NULL, &instance));
    uint32_t count = 1;
    vkEnumeratePhysicalDevices(instance, &count, &gpu);
    MUST(gpu ? VK_SUCCESS : VK_ERROR_INITIALIZATION_FAILED);

    const char *extensions[] = {
        "VK_EXT_opacity_micromap",  "VK_KHR_acceleration_structure", "VK_KHR_deferred_host_operations",
        "VK_NV_external_memory",    "VK_NV_external_memory_win32",   "VK_NVX_device_generated_commands",
        "VK_EXT_map_memory_placed", "VK_KHR_map_memory2",            "VK_KHR_maintenance5",
    };
    VkPhysicalDeviceOpacityMicromapFeaturesEXT features = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_OPACITY_MICROMAP_FEATURES_EXT, .micromap = VK_TRUE,
        .micromapHostCommands = VK_TRUE};
    float priority = 1;
    VkDeviceQueueCreateInfo queue = {.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueCount = 1,
                                     .pQueuePriorities = &priority};
    VkDeviceCreateInfo device_info = {.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, .pNext = &features,
                                      .queueCreateInfoCount = 1, .pQueueCreateInfos = &queue,
                                      .enabledExtensionCount = LENGTH(extensions),
                                      .ppEnabledExtensionNames = extensions};
    MUST(vkCreateDevice(gpu, &device_info, NULL, &device));

    VkMemoryAllocateInfo allocation = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = 4096,
                                       .memoryTypeIndex = host_visible_type()};
    MUST(vkAllocateMemory(device, &allocation, NULL, &memory));
}

int main(void) {
    start();
    deserialize_a_micromap();
    export_a_handle();
    unregister_an_object();
    unmap_and_reserve();
    use_an_undefined_bit();
    vkFreeMemory(device, memory, NULL);
    vkDestroyDevice(device, NULL);
    vkDestroyInstance(instance, NULL);
    return EXIT_SUCCESS;
}
