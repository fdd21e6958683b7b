/* expect: clean */
/* Three by three whole blocks go into an image of 10 by 10 texels, which is three by three blocks too. */
#include "common.h"

int main(void) {
    start(0);
    VkImage from = image(image_info(VK_FORMAT_BC1_RGB_UNORM_BLOCK, 32, 1, COPYABLE)),
            to = image(image_info(VK_FORMAT_BC1_RGB_UNORM_BLOCK, 10, 1, COPYABLE));
    VkCommandBuffer c = begin();
    transition(c, from, COLOR, L(UNDEFINED), L(GENERAL));
    transition(c, to, COLOR, L(UNDEFINED), L(GENERAL));
    VkImageCopy region = {{COLOR, 0, 0, 1}, {0}, {COLOR, 0, 0, 1}, {0}, {12, 12, 1}};
    vkCmdCopyImage(c, from, L(GENERAL), to, L(GENERAL), 1, &region);
    OK(vkEndCommandBuffer(c));
    return finish();
}
