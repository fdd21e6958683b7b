/* Two mistakes, and a large allocation for rules.py to object to. */
#include "common.h"

static void empty_buffer(void) { bare_buffer(0); }
static void odd_fill(void) { vkCmdFillBuffer(begin(), buffer(64), 2, 4, 0); }

int main(void) {
    start();
    empty_buffer();
    odd_fill();
    void *data;
    vkMapMemory(device, allocate(2 << 20, ~0u, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT), 0, VK_WHOLE_SIZE, 0, &data);
    return vkDeviceWaitIdle(device);
}
