/* expect: clean */
/* Setting an event that is already set has no effect, so the wait pairs with the first, in another command buffer. */
#include "common.h"

int main(void) {
    start(0);
    VkEvent event;
    OK(vkCreateEvent(device, &(VkEventCreateInfo){S(EVENT_CREATE_INFO)}, NULL, &event));
    VkCommandBuffer first = begin(), second = begin();
    vkCmdSetEvent(first, event, VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT);
    run(first);
    vkCmdSetEvent(second, event, VK_PIPELINE_STAGE_TRANSFER_BIT);
    vkCmdWaitEvents(
        second, 1, &event, VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT, VK_PIPELINE_STAGE_TRANSFER_BIT, 0, NULL, 0, NULL, 0,
        NULL);
    run(second);
    return finish();
}
