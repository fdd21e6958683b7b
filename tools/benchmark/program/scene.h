/* A device with one valid object of each kind that the measured calls need. */
#pragma once
#include "vulkan.h"

#include <stdio.h>
#include <stdlib.h>

#define BARRIERS 4
#define INFO(type, name, ...) &(type){.sType = VK_STRUCTURE_TYPE_##name, __VA_ARGS__}
#define MUST(call) ((call) >= 0 ? (void)0 : (fprintf(stderr, "%s failed\n", #call), exit(1)))

/* Fetched from the device, as an engine does, so that the loader's trampolines are not measured. */
#define MEASURED_COMMANDS(X)                                                                                       \
    X(vkCmdSetViewport) X(vkCmdBindVertexBuffers) X(vkCmdBindDescriptorSets) X(vkCmdCopyBuffer)                    \
    X(vkCmdPipelineBarrier2) X(vkCmdDraw) X(vkUpdateDescriptorSets) X(vkCreateBuffer) X(vkDestroyBuffer)           \
    X(vkMapMemory) X(vkUnmapMemory) X(vkQueueSubmit) X(vkCmdSetStencilReference) X(vkCmdBindPipeline)              \
    X(vkCmdPushConstants) X(vkCmdDrawIndexed) X(vkCmdBeginRenderPass) X(vkCmdEndRenderPass) X(vkCmdBeginRendering) \
    X(vkCmdEndRendering) X(vkCreateShaderModule) X(vkCreateGraphicsPipelines) X(vkDestroyPipeline)

typedef struct {
#define DECLARE(name) PFN_##name name;
    MEASURED_COMMANDS(DECLARE)
    VkDevice device;
    VkQueue queue;
    VkDeviceMemory memory;
    VkBuffer buffers[BARRIERS];
    VkDescriptorSet set;
    VkPipelineLayout layout;
    VkRenderPass render_pass;
    VkFramebuffer framebuffer;
    VkPipeline pipeline;
} Scene;

typedef struct {
    VkCommandPool pool;
    VkCommandBuffer commands;
} Recorder;

extern Scene scene;
extern const VkBufferCreateInfo buffer_info;

void open_device(void);
void print_layers(void);
void furnish(void);
Recorder new_recorder(void);
void begin(Recorder recorder);
void end(Recorder recorder);
void submit(Recorder recorder);
void begin_empty_pass(VkCommandBuffer commands);
