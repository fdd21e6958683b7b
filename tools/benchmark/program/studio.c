#include "studio.h"

#define FORMAT VK_FORMAT_R8G8B8A8_UNORM
#define PUSHED_TO (VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT)
#define MEMORY_SIZE (1 << 28)

Studio studio;

Code read_code(const char *name) {
    enum { LARGEST = 1 << 20 };
    FILE *file = fopen(name, "rb");
    MUST(file ? 0 : -1);
    Code code = {.words = malloc(LARGEST)};
    code.size = fread(code.words, 1, LARGEST, file);
    fclose(file);
    return code;
}

VkShaderModule new_module(Code code) {
    VkShaderModule module;
    MUST(scene.vkCreateShaderModule(scene.device, INFO(VkShaderModuleCreateInfo, SHADER_MODULE_CREATE_INFO, .codeSize = code.size,
                                                       .pCode = code.words), NULL, &module));
    return module;
}

void transition(VkCommandBuffer commands, VkImage image, uint32_t layer, uint32_t layers, VkImageLayout from, VkImageLayout to) {
    VkImageMemoryBarrier2 barrier = {
        VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2, NULL, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, VK_ACCESS_2_MEMORY_WRITE_BIT,
        VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, VK_ACCESS_2_MEMORY_READ_BIT | VK_ACCESS_2_MEMORY_WRITE_BIT, from, to,
        VK_QUEUE_FAMILY_IGNORED, VK_QUEUE_FAMILY_IGNORED, image, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, layer, layers}};
    scene.vkCmdPipelineBarrier2(commands, INFO(VkDependencyInfo, DEPENDENCY_INFO, .imageMemoryBarrierCount = 1,
                                               .pImageMemoryBarriers = &barrier));
}

static void bind_memory(VkImage image) {
    static VkDeviceMemory memory;
    static VkDeviceSize used = MEMORY_SIZE;
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(scene.device, image, &needs);
    used = (used + needs.alignment - 1) / needs.alignment * needs.alignment;
    if (used + needs.size > MEMORY_SIZE) {
        MUST(vkAllocateMemory(scene.device, INFO(VkMemoryAllocateInfo, MEMORY_ALLOCATE_INFO, .allocationSize = MEMORY_SIZE), NULL, &memory));
        used = 0;
    }
    MUST(vkBindImageMemory(scene.device, image, memory, used));
    used += needs.size;
}

VkImage new_image(uint32_t layers, VkImageLayout layout) {
    static Recorder recorder;
    uint32_t side = layout == VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL ? SIDE : 4;
    VkImageUsageFlags usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
    VkImage image;
    MUST(vkCreateImage(scene.device, INFO(VkImageCreateInfo, IMAGE_CREATE_INFO, .imageType = VK_IMAGE_TYPE_2D, .format = FORMAT,
                                          .extent = {side, side, 1}, .mipLevels = 1, .arrayLayers = layers, .samples = 1,
                                          .usage = usage), NULL, &image));
    bind_memory(image);
    if (!recorder.pool) recorder = new_recorder();
    begin(recorder);
    transition(recorder.commands, image, 0, layers, VK_IMAGE_LAYOUT_UNDEFINED, layout);
    end(recorder);
    submit(recorder);
    MUST(vkQueueWaitIdle(scene.queue));
    return image;
}

static VkImageView new_view(VkImageLayout layout) {
    VkImageView view;
    MUST(vkCreateImageView(scene.device, INFO(VkImageViewCreateInfo, IMAGE_VIEW_CREATE_INFO, .image = new_image(1, layout),
                                              .viewType = VK_IMAGE_VIEW_TYPE_2D, .format = FORMAT,
                                              .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}), NULL, &view));
    return view;
}

static void make_render_pass(void) {
    VkImageLayout layout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL;
    VkAttachmentDescription color = {.format = FORMAT, .samples = 1, .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                     .stencilLoadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE, .initialLayout = layout, .finalLayout = layout};
    VkSubpassDescription subpass = {.colorAttachmentCount = 1, .pColorAttachments = &(VkAttachmentReference){0, layout}};
    VkSubpassDependency after_the_last = {VK_SUBPASS_EXTERNAL, 0, VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
                                          VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT, VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
                                          VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT, 0};
    studio.target = new_view(layout);
    MUST(vkCreateRenderPass(scene.device, INFO(VkRenderPassCreateInfo, RENDER_PASS_CREATE_INFO, .attachmentCount = 1,
                                               .pAttachments = &color, .subpassCount = 1, .pSubpasses = &subpass,
                                               .dependencyCount = 1, .pDependencies = &after_the_last), NULL, &studio.render_pass));
    MUST(vkCreateFramebuffer(scene.device, INFO(VkFramebufferCreateInfo, FRAMEBUFFER_CREATE_INFO, .renderPass = studio.render_pass,
                                                .attachmentCount = 1, .pAttachments = &studio.target, .width = SIDE,
                                                .height = SIDE, .layers = 1), NULL, &studio.framebuffer));
}

