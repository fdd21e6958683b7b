/* Draws a textured triangle and reads it back. The argument names a mistake to make. */
#include <stdlib.h>
#include <string.h>
#include <vulkan/vulkan.h>

#include "frag.h"
#include "vert.h"

#define S(name) .sType = VK_STRUCTURE_TYPE_##name
#define OK(call) if ((call) < 0) abort()
#define MAKES(name) (!strcmp(mistake, name))

enum { SIZE = 16, ORANGE = 0x7f0080ff };
static const VkFormat FORMAT = VK_FORMAT_R8G8B8A8_UNORM;
static const VkImageSubresourceRange WHOLE = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
static const VkBufferImageCopy ALL = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, .imageExtent = {SIZE, SIZE, 1}};

static const char *mistake;
static VkInstance instance;
static VkDevice device;
static VkCommandBuffer commands;
static VkBuffer staging;
static uint32_t *pixels;
static VkImage texture, target;
static VkImageView texture_view, target_view;
static VkDescriptorSet set;
static VkPipelineLayout layout;
static VkPipeline pipeline;

static void create_device(void) {
    VkApplicationInfo application = {S(APPLICATION_INFO), .apiVersion = VK_API_VERSION_1_3};
    OK(vkCreateInstance(&(VkInstanceCreateInfo){S(INSTANCE_CREATE_INFO), .pApplicationInfo = &application}, NULL, &instance));
    VkPhysicalDevice gpu;
    OK(vkEnumeratePhysicalDevices(instance, &(uint32_t){1}, &gpu));
    VkPhysicalDeviceVulkan13Features features = {S(PHYSICAL_DEVICE_VULKAN_1_3_FEATURES), .dynamicRendering = 1, .synchronization2 = 1};
    VkDeviceQueueCreateInfo queue = {S(DEVICE_QUEUE_CREATE_INFO), .queueCount = 1, .pQueuePriorities = &(float){1}};
    VkDeviceCreateInfo info = {S(DEVICE_CREATE_INFO), &features, .queueCreateInfoCount = 1, .pQueueCreateInfos = &queue};
    OK(vkCreateDevice(gpu, &info, NULL, &device));
    VkCommandBufferAllocateInfo one = {S(COMMAND_BUFFER_ALLOCATE_INFO), .commandBufferCount = 1};
    OK(vkCreateCommandPool(device, &(VkCommandPoolCreateInfo){S(COMMAND_POOL_CREATE_INFO)}, NULL, &one.commandPool));
    OK(vkAllocateCommandBuffers(device, &one, &commands));
}

/* Lavapipe has one type of memory. */
static VkDeviceMemory allocate(VkMemoryRequirements needs) {
    VkDeviceMemory memory;
    OK(vkAllocateMemory(device, &(VkMemoryAllocateInfo){S(MEMORY_ALLOCATE_INFO), .allocationSize = needs.size}, NULL, &memory));
    return memory;
}

