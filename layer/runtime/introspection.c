/* What the layer says about itself when it is asked. */
#include "arguments.h"
#include "loader.h"
#include "manifest.h"

#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

static const VkLayerProperties layer = {PV_LAYER_NAME, VK_HEADER_VERSION_COMPLETE, PV_IMPLEMENTATION_VERSION, PV_DESCRIPTION};
static const VkExtensionProperties instance_extensions[] = {PV_INSTANCE_EXTENSIONS};
static const VkExtensionProperties device_extensions[] = {PV_DEVICE_EXTENSIONS};

static VkResult enumerate(const void *items, uint32_t available, size_t size, uint32_t *count, void *output) {
    if (!output || *count > available) *count = available;
    if (output) memcpy(output, items, *count * size);
    return *count < available ? VK_INCOMPLETE : VK_SUCCESS;
}

static bool names_us(const char *name) { return name && !strcmp(name, PV_LAYER_NAME); }

VkResult pv_vkEnumerateInstanceLayerProperties(uint32_t *count, VkLayerProperties *properties) {
    return enumerate(&layer, 1, sizeof layer, count, properties);
}

VkResult pv_vkEnumerateInstanceExtensionProperties(const char *name, uint32_t *count, VkExtensionProperties *properties) {
    if (!names_us(name)) return VK_ERROR_LAYER_NOT_PRESENT;
    return enumerate(instance_extensions, COUNT_OF(instance_extensions), sizeof *properties, count, properties);
}

VkResult pv_vkEnumerateDeviceExtensionProperties(VkPhysicalDevice gpu, const char *name, uint32_t *count,
                                                 VkExtensionProperties *properties) {
    vkEnumerateDeviceExtensionProperties_arguments arguments = {gpu, name, count, properties, VK_SUCCESS};
    pv_call call;
    if (!pv_enter(&call, ENTRY_vkEnumerateDeviceExtensionProperties, &arguments, CALLER)) return VK_ERROR_VALIDATION_FAILED;
    arguments.result = names_us(name) ? enumerate(device_extensions, COUNT_OF(device_extensions), sizeof *properties, count, properties)
                                      : ((PFN_vkEnumerateDeviceExtensionProperties)call.next)(gpu, name, count, properties);
    pv_leave(&call, arguments.result >= 0);
    return arguments.result;
}

VkResult pv_no_tools(VkPhysicalDevice gpu, uint32_t *count, VkPhysicalDeviceToolProperties *tools) {
    (void)gpu, (void)tools;
    *count = 0;
    return VK_SUCCESS;
}

/* Ours comes first, then those of the layers below. */
static VkResult add_tool(PFN_vkGetPhysicalDeviceToolProperties next, VkPhysicalDevice gpu, uint32_t *count,
                         VkPhysicalDeviceToolProperties *tools) {
    if (tools && !*count) return VK_INCOMPLETE;
    uint32_t others = tools ? *count - 1 : 0;
    VkResult result = next(gpu, &others, tools && others ? tools + 1 : NULL);
    if (tools && *count == 1 && result == VK_SUCCESS && others) result = VK_INCOMPLETE;
    if (!tools || *count > 1) *count = others + 1;
    if (tools)
        *tools = (VkPhysicalDeviceToolProperties){
            tools->sType, tools->pNext, "pyvalidation", PV_PACKAGE_VERSION,
            VK_TOOL_PURPOSE_VALIDATION_BIT | VK_TOOL_PURPOSE_DEBUG_REPORTING_BIT_EXT, PV_DESCRIPTION, PV_LAYER_NAME};
    return result;
}

static VkResult list_tools(uint32_t entry, void *caller, VkPhysicalDevice gpu, uint32_t *count,
                           VkPhysicalDeviceToolProperties *tools) {
    vkGetPhysicalDeviceToolProperties_arguments arguments = {gpu, count, tools, VK_SUCCESS};
    pv_call call;
    if (!pv_enter(&call, entry, &arguments, caller)) return VK_ERROR_VALIDATION_FAILED;
    arguments.result = add_tool((PFN_vkGetPhysicalDeviceToolProperties)call.next, gpu, count, tools);
    pv_leave(&call, arguments.result >= 0);
    return arguments.result;
}

VkResult pv_vkGetPhysicalDeviceToolProperties(VkPhysicalDevice gpu, uint32_t *count, VkPhysicalDeviceToolProperties *tools) {
    return list_tools(ENTRY_vkGetPhysicalDeviceToolProperties, CALLER, gpu, count, tools);
}

VkResult pv_vkGetPhysicalDeviceToolPropertiesEXT(VkPhysicalDevice gpu, uint32_t *count, VkPhysicalDeviceToolProperties *tools) {
    return list_tools(ENTRY_vkGetPhysicalDeviceToolPropertiesEXT, CALLER, gpu, count, tools);
}