VkDescriptorSetLayout new_set_layout(uint32_t textures) {
    VkDescriptorSetLayoutBinding bindings[] = {
        {0, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, 1, VK_SHADER_STAGE_VERTEX_BIT, NULL},
        {1, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, textures, VK_SHADER_STAGE_FRAGMENT_BIT, NULL}};
    VkDescriptorSetLayout layout;
    MUST(vkCreateDescriptorSetLayout(scene.device, INFO(VkDescriptorSetLayoutCreateInfo, DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                                        .bindingCount = 2, .pBindings = bindings), NULL, &layout));
    return layout;
}

VkDescriptorSet new_set(VkDescriptorSetLayout layout, uint32_t first_texture, uint32_t textures) {
    static VkDescriptorImageInfo infos[TEXTURES];
    VkDescriptorPoolSize sizes[] = {{VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, 1}, {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, textures}};
    VkDescriptorPool pool;
    VkDescriptorSet set;
    MUST(vkCreateDescriptorPool(scene.device, INFO(VkDescriptorPoolCreateInfo, DESCRIPTOR_POOL_CREATE_INFO, .maxSets = 1,
                                                   .poolSizeCount = 2, .pPoolSizes = sizes), NULL, &pool));
    MUST(vkAllocateDescriptorSets(scene.device, INFO(VkDescriptorSetAllocateInfo, DESCRIPTOR_SET_ALLOCATE_INFO, .descriptorPool = pool,
                                                     .descriptorSetCount = 1, .pSetLayouts = &layout), &set));
    vkUpdateDescriptorSets(scene.device, 1, INFO(VkWriteDescriptorSet, WRITE_DESCRIPTOR_SET, .dstSet = set, .descriptorCount = 1,
                                                 .descriptorType = sizes[0].type,
                                                 .pBufferInfo = &(VkDescriptorBufferInfo){scene.buffers[2], 0, 256}), 0, NULL);
    for (uint32_t done = 0, count; (count = textures - done < TEXTURES ? textures - done : TEXTURES); done += count) {
        for (uint32_t i = 0; i < count; i++)
            infos[i] = (VkDescriptorImageInfo){studio.sampler, studio.textures[first_texture + i], VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL};
        vkUpdateDescriptorSets(scene.device, 1, INFO(VkWriteDescriptorSet, WRITE_DESCRIPTOR_SET, .dstSet = set, .dstBinding = 1,
                                                     .dstArrayElement = done, .descriptorCount = count,
                                                     .descriptorType = sizes[1].type, .pImageInfo = infos), 0, NULL);
    }
    return set;
}

static VkPipelineLayout new_layout(VkDescriptorSetLayout set_layout) {
    VkPipelineLayout layout;
    MUST(vkCreatePipelineLayout(scene.device, INFO(VkPipelineLayoutCreateInfo, PIPELINE_LAYOUT_CREATE_INFO, .setLayoutCount = 1,
                                                   .pSetLayouts = &set_layout, .pushConstantRangeCount = 1,
                                                   .pPushConstantRanges = &(VkPushConstantRange){PUSHED_TO, 0, 16}), NULL, &layout));
    return layout;
}

