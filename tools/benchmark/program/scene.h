/* A device with one valid object of each kind that the measured calls need. */
#pragma once
#include "vulkan.h"

#define BARRIERS 4

/* Fetched from the device, as an engine does, so that the loader's trampolines are not measured. */
#define MEASURED_COMMANDS(X)                                                                                       \
    X(vkCmdSetViewport) X(vkCmdBindVertexBuffers) X(vkCmdBindDescriptorSets) X(vkCmdCopyBuffer)                    \
    X(vkCmdPipelineBarrier2) X(vkCmdDraw) X(vkUpdateDescriptorSets) X(vkCreateBuffer) X(vkDestroyBuffer)           \
    X(vkMapMemory) X(vkUnmapMemory) X(vkQueueSubmit) X(vkCmdSetStencilReference)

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
void begin(Recorder recorder, int in_render_pass);
void end(Recorder recorder, int in_render_pass);
