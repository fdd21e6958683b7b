/* The common case of the runtime's most used functions. Each falls back on the function that knows all cases. */
#pragma once
#include "runtime.h"

/* access.c */
pv_object *pv_find_afresh(const pv_call *call, uint64_t kind, uint64_t handle);
void *pv_tracked_afresh(pv_call *call, uint64_t kind, uint64_t handle);

PV_INLINE pv_object *pv_find_inline(const pv_call *call, uint64_t kind, uint64_t handle) {
    pv_object *object = *pv_recent(call->thread, handle);
    return pv_is_plainly(call, object, kind, handle) ? object : pv_find_afresh(call, kind, handle);
}

PV_INLINE void *pv_tracked_inline(pv_call *call, uint64_t kind, uint64_t handle) {
    pv_object *object = *pv_recent(call->thread, handle);
    return pv_is_plainly(call, object, kind, handle) ? object : pv_tracked_afresh(call, kind, handle);
}

/* Whether `commands` is set exactly if the subject is a command buffer. The fused copies of rules run only then. */
PV_INLINE bool pv_has_plain_subject(const pv_call *call) {
    return LIKELY(call->commands) || (call->scope && call->subject && call->subject->kind != KIND_VkCommandBuffer);
}

PV_INLINE void *pv_known_commands(const pv_call *call) {
    if (!call->commands) __builtin_unreachable();
    return call->commands;
}

PV_INLINE void pv_claim(pv_call *call, pv_object *object) {
    size_t count = call->claim_count;
    call->claims[count] = object;
    call->claim_count = (uint8_t)(count + 1);
    *(volatile uintptr_t *)&object->user = (uintptr_t)call->thread; /* at an atomic store, GCC forgets what it has loaded */
}

/* One comparison. It also passes what lies a little below the callers' frames, where the layer's own are. */
#define PV_BELOW_STACK 1024

PV_INLINE bool pv_is_on_stack(const pv_call *call, const void *data, uint64_t size) {
    return LIKELY(size <= PV_BELOW_STACK) && LIKELY((uintptr_t)data + size - call->stack.low <= call->stack.size);
}

/* Of an array that has elements. */
PV_INLINE bool pv_is_short_on_stack(const pv_call *call, const void *data, uint64_t count, uint64_t stride, uint64_t size) {
    return __builtin_constant_p(stride) && stride && size <= stride && LIKELY(count <= PV_BELOW_STACK / stride) &&
           LIKELY((uintptr_t)data + count * stride - call->stack.low <= call->stack.size);
}

/* The lengths are constants. Beyond these, GCC would choose `rep`, which is slow to start. */
#define PV_LONGEST_RUN 8

PV_INLINE size_t pv_unknown(size_t size) {
    __asm__("" : "+r"(size));
    return size;
}

PV_INLINE void pv_zero_words(uint64_t *words, size_t count) {
    __builtin_memset(words, 0, count > PV_LONGEST_RUN ? pv_unknown(count * sizeof *words) : count * sizeof *words);
}

PV_INLINE void pv_copy_words(uint64_t *words, const uint64_t *source, size_t count) {
    if (count > PV_LONGEST_RUN) __builtin_memmove(words, source, pv_unknown(count * sizeof *words));
    else if (words != source) __builtin_memcpy(words, source, count * sizeof *words);
}

PV_INLINE void pv_copy_any(pv_block **field, const pv_block *source, const pv_shape *element) {
    if (source) pv_copy(field, source, element);
    else pv_clear(*field);
}

PV_INLINE void pv_use_floats_inline(pv_call *call) {
    if (!call->uses_floats) call->float_state = os_float_enter();
    call->uses_floats = true;
}

PV_INLINE void pv_scratch_release_inline(pv_call *call, const pv_scratch *kept) {
    if (call->scratch != kept) pv_scratch_release(call, kept);
}
