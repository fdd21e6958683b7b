/* A messenger of our own on the layers below, whose findings then join ours. See layer/khronos.py. */
#include "arguments.h"
#include "loader.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define EXTENSION "VK_EXT_debug_utils"
#define KHRONOS_LIBRARY "VkLayer_khronos_validation"
#define MAX_LISTED 16 /* of a kept message's objects, and of its labels */

/* The first three words are for Python. */
typedef struct pv_message {
    uint64_t severity;
    const VkDebugUtilsMessengerCallbackDataEXT *data;
    int64_t entry; /* negative outside the calls that this layer knows */
    const pv_call *outermost;
    struct pv_message *next;
    VkDebugUtilsMessengerCallbackDataEXT copy;
    VkDebugUtilsObjectNameInfoEXT objects[MAX_LISTED];
    VkDebugUtilsLabelEXT labels[MAX_LISTED];
} pv_message;

pv_message *pv_messages;

static void hand_to_python(pv_call *call, const pv_message *message) {
    pv_find_callers(call);
    pv_python(PV_JOB_HEAR, call, (uintptr_t)message);
}

static const char *copy_of(const char *text) { return text ? strdup(text) : NULL; }

static void keep(const pv_message *message, const pv_call *call) {
    pv_message *kept = malloc(sizeof *kept), **end = &pv_messages;
    if (!kept) return pv_fault("there is no memory left for a finding of the Khronos layer");
    const VkDebugUtilsMessengerCallbackDataEXT *data = message->data;
    while (call && call->outer) call = call->outer;
    *kept = (pv_message){message->severity, &kept->copy, message->entry, call, .copy = {
        .sType = data->sType, .pMessageIdName = copy_of(data->pMessageIdName), .pMessage = copy_of(data->pMessage),
        .pObjects = kept->objects, .pCmdBufLabels = kept->labels}};
    for (uint32_t i = 0; i < data->objectCount && i < MAX_LISTED; kept->copy.objectCount = ++i) {
        kept->objects[i] = data->pObjects[i];
        kept->objects[i].pObjectName = copy_of(data->pObjects[i].pObjectName);
    }
    for (uint32_t i = 0; i < data->cmdBufLabelCount && i < MAX_LISTED; kept->copy.cmdBufLabelCount = ++i)
        kept->labels[i].pLabelName = copy_of(data->pCmdBufLabels[i].pLabelName);
    pv_objects_lock();
    while (*end) end = &(*end)->next;
    *end = kept;
    pv_objects_unlock();
}

static void discard(pv_message *kept) {
    for (uint32_t i = 0; i < kept->copy.objectCount; i++) free((void *)kept->objects[i].pObjectName);
    for (uint32_t i = 0; i < kept->copy.cmdBufLabelCount; i++) free((void *)kept->labels[i].pLabelName);
    free((void *)kept->copy.pMessageIdName);
    free((void *)kept->copy.pMessage);
    free(kept);
}

static pv_message *take_message(const pv_call *call) {
    pv_objects_lock();
    pv_message **link = &pv_messages;
    while (*link && (*link)->outermost && (*link)->outermost != call) link = &(*link)->next;
    pv_message *taken = *link;
    if (taken) *link = taken->next;
    pv_objects_unlock();
    return taken;
}

void pv_deliver_messages(pv_call *call) {
    for (pv_message *kept; !call->outer && (kept = take_message(call)); discard(kept)) hand_to_python(call, kept);
}

__attribute__((destructor)) static void report_lost_messages(void) {
    if (pv_messages) pv_fault("the program ended before a finding of the Khronos layer could be recorded");
}

/* Neither what a rule has asked the driver nor what the application sends itself is a finding. */
static bool is_about_the_application(const pv_call *call) {
    return !call || (call->is_below && call->entry != ENTRY_vkSubmitDebugUtilsMessageEXT &&
                     call->entry != ENTRY_vkDebugReportMessageEXT);
}

