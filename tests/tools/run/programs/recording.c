/* Records two commands, then ends the command buffer. With WRAPPED they go through a wrapper that is not inlined. */
#include "setup.h"

#ifdef WRAPPED
#include "wrapper.h"
#endif

static void frame(int variant) {
    VkCommandPool pool;
    VkCommandBuffer commands = new_command_buffer(&pool);
    vkCmdSetStencilReference(commands, VK_STENCIL_FACE_FRONT_BIT, 1); /* CAUSE */
    if (variant) vkCmdSetLineWidth(commands, 1); /* ONE */
    else vkCmdSetLineWidth(commands, 1); /* OTHER */
    vkEndCommandBuffer(commands); /* END */
    vkDestroyCommandPool(device, pool, NULL);
}

int main(void) {
    start();
    for (int i = 0; i < 30; i++) frame(i < 20);
    stop();
}
