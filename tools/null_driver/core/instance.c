/* The loader's interface, instances, physical devices and devices. */
#include "driver.h"

#define LOADER_INTERFACE_VERSION 5

static PFN_vkVoidFunction function(const char *name, Level lowest, Level highest) {
    const EntryPoint *entry = entry_point(name);
    if (!entry || entry->level < lowest || entry->level > highest) return NULL;
    return controls.hidden_entry_points[entry - entry_points] ? NULL : (PFN_vkVoidFunction)entry->function;
}

EXPORT VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version) {
    *version = MIN(*version, LOADER_INTERFACE_VERSION);
    return VK_SUCCESS;
}

EXPORT PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char *name) {
    return function(name, LEVEL_INSTANCE, LEVEL_DEVICE);
}

EXPORT PFN_vkVoidFunction vk_icdGetPhysicalDeviceProcAddr(VkInstance instance, const char *name) {
    return function(name, LEVEL_PHYSICAL_DEVICE, LEVEL_PHYSICAL_DEVICE);
}

PFN_vkVoidFunction null_vkGetInstanceProcAddr(VkInstance instance, const char *name) {
    return vk_icdGetInstanceProcAddr(instance, name);
}

/* Commands of extensions that are not enabled are handed out too, so that their misuse can be tested. */
PFN_vkVoidFunction null_vkGetDeviceProcAddr(VkDevice device, const char *name) {
    return function(name, LEVEL_DEVICE, LEVEL_DEVICE);
}

VkResult null_vkEnumerateInstanceVersion(uint32_t *version) {
    *version = VK_HEADER_VERSION_COMPLETE;
    return VK_SUCCESS;
}

static VkResult list_extensions(bool instance, uint32_t *count, VkExtensionProperties *out) {
    uint32_t available = 0;
    for (size_t i = 0; i < EXTENSION_COUNT; i++) {
        if (extensions[i].instance != instance || !offered(i)) continue;
        if (out && available < *count) {
            out[available] = (VkExtensionProperties){.specVersion = controls.first_revisions ?: extensions[i].revision};
            strcpy(out[available].extensionName, extensions[i].name);
        }
        available++;
    }
    return settle_count(count, out, available);
}

VkResult null_vkEnumerateInstanceExtensionProperties(const char *layer, uint32_t *count, VkExtensionProperties *out) {
    return layer ? VK_ERROR_LAYER_NOT_PRESENT : list_extensions(true, count, out);
}

VkResult null_vkEnumerateDeviceExtensionProperties(VkPhysicalDevice gpu, const char *layer, uint32_t *count,
                                                   VkExtensionProperties *out) {
    return layer && *layer ? VK_ERROR_LAYER_NOT_PRESENT : list_extensions(false, count, out);
}

VkResult null_vkCreateInstance(const VkInstanceCreateInfo *info, const VkAllocationCallbacks *allocator,
                               VkInstance *instance) {
    *instance = create(NULL, VK_OBJECT_TYPE_INSTANCE)->handle;
    return VK_SUCCESS;
}

VkResult null_vkEnumeratePhysicalDevices(VkInstance instance, uint32_t *count, VkPhysicalDevice *out) {
    VkPhysicalDevice gpus[GPU_COUNT];
    for (int i = 0; i < GPU_COUNT; i++) gpus[i] = retrieve(instance, VK_OBJECT_TYPE_PHYSICAL_DEVICE, i)->handle;
    return ENUMERATE(count, out, gpus);
}

VkResult null_vkEnumeratePhysicalDeviceGroups(VkInstance instance, uint32_t *count,
                                              VkPhysicalDeviceGroupProperties *out) {
    uint32_t size = controls.split_group ? 1 : GPU_COUNT;
    VkResult result = settle_count(count, out, GPU_COUNT / size);
    for (uint32_t i = 0; out && i < *count * size; i++) {
        VkPhysicalDeviceGroupProperties *group = &out[i / size];
        group->physicalDeviceCount = size;
        group->subsetAllocation = size > 1;
        group->physicalDevices[i % size] = retrieve(instance, VK_OBJECT_TYPE_PHYSICAL_DEVICE, i)->handle;
    }
    return result;
}

/* The loader sorts by bus, and programs tell GPUs apart by UUID. */
void null_vkGetPhysicalDeviceProperties2(VkPhysicalDevice gpu, VkPhysicalDeviceProperties2 *out) {
    uint32_t index = find(gpu, VK_OBJECT_TYPE_PHYSICAL_DEVICE)->key;
    VkPhysicalDevicePCIBusInfoPropertiesEXT *bus = CHAINED(out, PHYSICAL_DEVICE_PCI_BUS_INFO_PROPERTIES_EXT);
    VkPhysicalDeviceIDProperties *identity = CHAINED(out, PHYSICAL_DEVICE_ID_PROPERTIES);
    VkPhysicalDeviceVulkan11Properties *core = CHAINED(out, PHYSICAL_DEVICE_VULKAN_1_1_PROPERTIES);
    answer(out);
    if (bus) bus->pciBus += index;
    if (identity) identity->deviceUUID[0] += index;
    if (core) core->deviceUUID[0] += index;
}

/* What can be done with handles of other processes and APIs. */

/* As fence and semaphore feature flags; those of memory lie one bit higher. */
static VkFlags sharing(void) { return (controls.no_export ? 0 : 1) | (controls.no_import ? 0 : 2); }

/* Programs pass this mask back as it is, so by default it names no type of another platform. */
static VkFlags compatible_with(VkFlags type) { return type | controls.compatible_handle_types; }

VkExternalMemoryProperties external_memory(VkExternalMemoryHandleTypeFlagBits type) {
    /* These two go together in Mesa, and programs count on it. */
    const VkFlags files = VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT | VK_EXTERNAL_MEMORY_HANDLE_TYPE_DMA_BUF_BIT_EXT;
    VkFlags types = compatible_with(type & files ? files : type);
    return (VkExternalMemoryProperties){sharing() << 1 | (controls.dedicated_only != 0), types, types};
}

void null_vkGetPhysicalDeviceExternalBufferProperties(VkPhysicalDevice gpu,
                                                      const VkPhysicalDeviceExternalBufferInfo *info,
                                                      VkExternalBufferProperties *out) {
    out->externalMemoryProperties = external_memory(info->handleType);
}

void null_vkGetPhysicalDeviceExternalTensorPropertiesARM(VkPhysicalDevice gpu,
                                                         const VkPhysicalDeviceExternalTensorInfoARM *info,
                                                         VkExternalTensorPropertiesARM *out) {
    out->externalMemoryProperties = external_memory(info->handleType);
}

void null_vkGetPhysicalDeviceExternalFenceProperties(VkPhysicalDevice gpu,
                                                     const VkPhysicalDeviceExternalFenceInfo *info,
                                                     VkExternalFenceProperties *out) {
    copy_body(out, &answers.VkExternalFenceProperties, sizeof *out);
    out->compatibleHandleTypes = compatible_with(info->handleType);
    out->externalFenceFeatures = sharing();
}

void null_vkGetPhysicalDeviceExternalSemaphoreProperties(VkPhysicalDevice gpu,
                                                         const VkPhysicalDeviceExternalSemaphoreInfo *info,
                                                         VkExternalSemaphoreProperties *out) {
    copy_body(out, &answers.VkExternalSemaphoreProperties, sizeof *out);
    out->compatibleHandleTypes = compatible_with(info->handleType);
    out->externalSemaphoreFeatures = sharing();
}
