/* expect: VUID-vkCmdCopyImageToBuffer-srcImageLayout-00189 */
/* One submission leaves an image for sampling, and the next copies from it with no barrier. */
#include "common.h"

int main(void) {
    start(0);
    VkImage i = image(image_info(VK_FORMAT_R8G8B8A8_UNORM, 8, 1, COPYABLE | VK_IMAGE_USAGE_SAMPLED_BIT));
    VkCommandBuffer c = begin();
    transition(c, i, COLOR, L(UNDEFINED), L(SHADER_READ_ONLY_OPTIMAL));
    run(c);
    c = begin();
    VkBufferImageCopy region = {.imageSubresource = {COLOR, 0, 0, 1}, .imageExtent = {8, 8, 1}};
    vkCmdCopyImageToBuffer(c, i, L(TRANSFER_SRC_OPTIMAL), buffer(256), 1, &region);
    run(c);
    return finish();
}
