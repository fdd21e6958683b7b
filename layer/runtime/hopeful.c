/* What hopeful checks ask of the runtime: see hopeful.h, which this file must not include, as it calls these constant. */
#include "shortcuts.h"

__attribute__((noinline)) static pv_object *plain_afresh(pv_call *call, uint64_t kind, uint64_t handle) {
    pv_object *object = pv_find_afresh(call, kind, handle);
    return object && pv_is_plainly(call, object, kind, handle) ? object : NULL;
}

pv_object *pv_plain_object(pv_call *call, uint64_t kind, uint64_t handle) {
    pv_object *object = *pv_recent(call->thread, handle);
    return pv_is_plainly(call, object, kind, handle) ? object : plain_afresh(call, kind, handle);
}

/* Short data on the stack has been passed already. */
static inline bool may_read(pv_call *call, uintptr_t address, uint64_t size) {
    return os_span_holds(call->known, address, size) || os_span_holds(call->stack, address, size) || pv_probe(call, address, size, false);
}

bool pv_may_read(pv_call *call, const void *data, uint64_t size) { return may_read(call, (uintptr_t)data, size); }
bool pv_may_write(pv_call *call, const void *data, uint64_t size) { return pv_accessible(call, (uintptr_t)data, size, true); }

/* Hopeful checks do not count the structures that they enter, so this bounds their work. */
bool pv_may_walk(pv_call *call, const void *data, uint64_t count, uint64_t stride, uint64_t size) {
    if (UNLIKELY((count | stride | size) >> 32 || call->structures + count > PV_MAX_GUARDED_STRUCTURES)) return false;
    call->structures += (uint32_t)count;
    return may_read(call, (uintptr_t)data, (count - 1) * stride + size);
}

/* The head stands for a broken chain. */
const void *pv_chained_or_head(pv_call *call, const void *head, VkStructureType type, uint64_t size) {
    const void *found = pv_find_chained(call, head, type, size);
    return call->stopped ? head : found;
}

void pv_give_up(pv_call *call) { os_land(*call->landing); }

/* Its claims, and the verdicts that it has kept, are those that the ordinary guard would make. */
void pv_forget_attempt(pv_call *call) {
    call->trail = call->needs_python = call->ignored = call->handover.objector_count = 0;
    call->structures = call->note_count = call->ignoring_count = call->depth = call->stopped = 0;
    pv_scratch_release(call, NULL);
}
