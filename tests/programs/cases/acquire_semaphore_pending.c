/* expect: VUID-vkAcquireNextImageKHR-semaphore-01779 */
/* The acquire semaphore is used again before the submission that waits for it is known to be over. */
#include "swapchain.h"

int main(void) {
    start(WSI);
    make_swapchain();
    VkSemaphore acquired = binary();
    for (int frame = 0; frame < 2; frame++) {
        VkSemaphore drawn = binary();
        uint32_t i = acquire(acquired, VK_NULL_HANDLE);
        SUBMIT(make_presentable(i), .wait = acquired, .signal = drawn);
        present(i, drawn);
    }
    return finish();
}