VkPipeline new_pipeline(VkShaderModule fragment, VkPipelineLayout layout, VkRenderPass render_pass) {
    VkPipelineShaderStageCreateInfo stages[] = {
        *INFO(VkPipelineShaderStageCreateInfo, PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = VK_SHADER_STAGE_VERTEX_BIT,
              .module = studio.vertex, .pName = "main"),
        *INFO(VkPipelineShaderStageCreateInfo, PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = VK_SHADER_STAGE_FRAGMENT_BIT,
              .module = fragment, .pName = "main")};
    VkVertexInputAttributeDescription attributes[] = {
        {0, 0, VK_FORMAT_R32G32B32_SFLOAT, 0}, {1, 0, VK_FORMAT_R32G32B32_SFLOAT, 12}, {2, 0, VK_FORMAT_R32G32_SFLOAT, 24}};
    const void *formats = INFO(VkPipelineRenderingCreateInfo, PIPELINE_RENDERING_CREATE_INFO, .colorAttachmentCount = 1,
                               .pColorAttachmentFormats = &(VkFormat){FORMAT});
    VkGraphicsPipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        .pNext = render_pass ? NULL : formats,
        .stageCount = 2,
        .pStages = stages,
        .pVertexInputState = INFO(VkPipelineVertexInputStateCreateInfo, PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
                                  .vertexBindingDescriptionCount = 1,
                                  .pVertexBindingDescriptions = &(VkVertexInputBindingDescription){.stride = 32},
                                  .vertexAttributeDescriptionCount = 3, .pVertexAttributeDescriptions = attributes),
        .pInputAssemblyState = INFO(VkPipelineInputAssemblyStateCreateInfo, PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
                                    .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST),
        .pViewportState = INFO(VkPipelineViewportStateCreateInfo, PIPELINE_VIEWPORT_STATE_CREATE_INFO, .viewportCount = 1,
                               .scissorCount = 1, .pScissors = &(VkRect2D){.extent = {SIDE, SIDE}}),
        .pRasterizationState = INFO(VkPipelineRasterizationStateCreateInfo, PIPELINE_RASTERIZATION_STATE_CREATE_INFO, .lineWidth = 1),
        .pMultisampleState = INFO(VkPipelineMultisampleStateCreateInfo, PIPELINE_MULTISAMPLE_STATE_CREATE_INFO, .rasterizationSamples = 1),
        .pColorBlendState = INFO(VkPipelineColorBlendStateCreateInfo, PIPELINE_COLOR_BLEND_STATE_CREATE_INFO, .attachmentCount = 1,
                                 .pAttachments = &(VkPipelineColorBlendAttachmentState){.colorWriteMask = 0xf}),
        .pDynamicState = INFO(VkPipelineDynamicStateCreateInfo, PIPELINE_DYNAMIC_STATE_CREATE_INFO, .dynamicStateCount = 1,
                              .pDynamicStates = &(VkDynamicState){VK_DYNAMIC_STATE_VIEWPORT}),
        .layout = layout,
        .renderPass = render_pass};
    VkPipeline pipeline;
    MUST(scene.vkCreateGraphicsPipelines(scene.device, NULL, 1, &info, NULL, &pipeline));
    return pipeline;
}

void build_studio(void) {
    furnish();
    make_render_pass();
    MUST(vkCreateSampler(scene.device, INFO(VkSamplerCreateInfo, SAMPLER_CREATE_INFO, .magFilter = VK_FILTER_LINEAR), NULL, &studio.sampler));
    for (int i = 0; i < TEXTURES; i++) studio.textures[i] = new_view(VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
    VkDescriptorSetLayout material = new_set_layout(1), gallery = new_set_layout(TEXTURES);
    for (uint32_t i = 0; i < MATERIALS; i++) studio.materials[i] = new_set(material, i, 1);
    studio.gallery = new_set(gallery, 0, TEXTURES);
    studio.layout = new_layout(material);
    studio.gallery_layout = new_layout(gallery);
    studio.vertex = new_module(read_code("mesh.vert.spv"));
    studio.fragment = new_module(read_code("material.frag.spv"));
    for (int i = 0; i < 2; i++) studio.pipelines[i] = new_pipeline(studio.fragment, studio.layout, studio.render_pass);
    studio.for_rendering = new_pipeline(studio.fragment, studio.layout, NULL);
    studio.for_gallery = new_pipeline(new_module(read_code("gallery.frag.spv")), studio.gallery_layout, studio.render_pass);
}

void bind_all(VkCommandBuffer commands, VkPipeline pipeline) {
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    vkCmdSetViewport(commands, 0, 1, &(VkViewport){0, 0, SIDE, SIDE, 0, 1});
    vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, studio.layout, 0, 1, studio.materials, 0, NULL);
    vkCmdBindVertexBuffers(commands, 0, 1, scene.buffers, &(VkDeviceSize){0});
    vkCmdBindIndexBuffer(commands, scene.buffers[3], 0, VK_INDEX_TYPE_UINT16);
    vkCmdPushConstants(commands, studio.layout, PUSHED_TO, 0, 16, (float[4]){0});
}

void begin_pass(VkCommandBuffer commands) {
    scene.vkCmdBeginRenderPass(commands, INFO(VkRenderPassBeginInfo, RENDER_PASS_BEGIN_INFO, .renderPass = studio.render_pass,
                                              .framebuffer = studio.framebuffer, .renderArea.extent = {SIDE, SIDE},
                                              .clearValueCount = 1, .pClearValues = &(VkClearValue){.color = {{0}}}),
                               VK_SUBPASS_CONTENTS_INLINE);
}
