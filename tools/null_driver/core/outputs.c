/* Writing outputs: pNext chains, enumerations in two calls, and handles of the operating system. */
#include "driver.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#define MAX_CHAIN 1024 /* ends a cyclic chain */
#define HEADER sizeof(VkBaseOutStructure)
#define OUR_SEALS (F_SEAL_SEAL | F_SEAL_GROW | F_SEAL_SHRINK | F_SEAL_WRITE)

void *chained(const void *structure, VkStructureType type) {
    VkBaseOutStructure *link = structure ? ((const VkBaseOutStructure *)structure)->pNext : NULL;
    for (int i = 0; link && i < MAX_CHAIN; i++, link = link->pNext)
        if (link->sType == type) return link;
    return NULL;
}

void copy_body(void *to, const void *from, size_t size) {
    memcpy((char *)to + HEADER, (const char *)from + HEADER, size - HEADER);
}

void answer(void *chain) {
    VkBaseOutStructure *link = chain;
    for (int i = 0; link && i < MAX_CHAIN; i++, link = link->pNext) answer_one(link);
}

VkResult settle_count(uint32_t *count, bool wanted, uint32_t available) {
    *count = wanted ? MIN(*count, available) : available;
    return *count < available ? VK_INCOMPLETE : VK_SUCCESS;
}

VkResult enumerate(uint32_t *count, void *out, size_t stride, const void *items, size_t size, uint32_t available) {
    VkResult result = settle_count(count, out, available);
    for (uint32_t i = 0; out && i < *count; i++) {
        char *element = (char *)out + i * stride;
        if (stride > size) answer(((VkBaseOutStructure *)element)->pNext);
        memcpy(element + (stride > size ? HEADER : 0), (const char *)items + i * size, size);
    }
    return result;
}

/* Every blob is the header of an empty pipeline cache. */
VkResult enumerate_bytes(size_t *size, void *out) {
    const VkPhysicalDeviceProperties *gpu = &answers.VkPhysicalDeviceProperties;
    VkPipelineCacheHeaderVersionOne blob = {
        sizeof blob, VK_PIPELINE_CACHE_HEADER_VERSION_ONE, gpu->vendorID, gpu->deviceID, {0}};
    memcpy(blob.pipelineCacheUUID, gpu->pipelineCacheUUID, VK_UUID_SIZE);
    *size = out && *size < sizeof blob ? 0 : sizeof blob;
    if (out) memcpy(out, &blob, *size);
    return *size ? VK_SUCCESS : VK_INCOMPLETE;
}

/* Readable, as some of these are pointers on their own platform. */
void *foreign_handle(void) {
    static uint64_t targets[4096];
    static size_t issued;
    return &targets[issued++ % LENGTH(targets)];
}

int export_fd(void) {
    int fd = memfd_create("pyvalidation null driver", MFD_CLOEXEC | MFD_ALLOW_SEALING);
    if (!ftruncate(fd, 1)) fcntl(fd, F_ADD_SEALS, OUR_SEALS); /* real ones have a size too */
    return fd;
}

/* An import takes the descriptor over, but a made-up number must not close an unrelated file. */
void import_fd(int fd) {
    int seals = fcntl(fd, F_GET_SEALS);
    if (seals >= 0 && (seals & OUR_SEALS) == OUR_SEALS) close(fd);
}
