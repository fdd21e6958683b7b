/* expect: clean */
/* Since Vulkan 1.4.363, beginning a resettable command buffer that is recording resets it. */
#include "common.h"

int main(void) {
    start(0);
    VkCommandBuffer c = begin();
    OK(vkBeginCommandBuffer(c, &(VkCommandBufferBeginInfo){S(COMMAND_BUFFER_BEGIN_INFO)}));
    run(c);
    return finish();
}