static void create_staging(void) {
    VkBufferCreateInfo info = {S(BUFFER_CREATE_INFO), .size = SIZE * SIZE * 4,
                               .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    VkMemoryRequirements needs;
    OK(vkCreateBuffer(device, &info, NULL, &staging));
    vkGetBufferMemoryRequirements(device, staging, &needs);
    VkDeviceMemory memory = allocate(needs);
    OK(vkBindBufferMemory(device, staging, memory, 0));
    OK(vkMapMemory(device, memory, 0, VK_WHOLE_SIZE, 0, (void **)&pixels));
    for (int i = 0; i < SIZE * SIZE; i++) pixels[i] = ORANGE;
}

static void create_image(VkImageUsageFlags usage, VkImage *image, VkImageView *view) {
    VkImageCreateInfo info = {S(IMAGE_CREATE_INFO), .imageType = VK_IMAGE_TYPE_2D, .format = FORMAT, .extent = ALL.imageExtent,
                              .mipLevels = 1, .arrayLayers = 1, .samples = 1, .usage = usage};
    VkMemoryRequirements needs;
    OK(vkCreateImage(device, &info, NULL, image));
    vkGetImageMemoryRequirements(device, *image, &needs);
    OK(vkBindImageMemory(device, *image, allocate(needs), 0));
    VkImageViewCreateInfo whole = {S(IMAGE_VIEW_CREATE_INFO), .image = *image, .viewType = VK_IMAGE_VIEW_TYPE_2D, .format = FORMAT,
                                   .subresourceRange = WHOLE};
    OK(vkCreateImageView(device, &whole, NULL, view));
}

static void create_set(void) {
    const VkDescriptorType type = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
    VkDescriptorSetLayoutBinding binding = {0, type, 1, VK_SHADER_STAGE_FRAGMENT_BIT};
    VkDescriptorSetLayoutCreateInfo bindings = {S(DESCRIPTOR_SET_LAYOUT_CREATE_INFO), .bindingCount = 1, .pBindings = &binding};
    VkDescriptorSetLayout set_layout;
    OK(vkCreateDescriptorSetLayout(device, &bindings, NULL, &set_layout));
    VkPipelineLayoutCreateInfo sets = {S(PIPELINE_LAYOUT_CREATE_INFO), .setLayoutCount = 1, .pSetLayouts = &set_layout};
    OK(vkCreatePipelineLayout(device, &sets, NULL, &layout));
    VkDescriptorPoolCreateInfo pool = {S(DESCRIPTOR_POOL_CREATE_INFO), .maxSets = 1, .poolSizeCount = 1,
                                       .pPoolSizes = &(VkDescriptorPoolSize){type, 1}};
    VkDescriptorSetAllocateInfo one = {S(DESCRIPTOR_SET_ALLOCATE_INFO), .descriptorSetCount = 1, .pSetLayouts = &set_layout};
    OK(vkCreateDescriptorPool(device, &pool, NULL, &one.descriptorPool));
    OK(vkAllocateDescriptorSets(device, &one, &set));
    VkDescriptorImageInfo image = {.imageView = texture_view, .imageLayout = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL};
    OK(vkCreateSampler(device, &(VkSamplerCreateInfo){S(SAMPLER_CREATE_INFO)}, NULL, &image.sampler));
    VkWriteDescriptorSet write = {S(WRITE_DESCRIPTOR_SET), .dstSet = set, .descriptorCount = 1, .descriptorType = type, .pImageInfo = &image};
    if (!MAKES("unwritten_descriptor")) vkUpdateDescriptorSets(device, 1, &write, 0, NULL);
}

static VkPipelineShaderStageCreateInfo stage(VkShaderStageFlagBits kind, const uint32_t *code, size_t size) {
    VkPipelineShaderStageCreateInfo info = {S(PIPELINE_SHADER_STAGE_CREATE_INFO), .stage = kind, .pName = "main"};
    OK(vkCreateShaderModule(device, &(VkShaderModuleCreateInfo){S(SHADER_MODULE_CREATE_INFO), .codeSize = size, .pCode = code}, NULL, &info.module));
    return info;
}

static void create_pipeline(void) {
    VkPipelineShaderStageCreateInfo stages[] = {stage(VK_SHADER_STAGE_VERTEX_BIT, vert, sizeof vert),
                                                stage(VK_SHADER_STAGE_FRAGMENT_BIT, frag, sizeof frag)};
    VkGraphicsPipelineCreateInfo info = {
        S(GRAPHICS_PIPELINE_CREATE_INFO),
        &(VkPipelineRenderingCreateInfo){S(PIPELINE_RENDERING_CREATE_INFO), .colorAttachmentCount = 1, .pColorAttachmentFormats = &FORMAT},
        .stageCount = 2,
        .pStages = stages,
        .pVertexInputState = &(VkPipelineVertexInputStateCreateInfo){S(PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO)},
        .pInputAssemblyState = &(VkPipelineInputAssemblyStateCreateInfo){S(PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO),
                                                                         .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST},
        .pViewportState = &(VkPipelineViewportStateCreateInfo){S(PIPELINE_VIEWPORT_STATE_CREATE_INFO), NULL, 0, 1,
                                                               &(VkViewport){0, 0, SIZE, SIZE, 0, 1}, 1, &(VkRect2D){.extent = {SIZE, SIZE}}},
        .pRasterizationState = &(VkPipelineRasterizationStateCreateInfo){S(PIPELINE_RASTERIZATION_STATE_CREATE_INFO), .lineWidth = 1},
        .pMultisampleState = &(VkPipelineMultisampleStateCreateInfo){S(PIPELINE_MULTISAMPLE_STATE_CREATE_INFO), .rasterizationSamples = 1},
        .pColorBlendState = &(VkPipelineColorBlendStateCreateInfo){S(PIPELINE_COLOR_BLEND_STATE_CREATE_INFO), .attachmentCount = 1,
                                                                   .pAttachments = &(VkPipelineColorBlendAttachmentState){.colorWriteMask = 15}},
        .layout = layout};
    OK(vkCreateGraphicsPipelines(device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline));
}

static void transition(VkImage image, VkImageLayout from, VkImageLayout to) {
    VkImageMemoryBarrier2 barrier = {S(IMAGE_MEMORY_BARRIER_2), NULL,
                                     VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, VK_ACCESS_2_MEMORY_WRITE_BIT,
                                     VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, VK_ACCESS_2_MEMORY_READ_BIT | VK_ACCESS_2_MEMORY_WRITE_BIT,
                                     from, to, .image = image, .subresourceRange = WHOLE};
    vkCmdPipelineBarrier2(commands, &(VkDependencyInfo){S(DEPENDENCY_INFO), .imageMemoryBarrierCount = 1, .pImageMemoryBarriers = &barrier});
}

static void upload(void) {
    transition(texture, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    vkCmdCopyBufferToImage(commands, staging, texture, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &ALL);
    if (!MAKES("wrong_layout")) transition(texture, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
}

static void draw(void) {
    transition(target, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
    VkRenderingAttachmentInfo colour = {S(RENDERING_ATTACHMENT_INFO), .imageView = target_view, .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                        .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR};
    vkCmdBeginRendering(commands, &(VkRenderingInfo){S(RENDERING_INFO), .renderArea.extent = {SIZE, SIZE}, .layerCount = 1,
                                                     .colorAttachmentCount = 1, .pColorAttachments = &colour});
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, layout, 0, 1, &set, 0, NULL);
    vkCmdDraw(commands, 3, 1, 0, 0);
    vkCmdEndRendering(commands);
}

static void read_back(void) {
    if (!MAKES("missing_barrier")) transition(target, VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_GENERAL);
    vkCmdCopyImageToBuffer(commands, target, VK_IMAGE_LAYOUT_GENERAL, staging, 1, &ALL);
}

int main(int count, char **arguments) {
    mistake = arguments[count - 1];
    create_device();
    create_staging();
    create_image(VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT, &texture, &texture_view);
    create_image(VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT, &target, &target_view);
    create_set();
    create_pipeline();

    OK(vkBeginCommandBuffer(commands, &(VkCommandBufferBeginInfo){S(COMMAND_BUFFER_BEGIN_INFO)}));
    upload();
    draw();
    read_back();
    OK(vkEndCommandBuffer(commands));
    VkQueue queue;
    vkGetDeviceQueue(device, 0, 0, &queue);
    OK(vkQueueSubmit(queue, 1, &(VkSubmitInfo){S(SUBMIT_INFO), .commandBufferCount = 1, .pCommandBuffers = &commands}, VK_NULL_HANDLE));
    OK(vkQueueWaitIdle(queue));
    return !(pixels[0] == ORANGE && pixels[SIZE * SIZE - 1] == 0);
}
