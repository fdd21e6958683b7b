/* The structures of the loader's layer interface, version 2. They are not in the registry. */
#pragma once
#include "jobs.h"

enum { LOADER_NEGOTIATION = 1 };
typedef struct {
    int sType;
    void *pNext;
    uint32_t version;
    PFN_vkGetInstanceProcAddr get_instance_proc_addr;
    PFN_vkGetDeviceProcAddr get_device_proc_addr;
    PFN_vkGetInstanceProcAddr get_physical_device_proc_addr;
} loader_negotiation;

typedef struct loader_link {
    struct loader_link *pNext;
    PFN_vkGetInstanceProcAddr get_instance_proc_addr;
    void *get_other_proc_addr; /* for physical devices in an instance's link, for devices in a device's */
} loader_link;

enum { LOADER_LINK_INFO = 0 };
typedef struct {
    VkStructureType sType;
    void *pNext;
    int function;
    loader_link *link; /* where `function` is LOADER_LINK_INFO */
} loader_create_info;

/* Translated from vuids/knowledge/capabilities.py: fills in the facts of a new instance. */
void pv_describe_instance(pv_call *call, const void *arguments);

#define CALLER __builtin_return_address(0)

/* below.c */
typedef struct {
    VkInstanceCreateInfo info; /* the application's, with our messenger and its extension */
    VkDebugUtilsMessengerCreateInfoEXT messenger;
    const char *extensions[];
} pv_listening_info;
/* What to pass down and then free if the Khronos layer is to be heard, else NULL. */
pv_listening_info *pv_prepare_listening(pv_call *call, const VkInstanceCreateInfo *info, const loader_link *below);
void pv_start_listening(pv_domain *domain);
void pv_stop_listening(pv_domain *domain);

/* introspection.c: stands in for a next layer that lacks VK_EXT_tooling_info, which this layer provides. */
VkResult pv_no_tools(VkPhysicalDevice gpu, uint32_t *count, VkPhysicalDeviceToolProperties *tools);
