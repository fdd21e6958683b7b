/* expect: VUID-vkDestroyBuffer-buffer-00922 */
/* A buffer that a dispatch uses through a descriptor is destroyed with no wait. The sleep keeps the driver safe. */
#include "compute.h"
#include <unistd.h>

int main(void) {
    start(0);
    VkBuffer b = buffer(64);
    Job j = job();
    write_storage(j.set, b);
    VkCommandBuffer c = begin();
    dispatch(c, j);
    OK(vkEndCommandBuffer(c));
    SUBMIT(c);
    usleep(900000);
    vkDestroyBuffer(device, b, NULL);
    return finish();
}
