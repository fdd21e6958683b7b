/* Fills a buffer and copies from it. With an argument, the barrier between them is the right one. */
#include "setup.h"

static VkBuffer new_buffer(void) {
    VkBufferCreateInfo info = valid_buffer;
    VkBuffer buffer;
    VkMemoryRequirements needs;
    VkDeviceMemory memory;
    info.usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT;
    vkCreateBuffer(device, &info, NULL, &buffer);
    vkGetBufferMemoryRequirements(device, buffer, &needs);
    vkAllocateMemory(device, &(VkMemoryAllocateInfo){VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, NULL, needs.size}, NULL, &memory);
    vkBindBufferMemory(device, buffer, memory, 0);
    return buffer;
}

int main(int count, char **arguments) {
    (void)arguments;
    start();
    VkCommandPool pool;
    VkQueue queue;
    VkCommandBuffer commands = new_command_buffer(&pool);
    VkBuffer counters = new_buffer(), results = new_buffer();
    VkMemoryBarrier barrier = {VK_STRUCTURE_TYPE_MEMORY_BARRIER, NULL, VK_ACCESS_TRANSFER_WRITE_BIT,
                               count > 1 ? VK_ACCESS_TRANSFER_READ_BIT : VK_ACCESS_TRANSFER_WRITE_BIT};
    VkPipelineStageFlags stage = VK_PIPELINE_STAGE_TRANSFER_BIT;

    vkCmdFillBuffer(commands, counters, 0, VK_WHOLE_SIZE, 0);
    vkCmdPipelineBarrier(commands, stage, stage, 0, 1, &barrier, 0, NULL, 0, NULL);
    vkCmdCopyBuffer(commands, counters, results, 1, &(VkBufferCopy){.size = 16});

    vkEndCommandBuffer(commands);
    vkGetDeviceQueue(device, 0, 0, &queue);
    VkSubmitInfo batch = {VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
    vkQueueSubmit(queue, 1, &batch, NULL);
    return vkQueueWaitIdle(queue);
}
