/* A valid use of VK_EXT_device_generated_commands: the device chooses a pipeline, pushes a constant and dispatches, once
   as it goes and once preprocessed. It prints what the shaders wrote, and exits with 77 if the device lacks the extension. */
#include "cases/common.h"
#include "generated_commands.h"

#define EXT(name) ((PFN_##name##EXT)vkGetDeviceProcAddr(device, #name "EXT"))
#define STAGE VK_SHADER_STAGE_COMPUTE_BIT
#define TOKEN(name) S(INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT), .type = VK_INDIRECT_COMMANDS_TOKEN_TYPE_##name##_EXT

enum { SEQUENCES = 4 };

typedef struct {
    uint32_t pipeline, value, sequence;
    VkDispatchIndirectCommand groups;
} Sequence;

static VkDescriptorSet set;
static VkPipelineLayout layout;
static VkPipeline pipelines[2];
static VkIndirectExecutionSetEXT choices;

static void start_generating(void) {
    const char *wanted[] = {"VK_EXT_device_generated_commands", "VK_KHR_maintenance5"};
    open_instance(VK_API_VERSION_1_3, 0, NULL);
    require(wanted[0]);
    VkPhysicalDeviceDeviceGeneratedCommandsFeaturesEXT generates = {
        S(PHYSICAL_DEVICE_DEVICE_GENERATED_COMMANDS_FEATURES_EXT), .deviceGeneratedCommands = 1};
    VkPhysicalDeviceMaintenance5Features f5 = {S(PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES), &generates, 1};
    VkPhysicalDeviceVulkan12Features f12 = {S(PHYSICAL_DEVICE_VULKAN_1_2_FEATURES), &f5, .bufferDeviceAddress = 1};
    open_device(&f12, NULL, 2, wanted);
}

static Block for_preprocessing(VkMemoryRequirements needs) {
    VkBufferUsageFlags2CreateInfo wide = {
        S(BUFFER_USAGE_FLAGS_2_CREATE_INFO),
        .usage = VK_BUFFER_USAGE_2_PREPROCESS_BUFFER_BIT_EXT | VK_BUFFER_USAGE_2_SHADER_DEVICE_ADDRESS_BIT};
    return addressed((VkBufferCreateInfo){S(BUFFER_CREATE_INFO), &wide, .size = needs.size}, needs.memoryTypeBits, 0);
}

static void describe(VkBuffer results) {
    VkDescriptorSetLayout set_layout;
    VkDescriptorPool sets;
    VkDescriptorSetLayoutBinding binding = {0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, STAGE};
    VkDescriptorSetLayoutCreateInfo bindings = {
        S(DESCRIPTOR_SET_LAYOUT_CREATE_INFO), .bindingCount = 1, .pBindings = &binding};
    OK(vkCreateDescriptorSetLayout(device, &bindings, NULL, &set_layout));
    VkDescriptorPoolCreateInfo room = {
        S(DESCRIPTOR_POOL_CREATE_INFO), .maxSets = 1, .poolSizeCount = 1,
        .pPoolSizes = &(VkDescriptorPoolSize){binding.descriptorType, 1}};
    OK(vkCreateDescriptorPool(device, &room, NULL, &sets));
    OK(vkAllocateDescriptorSets(
        device, &(VkDescriptorSetAllocateInfo){S(DESCRIPTOR_SET_ALLOCATE_INFO), NULL, sets, 1, &set_layout}, &set));
    VkWriteDescriptorSet write = {
        S(WRITE_DESCRIPTOR_SET), .dstSet = set, .descriptorCount = 1, .descriptorType = binding.descriptorType,
        .pBufferInfo = &(VkDescriptorBufferInfo){results, 0, VK_WHOLE_SIZE}};
    vkUpdateDescriptorSets(device, 1, &write, 0, NULL);
    VkPipelineLayoutCreateInfo info = {
        S(PIPELINE_LAYOUT_CREATE_INFO), .setLayoutCount = 1, .pSetLayouts = &set_layout, .pushConstantRangeCount = 1,
        .pPushConstantRanges = &(VkPushConstantRange){STAGE, 0, 8}};
    OK(vkCreatePipelineLayout(device, &info, NULL, &layout));
}

/* The first pipeline multiplies by 1, and the second by 100. */
static void create_pipelines(void) {
    VkShaderModuleCreateInfo code = {S(SHADER_MODULE_CREATE_INFO), .codeSize = sizeof scale_spv, .pCode = scale_spv};
    VkShaderModule module;
    OK(vkCreateShaderModule(device, &code, NULL, &module));
    VkPipelineCreateFlags2CreateInfo flags = {
        S(PIPELINE_CREATE_FLAGS_2_CREATE_INFO), .flags = VK_PIPELINE_CREATE_2_INDIRECT_BINDABLE_BIT_EXT};
    for (int i = 0; i < 2; i++) {
        VkSpecializationInfo factor = {1, &(VkSpecializationMapEntry){0, 0, 4}, 4, &(uint32_t){i ? 100 : 1}};
        VkComputePipelineCreateInfo info = {
            S(COMPUTE_PIPELINE_CREATE_INFO), &flags, .layout = layout,
            .stage = {S(PIPELINE_SHADER_STAGE_CREATE_INFO), NULL, 0, STAGE, module, "main", &factor}};
        OK(vkCreateComputePipelines(device, VK_NULL_HANDLE, 1, &info, NULL, &pipelines[i]));
    }
    VkIndirectExecutionSetPipelineInfoEXT initial = {
        S(INDIRECT_EXECUTION_SET_PIPELINE_INFO_EXT), .initialPipeline = pipelines[0], .maxPipelineCount = 2};
    VkIndirectExecutionSetCreateInfoEXT info = {S(INDIRECT_EXECUTION_SET_CREATE_INFO_EXT), .info.pPipelineInfo = &initial};
    OK(EXT(vkCreateIndirectExecutionSet)(device, &info, NULL, &choices));
    VkWriteIndirectExecutionSetPipelineEXT second = {S(WRITE_INDIRECT_EXECUTION_SET_PIPELINE_EXT), NULL, 1, pipelines[1]};
    EXT(vkUpdateIndirectExecutionSetPipeline)(device, choices, 1, &second);
}

