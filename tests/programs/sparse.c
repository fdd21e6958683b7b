/* A valid program that streams pages: it binds them to a buffer and an image, moves one, fills them, and reads back. */
#include "cases/common.h"

#define SIDE 300 /* not a multiple of any block, so that the last ones are partial */

static void start_sparse(void) {
    open_instance(VK_API_VERSION_1_1, 0, NULL);
    VkPhysicalDeviceFeatures has, wanted = {.sparseBinding = 1, .sparseResidencyBuffer = 1, .sparseResidencyImage2D = 1};
    vkGetPhysicalDeviceFeatures(gpu, &has);
    if (!has.sparseResidencyBuffer || !has.sparseResidencyImage2D) exit(UNSUPPORTED);
    open_device(NULL, &wanted, 0, NULL);
}

static void bind(VkBindSparseInfo info) {
    info.sType = VK_STRUCTURE_TYPE_BIND_SPARSE_INFO;
    OK(vkQueueBindSparse(queue, 1, &info, VK_NULL_HANDLE));
    OK(vkQueueWaitIdle(queue));
}

static void barrier(VkCommandBuffer commands, VkPipelineStageFlags stage, VkAccessFlags access) {
    VkMemoryBarrier all = {S(MEMORY_BARRIER), .srcAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT, .dstAccessMask = access};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, stage, 0, 1, &all, 0, NULL, 0, NULL);
}

/* Binds the second page, moves its memory to the fourth, fills that, and copies a word. */
static void stream_buffer(VkBuffer results) {
    VkBuffer sparse;
    VkBufferCreateInfo info = {
        S(BUFFER_CREATE_INFO), .flags = VK_BUFFER_CREATE_SPARSE_BINDING_BIT | VK_BUFFER_CREATE_SPARSE_RESIDENCY_BIT,
        .size = 1 << 20, .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    OK(vkCreateBuffer(device, &info, NULL, &sparse));
    VkMemoryRequirements needs;
    vkGetBufferMemoryRequirements(device, sparse, &needs);
    VkDeviceSize page = needs.alignment;
    VkDeviceMemory memory = allocate(2 * page, needs.memoryTypeBits, 0);

    VkSparseMemoryBind first[] = {{page, page, memory, page}}, moved[] = {{page, page}, {3 * page, page, memory, page}};
    bind((VkBindSparseInfo){.bufferBindCount = 1, .pBufferBinds = &(VkSparseBufferMemoryBindInfo){sparse, 1, first}});
    bind((VkBindSparseInfo){.bufferBindCount = 1, .pBufferBinds = &(VkSparseBufferMemoryBindInfo){sparse, 2, moved}});
    VkCommandBuffer commands = begin();
    vkCmdFillBuffer(commands, sparse, 3 * page, page, 42);
    barrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_ACCESS_TRANSFER_READ_BIT);
    vkCmdCopyBuffer(commands, sparse, results, 1, &(VkBufferCopy){3 * page, 0, 4});
    barrier(commands, VK_PIPELINE_STAGE_HOST_BIT, VK_ACCESS_HOST_READ_BIT);
    run(commands);
}

/* Binds every block of the first level, and the mip tail. Clears that level, and copies its last texel. */
static void stream_image(VkBuffer results) {
    VkImage sparse;
    VkImageCreateInfo info = image_info(VK_FORMAT_R32_UINT, SIDE, 9, COPYABLE);
    info.flags = VK_IMAGE_CREATE_SPARSE_BINDING_BIT | VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT;
    OK(vkCreateImage(device, &info, NULL, &sparse));
    VkMemoryRequirements needs;
    VkSparseImageMemoryRequirements color;
    vkGetImageMemoryRequirements(device, sparse, &needs);
    vkGetImageSparseMemoryRequirements(device, sparse, &(uint32_t){1}, &color);

    VkExtent3D block = color.formatProperties.imageGranularity;
    uint32_t across = (SIDE + block.width - 1) / block.width, down = (SIDE + block.height - 1) / block.height;
    VkDeviceSize level_size = across * down * needs.alignment;
    VkDeviceMemory memory = allocate(level_size + color.imageMipTailSize, needs.memoryTypeBits, 0);
    VkSparseImageMemoryBind level = {{COLOR}, .extent = {SIDE, SIDE, 1}, .memory = memory};
    VkSparseMemoryBind tail = {color.imageMipTailOffset, color.imageMipTailSize, memory, level_size};
    bind((VkBindSparseInfo){
        .imageOpaqueBindCount = color.imageMipTailFirstLod < info.mipLevels,
        .pImageOpaqueBinds = &(VkSparseImageOpaqueMemoryBindInfo){sparse, 1, &tail},
        .imageBindCount = 1,
        .pImageBinds = &(VkSparseImageMemoryBindInfo){sparse, 1, &level}});

    VkCommandBuffer commands = begin();
    VkBufferImageCopy texel = {4, 0, 0, {COLOR, 0, 0, 1}, {SIDE - 1, SIDE - 1, 0}, {1, 1, 1}};
    transition(commands, sparse, COLOR, L(UNDEFINED), L(GENERAL));
    vkCmdClearColorImage(
        commands, sparse, L(GENERAL), &(VkClearColorValue){.uint32 = {7}}, 1,
        &(VkImageSubresourceRange){COLOR, 0, 1, 0, 1});
    barrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_ACCESS_TRANSFER_READ_BIT);
    vkCmdCopyImageToBuffer(commands, sparse, L(GENERAL), results, 1, &texel);
    barrier(commands, VK_PIPELINE_STAGE_HOST_BIT, VK_ACCESS_HOST_READ_BIT);
    run(commands);
}

int main(void) {
    start_sparse();
    VkBuffer results = bare_buffer(8);
    VkMemoryRequirements needs;
    vkGetBufferMemoryRequirements(device, results, &needs);
    VkDeviceMemory memory = allocate(needs.size, needs.memoryTypeBits, VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
    OK(vkBindBufferMemory(device, results, memory, 0));

    stream_buffer(results);
    stream_image(results);

    uint32_t *words;
    OK(vkMapMemory(device, memory, 0, VK_WHOLE_SIZE, 0, (void **)&words));
    printf("%u %u\n", words[0], words[1]);
    return finish();
}
