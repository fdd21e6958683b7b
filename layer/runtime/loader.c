/* The handshake with the loader, and the commands that open and close a domain. */
#include "arguments.h"
#include "loader.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define INTERFACE_VERSION 2

static int entry_named(const char *name) {
    int low = 0, high = PV_ENTRY_COUNT;
    while (name && low < high) {
        int middle = (low + high) / 2, order = strcmp(name, pv_entry_points[pv_entries_by_name[middle]].name);
        if (order == 0) return pv_entries_by_name[middle];
        if (order < 0) high = middle;
        else low = middle + 1;
    }
    return -1;
}

static pv_domain *domain_of(const void *handle) { return handle ? pv_domain_by_key(*(void *const *)handle) : NULL; }

/* What the next layer lacks stays NULL, and what the registry lacks passes through. */
static PFN_vkVoidFunction intercept(const char *name, PFN_vkVoidFunction next) {
    int entry = next ? entry_named(name) : -1;
    return entry >= 0 && pv_entry_points[entry].function ? pv_entry_points[entry].function : next;
}

PFN_vkVoidFunction pv_vkGetInstanceProcAddr(VkInstance instance, const char *name) {
    int entry = entry_named(name);
    bool is_global = entry >= 0 && pv_entry_points[entry].kind < 0 && pv_entry_points[entry].function;
    if (is_global || entry == ENTRY_vkGetInstanceProcAddr || entry == ENTRY_vkCreateDevice)
        return pv_entry_points[entry].function;
    pv_domain *domain = domain_of(instance);
    if (domain && entry >= 0 && domain->next[entry]) return intercept(name, domain->next[entry]);
    return domain ? intercept(name, domain->get_proc_addr(instance, name)) : NULL;
}

static PFN_vkVoidFunction get_physical_device_proc_addr(VkInstance instance, const char *name) {
    pv_domain *domain = domain_of(instance);
    int entry = entry_named(name);
    if (!domain || !domain->get_physical_device_proc_addr) return NULL;
    if (entry >= 0 && pv_entry_points[entry].kind != KIND_VkPhysicalDevice) return NULL;
    return intercept(name, domain->get_physical_device_proc_addr(instance, name));
}

PFN_vkVoidFunction pv_vkGetDeviceProcAddr(VkDevice device, const char *name) {
    pv_domain *domain = domain_of(device);
    return domain ? intercept(name, domain->get_proc_addr(device, name)) : NULL;
}

/* The loader puts this first in the chain, ahead of anything that the application may have got wrong. */
static loader_create_info *find_link(const void *create_info, VkStructureType type) {
    loader_create_info *info = (loader_create_info *)((const VkBaseInStructure *)create_info)->pNext;
    while (info && !(info->sType == type && info->function == LOADER_LINK_INFO)) info = info->pNext;
    return info;
}

static void connect(pv_domain *domain, void *handle, void *get_proc_addr, void *get_physical_device_proc_addr) {
    domain->handle = handle;
    domain->get_proc_addr = get_proc_addr;
    domain->get_physical_device_proc_addr = get_physical_device_proc_addr;
    domain->dispatch_key = *(void **)handle;
}

/* Asked later, the loader may answer with the topmost of the layers, which would lead back here. */
static void resolve_instance_commands(pv_domain *domain) {
    for (int entry = 0; entry < PV_ENTRY_COUNT; entry++)
        if (pv_entry_points[entry].kind == KIND_VkInstance || pv_entry_points[entry].kind == KIND_VkPhysicalDevice)
            pv_next_function(domain, (uint64_t)entry);
    if (!domain->next[ENTRY_vkGetPhysicalDeviceToolPropertiesEXT])
        domain->next[ENTRY_vkGetPhysicalDeviceToolPropertiesEXT] = (PFN_vkVoidFunction)pv_no_tools;
}

static void close_instance(pv_call *call) {
    pv_deliver_messages(call);
    pv_domain_close(call->domain);
}

