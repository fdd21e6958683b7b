/* Descriptors and a compute job. The test compiles each shader to a header of its name. */
#include "common.h"
#include "store.h"
#include "wide.h"

static inline VkDescriptorSetLayout
set_layout(VkDescriptorType type, uint32_t count, VkDescriptorSetLayoutCreateFlags flags) {
    VkDescriptorSetLayout l;
    VkDescriptorSetLayoutBinding b = {0, type, count, VK_SHADER_STAGE_COMPUTE_BIT};
    OK(vkCreateDescriptorSetLayout(
        device,
        &(VkDescriptorSetLayoutCreateInfo){
            S(DESCRIPTOR_SET_LAYOUT_CREATE_INFO), .flags = flags, .bindingCount = 1, .pBindings = &b},
        NULL, &l));
    return l;
}

static inline VkDescriptorSet descriptor_set(VkDescriptorSetLayout l, VkDescriptorType type, uint32_t count) {
    VkDescriptorPool p;
    VkDescriptorSet s;
    OK(vkCreateDescriptorPool(
        device,
        &(VkDescriptorPoolCreateInfo){
            S(DESCRIPTOR_POOL_CREATE_INFO), .maxSets = 1, .poolSizeCount = 1,
            .pPoolSizes = &(VkDescriptorPoolSize){type, count}},
        NULL, &p));
    OK(vkAllocateDescriptorSets(
        device,
        &(VkDescriptorSetAllocateInfo){
            S(DESCRIPTOR_SET_ALLOCATE_INFO), .descriptorPool = p, .descriptorSetCount = 1, .pSetLayouts = &l},
        &s));
    return s;
}

static inline void write_storage(VkDescriptorSet s, VkBuffer b) {
    VkWriteDescriptorSet w = {
        S(WRITE_DESCRIPTOR_SET), .dstSet = s, .descriptorCount = 1, .descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
        .pBufferInfo = &(VkDescriptorBufferInfo){b, 0, VK_WHOLE_SIZE}};
    vkUpdateDescriptorSets(device, 1, &w, 0, NULL);
}

static inline VkPipelineLayout pipeline_layout(VkDescriptorSetLayout l) {
    VkPipelineLayout p;
    OK(vkCreatePipelineLayout(
        device,
        &(VkPipelineLayoutCreateInfo){
            S(PIPELINE_LAYOUT_CREATE_INFO), .setLayoutCount = 1, .pSetLayouts = &l, .pushConstantRangeCount = 1,
            .pPushConstantRanges = &(VkPushConstantRange){VK_SHADER_STAGE_COMPUTE_BIT, 0, 16}},
        NULL, &p));
    return p;
}

static inline VkShaderModule module(const uint32_t *code, size_t size) {
    VkShaderModule m;
    OK(vkCreateShaderModule(
        device, &(VkShaderModuleCreateInfo){S(SHADER_MODULE_CREATE_INFO), .codeSize = size, .pCode = code}, NULL, &m));
    return m;
}

static inline VkComputePipelineCreateInfo compute_info(VkShaderModule m, VkPipelineLayout l) {
    return (VkComputePipelineCreateInfo){
        S(COMPUTE_PIPELINE_CREATE_INFO),
        .stage =
            {S(PIPELINE_SHADER_STAGE_CREATE_INFO), .stage = VK_SHADER_STAGE_COMPUTE_BIT, .module = m, .pName = "main"},
        .layout = l};
}

/* A pipeline whose shader writes the one storage buffer of its one set. */
typedef struct {
    VkPipelineLayout layout;
    VkPipeline pipeline;
    VkDescriptorSet set;
} Job;

static inline Job job(void) {
    VkDescriptorSetLayout l = set_layout(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, 0);
    Job j = {pipeline_layout(l), .set = descriptor_set(l, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1)};
    VkComputePipelineCreateInfo info = compute_info(module(store_spv, sizeof store_spv), j.layout);
    OK(vkCreateComputePipelines(device, VK_NULL_HANDLE, 1, &info, NULL, &j.pipeline));
    return j;
}

static inline void dispatch(VkCommandBuffer c, Job j) {
    vkCmdBindPipeline(c, VK_PIPELINE_BIND_POINT_COMPUTE, j.pipeline);
    vkCmdBindDescriptorSets(c, VK_PIPELINE_BIND_POINT_COMPUTE, j.layout, 0, 1, &j.set, 0, NULL);
    vkCmdDispatch(c, 1, 1, 1);
}
