/* expect: VUID-vkFreeCommandBuffers-pCommandBuffers-00048 */
/* One array names a command buffer twice. */
#include "common.h"

int main(void) {
    start(REFUSE);
    VkCommandBuffer c = begin();
    vkFreeCommandBuffers(device, pool, 2, (VkCommandBuffer[]){c, c});
    return finish();
}