/* The Khronos layer holds a mutex here, for which a thread that holds the application's interpreter lock may be
 * waiting. So in a Python program the message is kept until the call returns. In any other it is recorded at once,
 * as the driver may not survive the call. */
static VkBool32 hear(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
                     const VkDebugUtilsMessengerCallbackDataEXT *data, void *domain) {
    (void)types;
    pv_call outside_any_call, *call = pv_current_call();
    if (pv_halted || !is_about_the_application(call)) return VK_FALSE;
    pv_message message = {.severity = severity, .data = data, .entry = call ? (int64_t)call->entry : -1};
    int saved = errno;
    if (pv_python_is_shared()) {
        keep(&message, call);
    } else if (call) {
        hand_to_python(call, &message);
    } else {
        pv_begin(&outside_any_call, ENTRY_vkGetInstanceProcAddr, NULL, NULL);
        outside_any_call.domain = domain;
        hand_to_python(&outside_any_call, &message);
        pv_end(&outside_any_call);
    }
    errno = saved;
    return VK_FALSE;
}

static VkDebugUtilsMessengerCreateInfoEXT messenger_info(pv_domain *domain, const void *next) {
    return (VkDebugUtilsMessengerCreateInfoEXT){
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .pNext = next,
        .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
        .pfnUserCallback = hear,
        .pUserData = domain,
    };
}

static bool holds_khronos(const loader_link *link) {
    for (; link; link = link->pNext) {
        const char *module = os_module_of((uintptr_t)link->get_instance_proc_addr, NULL);
        if (module && strstr(module, KHRONOS_LIBRARY)) return true;
    }
    return false;
}

pv_listening_info *pv_prepare_listening(pv_call *call, const VkInstanceCreateInfo *info, const loader_link *below) {
    const char *wanted = getenv("VK_PY_VALIDATION_FOLD_KHRONOS");
    if (!wanted || strcmp(wanted, "1")) return NULL;
    if (!holds_khronos(below)) {
        pv_fault("the Khronos layer's findings cannot be heard, because the loader has put it above this layer or left "
                 "it out. Close Vulkan Configurator, or take that layer out of vk_loader_settings.json.");
        return NULL;
    }
    size_t count = info->enabledExtensionCount, size = count * sizeof(char *);
    bool is_readable = !count || pv_accessible(call, (uintptr_t)info->ppEnabledExtensionNames, size, false);
    pv_listening_info *copy = is_readable ? malloc(sizeof *copy + size + sizeof(char *)) : NULL;
    if (!copy) return pv_fault("the Khronos layer's findings cannot be heard: the list of extensions cannot be copied"), NULL;
    copy->info = *info;
    copy->info.pNext = &copy->messenger;
    copy->info.ppEnabledExtensionNames = copy->extensions;
    copy->messenger = messenger_info(call->domain, info->pNext);
    bool is_listed = false;
    for (size_t i = 0; i < count; i++) {
        const char *name = copy->extensions[i] = info->ppEnabledExtensionNames[i];
        is_listed |= pv_text_length(call, (uintptr_t)name) >= 0 && !strcmp(name, EXTENSION);
    }
    if (!is_listed) copy->extensions[copy->info.enabledExtensionCount++] = EXTENSION;
    return copy;
}

void pv_start_listening(pv_domain *domain) {
    VkDebugUtilsMessengerCreateInfoEXT info = messenger_info(domain, NULL);
    PFN_vkCreateDebugUtilsMessengerEXT create = (void *)domain->next[ENTRY_vkCreateDebugUtilsMessengerEXT];
    if (!create || create(domain->handle, &info, NULL, &domain->messenger) != VK_SUCCESS)
        pv_fault("the Khronos layer's findings cannot be heard: no messenger could be created below this layer");
}

void pv_stop_listening(pv_domain *domain) {
    PFN_vkDestroyDebugUtilsMessengerEXT destroy = (void *)domain->next[ENTRY_vkDestroyDebugUtilsMessengerEXT];
    if (domain->messenger) destroy(domain->handle, domain->messenger, NULL);
    domain->messenger = NULL;
}
