/* A layer for above ours that passes on another first argument than it was given, while `substitute` is set.
 * The loader stops an application that passes a bad instance or physical device, but not a layer that does. */
#include "loader.h"

#include <string.h>

#define EXPORT __attribute__((visibility("default")))

EXPORT void *substitute, *substitute_at_creation; /* the loader makes other calls within vkCreateDevice */

static PFN_vkGetInstanceProcAddr next_instance_proc, next_physical_device_proc;
static PFN_vkGetDeviceProcAddr next_device_proc;
static VkInstance last_instance;

/* Instance-level commands take at most ten arguments, and only integers and pointers. */
#define PARAMETERS void *a, void *b, void *c, void *d, void *e, void *f, void *g, void *h, void *i, void *j
typedef void *(*command)(PARAMETERS);

#define FOUR(each, n) each(n##0) each(n##1) each(n##2) each(n##3)
#define SIXTEEN(each, n) FOUR(each, n##0) FOUR(each, n##1) FOUR(each, n##2) FOUR(each, n##3)
#define SIXTY_FOUR(each, n) SIXTEEN(each, n##0) SIXTEEN(each, n##1) SIXTEEN(each, n##2) SIXTEEN(each, n##3)
#define ALL(each) SIXTY_FOUR(each, 0) SIXTY_FOUR(each, 1) SIXTY_FOUR(each, 2) SIXTY_FOUR(each, 3)
#define DEFINE(n) \
    static command next##n; \
    static void *relay##n(PARAMETERS) { return next##n(substitute ? substitute : a, b, c, d, e, f, g, h, i, j); }
#define LIST(n) {&next##n, relay##n},

ALL(DEFINE)
static const struct {
    command *next, relay;
} slots[] = {ALL(LIST)};

static PFN_vkVoidFunction relay(PFN_vkVoidFunction next) {
    for (size_t n = 0; next && n < sizeof slots / sizeof *slots; n++) {
        if (!*slots[n].next) *slots[n].next = (command)next;
        if (*slots[n].next == (command)next) return (PFN_vkVoidFunction)slots[n].relay;
    }
    return NULL;
}

static loader_link take_link(const void *create_info, VkStructureType type) {
    loader_create_info *info = (loader_create_info *)((const VkBaseInStructure *)create_info)->pNext;
    while (info->sType != type || info->function != LOADER_LINK_INFO) info = info->pNext;
    loader_link link = *info->link;
    info->link = link.pNext;
    return link;
}

static VkResult create_instance(const VkInstanceCreateInfo *info, const VkAllocationCallbacks *callbacks, VkInstance *made) {
    loader_link link = take_link(info, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO);
    next_instance_proc = link.get_instance_proc_addr;
    next_physical_device_proc = link.get_other_proc_addr;
    VkResult result = ((PFN_vkCreateInstance)next_instance_proc(NULL, "vkCreateInstance"))(info, callbacks, made);
    last_instance = *made;
    return result;
}

static VkResult create_device(VkPhysicalDevice gpu, const VkDeviceCreateInfo *info, const VkAllocationCallbacks *callbacks,
                              VkDevice *made) {
    next_device_proc = take_link(info, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO).get_other_proc_addr;
    PFN_vkCreateDevice create = (PFN_vkCreateDevice)next_instance_proc(last_instance, "vkCreateDevice");
    return create(substitute_at_creation ? substitute_at_creation : gpu, info, callbacks, made);
}

static PFN_vkVoidFunction device_proc(VkDevice device, const char *name) { return next_device_proc(device, name); }

static PFN_vkVoidFunction physical_device_proc(VkInstance instance, const char *name) {
    return relay(next_physical_device_proc(instance, name));
}

static PFN_vkVoidFunction instance_proc(VkInstance instance, const char *name) {
    if (!strcmp(name, "vkCreateInstance")) return (PFN_vkVoidFunction)create_instance;
    if (!strcmp(name, "vkCreateDevice")) return (PFN_vkVoidFunction)create_device;
    if (!strcmp(name, "vkGetInstanceProcAddr")) return (PFN_vkVoidFunction)instance_proc;
    return relay(next_instance_proc(instance, name));
}

EXPORT VkResult vkNegotiateLoaderLayerInterfaceVersion(loader_negotiation *negotiation) {
    negotiation->version = 2;
    negotiation->get_instance_proc_addr = instance_proc;
    negotiation->get_device_proc_addr = device_proc;
    negotiation->get_physical_device_proc_addr = physical_device_proc;
    return VK_SUCCESS;
}
