/* expect: VUID-vkQueueSubmit-pSignalSemaphores-00067 */
/* One semaphore serves every presentation, guarded only by the submission's fence. */
#include "swapchain.h"

int main(void) {
    start(WSI);
    make_swapchain();
    VkSemaphore acquired = binary(), drawn = binary();
    VkFence done = fence();
    /* Two images are held at first, so that the second frame is sure to use another one. */
    uint32_t first = acquire(VK_NULL_HANDLE, done);
    wait_and_reset(done);
    uint32_t second = acquire(acquired, VK_NULL_HANDLE);
    SUBMIT(make_presentable(first), .signal = drawn, .fence = done);
    present(first, drawn);
    wait_and_reset(done);
    SUBMIT(make_presentable(second), .wait = acquired, .signal = drawn, .fence = done);
    present(second, drawn);
    return finish();
}
