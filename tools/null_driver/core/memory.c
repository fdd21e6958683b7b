/* Device memory. A placed map is a copy that is written back, so that no allocation needs a file descriptor. */
#include "driver.h"

#include <sys/mman.h>
#include <unistd.h>

static char *map_pages(void *where, size_t size, int protection) {
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | (where ? MAP_FIXED : 0);
    char *pages = mmap(where, size, protection, flags, -1, 0);
    return pages == MAP_FAILED ? NULL : pages;
}

static bool placed(const Memory *memory) { return memory->view && memory->view != memory->bytes + memory->view_offset; }

void release_memory(Memory *memory) {
    if (placed(memory)) munmap(memory->view, memory->view_size);
    if (memory->bytes && !memory->imported) munmap(memory->bytes, memory->size);
}

VkResult null_vkAllocateMemory(VkDevice device, const VkMemoryAllocateInfo *info,
                               const VkAllocationCallbacks *allocator, VkDeviceMemory *out) {
    const VkImportMemoryHostPointerInfoEXT *host = CHAINED(info, IMPORT_MEMORY_HOST_POINTER_INFO_EXT);
    const VkImportMemoryFdInfoKHR *file = CHAINED(info, IMPORT_MEMORY_FD_INFO_KHR);
    Object *object = create(device, VK_OBJECT_TYPE_DEVICE_MEMORY);
    if (object->creations == 1) object->memory.size = info->allocationSize;
    if (host && host->handleType) object->memory.bytes = host->pHostPointer, object->memory.imported = true;
    if (file && file->handleType) import_fd(file->fd);
    *out = object->handle;
    return VK_SUCCESS;
}

static VkResult map(VkDeviceMemory handle, VkDeviceSize offset, VkDeviceSize size, void *where, void **out) {
    Memory *memory = &find(handle, VK_OBJECT_TYPE_DEVICE_MEMORY)->memory;
    if (offset >= memory->size) return VK_ERROR_MEMORY_MAP_FAILED;
    size = MIN(size, memory->size - offset);
    if (!memory->bytes) memory->bytes = map_pages(NULL, memory->size, PROT_READ | PROT_WRITE);
    if (!memory->bytes || (where && !map_pages(where, size, PROT_READ | PROT_WRITE))) return VK_ERROR_MEMORY_MAP_FAILED;
    if (where) memcpy(where, memory->bytes + offset, size);
    memory->view_offset = offset;
    memory->view_size = size;
    *out = memory->view = where ?: memory->bytes + offset;
    return VK_SUCCESS;
}

/* Moves the contents elsewhere, and leaves only the pages of the view, given as `start` and `end`, mapped. */
static bool vacate(Memory *memory, char *start, char *end) {
    char *old = memory->bytes, *moved = map_pages(NULL, memory->size, PROT_READ | PROT_WRITE);
    if (!moved) return false;
    memory->bytes = memcpy(moved, old, memory->size);
    if (start > old) munmap(old, start - old);
    if (end < old + memory->size) munmap(end, old + memory->size - end);
    return true;
}

static VkResult unmap(VkDeviceMemory handle, bool reserve) {
    Memory *memory = &find(handle, VK_OBJECT_TYPE_DEVICE_MEMORY)->memory;
    if (placed(memory) || (memory->view && reserve && !memory->imported)) {
        uintptr_t page = sysconf(_SC_PAGESIZE), view = (uintptr_t)memory->view;
        char *start = (char *)(view / page * page), *end = (char *)ALIGN(view + memory->view_size, page);
        if (placed(memory)) memcpy(memory->bytes + memory->view_offset, memory->view, memory->view_size);
        else if (!vacate(memory, start, end)) return VK_ERROR_MEMORY_MAP_FAILED;
        if (reserve && !controls.drop_reservations) map_pages(start, end - start, PROT_NONE);
        else munmap(start, end - start);
    }
    memory->view = NULL;
    return VK_SUCCESS;
}

VkResult null_vkMapMemory(VkDevice device, VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize size,
                          VkMemoryMapFlags flags, void **out) {
    return map(memory, offset, size, NULL, out);
}

VkResult null_vkMapMemory2(VkDevice device, const VkMemoryMapInfo *info, void **out) {
    const VkMemoryMapPlacedInfoEXT *place = CHAINED(info, MEMORY_MAP_PLACED_INFO_EXT);
    void *where = place && info->flags & VK_MEMORY_MAP_PLACED_BIT_EXT ? place->pPlacedAddress : NULL;
    return map(info->memory, info->offset, info->size, where, out);
}

void null_vkUnmapMemory(VkDevice device, VkDeviceMemory memory) { unmap(memory, false); }

VkResult null_vkUnmapMemory2(VkDevice device, const VkMemoryUnmapInfo *info) {
    return unmap(info->memory, info->flags & VK_MEMORY_UNMAP_RESERVE_BIT_EXT);
}
