/* A valid use of VK_EXT_descriptor_buffer: two dispatches scale a uniform value into two ranges of one storage buffer,
   each through a set of its own. It prints what they wrote, and exits with 77 if the device lacks the extension. */
#include "cases/common.h"
#include "descriptor_buffers.h"

#define EXT(name) ((PFN_##name##EXT)vkGetDeviceProcAddr(device, #name "EXT"))
#define STAGE VK_SHADER_STAGE_COMPUTE_BIT
#define POINT VK_PIPELINE_BIND_POINT_COMPUTE
#define UNIFORM VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER
#define STORAGE VK_DESCRIPTOR_TYPE_STORAGE_BUFFER
#define FOR_DESCRIPTORS VK_BUFFER_USAGE_RESOURCE_DESCRIPTOR_BUFFER_BIT_EXT

enum { SETS = 2, SLOT = 256 };

static VkPhysicalDeviceDescriptorBufferPropertiesEXT sizes = {S(PHYSICAL_DEVICE_DESCRIPTOR_BUFFER_PROPERTIES_EXT)};
static VkDescriptorSetLayout set_layout;
static VkPipelineLayout layout;

static void start_with_descriptor_buffers(void) {
    const char *wanted = "VK_EXT_descriptor_buffer";
    open_instance(VK_API_VERSION_1_3, 0, NULL);
    require(wanted);
    vkGetPhysicalDeviceProperties2(gpu, &(VkPhysicalDeviceProperties2){S(PHYSICAL_DEVICE_PROPERTIES_2), &sizes});
    VkPhysicalDeviceDescriptorBufferFeaturesEXT buffers = {
        S(PHYSICAL_DEVICE_DESCRIPTOR_BUFFER_FEATURES_EXT), .descriptorBuffer = 1};
    VkPhysicalDeviceVulkan12Features f12 = {S(PHYSICAL_DEVICE_VULKAN_1_2_FEATURES), &buffers, .bufferDeviceAddress = 1};
    open_device(&f12, NULL, 1, &wanted);
}

static void release(Block made) {
    vkDestroyBuffer(device, made.buffer, NULL);
    vkFreeMemory(device, made.memory, NULL);
}

static VkPipeline scaling_pipeline(void) {
    VkDescriptorSetLayoutBinding bindings[] = {{0, UNIFORM, 1, STAGE}, {1, STORAGE, 1, STAGE}};
    VkDescriptorSetLayoutCreateInfo set = {
        S(DESCRIPTOR_SET_LAYOUT_CREATE_INFO), .flags = VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT,
        .bindingCount = 2, .pBindings = bindings};
    OK(vkCreateDescriptorSetLayout(device, &set, NULL, &set_layout));
    VkPipelineLayoutCreateInfo sets = {S(PIPELINE_LAYOUT_CREATE_INFO), .setLayoutCount = 1, .pSetLayouts = &set_layout};
    OK(vkCreatePipelineLayout(device, &sets, NULL, &layout));

    VkShaderModule module;
    VkShaderModuleCreateInfo code = {S(SHADER_MODULE_CREATE_INFO), .codeSize = sizeof scale_spv, .pCode = scale_spv};
    OK(vkCreateShaderModule(device, &code, NULL, &module));
    VkComputePipelineCreateInfo info = {
        S(COMPUTE_PIPELINE_CREATE_INFO), .flags = VK_PIPELINE_CREATE_DESCRIPTOR_BUFFER_BIT_EXT, .layout = layout,
        .stage = {S(PIPELINE_SHADER_STAGE_CREATE_INFO), .stage = STAGE, .module = module, .pName = "main"}};
    VkPipeline pipeline;
    OK(vkCreateComputePipelines(device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline));
    vkDestroyShaderModule(device, module, NULL);
    return pipeline;
}

static void describe(char *set, uint32_t binding, VkDescriptorType type, VkDeviceAddress address) {
    VkDeviceSize offset;
    EXT(vkGetDescriptorSetLayoutBindingOffset)(device, set_layout, binding, &offset);
    VkDescriptorAddressInfoEXT range = {S(DESCRIPTOR_ADDRESS_INFO_EXT), .address = address, .range = 16};
    VkDescriptorGetInfoEXT info = {S(DESCRIPTOR_GET_INFO_EXT), .type = type, .data.pUniformBuffer = &range};
    size_t size = type == UNIFORM ? sizes.uniformBufferDescriptorSize : sizes.storageBufferDescriptorSize;
    EXT(vkGetDescriptor)(device, &info, size, set + offset);
}

int main(void) {
    start_with_descriptor_buffers();
    VkPipeline pipeline = scaling_pipeline();
    VkDeviceSize stride, unit = sizes.descriptorBufferOffsetAlignment;
    EXT(vkGetDescriptorSetLayoutSize)(device, set_layout, &stride);
    stride = (stride + unit - 1) / unit * unit;

    Block factors = mapped(SETS * SLOT, VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT);
    Block results = mapped(SETS * SLOT, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT);
    Block descriptors = mapped(SETS * stride, FOR_DESCRIPTORS);
    for (uint32_t i = 0; i < SETS; i++) {
        *(uint32_t *)(factors.bytes + i * SLOT) = i + 2;
        describe(descriptors.bytes + i * stride, 0, UNIFORM, factors.address + i * SLOT);
        describe(descriptors.bytes + i * stride, 1, STORAGE, results.address + i * SLOT);
    }

    VkCommandBuffer commands = begin();
    vkCmdBindPipeline(commands, POINT, pipeline);
    VkDescriptorBufferBindingInfoEXT bound = {
        S(DESCRIPTOR_BUFFER_BINDING_INFO_EXT), .address = descriptors.address, .usage = FOR_DESCRIPTORS};
    EXT(vkCmdBindDescriptorBuffers)(commands, 1, &bound);
    for (uint32_t i = 0; i < SETS; i++) {
        EXT(vkCmdSetDescriptorBufferOffsets)(commands, POINT, layout, 0, 1, &(uint32_t){0}, &(VkDeviceSize){i * stride});
        vkCmdDispatch(commands, 1, 1, 1);
    }
    VkMemoryBarrier to_host = {S(MEMORY_BARRIER), NULL, VK_ACCESS_SHADER_WRITE_BIT, VK_ACCESS_HOST_READ_BIT};
    vkCmdPipelineBarrier(
        commands, VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &to_host, 0, NULL, 0, NULL);
    OK(vkEndCommandBuffer(commands));
    VkSubmitInfo batch = {S(SUBMIT_INFO), .commandBufferCount = 1, .pCommandBuffers = &commands};
    OK(vkQueueSubmit(queue, 1, &batch, VK_NULL_HANDLE));
    OK(vkQueueWaitIdle(queue));
    for (uint32_t i = 0; i < SETS; i++) printf("%u\n", *(uint32_t *)(results.bytes + i * SLOT));

    release(descriptors), release(results), release(factors);
    vkDestroyPipeline(device, pipeline, NULL);
    vkDestroyPipelineLayout(device, layout, NULL);
    vkDestroyDescriptorSetLayout(device, set_layout, NULL);
    vkDestroyCommandPool(device, pool, NULL);
    vkDestroyDevice(device, NULL);
    vkDestroyInstance(instance, NULL);
}
