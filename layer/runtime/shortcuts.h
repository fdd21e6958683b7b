/* The common case of the runtime's most used functions. Each falls back on the function that knows all cases. */
#pragma once
#include "runtime.h"

/* access.c */
pv_object *pv_find_afresh(const pv_call *call, uint64_t kind, uint64_t handle);
void *pv_tracked_afresh(pv_call *call, uint64_t kind, uint64_t handle);
uint64_t pv_misuse_afresh(pv_call *call, uint64_t kind, uint64_t handle, bool exclusive);

PV_INLINE pv_object *pv_find_inline(const pv_call *call, uint64_t kind, uint64_t handle) {
    pv_object *object = *pv_recent(call->thread, handle);
    return pv_is_plainly(call, object, kind, handle) ? object : pv_find_afresh(call, kind, handle);
}

PV_INLINE void *pv_tracked_inline(pv_call *call, uint64_t kind, uint64_t handle) {
    pv_object *object = *pv_recent(call->thread, handle);
    return pv_is_plainly(call, object, kind, handle) ? object : pv_tracked_afresh(call, kind, handle);
}

PV_INLINE void *pv_own_commands_inline(pv_call *call, uint64_t handle) {
    return LIKELY(call->commands) ? call->commands : pv_tracked_afresh(call, KIND_VkCommandBuffer, handle);
}

PV_INLINE void *pv_current_commands_inline(const pv_call *call) {
    return LIKELY(call->commands) ? call->commands : pv_current_commands(call);
}

PV_INLINE void pv_claim(pv_call *call, pv_object *object) {
    __atomic_store_n(&object->user, (uintptr_t)call->thread, __ATOMIC_RELAXED);
    call->claims[call->claim_count++] = object;
}

PV_INLINE uint64_t pv_contention_inline(pv_call *call, pv_object *object, bool exclusive) {
    if (UNLIKELY(__atomic_load_n(&object->user, __ATOMIC_RELAXED) | (uintptr_t)call->contested))
        return pv_contention(call, object, exclusive);
    if (exclusive && LIKELY(object->key && call->claim_count < PV_MAX_CLAIMS)) pv_claim(call, object);
    return PV_USABLE;
}

PV_INLINE uint64_t pv_misuse_inline(pv_call *call, uint64_t kind, uint64_t handle, bool exclusive) {
    if (__builtin_constant_p(kind) && kind == KIND_VkCommandBuffer) {
        bool is_own = call->commands && call->commands->handle == handle;
        return LIKELY(is_own) ? pv_contention_inline(call, call->commands, exclusive) : pv_misuse(call, kind, handle, exclusive);
    }
    pv_object *object = *pv_recent(call->thread, handle);
    if (!pv_is_plainly(call, object, kind, handle)) return pv_misuse_afresh(call, kind, handle, exclusive);
    return pv_contention_inline(call, object, exclusive);
}

PV_INLINE void pv_use_floats_inline(pv_call *call) {
    if (!call->uses_floats) call->float_state = os_float_enter();
    call->uses_floats = true;
}

PV_INLINE void pv_scratch_release_inline(pv_call *call, const pv_scratch *kept) {
    if (call->scratch != kept) pv_scratch_release(call, kept);
}