static VkIndirectCommandsLayoutEXT commands_layout(VkIndirectCommandsLayoutUsageFlagsEXT flags) {
    VkIndirectCommandsExecutionSetTokenEXT choice = {VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT, STAGE};
    VkIndirectCommandsPushConstantTokenEXT value = {{STAGE, 0, 4}}, sequence = {{STAGE, 4, 4}};
    VkIndirectCommandsLayoutTokenEXT tokens[] = {
        {TOKEN(EXECUTION_SET), .data.pExecutionSet = &choice, .offset = offsetof(Sequence, pipeline)},
        {TOKEN(PUSH_CONSTANT), .data.pPushConstant = &value, .offset = offsetof(Sequence, value)},
        {TOKEN(SEQUENCE_INDEX), .data.pPushConstant = &sequence, .offset = offsetof(Sequence, sequence)},
        {TOKEN(DISPATCH), .offset = offsetof(Sequence, groups)}};
    VkIndirectCommandsLayoutCreateInfoEXT info = {
        S(INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_EXT), NULL, flags, STAGE, sizeof(Sequence), layout, 4, tokens};
    VkIndirectCommandsLayoutEXT made;
    OK(EXT(vkCreateIndirectCommandsLayout)(device, &info, NULL, &made));
    return made;
}

static void barrier(VkCommandBuffer commands, VkPipelineStageFlags to, VkAccessFlags access) {
    VkMemoryBarrier memory = {S(MEMORY_BARRIER), NULL, VK_ACCESS_MEMORY_WRITE_BIT, access};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, to, 0, 1, &memory, 0, NULL, 0, NULL);
}

static void generate(VkDeviceAddress sequences, VkBool32 preprocesses) {
    VkIndirectCommandsLayoutEXT tokens =
        commands_layout(preprocesses ? VK_INDIRECT_COMMANDS_LAYOUT_USAGE_EXPLICIT_PREPROCESS_BIT_EXT : 0);
    VkGeneratedCommandsMemoryRequirementsInfoEXT question = {
        S(GENERATED_COMMANDS_MEMORY_REQUIREMENTS_INFO_EXT), NULL, choices, tokens, SEQUENCES};
    VkMemoryRequirements2 answer = {S(MEMORY_REQUIREMENTS_2)};
    EXT(vkGetGeneratedCommandsMemoryRequirements)(device, &question, &answer);
    VkMemoryRequirements needs = answer.memoryRequirements;
    Block room = needs.size ? for_preprocessing(needs) : (Block){0};

    VkGeneratedCommandsInfoEXT info = {
        S(GENERATED_COMMANDS_INFO_EXT), NULL, STAGE, choices, tokens, sequences, SEQUENCES * sizeof(Sequence),
        room.address, needs.size, SEQUENCES};
    VkCommandBuffer commands = begin();
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipelines[0]);
    vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1, &set, 0, NULL);
    if (preprocesses) {
        EXT(vkCmdPreprocessGeneratedCommands)(commands, &info, commands);
        barrier(commands, VK_PIPELINE_STAGE_DRAW_INDIRECT_BIT, VK_ACCESS_INDIRECT_COMMAND_READ_BIT);
    }
    EXT(vkCmdExecuteGeneratedCommands)(commands, preprocesses, &info);
    barrier(commands, VK_PIPELINE_STAGE_HOST_BIT, VK_ACCESS_HOST_READ_BIT);
    OK(vkEndCommandBuffer(commands));
    OK(vkQueueSubmit(queue, 1, &(VkSubmitInfo){S(SUBMIT_INFO), .commandBufferCount = 1, .pCommandBuffers = &commands}, 0));
    OK(vkQueueWaitIdle(queue));
    EXT(vkDestroyIndirectCommandsLayout)(device, tokens, NULL);
}

int main(void) {
    start_generating();
    Block input = mapped(SEQUENCES * sizeof(Sequence), VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT);
    Block output = mapped(SEQUENCES * sizeof(uint32_t), VK_BUFFER_USAGE_STORAGE_BUFFER_BIT);
    Sequence *sequences = (Sequence *)input.bytes;
    uint32_t *results = (uint32_t *)output.bytes;
    describe(output.buffer);
    create_pipelines();
    for (uint32_t round = 0; round < 2; round++) {
        for (uint32_t i = 0; i < SEQUENCES; i++) sequences[i] = (Sequence){i % 2, round * SEQUENCES + i + 1, 0, {1, 1, 1}};
        generate(input.address, round);
        for (uint32_t i = 0; i < SEQUENCES; i++) printf("%u ", results[i]);
    }
    EXT(vkDestroyIndirectExecutionSet)(device, choices, NULL);
    return finish();
}
