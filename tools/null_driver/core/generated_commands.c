/* The memory that device-generated commands need. As on real hardware, not every type will do. */
#include "driver.h"

#define BYTES_PER_SEQUENCE 256
#define PIPELINE_BYTES 1024

static void require(VkMemoryRequirements2 *out, VkDeviceSize size) {
    uint32_t types = ORDINARY_MEMORY_TYPES & ~(1u << MEMORY_TYPE_HOST_NON_COHERENT);
    out->memoryRequirements = (VkMemoryRequirements){size, 256, types};
}

void null_vkGetGeneratedCommandsMemoryRequirementsEXT(VkDevice device,
                                                      const VkGeneratedCommandsMemoryRequirementsInfoEXT *info,
                                                      VkMemoryRequirements2 *out) {
    require(out, (VkDeviceSize)info->maxSequenceCount * BYTES_PER_SEQUENCE);
}

void null_vkGetGeneratedCommandsMemoryRequirementsNV(VkDevice device,
                                                     const VkGeneratedCommandsMemoryRequirementsInfoNV *info,
                                                     VkMemoryRequirements2 *out) {
    require(out, (VkDeviceSize)info->maxSequencesCount * BYTES_PER_SEQUENCE);
}

void null_vkGetPipelineIndirectMemoryRequirementsNV(VkDevice device, const VkComputePipelineCreateInfo *info,
                                                    VkMemoryRequirements2 *out) {
    require(out, PIPELINE_BYTES);
}
