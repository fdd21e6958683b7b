/* The table of objects. It is never unmapped, so any value can be looked up, and a stale handle is harmless. */
#include "driver.h"

#include <stdio.h>
#include <sys/mman.h>

#define SLOT_BITS 22
#define SLOT_COUNT (1u << SLOT_BITS)
#define QUARANTINE 1024 /* a dispatchable handle is its slot's address, so a freed slot rests before it is reused */
#define LOADER_MAGIC 0x01CDC0DE

static Object *slots, *oldest_free, *newest_free, *last_created;
static size_t slots_used;
static uint64_t serial;
size_t live_objects;

static bool dispatchable(VkObjectType type) {
    return type == VK_OBJECT_TYPE_INSTANCE || type == VK_OBJECT_TYPE_PHYSICAL_DEVICE || type == VK_OBJECT_TYPE_DEVICE ||
           type == VK_OBJECT_TYPE_QUEUE || type == VK_OBJECT_TYPE_COMMAND_BUFFER ||
           type == VK_OBJECT_TYPE_EXTERNAL_COMPUTE_QUEUE_NV;
}

static Object *take_slot(void) {
    if (slots_used - live_objects > QUARANTINE) {
        Object *slot = oldest_free;
        oldest_free = slot->next;
        return slot;
    }
    if (!slots)
        slots = mmap(NULL, SLOT_COUNT * sizeof *slots, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (slots == MAP_FAILED || slots_used == SLOT_COUNT) {
        fprintf(stderr, "pyvalidation null driver: no room for another object, with %zu alive\n", live_objects);
        abort();
    }
    return &slots[slots_used++];
}

/* VK_OBJECT_TYPE_UNKNOWN matches any type. */
Object *find(void *handle, VkObjectType type) {
    static Object blank;
    size_t by_address = ((uintptr_t)handle - (uintptr_t)slots) / sizeof *slots;
    size_t index = by_address < slots_used ? by_address : (uintptr_t)handle % SLOT_COUNT;
    if (handle && index < slots_used && slots[index].handle == handle && (!type || slots[index].type == type))
        return &slots[index];
    return memset(&blank, 0, sizeof blank);
}

static Object *add(void *parent_handle, VkObjectType type) {
    Object *object = take_slot(), *parent = find(parent_handle, VK_OBJECT_TYPE_UNKNOWN);
    uint64_t number = 1ull << 60 | ++serial << SLOT_BITS | (uint64_t)(object - slots);
    *object = (Object){LOADER_MAGIC, dispatchable(type) ? object : (void *)number, type, .creations = 1};
    if (parent->handle) {
        object->parent = parent;
        object->next = parent->children;
        if (object->next) object->next->previous = object;
        parent->children = object;
    }
    live_objects++;
    return object;
}

Object *create(void *parent, VkObjectType type) {
    bool repeatable = last_created && last_created->handle && last_created->type == type && !dispatchable(type);
    if (controls.repeat_handle && repeatable) {
        controls.repeat_handle--;
        last_created->creations++;
        return last_created;
    }
    return last_created = add(parent, type);
}

Object *retrieve(void *parent, VkObjectType type, uint64_t key) {
    Object *child = find(parent, VK_OBJECT_TYPE_UNKNOWN)->children;
    while (child && (child->type != type || child->key != key)) child = child->next;
    if (!child) child = add(parent, type);
    child->key = key;
    return child;
}

static void discard(Object *object) {
    destroy_children(object);
    if (object->type == VK_OBJECT_TYPE_DEVICE_MEMORY) release_memory(&object->memory);
    if (object->type == VK_OBJECT_TYPE_COMMAND_BUFFER) free(object->recorded.items);
    if (object->next) object->next->previous = object->previous;
    if (object->previous) object->previous->next = object->next;
    else if (object->parent) object->parent->children = object->next;
    object->handle = object->next = NULL;
    *(oldest_free ? &newest_free->next : &oldest_free) = object;
    newest_free = object;
    live_objects--;
}

void destroy_children(Object *parent) {
    while (parent->children) discard(parent->children);
}

void destroy(void *handle, VkObjectType type) {
    Object *object = find(handle, type);
    if (!object->handle || --object->creations) return;
    discard(object);
    if (type == VK_OBJECT_TYPE_DEVICE || type == VK_OBJECT_TYPE_SEMAPHORE) advance();
}

VkResult null_vkSetPrivateData(VkDevice device, VkObjectType type, uint64_t handle, VkPrivateDataSlot slot,
                               uint64_t data) {
    retrieve(slot, VK_OBJECT_TYPE_UNKNOWN, handle)->value = data;
    return VK_SUCCESS;
}

void null_vkGetPrivateData(VkDevice device, VkObjectType type, uint64_t handle, VkPrivateDataSlot slot,
                           uint64_t *data) {
    *data = retrieve(slot, VK_OBJECT_TYPE_UNKNOWN, handle)->value;
}

VkResult null_vkCreatePipelineBinariesKHR(VkDevice device, const VkPipelineBinaryCreateInfoKHR *info,
                                          const VkAllocationCallbacks *allocator,
                                          VkPipelineBinaryHandlesInfoKHR *out) {
    uint32_t available = info->pKeysAndDataInfo ? info->pKeysAndDataInfo->binaryCount : 1;
    VkResult result = settle_count(&out->pipelineBinaryCount, out->pPipelineBinaries, available);
    for (uint32_t i = 0; out->pPipelineBinaries && i < out->pipelineBinaryCount; i++)
        out->pPipelineBinaries[i] = create(device, VK_OBJECT_TYPE_PIPELINE_BINARY_KHR)->handle;
    return result;
}
