/* Stands in for the Khronos layer: it speaks with its mutex held, of every buffer that is created. */
#define VK_NO_PROTOTYPES
#include "loader.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static PFN_vkGetInstanceProcAddr next_of_instance;
static PFN_vkGetDeviceProcAddr next_of_device;
static VkDebugUtilsMessengerCreateInfoEXT listener;

static loader_link take_link(const void *create_info, VkStructureType type) {
    loader_create_info *info = (loader_create_info *)((const VkBaseInStructure *)create_info)->pNext;
    while (info->sType != type || info->function != LOADER_LINK_INFO) info = info->pNext;
    loader_link link = *info->link;
    info->link = link.pNext;
    return link;
}

static VkResult create_instance(const VkInstanceCreateInfo *info, const VkAllocationCallbacks *allocator, VkInstance *made) {
    next_of_instance = take_link(info, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO).get_instance_proc_addr;
    return ((PFN_vkCreateInstance)next_of_instance(NULL, "vkCreateInstance"))(info, allocator, made);
}

static VkResult create_device(VkPhysicalDevice gpu, const VkDeviceCreateInfo *info, const VkAllocationCallbacks *allocator,
                              VkDevice *made) {
    loader_link link = take_link(info, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO);
    next_of_device = link.get_other_proc_addr;
    return ((PFN_vkCreateDevice)link.get_instance_proc_addr(NULL, "vkCreateDevice"))(gpu, info, allocator, made);
}

static VkResult listen(VkInstance instance, const VkDebugUtilsMessengerCreateInfoEXT *info, const void *allocator,
                       VkDebugUtilsMessengerEXT *made) {
    (void)instance, (void)allocator;
    listener = *info;
    *made = NULL;
    return VK_SUCCESS;
}

static VkResult create_buffer(VkDevice device, const VkBufferCreateInfo *info, const VkAllocationCallbacks *allocator,
                              VkBuffer *made) {
    char message[] = "vkCreateBuffer(): from below", name[] = "named below";
    VkDebugUtilsObjectNameInfoEXT object = {.objectType = VK_OBJECT_TYPE_IMAGE, .objectHandle = 7, .pObjectName = name};
    VkDebugUtilsMessengerCallbackDataEXT data = {
        .pMessageIdName = getenv("TALKER_SAYS"), .pMessage = message, .objectCount = 1, .pObjects = &object};
    pthread_mutex_lock(&mutex);
    usleep(1000); /* for another thread to arrive at the mutex */
    listener.pfnUserCallback(VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT, listener.messageType, &data, listener.pUserData);
    pthread_mutex_unlock(&mutex);
    memset(message, 0, sizeof message);
    memset(name, 0, sizeof name);
    if (getenv("TALKER_ABORTS")) abort();
    return ((PFN_vkCreateBuffer)next_of_device(device, "vkCreateBuffer"))(device, info, allocator, made);
}

PFN_vkVoidFunction device_address(VkDevice device, const char *name) {
    if (!strcmp(name, "vkGetDeviceProcAddr")) return (PFN_vkVoidFunction)device_address;
    return strcmp(name, "vkCreateBuffer") ? next_of_device(device, name) : (PFN_vkVoidFunction)create_buffer;
}

PFN_vkVoidFunction instance_address(VkInstance instance, const char *name) {
    if (!strcmp(name, "vkGetInstanceProcAddr")) return (PFN_vkVoidFunction)instance_address;
    if (!strcmp(name, "vkCreateInstance")) return (PFN_vkVoidFunction)create_instance;
    if (!strcmp(name, "vkCreateDevice")) return (PFN_vkVoidFunction)create_device;
    if (!strcmp(name, "vkCreateDebugUtilsMessengerEXT")) return (PFN_vkVoidFunction)listen;
    return next_of_instance ? next_of_instance(instance, name) : NULL;
}

VkResult vkNegotiateLoaderLayerInterfaceVersion(loader_negotiation *negotiation) {
    negotiation->get_instance_proc_addr = instance_address;
    negotiation->get_device_proc_addr = device_address;
    negotiation->get_physical_device_proc_addr = NULL;
    return VK_SUCCESS;
}
