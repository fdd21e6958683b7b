/* A messenger of our own on the layers below, whose findings then join ours. See layer/khronos.py. */
#include "arguments.h"
#include "loader.h"

static VkBool32 hear(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
                     const VkDebugUtilsMessengerCallbackDataEXT *data, void *chain) {
    (void)types;
    pv_call outside_any_call, *call = pv_current_call();
    if (pv_halted || pv_python_is_running() || (call && call->asking)) return VK_FALSE; /* about a question that a rule put to the driver */
    if (call && (call->entry == ENTRY_vkSubmitDebugUtilsMessageEXT || call->entry == ENTRY_vkDebugReportMessageEXT))
        return VK_FALSE;
    if (!call) {
        pv_begin(call = &outside_any_call, ENTRY_vkGetInstanceProcAddr, NULL, NULL);
        call->chain = chain;
    }
    uintptr_t message[] = {severity, (uintptr_t)data};
    pv_find_callers(call);
    pv_python(PV_JOB_HEAR, call, (uintptr_t)message);
    if (call == &outside_any_call) pv_end(call);
    return VK_FALSE;
}

VkDebugUtilsMessengerCreateInfoEXT pv_messenger_info(pv_chain *chain, const void *next) {
    return (VkDebugUtilsMessengerCreateInfoEXT){
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .pNext = next,
        .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
        .pfnUserCallback = hear,
        .pUserData = chain,
    };
}

void pv_start_listening(pv_chain *chain) {
    VkDebugUtilsMessengerCreateInfoEXT info = pv_messenger_info(chain, NULL);
    PFN_vkCreateDebugUtilsMessengerEXT create = (void *)chain->next[ENTRY_vkCreateDebugUtilsMessengerEXT];
    if (!create || create(chain->handle, &info, NULL, &chain->messenger) != VK_SUCCESS)
        pv_fault("the Khronos layer's findings cannot be heard: no messenger could be created below this layer");
}

void pv_stop_listening(pv_chain *chain) {
    PFN_vkDestroyDebugUtilsMessengerEXT destroy = (void *)chain->next[ENTRY_vkDestroyDebugUtilsMessengerEXT];
    if (chain->messenger) destroy(chain->handle, chain->messenger, NULL);
    chain->messenger = NULL;
}
