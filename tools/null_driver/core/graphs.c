/* Data graphs: the engines and operations of each queue family, optical flow, and the memory of sessions. */
#include "driver.h"

#define OFFER(engine_type, foreign, operation_type, name)                                                   \
    {                                                                                                       \
        .engine = {VK_PHYSICAL_DEVICE_DATA_GRAPH_PROCESSING_ENGINE_TYPE_##engine_type, foreign},            \
        .operation = {VK_PHYSICAL_DEVICE_DATA_GRAPH_OPERATION_TYPE_##operation_type, name, 1},              \
    }

/* The universal family has the first two. That for data graphs has the first. Steering gives them the others. */
static const VkQueueFamilyDataGraphPropertiesARM offers[] = {
    OFFER(DEFAULT_ARM, VK_FALSE, SPIRV_EXTENDED_INSTRUCTION_SET_ARM, "TOSA.001000.1"),
    OFFER(DEFAULT_ARM, VK_FALSE, OPTICAL_FLOW_ARM, "OpticalFlow"),
    OFFER(NEURAL_QCOM, VK_TRUE, BUILTIN_MODEL_QCOM, "upscaler"),
    OFFER(COMPUTE_QCOM, VK_TRUE, NEURAL_MODEL_QCOM, "model"),
};

VkResult null_vkGetPhysicalDeviceQueueFamilyDataGraphPropertiesARM(VkPhysicalDevice gpu, uint32_t family,
                                                                   uint32_t *count,
                                                                   VkQueueFamilyDataGraphPropertiesARM *out) {
    VkQueueFlags flags = family < LENGTH(answers.all_VkQueueFamilyProperties)
                             ? answers.all_VkQueueFamilyProperties[family].queueFlags
                             : 0;
    bool idle = !(flags & VK_QUEUE_DATA_GRAPH_BIT_ARM), universal = flags & VK_QUEUE_COMPUTE_BIT;
    bool foreign = controls.foreign_engines && (!universal || controls.no_default_engine);
    VkResult result = settle_count(count, out, idle ? 0 : universal || foreign ? 2 : 1);
    for (uint32_t i = 0; out && i < *count; i++) copy_body(&out[i], &offers[i + 2 * foreign], sizeof *out);
    return result;
}

void null_vkGetPhysicalDeviceQueueFamilyDataGraphProcessingEnginePropertiesARM(
    VkPhysicalDevice gpu, const VkPhysicalDeviceQueueFamilyDataGraphProcessingEngineInfoARM *info,
    VkQueueFamilyDataGraphProcessingEnginePropertiesARM *out) {
    out->foreignSemaphoreHandleTypes = VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT;
    out->foreignMemoryHandleTypes = VK_EXTERNAL_MEMORY_HANDLE_TYPE_DMA_BUF_BIT_EXT;
}

VkResult null_vkGetPhysicalDeviceQueueFamilyDataGraphEngineOperationPropertiesARM(
    VkPhysicalDevice gpu, uint32_t family, const VkQueueFamilyDataGraphPropertiesARM *offer, VkBaseOutStructure *out) {
    VkQueueFamilyDataGraphOpticalFlowPropertiesARM flow = {
        .supportedOutputGridSizes = VK_DATA_GRAPH_OPTICAL_FLOW_GRID_SIZE_2X2_BIT_ARM |
                                    VK_DATA_GRAPH_OPTICAL_FLOW_GRID_SIZE_4X4_BIT_ARM,
        .supportedHintGridSizes = VK_DATA_GRAPH_OPTICAL_FLOW_GRID_SIZE_4X4_BIT_ARM,
        .hintSupported = !controls.plain_optical_flow,
        .costSupported = !controls.plain_optical_flow,
        .minWidth = 32, .minHeight = 32, .maxWidth = 4096, .maxHeight = 4096,
    };
    VkQueueFamilyDataGraphTOSAPropertiesARM tosa = {.level = VK_DATA_GRAPH_TOSA_LEVEL_8K_ARM};
    if (out && out->sType == VK_STRUCTURE_TYPE_QUEUE_FAMILY_DATA_GRAPH_OPTICAL_FLOW_PROPERTIES_ARM)
        copy_body(out, &flow, sizeof flow);
    if (out && out->sType == VK_STRUCTURE_TYPE_QUEUE_FAMILY_DATA_GRAPH_TOSA_PROPERTIES_ARM)
        copy_body(out, &tosa, sizeof tosa);
    return VK_SUCCESS;
}

VkResult null_vkGetPhysicalDeviceQueueFamilyDataGraphOpticalFlowImageFormatsARM(
    VkPhysicalDevice gpu, uint32_t family, const VkQueueFamilyDataGraphPropertiesARM *offer,
    const VkDataGraphOpticalFlowImageFormatInfoARM *info, uint32_t *count,
    VkDataGraphOpticalFlowImageFormatPropertiesARM *out) {
    VkFormat all[] = {info->usage & VK_DATA_GRAPH_OPTICAL_FLOW_IMAGE_USAGE_INPUT_BIT_ARM  ? VK_FORMAT_R8_UNORM
                      : info->usage & VK_DATA_GRAPH_OPTICAL_FLOW_IMAGE_USAGE_COST_BIT_ARM ? VK_FORMAT_R16_UINT
                                                                                          : VK_FORMAT_R16G16_SFLOAT};
    return ENUMERATE(count, out, all);
}

VkResult null_vkGetDataGraphPipelineSessionBindPointRequirementsARM(
    VkDevice device, const VkDataGraphPipelineSessionBindPointRequirementsInfoARM *info, uint32_t *count,
    VkDataGraphPipelineSessionBindPointRequirementARM *out) {
    VkDataGraphPipelineSessionBindPointRequirementARM transient = {.numObjects = 2};
    VkResult result = settle_count(count, out, 1);
    if (out && *count) copy_body(out, &transient, sizeof transient);
    return result;
}