VkResult pv_vkCreateInstance(const VkInstanceCreateInfo *info, const VkAllocationCallbacks *allocator, VkInstance *instance) {
    vkCreateInstance_arguments arguments = {info, allocator, instance, VK_ERROR_VALIDATION_FAILED};
    loader_create_info *links = find_link(info, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO);
    if (!links) return VK_ERROR_INITIALIZATION_FAILED;
    const loader_link link = *links->link;
    links->link = link.pNext;

    pv_call call;
    pv_journal_start();
    pv_domain *domain = pv_domain_open(NULL);
    if (!domain) return VK_ERROR_OUT_OF_HOST_MEMORY;
    pv_begin(&call, ENTRY_vkCreateInstance, &arguments, CALLER);
    call.domain = domain;
    call.next = link.get_instance_proc_addr(NULL, "vkCreateInstance");
    call.facts = domain->facts;
    pv_begin_trackers(&call);
    pv_describe_instance(&call, &arguments);
    call.tracking = false;
    int saved = errno;
    bool has_settings = pv_note_opening(&call, info);
    errno = saved;
    if (has_settings) pv_python(PV_JOB_OPEN, &call, 0);
    pv_listening_info *listening = pv_prepare_listening(&call, info, &link);
    if (pv_admit(&call)) {
        arguments.result = ((PFN_vkCreateInstance)call.next)(listening ? &listening->info : info, allocator, instance);
        if (arguments.result == VK_SUCCESS) {
            connect(domain, *instance, link.get_instance_proc_addr, link.get_other_proc_addr);
            resolve_instance_commands(domain);
            if (listening) pv_start_listening(domain);
        }
        pv_leave(&call, arguments.result == VK_SUCCESS);
    }
    free(listening);
    if (arguments.result != VK_SUCCESS) close_instance(&call);
    return arguments.result;
}

/* The loader ends its own part of an instance or a device even if the call is blocked, so ours must end too. */
void pv_vkDestroyInstance(VkInstance instance, const VkAllocationCallbacks *allocator) {
    vkDestroyInstance_arguments arguments = {instance, allocator};
    pv_call call;
    if (!instance) return;
    if (pv_enter(&call, ENTRY_vkDestroyInstance, &arguments, CALLER)) {
        pv_stop_listening(call.domain);
        ((PFN_vkDestroyInstance)call.next)(instance, allocator);
        pv_leave(&call, true);
    } else if (call.subject) {
        /* Refused or not, the loader frees the instance. Only its end, below all layers, takes it off its list first. */
        pv_stop_listening(call.domain);
        ((PFN_vkDestroyInstance)call.next)(instance, allocator);
        pv_destroy(call.subject);
    }
    if (call.domain) close_instance(&call);
}

VkResult pv_vkCreateDevice(VkPhysicalDevice gpu, const VkDeviceCreateInfo *info, const VkAllocationCallbacks *allocator,
                           VkDevice *device) {
    vkCreateDevice_arguments arguments = {gpu, info, allocator, device, VK_SUCCESS};
    loader_create_info *links = find_link(info, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO);
    if (!links) return VK_ERROR_INITIALIZATION_FAILED;
    const loader_link link = *links->link;
    links->link = link.pNext;

    pv_call call;
    if (!pv_enter(&call, ENTRY_vkCreateDevice, &arguments, CALLER)) return VK_ERROR_VALIDATION_FAILED;
    PFN_vkCreateDevice create = (PFN_vkCreateDevice)link.get_instance_proc_addr(call.domain->handle, "vkCreateDevice");
    pv_domain *domain = pv_domain_open(call.domain);
    arguments.result = domain ? create(gpu, info, allocator, device) : VK_ERROR_OUT_OF_HOST_MEMORY;
    if (arguments.result == VK_SUCCESS) {
        connect(domain, *device, link.get_other_proc_addr, NULL);
        call.domain = domain;
        call.facts = domain->facts;
    } else if (domain) {
        pv_domain_close(domain);
    }
    pv_leave(&call, arguments.result == VK_SUCCESS);
    return arguments.result;
}

void pv_vkDestroyDevice(VkDevice device, const VkAllocationCallbacks *allocator) {
    vkDestroyDevice_arguments arguments = {device, allocator};
    pv_call call;
    if (!device) return;
    if (pv_enter(&call, ENTRY_vkDestroyDevice, &arguments, CALLER)) {
        call.domain->dispatch_key = NULL; /* another thread's new device may receive it */
        ((PFN_vkDestroyDevice)call.next)(device, allocator);
        pv_leave(&call, true);
    } else {
        pv_destroy(call.subject);
    }
    if (call.domain) pv_domain_close(call.domain);
}

PV_EXPORT VkResult vkNegotiateLoaderLayerInterfaceVersion(loader_negotiation *negotiation) {
    if (!negotiation || negotiation->sType != LOADER_NEGOTIATION || negotiation->version < INTERFACE_VERSION)
        return VK_ERROR_INITIALIZATION_FAILED;
    negotiation->version = INTERFACE_VERSION;
    negotiation->get_instance_proc_addr = pv_vkGetInstanceProcAddr;
    negotiation->get_device_proc_addr = pv_vkGetDeviceProcAddr;
    negotiation->get_physical_device_proc_addr = get_physical_device_proc_addr;
    return VK_SUCCESS;
}
